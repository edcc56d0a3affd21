import { lifeOf } from '../machine/typed/bits.js';
import { blankValue, endCell, isMachineCell, isMortal, isTyped, startCell } from '../program/objects.js';
import { type Instruction, instructionAt } from '../program/program.js';
import type { Machine } from '../machine/machine.js';
import { newThread, type Thread } from '../machine/thread.js';
import { type Counter, findCounters } from './counters.js';
import { ALL_REGISTERS, COMPARISON, type Places } from './flow.js';
import { findFootprints, type Footprints, readsThreadId } from './footprints.js';
import { FINISHED, type Future, Futures, UNKNOWN_FUTURE } from './futures.js';
import { type Guesses, Misprediction } from './guesses.js';
import { keepPlaces, livePlaces, type PlacesBefore, steeringSlice } from './liveness.js';
import { namedRegisters, type Observed } from './observed.js';
import { findPools, type Pool } from './pools.js';
import { type Gaps, Ordering } from './ordered-numbers-gaps.js';
import type { Sketch } from './sketch.js';
import { findStackSlots, NO_SLOTS } from './stack-slots.js';

/** Which conclusions may be drawn. With none, the facts say nothing and the search is the plain one. */
export interface Permissions {
  readonly deadRegisters: boolean;
  readonly slicing: boolean;
  readonly deadCells: boolean;
  readonly counters: boolean;
  /** Whether a cell that one thread has to itself is kept in that thread's own state. */
  readonly privateCells?: boolean;
  readonly pools?: boolean;
  readonly order?: boolean;
  /** Whether anything needs to know which thread touches which cell. */
  readonly footprints: boolean;
}

/**
 * `dropped` steers nothing and `constant` is never written. A cell with one writer is copied into that thread's
 * own state: it is `private` if no other reads it, and otherwise `published`.
 */
export type CellRole = 'dropped' | 'constant' | 'private' | 'published' | 'shared';

const EVERYTHING: Places = ALL_REGISTERS | COMPARISON;

/** What is known about a program before its search. */
export class Facts {
  readonly footprints: Footprints | null;
  readonly counters: readonly Counter[] = [];
  readonly pools: readonly Pool[] = [];
  readonly ordering: Ordering | null = null;
  /** The lines of numbers that the `order` reduction is used on. */
  readonly gaps: readonly Gaps[] = [];
  /** The cells that are part of the global state, as far as they are known, in the order of their bits. */
  readonly sharedCells: readonly number[];
  readonly live: PlacesBefore;
  /** The places that can reach a branch, an address or a property. */
  readonly steering: PlacesBefore;
  private readonly steeringCells: ReadonlySet<number> | null = null;
  /** Cells that steer nothing and are kept all the same, without their values. */
  private readonly blankCells = new Set<number>();
  private readonly namesThreads: boolean;
  private readonly roles = new Map<number, CellRole>();
  private readonly bits = new Map<number, bigint>();
  private readonly futures = new Map<Sketch, Futures>();

