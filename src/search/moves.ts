import { Does, Entry, Event, Info, Is, Label, Shows } from './encoding.js';
import type { LoopParts } from './loop-parts.js';
import type { StubbornSets } from './stubborn.js';

/** What picking moves has found. */
export interface Expansion {
  /** Of the last state expanded: its `Shows` bits, and masks of its slots. */
  shows: number;
  able: number;
  unfinished: number;
  waiting: number;
  /** Whether the last call stopped short of a state, for want of something that the tables lack. */
  missed: boolean;
  /** Counts the moves that partial-order reduction left out. */
  postponed: number;
}

/** Is told of each state once its moves have joined the batch. Being told of a state again replaces what was said before. */
export interface Recorder {
  addState(index: number, found: Expansion, batchSize: number): void;
}

/** Adds the moves of a range of states to the batch, and returns the state at which it stopped. */
export type MovePicker = (states: Int32Array, from: number, to: number, interest: number, recorder: Recorder | null) => number;

/** A `LoopMaker` for the first hot loop. Sets of threads are masks of slots. */
export function makeMovePicker(given: { parts: LoopParts; chooseThreads: StubbornSets; found: Expansion }): MovePicker {
  const { parts, chooseThreads, found } = given;
  const { fieldAt, countBits, batch, lookup } = parts;
  const unusual = Is.Waiting | Is.HoldingCpu | Is.Restless | Is.Ending | Is.Flushing;
  const everyStore = 1 << 29;
  /** 1 if any of these low bits is set, and otherwise 0. */
  const bitIf = (bits: number): number => (bits + 0xffff) >> 16;
  const lowest = (slots: number): number => 31 - Math.clz32(slots & -slots);

  /** The ordinal of what a local state reads next, or 0 if it reads nothing. */
  const valueRead = (infos: Int32Array, places: Int32Array, states: Int32Array, at: number, record: number): number => {
    const reads = -bitIf(infos[record + Info.Flags] & Is.Reading) | 0;
    return fieldAt(states, at, places[infos[record + Info.Field] & reads]) & reads;
  };

  const slotsWith = (flag: Is): number => {
    const { infos, records, slots } = parts;
    let flagged = 0;
    for (let slot = 0; slot < slots; slot++) flagged |= bitIf(infos[records[slot] + Info.Flags] & flag) << slot;
    return flagged;
  };

  /** Whether each of these threads, left to itself, takes quiet transitions for good; null after a miss. */
  const stallsAll = (states: Int32Array, at: number, threads: number): boolean | null => {
    const { infos, entries, records, places, groupAt, groupBits } = parts;
    for (let rest = threads; rest !== 0; rest &= rest - 1) {
      // Brent's method: a mark that is moved up at each power of two is met again in the end.
      for (let record = records[lowest(rest)], mark = -1, steps = 1; record !== mark; steps++) {
        if ((steps & (steps - 1)) === 0) mark = record;
        if ((infos[record + Info.Flags] & Is.Able) === 0) return false;
        const entry = lookup.find(record, Event.Run, valueRead(infos, places, states, at, record));
        if (entry === 0) return null;
        if ((entries[entry + Entry.Flags] & Does.Quiet) === 0) return false;
        record = ((entries[entry + Entry.Next] << groupBits) | groupAt[lowest(rest)]) << Info.SizeBits;
      }
    }
    return true;
  };

  /** Those of the threads that have a flush, among their first `most`, that may not go first; null after a miss. */
  const stickingFlushes = (threads: number, most: number): number | null => {
    const { infos, entries, records } = parts;
    let sticking = 0;
    for (let rest = threads; rest !== 0; rest &= rest - 1) {
      const record = records[lowest(rest)];
      for (let store = 0; store < infos[record + Info.Flushes] && store < most; store++) {
        const entry = lookup.find(record, Event.Flush, store);
        if (entry === 0) return null;
        if (entries[entry + Entry.Flags] & Does.Stick) sticking |= rest & -rest;
      }
    }
    return sticking;
  };

  const addFlushes = (index: number, threads: number, most: number, liveOnce: number, liveTwice: number): boolean => {
    const { infos, entries, records } = parts;
    for (let rest = threads; rest !== 0; rest &= rest - 1) {
      const record = records[lowest(rest)];
      const others = liveTwice | (liveOnce & ~infos[record + Info.LiveCells]);
      for (let store = 0; store < infos[record + Info.Flushes] && store < most; store++) {
        const entry = lookup.find(record, Event.Flush, store);
        if (entry === 0) return false;
        batch.add(index, lowest(rest) | (entries[entry + Entry.Flags] & Label.Does), entry, others);
      }
    }
    return true;
  };

  /** A move for each way in which the thread's transition can go, and each sleeper that it might wake. */
  const addAlternatives = (index: number, slot: number, others: number): void => {
    const { infos, entries, records, moves, slots } = parts;
    for (let entry = moves[slot], more = true; more; entry += Entry.Size) {
      const does = entries[entry + Entry.Flags];
      const label = slot | (does & Label.Does);
      const first = batch.size;
      if ((does & (Does.WakeFutex | Does.WakeAll)) === Does.WakeFutex) {
        for (let other = 0; other < slots; other++) {
          if (infos[records[other] + Info.Futex] === entries[entry + Entry.Target])
            batch.add(index, label | ((other + 1) << Label.WokenShift), entry, others);
        }
      }
      if (batch.size === first) batch.add(index, label, entry, others);
      more = (does & Does.Branch) !== 0;
    }
  };

  return function pickMoves(states, from, to, interest, recorder) {
    const { infos, entries, places, groupAt, records, moves, parents, labels, taken, needed } = parts;
    const { slots, width, groupBits, batchSize, sorted, partialOrder, everyMove } = parts;
    const allSlots = -1 >>> (32 - slots);
    let index = from;
    // Set beforehand, since an operation that has never run costs a specialised loop its compiled code.
    found.missed = true;
    while (index < to && batch.size < batchSize) {
      const at = index * width;
      let any = 0,
        twice = 0,
        able = 0,
        halted = 0,
        spinning = 0,
        sticking = 0,
        awaiting = 0,
        twins = 0,
        liveOnce = 0,
        liveTwice = 0,
        allWait: number = Does.Wait;
      // Which flags are set cannot be predicted, so they are turned into masks without branching.
      for (let slot = 0, before = -1; slot < slots; slot++) {
        const record = ((fieldAt(states, at, places[slot]) << groupBits) | groupAt[slot]) << Info.SizeBits;
        const flags = infos[record + Info.Flags];
        const live = infos[record + Info.LiveCells];
        records[slot] = record;
        twice |= any & flags;
        any |= flags;
        liveTwice |= liveOnce & live;
        liveOnce |= live;
        halted |= bitIf(flags & (Is.Halted | Is.Unborn)) << slot;
        able |= (flags & Is.Able) << slot;
        if (sorted) twins |= (((record ^ before) - 1) >>> 31) << slot;
        before = record;
      }
      let movers = able;
      let flushes = 0;
      found.able = able;
      found.unfinished = ~halted & allSlots;
      found.waiting = 0;
      if (any & unusual) {
        const holder = any & Is.HoldingCpu ? slotsWith(Is.HoldingCpu) : 0;
        const ending = any & Is.Ending ? slotsWith(Is.Ending) : 0;
        if (holder !== 0) movers = able &= holder;
        else if (any & Is.Restless) movers |= slotsWith(Is.Restless);
        if (any & Is.Flushing) flushes = slotsWith(Is.Flushing);
        if (any & Is.Waiting) found.waiting = slotsWith(Is.Waiting);
        // An atomic block is one step, which keeps no thread from being able; and a fair run takes the step that ends it.
        found.able = (parts.oneCpu ? able : found.able) | ending;
        if (ending !== 0) found.unfinished = 0;
      }
      for (let rest = movers; rest !== 0; rest &= rest - 1) {
        const slot = lowest(rest);
        const record = records[slot];
        const value = valueRead(infos, places, states, at, record);
        const entry =
          (value < Info.Size - Info.Runs && infos[record + Info.Runs + value]) || lookup.find(record, Event.Run, value);
        if (entry === 0) return index;
        moves[slot] = entry;
        const does = entries[entry + Entry.Flags];
        spinning |= bitIf(does & Does.Spin) << slot;
        if (partialOrder) {
          sticking |= bitIf(does & Does.Stick) << slot;
          awaiting |= bitIf((does & Does.Await) >> 16) << slot;
        }
        allWait &= does | (((able >>> slot) & 1) - 1);
      }
      const looping = able & ~spinning;
      const stuck = (flushes | (allWait ^ Does.Wait)) === 0 && (looping === 0 || stallsAll(states, at, looping));
      if (stuck === null) return index;
      const shows =
        Shows.Anything |
        (twice & Is.Inside ? Shows.TwoInside : 0) |
        (twice & Is.Racing ? Shows.TwoRacing : 0) |
        (any & Is.Faulty ? Shows.Fault : 0) |
        (any & Is.Watched ? Shows.Assertion : 0) |
        (found.unfinished === 0 ? Shows.AllHalted : stuck ? Shows.Stuck : 0);
      found.shows = shows;

      let running = movers & ~spinning;
      let hiding = 0;
      if (partialOrder) {
        const moving = running | flushes;
        let free = moving & ~(sticking & ~spinning);
        if (flushes !== 0) {
          const held = stickingFlushes(flushes, everyStore);
          if (held === null) return index;
          free &= ~held;
          if (any & Is.Hiding) hiding = slotsWith(Is.Hiding) & ~(stickingFlushes(held, 1) as number);
        }
        const urgent = hiding || awaiting & running & free;
        const alone = urgent & -urgent;
        const chosen = alone !== 0 ? alone : free === 0 ? moving : chooseThreads(moving, free);
        found.postponed += countBits(moving & ~chosen);
        running &= hiding !== 0 ? 0 : chosen;
        flushes &= chosen;
      }
      if (!everyMove) running &= ~(twins & (running << 1));
      else if (hiding === 0) running |= able & spinning;

      let { size } = batch;
      for (let rest = running; rest !== 0; rest &= rest - 1) {
        const slot = lowest(rest);
        const entry = moves[slot];
        const does = entries[entry + Entry.Flags];
        const others = liveTwice | (liveOnce & ~infos[records[slot] + Info.LiveCells]);
        if (does & (Does.Branch | Does.WakeFutex)) {
          batch.size = size;
          addAlternatives(index, slot, others);
          ({ size } = batch);
          continue;
        }
        parents[size] = index;
        labels[size] = slot | (does & Label.Does);
        taken[size] = entry;
        needed[size++] = others;
      }
      batch.size = size;
      if (flushes !== 0 && !addFlushes(index, flushes, hiding === 0 ? everyStore : 1, liveOnce, liveTwice)) return index;
      recorder?.addState(index, found, batch.size);
      index++;
      if (shows & interest) break;
    }
    found.missed = false;
    return index;
  };
}
