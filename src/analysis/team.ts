import { execute } from '../machine/execute.js';
import type { Thread } from '../machine/thread.js';
import { TooFewThreads } from '../machine/typed/threads.js';
import { instructionAt } from '../program/program.js';
import type { AccessLog } from './access-log.js';
import type { Facts } from './facts.js';
import type { Guesses } from './guesses.js';
import { Identities } from './identities.js';
import type { Pool } from './pools.js';
import { sketchThread } from './sketch.js';

/** All the threads that main starts, if they seem to differ only in the names that it gives them. Renaming has to prove it. */
export interface Team {
  readonly pool: Pool;
  readonly identities: Identities;
}

/** It adds to the log what the threads would do under other names, so the facts are to be drawn again. */
export function guessTeam(facts: Facts, guesses: Guesses): Team | null {
  const { machine, live } = facts;
  const log = guesses.logOf(machine);
  const members = [...machine.initialThreads.keys()].slice(1);
  const starts = members.flatMap((id) => log.starts.get(id) ?? []);
  if (new Set(starts).size < members.length || facts.pools.length > 0 || guesses.unpooled.has(members[0])) return null;
  const begun = machine.initialThreads.map((thread, id): Thread => {
    const result = id > 0 && execute(machine, id, thread, () => starts[id - 1]);
    return result && result.kind === 'executed' ? result.thread : thread;
  });
  const begin = instructionAt(machine.program, machine.initialThreads[members[0]].pc);
  if (begin?.op !== 'begin' || new Set(begun.slice(1).map(({ registers }) => registers[begin.entry])).size > 1) return null;
  try {
    const sketch = sketchThread(
      { machine: { ...machine, initialThreads: begun }, guesses, live, followsStack: true },
      members[0],
    );
    const identities = sketch && Identities.guess(facts, { first: members[0], threads: begun.slice(1), sketch });
    if (!identities) return null;
    addRenamings(log, identities);
    return { pool: { members, starts, key: null }, identities };
  } catch (error) {
    // One of them starts threads itself.
    if (error instanceof TooFewThreads) return null;
    throw error;
  }
}

/** Any member may be the first to start, so main's accesses count as made beside all of them or none. */
function addRenamings(log: AccessLog, identities: Identities): void {
  const everyone = 2 ** (identities.first + identities.count) - 2;
  const pending = [...log.byCell.values()].flat();
  for (const access of pending) {
    const images =
      access.thread < identities.first
        ? [{ ...access, children: access.children && everyone }]
        : identities.generators.map((map) => ({
            ...access,
            thread: map(access.thread),
            cell: identities.renameCell(access.cell, map),
          }));
    pending.push(...images.filter((image) => log.note(image)));
  }
}
