import { Batch, BATCH_SIZE } from './batch.js';
import { Does, Entry, Event, Info, Is, Label, Shows } from './encoding.js';
import type { Layout } from './layout.js';
import { Permutations } from './permutations.js';
import type { Shape } from './shape.js';
import { countBits, StubbornSets } from './stubborn.js';
import type { Tables } from './tables.js';

/** Replaces a state by the representative of those that behave like it. */
export interface Normaliser {
  /** Reorders `origins` as it reorders the slots. False if it had to number something new: try again. */
  normalise(layout: Layout, states: Int32Array, at: number, origins: Int32Array): boolean;
}

/** The hot loop: a packed state's successors, from the tables alone. */
export class Expander {
  /** Of the last state expanded: its `Shows` bits, and masks of its slots. */
  shows = 0;
  able = 0;
  unfinished = 0;
  waiting = 0;
  batch: Batch;
  /** Counts the moves that partial-order reduction left out. */
  postponed = 0;
  partialOrder: boolean;
  everyMove: boolean;
  /** Off while threads share the store, since what is learnt may need a new layout. */
  learns = true;
  private readonly slots: number;
  private readonly stubborn: StubbornSets;
  /** By slot: the offsets of its `Info` and of its next `Entry`. */
  private readonly records: Int32Array;
  private readonly moves: Int32Array;
  private readonly origins: Int32Array;
  private readonly ordinals: Int32Array;
  /** The cells that at least one, and at least two, threads may still read. */
  private liveOnce = 0;
  private liveTwice = 0;
  private parent = 0;

  constructor(
    private readonly shape: Shape,
    private readonly tables: Tables,
    private layout: Layout,
    private readonly normalisers: readonly Normaliser[] = [],
    readonly permutations = new Permutations(shape.groupAt.length),
  ) {
    this.slots = shape.groupAt.length;
    this.partialOrder = shape.partialOrder;
    this.everyMove = shape.everyMove;
    this.batch = new Batch(layout.width, BATCH_SIZE + shape.fanOut);
    this.stubborn = new StubbornSets(this.slots);
    this.records = new Int32Array(this.slots);
    this.moves = new Int32Array(this.slots);
    this.origins = new Int32Array(this.slots);
    this.ordinals = new Int32Array(this.slots);
  }

  /** Empties the batch. */
  useLayout(layout: Layout): void {
    this.layout = layout;
    this.batch = new Batch(layout.width, BATCH_SIZE + this.shape.fanOut);
  }

  /** Adds the state's successors to the batch. After a miss it adds none and returns false: try again. */
  expand(states: Int32Array, at: number, parent: number): boolean {
    const { batch } = this;
    const first = batch.size;
    this.parent = parent;
    if (this.addSuccessors(states, at)) return true;
    batch.size = first;
    return false;
  }