  constructor(
    readonly machine: Machine,
    readonly observed: Observed,
    private readonly guesses: Guesses,
    readonly permissions: Permissions,
    readonly team: Pool | null = null,
  ) {
    const { program } = machine;
    this.namesThreads = readsThreadId(machine);
    this.live = this.steering = livePlaces(program, guesses, observed);
    this.footprints = permissions.footprints ? findFootprints(machine, guesses, this.live) : null;
    const sketches = [...new Set(this.footprints?.sketches)];
    const cellsByInstruction = program.instructions.map(({ address }) => [
      ...new Set(sketches.flatMap(({ touched }) => [...(touched.get(address) ?? [])])),
    ]);
    const touched = ({ address }: Instruction): number[] => cellsByInstruction[address - program.loadAddress];
    if (permissions.slicing) {
      ({ places: this.steering, cells: this.steeringCells } = steeringSlice(
        program,
        guesses,
        observed,
        this.footprints && touched,
      ));
    }
    if (team) this.pools = [team];
    else if (permissions.pools && this.footprints && program.main !== undefined) {
      const pools = findPools(machine, guesses.logOf(machine), this.steering, observed);
      this.pools = pools.filter(({ members }) => !guesses.unpooled.has(members[0]));
    }
    const known = [...new Set([...(this.footprints?.uses.keys() ?? []), ...observed.always.cells, ...observed.atEnd.cells])];
    const steers = (cell: number): boolean => this.steeringCells?.has(cell) ?? true;
    for (const cell of known) if (!steers(cell) && this.showsWithoutValue(cell)) this.blankCells.add(cell);
    // Only the first few have a bit of their own in the search's masks.
    const rank = new Map(known.map((cell) => [cell, Number(this.footprints?.conflicts?.isContended(cell) === false)]));
    const cells = known
      .filter((cell) => steers(cell) || this.blankCells.has(cell))
      .sort(
        (a, b) =>
          (rank.get(a) as number) - (rank.get(b) as number) || Number(isMachineCell(a)) - Number(isMachineCell(b)) || a - b,
      );
    if ((permissions.counters || permissions.order) && this.footprints) {
      const unknown = program.instructions.map(() => 0n);
      for (const node of sketches.flatMap(({ nodes }) => nodes))
        unknown[node.instruction.address - program.loadAddress] |= node.unknown;
      const knownPlaces = ({ address }: Instruction): Places => ~unknown[address - program.loadAddress];
      // The most widely read cell makes the best anchor: a thread's own copy goes stale when it stops.
      const readers = (cell: number): number => this.footprints?.uses.get(cell)?.readers.size ?? 0;
      const followsSlots = permissions.privateCells && permissions.deadCells && machine.memory === 'sc';
      const slots = followsSlots
        ? findStackSlots(machine, this.footprints, (cell) => steers(cell) && !this.isPinned(cell))
        : NO_SLOTS;
      const anchorsFirst = cells
        .filter((cell) => steers(cell) && !slots.depths.has(cell))
        .toSorted((a, b) => readers(b) - readers(a));
      const setting = { program, guesses, places: this.steering, cells: anchorsFirst, slots, touched, known: knownPlaces };
      if (permissions.order) this.ordering = new Ordering(machine, setting, sketches, observed);
      this.gaps = this.ordering?.gaps ?? [];
      // With wrap-around, an order comparison would notice a shift.
      if (permissions.counters && machine.wordBits === null)
        this.counters = findCounters(setting, observed).filter((counter) => !counter.cells.some((cell) => this.hasGaps(cell)));
    }
    for (const cell of cells) this.roles.set(cell, this.decideRole(cell));
    this.sharedCells = cells.filter((cell) => this.roleOf(cell) === 'shared' || this.roleOf(cell) === 'published');
    const numbered = [...this.sharedCells, ...cells.filter((cell) => this.roleOf(cell) === 'private')];
    numbered.forEach((cell, index) => this.bits.set(cell, 2n << BigInt(index)));
  }

  roleOf(cell: number): CellRole {
    return (
      this.roles.get(cell) ??
      (this.steeringCells && (!(isTyped(cell) || isMachineCell(cell)) || this.footprints?.uses.has(cell)) ? 'dropped' : 'shared')
    );
  }

  /** What the search keeps of a value in the cell. */
  keptOf(cell: number, value: bigint): bigint {
    return this.blankCells.has(cell) ? lifeOf(value) : this.roleOf(cell) === 'dropped' ? 0n : value;
  }

  initialValue(cell: number): bigint {
    return this.keptOf(cell, this.machine.initialCells.get(cell) ?? blankValue(cell));
  }

  /** Whether two threads might be about to touch the cell in a way that races. */
  mayRace(cell: number): boolean {
    if (!this.observed.races || !isTyped(cell)) return false;
    const use = this.footprints?.uses.get(cell);
    const shared = !use || (use.writers.size > 0 && new Set([...use.readers, ...use.writers]).size > 1);
    return shared && (this.footprints?.conflicts?.mayRace(cell) ?? true);
  }

  /** Its bit in a `Future`. */
  bitOf(cell: number): bigint {
    return this.bits.get(cell) ?? 0n;
  }

  isWriter(id: number, cell: number): boolean {
    return this.footprints?.uses.get(cell)?.writers.has(id) ?? true;
  }

  /** Whether the cell may be reset whenever it is in no thread's `live` set. */
  isClearable(cell: number): boolean {
    return this.permissions.deadCells && this.bits.has(cell) && !this.isPinned(cell);
  }

  /** Whether it may be reset then too, provided that some thread has yet to write it: a property sees only its last value. */
  isClearableBeforeEnd(cell: number): boolean {
    return this.permissions.deadCells && this.observed.atEnd.cells.has(cell) && !this.mattersThroughout(cell);
  }

