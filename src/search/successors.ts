import { Does, Entry, Event, Info, Is, Label } from './encoding.js';
import type { Layout } from './layout.js';
import type { LoopParts } from './loop-parts.js';
import type { Permutations } from './permutations.js';

/** Replaces a state by the representative of those that behave like it. */
export interface Normaliser {
  /** Reorders `origins` as it reorders the slots. False if it had to number something new: try again. */
  normalise(layout: Layout, states: Int32Array, at: number, origins: Int32Array): boolean;
}

/** Makes the states that the batch's moves lead to, from `first` on. Returns the first that the tables lack something for. */
export type Successors = (states: Int32Array, first: number) => number;

/** A `LoopMaker` for the second hot loop. */
export function makeSuccessors(given: {
  parts: LoopParts;
  normalisers: readonly Normaliser[];
  permutations: Permutations;
}): Successors {
  const { parts, normalisers, permutations } = given;
  const { fieldAt, setFieldAt, batch, lookup } = parts;
  const signalling = Does.Unpark | Does.WakeFutex;
  const origins = new Int32Array(parts.slots);
  const ordinals = new Int32Array(parts.slots);

  const recordOf = (at: number, slot: number): number =>
    ((fieldAt(parts.made, at, parts.places[slot]) << parts.groupBits) | parts.groupAt[slot]) << Info.SizeBits;

  const notify = (at: number, slot: number, event: Event, argument: number): boolean => {
    const entry = lookup.find(recordOf(at, slot), event, argument);
    if (entry !== 0) setFieldAt(parts.made, at, parts.places[slot], parts.entries[entry + Entry.Next]);
    return entry !== 0;
  };

  /** What the transition does to threads other than through memory. */
  const signal = (at: number, entry: number, woken: number): boolean => {
    const { infos, entries, slots } = parts;
    const does = entries[entry + Entry.Flags];
    const target = entries[entry + Entry.Target];
    if (does & Does.Unpark) return notify(at, target, Event.Unpark, 0);
    const wakes = (does & Does.WakeFutex) !== 0;
    if (wakes && (does & Does.WakeAll) === 0) return woken === 0 || notify(at, woken - 1, Event.FutexWake, 0);
    for (let slot = 0; slot < slots; slot++) {
      const record = recordOf(at, slot);
      if (wakes ? infos[record + Info.Futex] !== target : (infos[record + Info.Flags] & Is.Linked) === 0) continue;
      if (!notify(at, slot, wakes ? Event.FutexWake : Event.SeeStore, wakes ? 0 : entries[entry + Entry.Field])) return false;
    }
    return true;
  };

  const sortSlots = (at: number): void => {
    const { made, places, groupAt, slots } = parts;
    let first = slots,
      last = -1;
    for (let slot = 0; slot < slots; slot++) {
      const ordinal = fieldAt(made, at, places[slot]);
      const origin = origins[slot];
      let place = slot;
      for (; place > 0 && ordinals[place - 1] > ordinal && groupAt[place - 1] === groupAt[slot]; place--) {
        ordinals[place] = ordinals[place - 1];
        origins[place] = origins[place - 1];
        last = slot;
        if (place <= first) first = place - 1;
      }
      ordinals[place] = ordinal;
      origins[place] = origin;
    }
    for (let slot = first; slot <= last; slot++) setFieldAt(made, at, places[slot], ordinals[slot]);
  };

  const normalise = (at: number): boolean => {
    for (let slot = 0; slot < parts.slots; slot++) origins[slot] = slot;
    for (let index = 0; index < normalisers.length; index++)
      if (!normalisers[index].normalise(parts.layout, parts.made, at, origins)) return false;
    if (parts.sorted) sortSlots(at);
    return true;
  };

  return function makeStates(states, first) {
    const { infos, entries, places, groupAt, made, parents, labels, taken, needed } = parts;
    const { slots, width, groupBits, sorted, links, seenAtEnd, everyMove } = parts;
    const { size } = batch;
    const normalises = normalisers.length > 0;
    for (let item = first; item < size; item++) {
      const from = parents[item] * width;
      const at = item * width;
      const slot = labels[item] & Label.Slot;
      const entry = taken[item];
      const next = entries[entry + Entry.Next];
      const field = entries[entry + Entry.Field];
      made[at] = states[from];
      if (width > 1) made[at + 1] = states[from + 1];
      for (let word = 2; word < width; word++) made[at + word] = states[from + word];
      setFieldAt(made, at, places[slot], next);
      if (field >= 0) setFieldAt(made, at, places[field], entries[entry + Entry.Value]);
      let dead = entries[entry + Entry.Dying] & ~needed[item];
      let spared = dead & seenAtEnd;
      // What is seen at the end is dead only if some thread has to write it first.
      for (let other = 0; spared !== 0 && other < slots; other++)
        spared &= ~infos[(((fieldAt(made, at, places[other]) << groupBits) | groupAt[other]) << Info.SizeBits) + Info.Overwrites];
      dead ^= spared;
      for (; dead !== 0; dead &= dead - 1) setFieldAt(made, at, places[slots + 30 - Math.clz32(dead & -dead)], 0);

      const signals = (entries[entry + Entry.Flags] & signalling) !== 0 || (links && field >= 0);
      if (signals && !signal(at, entry, labels[item] >> Label.WokenShift)) return item;
      if (normalises || (sorted && signals)) {
        if (!normalise(at)) return item;
        if (everyMove) batch.permutations[item] = permutations.idOf(origins);
      } else if (sorted) {
        // Only the mover has changed, so the others are still in order.
        const step = slot > 0 && groupAt[slot - 1] === groupAt[slot] && fieldAt(made, at, places[slot - 1]) > next ? -1 : 1;
        let place = slot;
        for (let other = slot + step; other >= 0 && other < slots && groupAt[other] === groupAt[slot]; other += step) {
          const ordinal = fieldAt(made, at, places[other]);
          if (Math.imul(next - ordinal, step) <= 0) break;
          setFieldAt(made, at, places[place], ordinal);
          place = other;
        }
        setFieldAt(made, at, places[place], next);
        if (everyMove) batch.permutations[item] = permutations.idOfMove(slot, place);
      }
    }
    return size;
  };
}
