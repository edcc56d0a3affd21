import { ALL_REGISTERS, placeOf } from '../analysis/flow.js';
import { cellName } from '../program/source-map.js';
import type { Reduction } from '../search/reductions.js';
import type { Space } from '../search/space.js';
import type { Abstraction } from './result.js';

const MOST_NAMES = 6;

/** The reductions that were in force in a search. */
export function describeAbstractions({ model, shape, tables }: Space, droppedEdges: boolean): Abstraction[] {
  const { facts } = model;
  const { program } = facts.machine;
  const namesOf = (cells: readonly number[]): string[] => cells.map((cell) => cellName(program, cell));
  // A register that steers in one place and not in another only carries the dropped values.
  const everSteers = facts.steering.reduce((all, places) => all | places, 0n);
  const idle = facts.live.reduce((all, places) => all | places, 0n) & ~everSteers & ALL_REGISTERS;
  const dropped = [
    ...namesOf(
      [...(facts.footprints?.uses.keys() ?? [])].filter((cell) => facts.roleOf(cell) === 'dropped').sort((a, b) => a - b),
    ),
    ...program.source.registerNames.flatMap((name, register) => (name && idle & placeOf(register) ? [`%${name}`] : [])),
  ];
  const candidates: [Reduction, boolean, string][] = [
    [
      'slicing',
      dropped.length > 0,
      `${list(dropped)} ${dropped.length > 1 ? 'were' : 'was'} left out, since no branch, address or property depends on ${dropped.length > 1 ? 'them' : 'it'}`,
    ],
    ...facts.counters.map(({ cells }): [Reduction, boolean, string] => [
      'counters',
      true,
      `states that differ only by a common shift of ${list(namesOf(cells))} were explored once, which is exact for unbounded integers`,
    ]),
    ...facts.gaps.map(({ cells, width }): [Reduction, boolean, string] => [
      'order',
      true,
      `gaps of ${width} or more between the numbers in ${list(namesOf(cells))} were not told apart, since no step could tell, which is exact for unbounded integers`,
    ]),
    [
      'symmetry',
      tables.vocabulary.groups.length < tables.vocabulary.slots,
      'threads that differ only in their ids were treated as interchangeable',
    ],
    ['renaming', model.identities !== null, 'states that differ only in which thread has which id were explored once'],
    ['dead-registers', facts.permissions.deadRegisters, 'registers were cleared once they could no longer be read'],
    ['dead-cells', shape.clearable !== 0, 'cells were cleared once no thread could read them'],
    ['merge', model.merge !== 'off', 'steps that no other thread can notice were merged'],
    ['partial-order', model.partialOrder, 'steps that commute were tried in one order only'],
    ['stalls', droppedEdges, 'no edges were kept, since the liveness that was asked for could fail only by a standstill'],
  ];
  return candidates.filter(([, applies]) => applies).map(([reduction, , description]) => ({ reduction, description }));
}

function list(names: readonly string[]): string {
  const shown = names.length > MOST_NAMES ? [...names.slice(0, MOST_NAMES - 1), `${names.length - MOST_NAMES + 1} more`] : names;
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}` : shown.join('');
}