  futureOf(id: number, thread: Thread): Future {
    const sketch = this.footprints?.sketches[id];
    if (!sketch) return UNKNOWN_FUTURE;
    if (thread.status === 'halted') return FINISHED;
    const futures = this.futures.get(sketch) ?? new Futures(this.machine.program, sketch, (cell) => this.bitOf(cell));
    this.futures.set(sketch, futures);
    const index = thread.pc - this.machine.program.loadAddress;
    const future = futures.of(
      thread,
      [...this.counters, ...this.gaps].reduce((places, { registers }) => places & ~registers[index], this.steering[index]),
    );
    // What a buffered store will replace is hidden from its thread already.
    const buffered = thread.buffer.reduce((cells, { address }) => cells | this.bitOf(address), 0n);
    return { ...future, live: future.live & ~buffered, spared: future.spared & ~buffered };
  }

  /** The thread without the values that the permitted reductions drop. */
  reduce(thread: Thread): Thread {
    const { deadRegisters, slicing } = this.permissions;
    if (!deadRegisters && !slicing) return thread;
    return this.forget(thread, deadRegisters);
  }

  /** The thread with only the values that can still matter. */
  abstractThread(thread: Thread): Thread {
    return this.forget(thread, true);
  }

  /** Throws a `Misprediction` if the analysis did not expect the thread to touch the cell; for typed memory, `review` does. */
  confirmAccess(id: number, thread: Thread, cell: number): void {
    const { footprints, machine, guesses } = this;
    if (!footprints || (!footprints.conflicts && footprints.sketches[id].touched.get(thread.pc)?.has(cell))) return;
    if (machine.program.objects.length === 0) throw new Misprediction('cell', cell);
    // One thread may be standing in for all that are like it.
    for (const alike of this.namesThreads
      ? (this.pools.find(({ members, key }) => key !== null && members.includes(id))?.members ?? [id])
      : machine.initialThreads.keys())
      if (guesses.logOf(machine).add(alike, thread, cell) || !footprints.conflicts) guesses.outdated = true;
  }

  /** Unforeseen accesses are gathered for a while, since each restart costs. Nothing found since the last review may be believed. */
  review(): void {
    if (this.guesses.outdated) throw new Misprediction('log', 0);
  }

  confirmReturn(instruction: Instruction, target: number): void {
    if (!instructionAt(this.machine.program, target)) return;
    if (!this.guesses.followers(instruction).includes(target)) throw new Misprediction('return', target);
  }

  private forget(thread: Thread, dead: boolean): Thread {
    const { program } = this.machine;
    const { always, atEnd } = this.observed;
    if (thread.status === 'halted') {
      if (!dead) return thread;
      const stopped: Thread = { ...newThread(program.loadAddress, thread.registers), status: 'halted' };
      return keepPlaces(stopped, namedRegisters(always) | namedRegisters(atEnd));
    }
    const index = thread.pc - program.loadAddress;
    const steering = this.steering[index] ?? namedRegisters(always);
    const kept = keepPlaces(thread, dead ? steering : steering | (EVERYTHING & ~(this.live[index] ?? 0n)));
    if (kept.buffer.length === 0) return kept;
    return {
      ...kept,
      buffer: kept.buffer.map((store) => ({ ...store, value: this.keptOf(store.address, store.value) })),
    };
  }

  /** Whether a step on the cell matters although its value does not: it may be dead, or raced on. */
  private showsWithoutValue(cell: number): boolean {
    const initial = this.machine.initialCells.get(cell) ?? blankValue(cell);
    return (
      this.mayRace(cell) || (isMortal(cell) && (this.footprints?.uses.get(cell)?.changesLife !== false || lifeOf(initial) !== 0n))
    );
  }

  private hasGaps(cell: number): boolean {
    return this.gaps.some(({ cells }) => cells.includes(cell));
  }

  /** Whether it has to keep its value even while no thread can read it. */
  private isPinned(cell: number): boolean {
    return this.observed.atEnd.cells.has(cell) || this.mattersThroughout(cell);
  }

  private mattersThroughout(cell: number): boolean {
    if (this.observed.always.cells.has(cell) || this.counters.some(({ cells }) => cells[0] === cell)) return true;
    if (this.pools.some(({ members: [first] }) => cell === startCell(first) || cell === endCell(first))) return true;
    return this.hasGaps(cell) || (this.footprints?.uses.get(cell)?.coordinates ?? true);
  }

  private decideRole(cell: number): CellRole {
    const use = this.footprints?.uses.get(cell);
    if (!use || this.isPinned(cell) || this.counters.some(({ cells }) => cells.includes(cell))) return 'shared';
    if (use.writers.size === 0) return 'constant';
    if (use.writers.size > 1 || this.machine.memory !== 'sc') return 'shared';
    return [...use.readers].every((id) => use.writers.has(id)) ? 'private' : 'published';
  }
}