  private addSuccessors(states: Int32Array, at: number): boolean {
    const { slots, records, moves, layout, shape } = this;
    const { infos, memo } = this.tables;
    const { entries } = memo;
    const { groupAt, groupBits } = shape;
    let any = 0,
      twice = 0,
      able = 0,
      halted = 0,
      waiting = 0,
      holder = 0,
      flushes = 0;
    let spinning = 0,
      sticking = 0,
      looping = 0,
      liveOnce = 0,
      liveTwice = 0;
    // Which flags are set cannot be predicted, so they are turned into masks without branching.
    for (let slot = 0; slot < slots; slot++) {
      const record = ((layout.get(states, at, slot) << groupBits) | groupAt[slot]) * Info.Size;
      const flags = infos[record + Info.Flags];
      const live = infos[record + Info.LiveCells];
      records[slot] = record;
      twice |= any & flags;
      any |= flags;
      liveTwice |= liveOnce & live;
      liveOnce |= live;
      flushes |= bitIf(infos[record + Info.Flushes]) << slot;
      halted |= bitIf(flags & (Is.Halted | Is.Unborn)) << slot;
      able |= bitIf(flags & Is.Able) << slot;
    }
    let restless = 0,
      owed = able,
      ending = 0;
    if (any & (Is.Waiting | Is.HoldingCpu | Is.Restless | Is.Ending)) {
      for (let slot = 0; slot < slots; slot++) {
        waiting |= bitIf(infos[records[slot] + Info.Flags] & Is.Waiting) << slot;
        holder |= bitIf(infos[records[slot] + Info.Flags] & Is.HoldingCpu) << slot;
        ending |= bitIf(infos[records[slot] + Info.Flags] & Is.Ending) << slot;
        restless |= bitIf(infos[records[slot] + Info.Flags] & Is.Restless) << slot;
      }
      if (holder !== 0) [able, restless] = [able & holder, 0];
      // An atomic block is one step, which keeps no thread from being able; and a fair run takes the step that ends it.
      owed = (shape.oneCpu ? able : owed) | ending;
    }
    for (let rest = able | restless; rest !== 0; rest &= rest - 1) {
      const slot = 31 - Math.clz32(rest & -rest);
      const entry = this.runOf(states, at, records[slot]);
      if (entry === 0) return false;
      moves[slot] = entry;
      const does = entries[entry + Entry.Flags];
      spinning |= bitIf(does & Does.Spin) << slot;
      sticking |= bitIf(does & Does.Stick) << slot;
      looping |= Math.min(does & Does.Wait, 1) << slot;
    }
    const stuck = ((able & ~looping) | flushes) === 0 && this.stallsAll(states, at, able & ~spinning);
    if (stuck === null) return false;
    const unfinished = ending !== 0 ? 0 : ~halted & (-1 >>> (32 - slots));
    const running = (able | restless) & ~spinning;
    const moving = running | flushes;
    this.able = owed;
    this.unfinished = unfinished;
    this.waiting = waiting;
    this.liveOnce = liveOnce;
    this.liveTwice = liveTwice;
    this.shows =
      Shows.Anything |
      (twice & Is.Inside ? Shows.TwoInside : 0) |
      (twice & Is.Racing ? Shows.TwoRacing : 0) |
      (any & Is.Faulty ? Shows.Fault : 0) |
      (any & Is.Watched ? Shows.Assertion : 0) |
      (unfinished === 0 ? Shows.AllHalted : stuck ? Shows.Stuck : 0);

    let chosen = moving;
    if (this.partialOrder) {
      sticking &= ~spinning;
      for (let rest = flushes; rest !== 0; rest &= rest - 1) {
        const slot = 31 - Math.clz32(rest & -rest);
        for (let store = 0; store < infos[records[slot] + Info.Flushes]; store++) {
          const entry = this.lookUp(records[slot], Event.Flush, store);
          if (entry === 0) return false;
          if (entries[entry + Entry.Flags] & Does.Stick) sticking |= 1 << slot;
          else if (store === 0 && infos[records[slot] + Info.Flags] & Is.Hiding) {
            this.postponed += countBits(moving) - 1;
            return this.emit(states, at, slot, entry, 0);
          }
        }
      }
      if ((moving & ~sticking) !== 0) chosen = this.stubborn.choose(infos, records, moving, moving & ~sticking);
      this.postponed += countBits(moving & ~chosen);
    }
    flushes &= chosen;
    chosen &= running;
    const skipsTwins = shape.sorted && !this.everyMove;
    if (this.everyMove) chosen |= able & spinning;
    for (let rest = chosen; rest !== 0; rest &= rest - 1) {
      const slot = 31 - Math.clz32(rest & -rest);
      if (skipsTwins && slot > 0 && records[slot] === records[slot - 1] && (chosen >>> (slot - 1)) & 1) continue;
      for (let entry = moves[slot]; ; entry += Entry.Size) {
        if (!this.take(states, at, slot, entry)) return false;
        if ((entries[entry + Entry.Flags] & Does.Branch) === 0) break;
      }
    }
    return flushes === 0 || this.addFlushes(states, at, flushes);
  }

