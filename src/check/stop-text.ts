import { hasStacks } from '../machine/machine.js';
import type { Stop } from '../search/budget.js';
import { findGrowth } from '../search/growth.js';
import type { ThreadTables } from '../search/tables.js';

const WAYS_ON: Record<Stop['kind'], string> = {
  states: 'raise --max-states',
  memory: 'raise --max-memory',
  time: 'raise --timeout',
  growth: 'give --max-states or --max-memory to search further',
  interrupt: 'let it run for longer',
  first: 'leave out --first to search on',
  size: 'make the program smaller',
};

export function describeCoverage(states: number, cause: string): string {
  return `the search stopped after ${states.toLocaleString('en')} states because ${cause}`;
}

/** Why the search ended, what it covered, and what can be checked instead: the `remedy`, if one is known. */
export function describeStop({ kind, cause }: Stop, states: number, tables: ThreadTables, remedy?: string): string {
  const covered = describeCoverage(states, cause);
  if (kind === 'first') return `${covered}; ${WAYS_ON.first}`;
  if (remedy) return `${covered}; ${remedy}`;
  const growth = findGrowth(tables);
  if (!growth) return `${covered}; ${WAYS_ON[kind]}, or check fewer threads or properties`;
  const { forever, wordBits, program } = tables.model.facts.machine;
  const smaller = [
    ...(forever ? ['a fixed number of rounds (without --forever)'] : []),
    ...(wordBits === null && hasStacks(program) ? ['numbers that wrap (--word-bits N)'] : []),
  ];
  const advice = smaller.length > 0 ? `Check ${smaller.join(' or ')} instead` : 'Check fewer threads';
  return `${covered}; ${growth.name} had taken ${growth.values.toLocaleString('en')} values. ${advice}, or ${WAYS_ON[kind]}`;
}
