import stronglyConnectedComponents from 'strongly-connected-components';
import { Does, Entry, Event, Info, Is } from '../search/encoding.js';
import { Interner } from '../search/interner.js';
import type { ThreadTables } from '../search/tables.js';

/** A memoised transition, as an edge between two local states. Its cells are fields, or -1. */
interface Step {
  readonly from: number;
  readonly to: number;
  readonly does: number;
  readonly reads: number;
  readonly valueRead: number;
  readonly changes: number;
  readonly valueWritten: number;
}

/** Past this many searches of the threads' own graphs, keeping the edges is no dearer. */
const MOST_CASES = 200;

/**
 * Whether, by the transitions met so far, a fair run that never ends and makes no progress has to stall: to come to a state in
 * which each thread either cannot move or only goes round a quiet loop. With `starvation`, so must one in which a single
 * thread makes none. Liveness then needs no edges. docs/reductions.md has the argument.
 */
export function canOnlyStall(tables: ThreadTables, starvation: boolean): boolean {
  const recurring = loopsOf(stepsOf(tables)).flat();
  const waits = loopsOf(recurring.filter(({ does }) => (does & Does.Progress) === 0));
  if (!waits.flat().every(isQuiet)) return false;
  if (!starvation || recurring.every(isQuiet)) return true;
  if (mayBeLeftOut(tables)) return false;

  const cases = new Set<string>();
  const written = new Map<number, Set<string>>();
  for (const wait of waits) {
    const group = tables.groupOf(wait[0].from);
    const isAlone = tables.vocabulary.groups[group].length === 1;
    const others = (): Step[] => recurring.filter(({ from }) => !isAlone || tables.groupOf(from) !== group);
    if (!written.has(group))
      written.set(group, new Set(others().map(({ changes, valueWritten }) => `${changes} ${valueWritten}`)));
    const frozen = cellsFrozenBy(wait, written.get(group) as Set<string>);
    const key = `${group} ${frozen.join()}`;
    if (cases.has(key)) continue;
    const left = loopsOf(others().filter(({ changes }) => !frozen.includes(changes))).flat();
    if (cases.add(key).size > MOST_CASES || !left.every(isQuiet)) return false;
  }
  return true;
}

/** The cells that nothing can go on changing while a thread stays in its wait: it needs a value there that is never `written`. */
function cellsFrozenBy(wait: readonly Step[], written: ReadonlySet<string>): number[] {
  const cells = [...new Set(wait.map(({ reads }) => reads))].filter((cell) => cell >= 0).sort((a, b) => a - b);
  return cells.filter(
    (cell) => loopsOf(wait.filter(({ reads, valueRead }) => reads !== cell || written.has(`${cell} ${valueRead}`))).length === 0,
  );
}

/** Whether a fair run may give an unfinished thread no more steps. */
function mayBeLeftOut(tables: ThreadTables): boolean {
  const isOwedNothing = (group: number, ordinal: number): boolean => {
    const record = tables.numberOf(group, ordinal) * Info.Size;
    return (
      (tables.infos[record + Info.Flags] & (Is.Able | Is.Halted | Is.Ending)) === 0 && tables.infos[record + Info.Flushes] === 0
    );
  };
  return (
    tables.model.facts.machine.hasExclusiveSteps ||
    tables.vocabulary.locals.some(({ items }, group) => items.some((_, ordinal) => isOwedNothing(group, ordinal)))
  );
}

function isQuiet({ does }: Step): boolean {
  return (does & Does.Quiet) !== 0;
}

/** Without those that no fair loop has, and the events that leave a thread as it was. */
function stepsOf(tables: ThreadTables): Step[] {
  const { entries, size } = tables.memo;
  const steps: Step[] = [];
  let [reads, valueRead] = [-1, 0];
  for (let at = Entry.Size; at <= size * Entry.Size; at += Entry.Size) {
    const from = Math.floor(entries[at + Entry.Key] / Event.Count);
    const to = tables.numberOf(tables.groupOf(from), entries[at + Entry.Next]);
    const event: Event = entries[at + Entry.Key] % Event.Count;
    const does = entries[at + Entry.Flags];
    if (event !== Event.Alternative) {
      const isRead = event === Event.Run && tables.infos[from * Info.Size + Info.Flags] & Is.Reading;
      [reads, valueRead] = [isRead ? tables.infos[from * Info.Size + Info.Field] : -1, entries[at + Entry.Argument]];
    }
    if (does & Does.Spurious || (from === to && event > Event.Flush)) continue;
    const changes = does & Does.Quiet ? -1 : entries[at + Entry.Field];
    steps.push({ from, to, does, reads, valueRead, changes, valueWritten: entries[at + Entry.Value] });
  }
  return steps;
}

/** The steps that lie on a cycle, by strongly connected component. */
function loopsOf(steps: readonly Step[]): Step[][] {
  const nodes = new Interner<number[], number>();
  const nodeOf = (local: number): number => nodes.find(local) ?? nodes.add(local, []);
  for (const { from, to } of steps) nodes.items[nodeOf(from)].push(nodeOf(to));
  const { components } = stronglyConnectedComponents(nodes.items);
  const componentOf = new Int32Array(nodes.items.length);
  components.forEach((members, component) => members.forEach((node) => (componentOf[node] = component)));
  const loops = components.map((): Step[] => []);
  for (const step of steps) {
    const component = componentOf[nodeOf(step.from)];
    if (component === componentOf[nodeOf(step.to)]) loops[component].push(step);
  }
  return loops.filter(({ length }) => length > 0);
}