  /** The entry for the next transition from a local state, with memory as it is; 0 after a miss. */
  private runOf(states: Int32Array, at: number, record: number): number {
    const { infos } = this.tables;
    const reads = -bitIf(infos[record + Info.Flags] & Is.Reading) | 0;
    const value = this.layout.get(states, at, infos[record + Info.Field] & reads) & reads;
    return (value < Info.Size - Info.Runs && infos[record + Info.Runs + value]) || this.lookUp(record, Event.Run, value);
  }

  /** Whether each of these threads, left to itself, takes quiet transitions for good; null after a miss. */
  private stallsAll(states: Int32Array, at: number, slots: number): boolean | null {
    const { infos, memo } = this.tables;
    for (let rest = slots; rest !== 0; rest &= rest - 1) {
      const slot = 31 - Math.clz32(rest & -rest);
      // Brent's method: a mark that is moved up at each power of two is met again in the end.
      for (let record = this.records[slot], mark = -1, steps = 1; record !== mark; steps++) {
        if ((steps & (steps - 1)) === 0) mark = record;
        if ((infos[record + Info.Flags] & Is.Able) === 0) return false;
        const entry = this.runOf(states, at, record);
        if (entry === 0) return null;
        if ((memo.entries[entry + Entry.Flags] & Does.Quiet) === 0) return false;
        record = ((memo.entries[entry + Entry.Next] << this.shape.groupBits) | this.shape.groupAt[slot]) * Info.Size;
      }
    }
    return true;
  }

  private addFlushes(states: Int32Array, at: number, slots: number): boolean {
    for (let rest = slots; rest !== 0; rest &= rest - 1) {
      const slot = 31 - Math.clz32(rest & -rest);
      for (let store = 0; store < this.tables.infos[this.records[slot] + Info.Flushes]; store++) {
        const entry = this.lookUp(this.records[slot], Event.Flush, store);
        if (entry === 0 || !this.emit(states, at, slot, entry, 0)) return false;
      }
    }
    return true;
  }

  /** Emits a successor for each sleeper that the transition might wake, or the only one. */
  private take(states: Int32Array, at: number, slot: number, entry: number): boolean {
    const { infos, memo } = this.tables;
    if ((memo.entries[entry + Entry.Flags] & (Does.WakeFutex | Does.WakeAll)) !== Does.WakeFutex)
      return this.emit(states, at, slot, entry, 0);
    const first = this.batch.size;
    for (let other = 0; other < this.slots; other++) {
      const record = this.records[other];
      const sleeps = infos[record + Info.Futex] === memo.entries[entry + Entry.Target];
      if (sleeps && !this.emit(states, at, slot, entry, other + 1)) return false;
    }
    return this.batch.size > first || this.emit(states, at, slot, entry, 0);
  }

  private emit(states: Int32Array, at: number, slot: number, entry: number, woken: number): boolean {
    const { batch, layout, shape } = this;
    const { infos, memo } = this.tables;
    const { entries } = memo;
    const item = batch.size;
    const out = batch.states;
    const to = item * layout.width;
    for (let word = 0; word < layout.width; word++) out[to + word] = states[at + word];
    const next = entries[entry + Entry.Next];
    const field = entries[entry + Entry.Field];
    const does = entries[entry + Entry.Flags];
    layout.set(out, to, slot, next);
    if (field >= 0) layout.set(out, to, field, entries[entry + Entry.Value]);
    if (shape.clearable !== 0) {
      const othersLive = this.liveTwice | (this.liveOnce & ~infos[this.records[slot] + Info.LiveCells]);
      const live = othersLive | infos[((next << shape.groupBits) | shape.groupAt[slot]) * Info.Size + Info.LiveCells];
      const written = field >= 0 ? 2 << (field - this.slots) : 0;
      for (let dead = shape.clearable & (this.liveOnce | written) & ~live; dead !== 0; dead &= dead - 1) {
        layout.set(out, to, this.slots + 30 - Math.clz32(dead & -dead), 0);
      }
    }
    const signals = (does & (Does.Unpark | Does.WakeFutex)) !== 0 || (shape.links && field >= 0);
    if (signals && !this.signal(to, entry, woken)) return false;
    if (this.normalisers.length > 0 || (shape.sorted && signals)) {
      if (!this.normalise(item, to)) return false;
    } else if (shape.sorted) this.resort(item, to, slot, next);
    batch.labels[item] = slot | (does & Label.Does) | (woken << Label.WokenShift);
    batch.entries[item] = entry;
    batch.parents[item] = this.parent;
    batch.size = item + 1;
    return true;
  }

