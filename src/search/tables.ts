import { isAwait } from '../analysis/awaits.js';
import { flush, flushableAddresses } from '../machine/buffer.js';
import type { PendingAccess } from '../machine/races.js';
import { afterFutexWake, afterStoreTo, afterUnpark, holdsCpu, type Thread } from '../machine/thread.js';
import type { Decision } from './choices.js';
import { withRoom } from './columns.js';
import { Does, Entry, Event, Info, Is, MASKED_CELLS } from './encoding.js';
import { describeLocal, racingAccess } from './local-info.js';
import { type Local, localKey, LocalStepper } from './local-step.js';
import type { Tables } from './lookup.js';
import { Memo } from './memo.js';
import type { Model } from './model.js';
import { CycleProviso } from './proviso.js';
import { type Template, Templates } from './templates.js';
import { runTransition, type Transition } from './transition.js';
import { Vocabulary } from './vocabulary.js';

/** Estimates of the heap taken by a local state, its key and its share of the maps. */
const BYTES_PER_LOCAL = 900;
const BYTES_PER_OWN_CELL = 80;
const BYTES_PER_ENTRY = 64;

/** The machine's steps, memoised. It holds no second definition of them: every miss asks `execute`. */
export class ThreadTables implements Tables {
  infos = new Int32Array(256 * Info.Size);
  readonly memo = new Memo();
  readonly vocabulary: Vocabulary;
  readonly groupBits: number;
  /** As in a `Shape`. */
  readonly clearable: number;
  readonly seenAtEnd: number;
  /** By group: where its threads begin, and how many steps they took to get there. */
  readonly starts: readonly { readonly ordinal: number; readonly steps: number }[];
  readonly groupsSeenInside = new Set<number>();
  /** By the offset of an entry: what its steps decide, each after so many others. */
  readonly decisions = new Map<number, ReadonlyMap<number, Decision>>();
  /** By the number of a local state: the access that it makes next, where that might race. */
  readonly pendingAccesses = new Map<number, PendingAccess>();
  bufferFilled = false;
  /** Steps asked of the machine. */
  work = 0;
  private localBytes = 0;
  /** Only where threads are renamed, as are the two after it. */
  readonly templates: Templates | null;
  /** The keys of the transitions that are yet to be checked against their renamings. */
  readonly unchecked: [key: number, argument: number][] = [];
  private readonly templatesByNumber: Template[] = [];
  private readonly steppers: readonly LocalStepper[];
  private readonly proviso = new CycleProviso();
  private readonly quietSteps = new CycleProviso();

  constructor(readonly model: Model) {
    const { facts } = model;
    const maskOf = (has: (cell: number) => boolean): number =>
      facts.sharedCells.slice(0, MASKED_CELLS).reduce((mask, cell, index) => (has(cell) ? mask | (2 << index) : mask), 0);
    this.seenAtEnd = maskOf((cell) => facts.isClearableBeforeEnd(cell));
    this.clearable = maskOf((cell) => facts.isClearable(cell)) | this.seenAtEnd;
    this.vocabulary = new Vocabulary(model);
    this.templates = model.identities && new Templates(model.identities);
    this.steppers = this.vocabulary.groups.map(([id]) => new LocalStepper(model, id));
    this.groupBits = 32 - Math.clz32(this.steppers.length - 1);
    this.starts = this.steppers.map((stepper, group) => {
      const prologue =
        model.merge === 'eager' ? (runTransition(stepper, stepper.start(), 0n, 0, 'prologue') as Transition) : null;
      return { ordinal: this.ordinalOf(group, prologue?.next ?? stepper.start()), steps: prologue?.steps ?? 0 };
    });
  }

  get heapBytes(): number {
    return this.localBytes + this.vocabulary.valueBytes;
  }

  get bytes(): number {
    return this.heapBytes + this.memo.size * BYTES_PER_ENTRY;
  }

  numberOf(group: number, ordinal: number): number {
    return (ordinal << this.groupBits) | group;
  }

  groupOf(number: number): number {
    return number & ((1 << this.groupBits) - 1);
  }

  localAt(number: number): Local {
    return this.vocabulary.locals[this.groupOf(number)].items[number >> this.groupBits];
  }

  /** The cells whose values some thread of the state may still read, or a property may see at the end, as a mask. */
  liveCells(fields: Int32Array): number {
    const { groupAt } = this.vocabulary;
    let live = 0;
    let lasting = this.seenAtEnd;
    for (let slot = 0; slot < groupAt.length; slot++) {
      const record = this.numberOf(groupAt[slot], fields[slot]) * Info.Size;
      live |= this.infos[record + Info.LiveCells];
      lasting &= ~this.infos[record + Info.Overwrites];
    }
    return live | lasting;
  }

