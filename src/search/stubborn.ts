import { Info } from './encoding.js';
import type { LoopParts } from './loop-parts.js';

/**
 * Partial-order reduction: the fewest of the `moving` threads whose next transitions commute with all that the others can still
 * do, so that the others' moves may wait. All of them must be `free` to go first, or else every thread moves. A thread that spins
 * or sleeps brings in those that could release it. Sets of threads are masks of slots.
 */
export type StubbornSets = (moving: number, free: number) => number;

type Parts = Pick<LoopParts, 'infos' | 'records' | 'conflicts' | 'slots' | 'countBits'>;

/** A `LoopMaker`. */
export function makeStubbornSets(parts: Parts): StubbornSets {
  return function chooseThreads(moving, free) {
    const { infos, records, conflicts, slots, countBits: count } = parts;
    let barred = moving & ~free;
    let known = 0;
    let best = moving;
    let bestCount = count(moving);
    for (let seeds = free; seeds !== 0 && bestCount > 1; seeds &= seeds - 1) {
      let set = seeds & -seeds;
      for (let open = set; open !== 0 && (set & barred) === 0;) {
        const bit = open & -open;
        const slot = 31 - Math.clz32(bit);
        if ((known & bit) === 0) {
          known |= bit;
          const access = infos[records[slot] + Info.Access];
          const writing = infos[records[slot] + Info.Writes];
          let rivals = 0;
          for (let other = 0; other < slots; other++) {
            const record = records[other];
            const clash = (infos[record + Info.FutureWrites] & access) | (infos[record + Info.FutureReads] & writing);
            // Masks leave the sign bit clear, so this is 1 for any clash, with no branch to mispredict.
            rivals |= (((0 - clash) | 0) >>> 31) << other;
          }
          conflicts[slot] = rivals;
        }
        open = (open ^ bit) | (conflicts[slot] & ~set);
        set |= conflicts[slot];
      }
      if ((set & barred) === 0 && count(set & moving) < bestCount) {
        best = set & moving;
        bestCount = count(best);
      }
      // A later set that takes in this seed takes in all of its set, and so is no smaller.
      barred |= seeds & -seeds;
    }
    return best;
  };
}

export function countBits(mask: number): number {
  const pairs = (mask - ((mask >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
