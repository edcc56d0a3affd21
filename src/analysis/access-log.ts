import type { Machine } from '../machine/machine.js';
import { Simulator } from '../machine/simulator.js';
import type { Hold, Thread } from '../machine/thread.js';
import { TooFewThreads } from '../machine/typed/threads.js';
import { IntegerTooLarge } from '../machine/execute.js';
import { startCell } from '../program/objects.js';

/** One way in which a thread has been seen to touch a cell. */
export interface SeenAccess {
  readonly thread: number;
  readonly pc: number;
  readonly cell: number;
  readonly mutexes: readonly Hold[];
  /** The threads that it had started and not yet joined. */
  readonly children: number;
  readonly inAtomicBlock: boolean;
}

/** How long a thread runs before the next takes over, in each sample run. */
const TIME_SLICES = [100_000, 1, 7, 23];
/** A sample ends once it has gone this far without an access that is new, or that far in all. */
const STEPS_PER_SAMPLE = 4000;
const MOST_STEPS = 200_000;

/** Every access that has been seen so far. It only grows. */
export class AccessLog {
  readonly byCell = new Map<number, SeenAccess[]>();
  /** By instruction address, then by thread. */
  readonly byInstruction = new Map<number, Map<number, Set<number>>>();
  /** By thread: what its start cell held in the last sample that spawned it. */
  readonly starts = new Map<number, bigint>();
  private readonly keys = new Set<string>();

  /** True if it is new. */
  add(id: number, thread: Thread, cell: number): boolean {
    const { pc, children } = thread;
    const mutexes = thread.holds.filter(({ kind }) => kind === 'mutex');
    return this.note({ thread: id, pc, cell, mutexes, children, inAtomicBlock: thread.atomicDepth > 0 });
  }

  /** Likewise. */
  note(access: SeenAccess): boolean {
    const { thread: id, pc, cell, mutexes, children, inAtomicBlock } = access;
    const key = `${id} ${pc} ${cell} ${children} ${inAtomicBlock} ${mutexes.map(({ lock, shared }) => (shared ? -lock : lock)).join()}`;
    if (this.keys.size === this.keys.add(key).size) return false;
    const seen = this.byCell.get(cell) ?? [];
    this.byCell.set(cell, seen);
    seen.push(access);
    const threads = this.byInstruction.get(pc) ?? new Map<number, Set<number>>();
    this.byInstruction.set(pc, threads.set(id, (threads.get(id) ?? new Set<number>()).add(cell)));
    return true;
  }

  /** Starts the log with a few real runs, so that the search has little left to find. */
  sample(machine: Machine): void {
    for (const slice of TIME_SLICES) {
      const { cells } = sampleRun(machine, slice, (id, thread, cell) => this.add(id, thread, cell));
      for (const id of machine.initialThreads.keys())
        if (cells.has(startCell(id))) this.starts.set(id, cells.get(startCell(id)) as bigint);
    }
  }
}

/** How many threads a program that creates its own is seen to have, itself included. */
export function countThreads(machine: Machine): number {
  const { cells } = sampleRun(machine, TIME_SLICES[0], () => false);
  return machine.initialThreads.findLastIndex((_, id) => id === 0 || cells.has(startCell(id))) + 1;
}

/** Round robin. A thread that waits gives way. */
function sampleRun(machine: Machine, slice: number, note: (id: number, thread: Thread, cell: number) => boolean): Simulator {
  const simulator = new Simulator({ ...machine, memory: 'sc', freeBranches: undefined });
  const count = simulator.threads.length;
  try {
    for (
      let [steps, lastNew, idle, id] = [0, 0, 0, 0];
      steps < Math.min(lastNew + STEPS_PER_SAMPLE, MOST_STEPS) && idle < count;
      id = (id + 1) % count
    ) {
      idle++;
      for (let turn = 0; turn < Math.min(slice, STEPS_PER_SAMPLE / 4); turn++, steps++) {
        const taken = simulator.runInstruction(id, false);
        if (taken.kind !== 'taken') break;
        const { before, after, effect } = taken;
        if (effect.address !== null && note(id, before, effect.address)) lastNew = steps;
        if (after.pc === before.pc && effect.written === null) break;
        idle = 0;
      }
    }
  } catch (error) {
    if (!(error instanceof IntegerTooLarge || error instanceof TooFewThreads)) throw error;
  }
  return simulator;
}
