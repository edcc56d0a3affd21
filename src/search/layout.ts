const WORD_BITS = 32;
/** No field needs more, and it keeps masks positive. */
const MAX_FIELD_BITS = 30;
const SPARE_FIELD_BITS = 2;

/** A field's place is one number, so that finding it takes one load: its shift, above that its size, and above that its word. */
export function fieldAt(state: Int32Array, at: number, place: number): number {
  return (state[at + (place >> 10)] >> place) & ~(-1 << (place >> 5));
}

export function setFieldAt(state: Int32Array, at: number, place: number, ordinal: number): void {
  const word = at + (place >> 10);
  state[word] = (state[word] & ~(~(-1 << (place >> 5)) << place)) | (ordinal << place);
}

/** Where each field of a state lies among its 32-bit words. No field straddles two. */
export class Layout {
  /** The number of words. */
  readonly width: number;
  readonly words: Int32Array;
  readonly places: Int32Array;

  /** Fields that are given no bits always hold 0. */
  constructor(
    readonly bits: readonly number[],
    words: ArrayLike<number>,
  ) {
    this.width = Math.max(...Array.from(words)) + 1;
    const filled = Array.from({ length: this.width }, () => 0);
    this.words = Int32Array.from(words);
    this.places = Int32Array.from(bits, (size, field) => {
      const shift = (filled[words[field]] += size) - size;
      return (words[field] << 10) | (size << 5) | (shift % WORD_BITS);
    });
  }

  /**
   * A narrow layout for fields with this many ordinals each. Each change of layout repacks every stored state, so a
   * field that has grown since it had its `earlier` size gets a spare bit, and all share those that are left over.
   */
  static fitting(sizes: readonly number[], earlier: readonly number[] = sizes): Layout {
    const bits = sizes.map((size, field) => WORD_BITS - Math.clz32(size - 1) + (size > (earlier[field] ?? 0) ? 1 : 0));
    // Where new cells keep turning up, as under a runaway stack, more are expected.
    if (sizes.length > earlier.length) bits.push(...sizes.slice(0, sizes.length / 2).map(() => SPARE_FIELD_BITS));
    const { words, used } = place(bits);
    for (let gave = true; gave;) {
      gave = false;
      const fullestFirst = [...sizes.keys()].sort((a, b) => (sizes[b] - 1) / 2 ** bits[b] - (sizes[a] - 1) / 2 ** bits[a]);
      for (const field of fullestFirst) {
        if (used[words[field]] === WORD_BITS || bits[field] === MAX_FIELD_BITS) continue;
        used[words[field]]++;
        bits[field]++;
        gave = true;
      }
    }
    return new Layout(bits, words);
  }

  holds(sizes: readonly number[]): boolean {
    return sizes.length <= this.bits.length && sizes.every((size, field) => size <= 1 << this.bits[field]);
  }

  get(state: Int32Array, at: number, field: number): number {
    return fieldAt(state, at, this.places[field]);
  }

  set(state: Int32Array, at: number, field: number, ordinal: number): void {
    setFieldAt(state, at, this.places[field], ordinal);
  }

  unpack(state: Int32Array, at: number, fields: Int32Array = new Int32Array(this.bits.length)): Int32Array {
    for (let field = 0; field < this.bits.length; field++) fields[field] = this.get(state, at, field);
    return fields;
  }

  pack(fields: Int32Array, state: Int32Array, at: number): void {
    for (let word = 0; word < this.width; word++) state[at + word] = 0;
    for (let field = 0; field < fields.length; field++) state[at + this.words[field]] |= fields[field] << this.places[field];
  }
}

/** Spreads the fields, largest first, over as few words as will take them. */
function place(bits: readonly number[]): { words: number[]; used: number[] } {
  const largestFirst = [...bits.keys()].sort((a, b) => bits[b] - bits[a]);
  const total = bits.reduce((sum, size) => sum + size, 0);
  for (let width = Math.max(1, Math.ceil(total / WORD_BITS)); ; width++) {
    const used = Array.from({ length: width }, () => 0);
    const words = bits.map(() => 0);
    for (const field of largestFirst) {
      words[field] = used.indexOf(Math.min(...used));
      used[words[field]] += bits[field];
    }
    if (Math.max(...used) <= WORD_BITS) return { words, used };
  }
}