  templateAt(number: number): Template {
    return this.templatesByNumber[number];
  }

  ordinalOf(group: number, local: Local): number {
    const { vocabulary } = this;
    const key = localKey(local);
    const known = vocabulary.locals[group].find(key);
    if (known !== undefined) return known;
    const probe = runTransition(this.steppers[group], local, 0n, 0, 'probe');
    const info = describeLocal(this.steppers[group], vocabulary, local, probe);
    const ordinal = vocabulary.locals[group].add(key, local);
    const at = this.numberOf(group, ordinal) * Info.Size;
    if (this.templates) this.templatesByNumber[at / Info.Size] = this.templates.of(local, group);
    this.infos = withRoom(this.infos, at + (Info.Size << this.groupBits));
    this.infos.set(info, at);
    vocabulary.version++;
    this.localBytes += BYTES_PER_LOCAL + 2 * key.length + BYTES_PER_OWN_CELL * local.own.size;
    this.bufferFilled ||= probe.kind === 'blocked' && probe.reason === 'buffer-full';
    const access = info[Info.Flags] & Is.Racing ? racingAccess(this.steppers[group], probe) : null;
    if (access) this.pendingAccesses.set(at / Info.Size, access);
    if (info[Info.Flags] & Is.Inside) this.groupsSeenInside.add(group);
    return ordinal;
  }

  learn(key: number, argument: number): void {
    const number = Math.floor(key / Event.Count);
    const event: Event = key % Event.Count;
    if (event === Event.Run) this.learnRun(number, argument);
    else this.memo.add(this.describeEvent(number, event, argument));
    if (this.templates) this.unchecked.push([key, argument]);
  }

  private describeEvent(number: number, event: Event, argument: number): number[] {
    const group = this.groupOf(number);
    const local = this.localAt(number);
    const entry = [number * Event.Count + event, argument, 0, -1, 0, 0, 0, 1, 0];
    const become = (thread: Thread): void => {
      entry[Entry.Next] = this.ordinalOf(group, { ...local, thread });
    };
    if (event === Event.SeeStore) become(afterStoreTo(local.thread, this.vocabulary.cellAt(argument)));
    else if (event === Event.Unpark) become(local.thread.status === 'halted' ? local.thread : afterUnpark(local.thread));
    else if (event === Event.FutexWake) become(afterFutexWake(local.thread));
    else {
      const cell = flushableAddresses(this.model.facts.machine, local.thread)[argument];
      const { thread, effect } = flush(local.thread, cell);
      become(thread);
      if (this.steppers[group].isInMemory(cell)) this.recordWrite(entry, cell, effect.written as bigint);
      const { facts } = this.model;
      const leaves = local.thread.buffer.some(({ address, sections }) => sections.length > 0 && address === cell);
      const sticks = leaves || facts.observed.always.cells.has(cell) || this.isCounter(cell);
      entry[Entry.Flags] = Does.Flush | (argument > 0 ? Does.Overtake : 0) | this.stickiness(number, entry, sticks);
      entry[Entry.Dying] = this.dyingCells(number, entry);
    }
    return entry;
  }

  /** Adds an entry for each way in which the thread's next transition can go. */
  private learnRun(number: number, argument: number): void {
    const key = number * Event.Count;
    const value =
      this.infos[key + Info.Flags] & Is.Reading ? this.vocabulary.valueAt(this.infos[key + Info.Field], argument) : 0n;
    const run = (way: number): Transition =>
      runTransition(this.steppers[this.groupOf(number)], this.localAt(number), value, way, 'whole') as Transition;
    const transitions = [run(0)];
    while (transitions.length < transitions[0].ways) transitions.push(run(transitions.length));
    const entries = transitions.map((transition) => this.describeRun(number, transition));
    const flags = entries.map((entry) => entry[Entry.Flags]);
    if (flags.some((does) => does & Does.Stick)) entries[0][Entry.Flags] |= Does.Stick;
    if (!flags.every((does) => does & Does.Spin)) entries[0][Entry.Flags] &= ~Does.Spin;
    this.markQuiet(number, entries);
    entries.forEach((entry, way) => {
      entry[Entry.Key] = way === 0 ? key : key + Event.Alternative;
      entry[Entry.Argument] = way === 0 ? argument : this.memo.size;
      if (way < entries.length - 1) entry[Entry.Flags] |= Does.Branch;
      const at = this.memo.add(entry);
      const { decisions } = transitions[way];
      if (decisions) this.decisions.set(at, decisions);
      if (way === 0 && argument < Info.Size - Info.Runs) this.infos[key + Info.Runs + argument] = at;
    });
  }

