import { execute } from '../machine/execute.js';
import type { Machine } from '../machine/machine.js';
import { threadKey } from '../machine/thread.js';
import { instructionAt } from '../program/program.js';
import type { AccessLog } from './access-log.js';
import { keepPlaces, type PlacesBefore } from './liveness.js';
import type { Observed } from './observed.js';

/** Threads that main has been seen to start alike. It is a guess, which the search checks at each of their steps. */
export interface Pool {
  /** In ascending order. */
  readonly members: readonly number[];
  /** What each one's start cell holds once it is spawned. */
  readonly starts: readonly bigint[];
  /** The `startKey` of each; null for a `Team`, whose members keep their own starts. */
  readonly key: string | null;
}

const MOST_STEPS_TO_DISPATCH = 64;

export function findPools(machine: Machine, log: AccessLog, steering: PlacesBefore, observed: Observed): Pool[] {
  if (machine.program.instructions.some(({ op }) => op === 'unpark')) return [];
  const pools = new Map<string, Pool>();
  for (const [id, start] of [...log.starts].sort(([a], [b]) => a - b)) {
    if (id >= machine.initialThreads.length || observed.always.threads.has(id) || observed.atEnd.threads.has(id)) continue;
    const key = startKey(machine, steering, id, start);
    const pool = pools.get(key) ?? { members: [], starts: [], key };
    pools.set(key, { ...pool, members: [...pool.members, id], starts: [...pool.starts, start] });
  }
  return [...pools.values()].filter(({ members }) => members.length > 1);
}

/** Equal for starts that leave a thread in the same state, once it has jumped to its function and dropped what steers nothing. */
export function startKey(machine: Machine, steering: PlacesBefore, id: number, start: bigint): string {
  const { program } = machine;
  let thread = machine.initialThreads[id];
  for (let steps = 0; steps < MOST_STEPS_TO_DISPATCH; steps++) {
    const op = instructionAt(program, thread.pc)?.op ?? 'halt';
    const result =
      ['begin', 'branch', 'j', 'move'].includes(op) &&
      !machine.freeBranches?.has(thread.pc) &&
      execute(machine, id, thread, () => start);
    if (!result || result.kind !== 'executed') break;
    thread = result.thread;
  }
  return threadKey(keepPlaces(thread, steering[thread.pc - program.loadAddress] ?? 0n));
}
