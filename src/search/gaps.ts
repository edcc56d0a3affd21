import { Misprediction } from '../analysis/guesses.js';
import type { Gaps } from '../analysis/ordered-numbers-gaps.js';
import { changeNumbers } from '../analysis/ordered-numbers.js';
import { isPlain } from '../machine/typed/bits.js';
import type { Normaliser } from './successors.js';
import type { Layout } from './layout.js';
import type { ThreadTables } from './tables.js';

/** What a wide gap is kept as, less whatever has been used up of it. Far above all narrow gaps together. */
const WIDE = 2 ** 16;

/**
 * Keeps one of the states whose numbers differ only in the widths of their wide gaps. Such a gap is known to be at least
 * `width`, less what numbers have since climbed into it. While that is more than one transition can add, every state
 * that it stands for takes the same steps. Once it is not, the search starts again.
 */
export class GapNarrowing implements Normaliser {
  private readonly fields: readonly number[];
  /** By place in `fields`, then by ordinal: the numbers that it holds. */
  private readonly held: (readonly number[])[][];
  /** Likewise: its ordinal with other numbers, by those numbers. */
  private readonly changed: Map<string, number>[][];
  private readonly least: number;
  private readonly most: number;

  constructor(
    private readonly tables: ThreadTables,
    private readonly line: Gaps,
  ) {
    const { vocabulary } = tables;
    this.fields = [...line.cells.map((cell) => vocabulary.fieldOf(cell)), ...vocabulary.threadAt.keys()];
    this.held = this.fields.map(() => []);
    this.changed = this.fields.map(() => []);
    [this.least, this.most] = [Number(line.start.least), Number(line.start.most)];
  }

  normalise(layout: Layout, states: Int32Array, at: number): boolean {
    const { fields, least, most } = this;
    const outside: number[] = [];
    for (let place = 0; place < fields.length; place++) {
      for (const number of this.numbersIn(place, layout.get(states, at, fields[place])))
        if ((number > most || number < least) && !outside.includes(number)) outside.push(number);
    }
    const moved = this.narrow(outside.sort((a, b) => a - b));
    if (!moved) return true;
    const { vocabulary } = this.tables;
    const { version } = vocabulary;
    for (let place = 0; place < fields.length; place++) {
      const ordinal = layout.get(states, at, fields[place]);
      if (!this.held[place][ordinal].some((number) => moved.has(number))) continue;
      const changed = this.change(place, ordinal, moved);
      if (vocabulary.version !== version) return false;
      layout.set(states, at, fields[place], changed);
    }
    return true;
  }

  /** Where the numbers go that have to move; null if none does. The constants stay, so it works outwards from them. */
  private narrow(sorted: readonly number[]): Map<number, number> | null {
    let moved: Map<number, number> | null = null;
    for (let sign = 1; sign >= -1; sign -= 2) {
      let from = sign > 0 ? this.most : this.least;
      let to = from;
      for (let step = 0; step < sorted.length; step++) {
        const number = sorted[sign > 0 ? step : sorted.length - 1 - step];
        if ((number - from) * sign <= 0) continue;
        to += sign * this.narrowed((number - from) * sign);
        from = number;
        if (to !== number) (moved ??= new Map()).set(number, to);
      }
    }
    return moved;
  }

  private narrowed(gap: number): number {
    const { width, drift } = this.line;
    if (gap < width) return gap;
    const wideParts = Math.round(gap / WIDE);
    const atLeast = Math.min(width, gap - wideParts * (WIDE - width));
    if (atLeast <= drift) throw new Misprediction('gaps', this.line.cells[0]);
    return WIDE - width + atLeast;
  }

  private numbersIn(place: number, ordinal: number): readonly number[] {
    let numbers = this.held[place][ordinal] as number[] | undefined;
    if (!numbers) {
      const found: number[] = (numbers = this.held[place][ordinal] = []);
      this.rewrite(this.fields[place], ordinal, (value) => {
        if (isPlain(value)) found.push(Number(value));
        return value;
      });
    }
    return numbers;
  }

  private change(place: number, ordinal: number, moved: ReadonlyMap<number, number>): number {
    const known = (this.changed[place][ordinal] ??= new Map());
    const key = this.held[place][ordinal].map((number) => moved.get(number) ?? number).join();
    const changed =
      known.get(key) ?? this.rewrite(this.fields[place], ordinal, (value) => BigInt(moved.get(Number(value)) ?? value));
    known.set(key, changed);
    return changed;
  }

  private rewrite(field: number, ordinal: number, change: (value: bigint) => bigint): number {
    const { vocabulary, model } = this.tables;
    if (field >= vocabulary.slots) return vocabulary.ordinalOf(field, change(vocabulary.valueAt(field, ordinal)));
    const local = vocabulary.localAt(field, ordinal);
    const thread = changeNumbers(model.facts.machine.program, this.line, local.thread, change);
    return this.tables.ordinalOf(vocabulary.groupAt[field], { ...local, thread });
  }
}
