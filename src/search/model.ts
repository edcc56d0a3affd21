import type { Facts } from '../analysis/facts.js';
import { readsThreadId } from '../analysis/footprints.js';
import type { Identities } from '../analysis/identities.js';
import { isOwnStack } from '../machine/machine.js';
import { threadKey } from '../machine/thread.js';

/** The counted loops that are free to end after any lap. A real run makes endless laps only if it also makes endless renewals. */
export interface FreeLoops {
  /** By the address of a loop's branch, where it leads for another lap. */
  readonly onward: ReadonlyMap<number, number>;
  /** The instructions after which a counter may be set afresh, again and again. A branch counts when it leaves its loop. */
  readonly renewals: ReadonlySet<number>;
}

/** How one search cuts the machine's steps into transitions, and which of them it may leave out. */
export interface Model {
  readonly facts: Facts;
  /**
   * `eager` runs local steps as early as possible, which gives the fewest states. `lazy` runs them only when the
   * thread goes on to a step that matters, which keeps the shortest schedules.
   */
  readonly merge: 'eager' | 'lazy' | 'off';
  readonly partialOrder: boolean;
  /** Whether it may also take a thread past an await at once. That hides runs in which the thread is held up there. */
  readonly hurriesAwaits: boolean;
  readonly symmetry: boolean;
  /** How to rename threads, where they differ only in their names. */
  readonly identities: Identities | null;
  /** Whether moves that lead nowhere new are wanted too: spins, and those of a thread's twin. */
  readonly everyMove: boolean;
  /** Whether to explore stopping for good as well as restarting. */
  readonly stops: boolean;
  /** Whether to explore the spurious steps that the machine allows. */
  readonly spurious: boolean;
  readonly freeLoops: FreeLoops | null;
  /** Whether threads remember that they are waiting to enter, for bypass. */
  readonly tracksWaiting: boolean;
}

/** With interrupts off on one CPU, even a step on registers depends on the other threads. */
export function threadsBlockEachOther({ machine }: Facts): boolean {
  return machine.singleCpu && machine.program.instructions.some(({ op }) => op === 'cli');
}

/** The thread ids, grouped so that the threads of a group are interchangeable. */
export function groupThreads({ facts, symmetry, tracksWaiting }: Model): number[][] {
  const { machine, observed, footprints } = facts;
  const ids = machine.initialThreads.map((_, id) => id);
  const namesThreads = readsThreadId(machine) || machine.program.instructions.some(({ op }) => op === 'unpark');
  // Bypass treats a thread's own stack differently from the others'.
  const stacksMatter =
    tracksWaiting && (!footprints || [...footprints.uses.keys()].some((cell) => ids.some((id) => isOwnStack(machine, id, cell))));
  if (symmetry && facts.pools.length > 0 && !facts.team) {
    const poolOf = (id: number): readonly number[] => facts.pools.find(({ members }) => members.includes(id))?.members ?? [id];
    return ids.filter((id) => poolOf(id)[0] === id).map((id) => [...poolOf(id)]);
  }
  if (!symmetry || namesThreads || stacksMatter) return ids.map((id) => [id]);
  const groups = new Map<string | number, number[]>();
  for (const id of ids) {
    const named = observed.always.threads.has(id) || observed.atEnd.threads.has(id);
    const key = named ? id : threadKey(facts.reduce(machine.initialThreads[id]));
    groups.set(key, [...(groups.get(key) ?? []), id]);
  }
  return [...groups.values()];
}
