import type { Batch } from './batch.js';

/** A store, as one thread adds states to it. */
export interface Cursor {
  readonly table: Int32Array;
  readonly mask: number;
  readonly states: Int32Array;
  readonly parents: Int32Array;
  /** Whether other threads may be adding states. */
  readonly contended: boolean;
  /** The next index to use. At `blockEnd`, it is time to take another block. */
  size: number;
  blockEnd: number;
  takeBlock(): number;
  /** Keeps the compiler from removing the reads that only warm the cache. */
  warmth: number;
}

export interface InsertionParts {
  readonly cursor: Cursor;
  readonly width: number;
  readonly batch: Batch;
  readonly hash: typeof hashState;
}

/** Most states have one word or two. The hot loops spell those out, since V8 unrolls no loop. */
export function hashState(states: Int32Array, at: number, width: number): number {
  let hash = Math.imul(0x2545f491 ^ states[at], 0x9e3779b1);
  if (width > 1) hash = Math.imul(hash ^ (hash >>> 15) ^ states[at + 1], 0x9e3779b1);
  for (let word = 2; word < width; word++) hash = Math.imul(hash ^ (hash >>> 15) ^ states[at + word], 0x9e3779b1);
  hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
  return hash ^ (hash >>> 16);
}

/** A `LoopMaker` for the third hot loop, which adds the new states of the batch to a store and fills in its `targets`. */
export function makeInsertion(parts: InsertionParts): () => void {
  const { cursor, batch } = parts;
  const columns = { incoming: batch.states, sources: batch.parents, hashes: batch.hashes, targets: batch.targets };
  return function insert() {
    const { table, mask, states, parents, contended } = cursor;
    const { width, hash: hashOf } = parts;
    const { incoming, sources, hashes, targets } = columns;
    const count = batch.size;
    for (let item = 0; item < count; item++) hashes[item] = hashOf(incoming, item * width, width);

    // Independent loads overlap, where probes would wait for memory one at a time: first the slots, then the states they name.
    let warmth = 0;
    for (let item = 0; item < count; item++) targets[item] = table[hashes[item] & mask];
    for (let item = 0; item < count; item++) {
      const held = targets[item];
      const differs = (held ^ hashes[item]) & ~mask;
      warmth ^= states[Math.imul(held & mask & ~((differs | (0 - differs)) >> 31), width)] | 0;
    }
    cursor.warmth = warmth;

    let { size } = cursor;
    for (let item = 0; item < count; item++) {
      const hash = hashes[item];
      const from = item * width;
      const first = incoming[from];
      const second = width > 1 ? incoming[from + 1] : 0;
      for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
        let held = table[slot];
        if (held === 0) {
          if (contended && size === cursor.blockEnd) size = cursor.takeBlock();
          states[size * width] = first;
          if (width > 1) states[size * width + 1] = second;
          for (let word = 2; word < width; word++) states[size * width + word] = incoming[from + word];
          parents[size] = sources[item];
          const entry = (hash & ~mask) | (size + 1);
          if (contended) held = Atomics.compareExchange(table, slot, 0, entry);
          else table[slot] = entry;
          if (held === 0) {
            targets[item] = size++;
            break;
          }
        }
        if (((held ^ hash) & ~mask) !== 0) continue;
        // Only an atomic read guarantees that another thread's state can be seen whole.
        const index = ((contended ? Atomics.load(table, slot) : held) & mask) - 1;
        if (states[index * width] !== first || (width > 1 && states[index * width + 1] !== second)) continue;
        let word = 2;
        while (word < width && states[index * width + word] === incoming[from + word]) word++;
        if (word >= width) {
          targets[item] = index;
          break;
        }
      }
    }
    cursor.size = size;
  };
}
