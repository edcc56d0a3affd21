import type { Register } from '../program/program.js';
import { execute, type Executed, IntegerTooLarge } from '../machine/execute.js';
import type { Thread } from '../machine/thread.js';
import type { Facts } from './facts.js';
import { followers, placeOf, registersOf } from './flow.js';
import { assertionsOf, assertsBeyondThread, viewOf } from './observed.js';
import type { Sketch, SketchNode } from './sketch.js';

/** What each of the renamed threads is called in some place: its id, its stack pointer, the address of its flag. No two are equal. */
export type Names = readonly bigint[];

/** Takes one thread's number to another's. */
export type ThreadMap = (thread: number) => number;

/** The threads that may be renamed: all from the `first` on, as they begin, and the first one's sketch. */
export interface Cast {
  readonly first: number;
  readonly threads: readonly Thread[];
  readonly sketch: Sketch;
}

/**
 * A guess at which registers and cells hold the names of threads, and which cells come one to a thread.
 * Nothing rests on its being right: the search checks each step against it.
 */
export class Identities {
  /** By the instruction's position times the number of registers, plus the register. */
  private readonly registers = new Map<number, Names>();
  private readonly contents = new Map<number, Names>();
  /** For a cell that belongs to a thread, each thread's counterpart. */
  private readonly families = new Map<number, readonly number[]>();

  readonly first: number;
  readonly count: number;
  /** A swap and a rotation, which generate all renamings. */
  readonly generators: readonly ThreadMap[];

  private constructor(
    private readonly facts: Facts,
    private readonly cast: Cast,
  ) {
    const [first, count] = ([this.first, this.count] = [cast.first, cast.threads.length]);
    this.generators = [(place: number) => (place < 2 ? 1 - place : place), (place: number) => (place + 1) % count].map(
      (move): ThreadMap =>
        (thread) =>
          thread < first ? thread : first + move(thread - first),
    );
  }

  /** Null where a property could tell the threads apart. */
  static guess(facts: Facts, cast: Cast): Identities | null {
    const { machine, observed } = facts;
    const views = [observed.always, observed.atEnd];
    if (views.some(({ threads }) => threads.size > 0)) return null;
    const identities = new Identities(facts, cast);
    identities.noteRegisters(cast.threads[0].pc, cast.threads);
    try {
      for (let known = -1; known < identities.size;) {
        known = identities.size;
        for (const node of cast.sketch.nodes) identities.follow(node);
      }
    } catch (error) {
      if (error instanceof IntegerTooLarge) return null;
      throw error;
    }
    const seenCell = views.some(({ cells }) =>
      [...cells].some((cell) => identities.contents.has(cell) || identities.families.has(cell)),
    );
    // An assertion about a thread's own registers alone is checked along with its steps.
    const seenRegister = machine.program.instructions.filter(assertsBeyondThread).some((instruction) => {
      const { ownRegisters } = viewOf(assertionsOf(instruction));
      const holdsName = (register: Register): boolean =>
        identities.registers.has(identities.placeOf(instruction.address, register));
      return registersOf(ownRegisters).some(holdsName);
    });
    return seenCell || seenRegister ? null : identities;
  }

  familyOf(cell: number): readonly number[] | undefined {
    return this.families.get(cell);
  }

  /** A family's cells all go by the names of its first. */
  namesIn(cell: number): Names | undefined {
    return this.contents.get(this.families.get(cell)?.[0] ?? cell);
  }

  renameCell(cell: number, map: ThreadMap): number {
    const family = this.families.get(cell);
    return family ? this.renameAmong(family, cell, map) : cell;
  }

  /** The cell's counterpart, and the value that this then holds. */
  renameStore(cell: number, value: bigint, map: ThreadMap): [cell: number, value: bigint] {
    return [this.renameCell(cell, map), this.renameAmong(this.namesIn(cell), value, map)];
  }

  renameThread(thread: Thread, map: ThreadMap): Thread {
    if (thread.status === 'halted') return thread;
    const { pc, futex, link } = thread;
    return {
      ...thread,
      registers: thread.registers.map((value, register) =>
        this.renameAmong(this.registers.get(this.placeOf(pc, register)), value, map),
      ),
      futex: futex === null ? null : this.renameCell(futex, map),
      link: link === null ? null : this.renameCell(link, map),
      buffer: thread.buffer.map((store) => {
        const [address, value] = this.renameStore(store.address, store.value, map);
        return { ...store, address, value };
      }),
    };
  }

  private renameAmong<Name>(names: readonly Name[] | undefined, name: Name, map: ThreadMap): Name {
    return names?.includes(name) ? names[map(this.first + names.indexOf(name)) - this.first] : name;
  }

  private get size(): number {
    return this.registers.size + this.contents.size + this.families.size;
  }

  private placeOf(pc: number, register: Register): number {
    return (pc - this.facts.machine.program.loadAddress) * this.facts.machine.program.source.registerNames.length + register;
  }

  /** Runs the instruction once as each thread, with that thread's names in it. What then differs every time is a name too. */
  private follow({ instruction, thread, stack, unknown }: SketchNode): void {
    const { machine } = this.facts;
    const touched = [...(this.cast.sketch.touched.get(instruction.address) ?? [])];
    const stored = touched.map((cell) => this.namesIn(cell)).find((names) => names !== undefined);
    const results = this.cast.threads.map((_, place) => {
      const registers = thread.registers.map(
        (value, register) => this.registers.get(this.placeOf(thread.pc, register))?.[place] ?? value,
      );
      // A typed access through an unknown pointer would fault, so it is aimed at one of the cells that it may touch.
      if ('access' in instruction && instruction.access && touched.length > 0) {
        const { base, offset } = instruction.memory;
        if (unknown & placeOf(base) && registers[base] === 0n) registers[base] = BigInt(Math.min(...touched)) - offset;
      }
      const readCell = (cell: number): bigint | undefined =>
        stored?.[place] ?? stack.get(cell) ?? (machine.initialCells.has(cell) ? 0n : undefined);
      return execute({ ...machine, memory: 'sc' }, this.first + place, { ...thread, registers }, readCell);
    });
    if (!results.every((result): result is Executed => result.kind === 'executed')) return;
    for (const pc of followers(machine.program, instruction))
      this.noteRegisters(
        pc,
        results.map((result) => result.thread),
      );
    // A team has one count for the ends of all its threads.
    if (instruction.op === 'finish') return;
    const cells = results.map(({ effect }) => effect.address);
    if (allDiffer(cells) && !cells.some((cell) => this.families.has(cell)))
      for (const cell of cells) this.families.set(cell, cells);
    const written = results.map(({ effect }) => effect.written);
    if (!allDiffer(written)) return;
    for (const cell of touched.map((one) => this.families.get(one)?.[0] ?? one)) {
      if (!this.contents.has(cell) && this.facts.roleOf(cell) !== 'dropped') this.contents.set(cell, written);
    }
  }

  private noteRegisters(pc: number, threads: readonly Thread[]): void {
    const steering = this.facts.steering[pc - this.facts.machine.program.loadAddress] ?? 0n;
    threads[0].registers.forEach((_, register) => {
      const values = threads.map(({ registers }) => registers[register]);
      const place = this.placeOf(pc, register);
      if (steering & placeOf(register) && allDiffer(values) && !this.registers.has(place)) this.registers.set(place, values);
    });
  }
}

function allDiffer<T>(values: readonly (T | null)[]): values is T[] {
  return !values.includes(null) && new Set(values).size === values.length;
}