  /** What the transition does to threads other than through memory. */
  private signal(to: number, entry: number, woken: number): boolean {
    const { entries } = this.tables.memo;
    const does = entries[entry + Entry.Flags];
    if (does & Does.Unpark) return this.notify(to, entries[entry + Entry.Target], Event.Unpark, 0);
    if (does & Does.WakeAll) {
      const waits = (record: number): boolean => this.tables.infos[record + Info.Futex] === entries[entry + Entry.Target];
      return this.records.every((record, slot) => !waits(record) || this.notify(to, slot, Event.FutexWake, 0));
    }
    if (does & Does.WakeFutex) return woken === 0 || this.notify(to, woken - 1, Event.FutexWake, 0);
    for (let slot = 0; slot < this.slots; slot++) {
      if (!this.notify(to, slot, Event.SeeStore, entries[entry + Entry.Field])) return false;
    }
    return true;
  }

  private notify(to: number, slot: number, event: Event, argument: number): boolean {
    const { layout, shape, batch } = this;
    const record = ((layout.get(batch.states, to, slot) << shape.groupBits) | shape.groupAt[slot]) * Info.Size;
    if (event === Event.SeeStore && (this.tables.infos[record + Info.Flags] & Is.Linked) === 0) return true;
    const entry = this.lookUp(record, event, argument);
    if (entry !== 0) layout.set(batch.states, to, slot, this.tables.memo.entries[entry + Entry.Next]);
    return entry !== 0;
  }

  private normalise(item: number, to: number): boolean {
    const { layout, origins, batch, slots, normalisers } = this;
    const { sorted } = this.shape;
    const out = batch.states;
    for (let slot = 0; slot < slots; slot++) origins[slot] = slot;
    for (let index = 0; index < normalisers.length; index++)
      if (!normalisers[index].normalise(layout, out, to, origins)) return false;
    if (sorted) this.sortSlots(out, to);
    if (this.everyMove) batch.permutations[item] = this.permutations.idOf(origins);
    return true;
  }

  /** Sorts a successor in which only the mover has changed, as most are: the others are still in order. */
  private resort(item: number, to: number, slot: number, ordinal: number): void {
    const { layout, records, slots, batch } = this;
    const { groupAt, groupBits } = this.shape;
    const out = batch.states;
    const group = groupAt[slot];
    const record = ((ordinal << groupBits) | group) * Info.Size;
    const shift = groupBits + Info.SizeBits;
    let place = slot;
    for (; place > 0 && records[place - 1] > record && groupAt[place - 1] === group; place--)
      layout.set(out, to, place, records[place - 1] >> shift);
    if (place === slot)
      for (; place + 1 < slots && records[place + 1] < record && groupAt[place + 1] === group; place++)
        layout.set(out, to, place, records[place + 1] >> shift);
    if (place !== slot) layout.set(out, to, place, ordinal);
    if (this.everyMove) batch.permutations[item] = this.permutations.idOfMove(slot, place);
  }

  private sortSlots(states: Int32Array, at: number): void {
    const { layout, origins, ordinals, slots } = this;
    const { groupAt } = this.shape;
    let first = slots,
      last = -1;
    for (let slot = 0; slot < slots; slot++) {
      const ordinal = layout.get(states, at, slot);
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
    for (let slot = first; slot <= last; slot++) layout.set(states, at, slot, ordinals[slot]);
  }

  /** `Info.Size` and `Event.Count` are equal, so a record's offset plus an event is a key. */
  private lookUp(record: number, event: Event, argument: number): number {
    const entry = this.tables.memo.find(record + event, argument);
    if (entry === 0 && this.learns) this.tables.learn(record + event, argument);
    return entry;
  }
}

/** 1 if any of these low bits is set, and otherwise 0. */
function bitIf(bits: number): number {
  return (bits + 0xffff) >> 16;
}