  /** A transition is quiet only if each way in which it can really go is, and leads to the same state. */
  private markQuiet(number: number, entries: readonly number[][]): void {
    const next = entries[0][Entry.Next];
    const real = entries.filter((entry) => (entry[Entry.Flags] & Does.Spurious) === 0);
    if (real[0] !== entries[0] || !real.every((entry) => entry[Entry.Flags] & Does.Quiet && entry[Entry.Next] === next)) {
      for (const entry of entries) entry[Entry.Flags] &= ~Does.Quiet;
    } else if (!this.quietSteps.admits(this.nodeOf(number), this.nodeOf(this.numberOf(this.groupOf(number), next)))) {
      entries[0][Entry.Flags] |= Does.Wait | Does.Stick;
    }
  }

  private recordWrite(entry: number[], cell: number, value: bigint): void {
    this.model.facts.ordering?.watch(cell, value);
    entry[Entry.Field] = this.vocabulary.fieldOf(cell);
    entry[Entry.Value] = this.vocabulary.ordinalOf(entry[Entry.Field], value);
  }

  private describeRun(
    number: number,
    { next, global, steps, entered, left, halted, laps, spurious, loops }: Transition,
  ): number[] {
    const { vocabulary } = this;
    const { facts, hurriesAwaits } = this.model;
    const group = this.groupOf(number);
    const entry = [0, 0, 0, -1, 0, 0, 0, 0, 0];
    this.work += steps;
    entry[Entry.Next] = this.ordinalOf(group, next);
    entry[Entry.Steps] = steps;

    let flags = (entered ? Does.Enter : 0) | (entered || halted || laps ? Does.Progress : 0);
    let inert = flags === 0;
    flags |= loops | (spurious ? Does.Spurious : 0);
    let sticks = left || spurious;
    if (global) {
      const { address, read, written, unparks, wakesFutex } = global.effect;
      if (global.writesShared) this.recordWrite(entry, address as number, written as bigint);
      if (unparks !== null) [flags, entry[Entry.Target]] = [flags | Does.Unpark, vocabulary.threadAt.indexOf(unparks)];
      if (wakesFutex) [flags, entry[Entry.Target]] = [flags | Does.WakeFutex, vocabulary.fieldOf(address as number)];
      if (global.effect.wakesAll) flags |= Does.WakeAll;
      if (hurriesAwaits && isAwait(facts.machine, facts.steering, global.instruction)) flags |= Does.Await;
      // Even a store of the same value breaks a link.
      const changesCell = global.writesShared && (!global.readsShared || written !== read || usesLinks(this.model));
      inert &&= !changesCell && unparks === null && !wakesFutex;
      // A shift, or a wake-up by another thread, can close a cycle that the proviso does not see.
      sticks ||= global.visible || global.coordinates || (global.writesShared && this.isCounter(address as number));
    }
    if (inert && this.numberOf(group, entry[Entry.Next]) === number) flags |= Does.Spin | Does.Quiet;
    else if (inert && !global?.coordinates && [this.localAt(number), next].every(affectsNoOther)) flags |= Does.Quiet;
    entry[Entry.Flags] = flags | this.stickiness(number, entry, sticks);
    entry[Entry.Dying] = this.dyingCells(number, entry);
    return entry;
  }

  private dyingCells(from: number, entry: readonly number[]): number {
    const { infos } = this;
    const [before, after] = [from, this.numberOf(this.groupOf(from), entry[Entry.Next])].map((number) => number * Info.Size);
    const cell = entry[Entry.Field] - this.vocabulary.slots;
    const written = cell >= 0 && cell < MASKED_CELLS ? 2 << cell : 0;
    const doomed = this.seenAtEnd & infos[after + Info.Overwrites] & ~infos[before + Info.Overwrites];
    return this.clearable & (infos[before + Info.LiveCells] | written | doomed) & ~infos[after + Info.LiveCells];
  }

  private isCounter(cell: number): boolean {
    return this.model.facts.counters.some(({ cells }) => cells.includes(cell));
  }

  /** `Does.Stick` if the transition `sticks` in any case, or might close a cycle. */
  private stickiness(from: number, entry: readonly number[], sticks: boolean): number {
    const to = this.numberOf(this.groupOf(from), entry[Entry.Next]);
    return this.model.partialOrder && !sticks && this.proviso.admits(this.nodeOf(from), this.nodeOf(to)) ? 0 : Does.Stick;
  }

  /** The local state as a place on a cycle. Under renaming, a cycle brings a thread back only to the same pattern. */
  private nodeOf(number: number): number {
    return this.templates ? this.templateAt(number).pattern : number;
  }
}

function affectsNoOther({ thread }: Local): boolean {
  return thread.buffer.length === 0 && !holdsCpu(thread);
}

export function usesLinks({ facts }: Model): boolean {
  return facts.machine.program.instructions.some(({ op }) => op === 'll');
}
