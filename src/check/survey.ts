import { findFault } from '../machine/evaluate.js';
import type { Machine } from '../machine/machine.js';
import { type Step, threadOf } from '../machine/state.js';
import { instructionAt } from '../program/program.js';
import { declaredName, lineName } from '../program/source-map.js';
import { RaceFinder } from '../properties/races.js';
import { SafetyJudge, type Sighting } from '../properties/safety.js';
import type { Budget } from '../search/budget.js';
import type { Visitor } from '../search/exploration.js';
import { explore } from '../search/explore.js';
import { Space } from '../search/space.js';
import { hasSpurious } from '../search/choices.js';
import { confirmFairLoop } from '../trace/confirm.js';
import { type Lasso, unfoldRoute } from '../trace/lasso.js';
import { stateAfter } from '../trace/replay.js';
import type { Goal } from '../trace/shortest.js';
import { Walk } from '../trace/walk.js';
import { describeAbstractions } from './abstractions.js';
import type { Ending } from './endings.js';
import { Lookout } from './first.js';
import { LivenessRecord } from './liveness-record.js';
import type { PropertyName } from './options.js';
import type { Plan } from './plan.js';
import { faultsEndOneRun } from './prepare.js';
import { describeRaces } from './races.js';
import { type Abstraction, type Race } from './result.js';
import { describeStop } from './stop-text.js';

export const LIVENESS: readonly PropertyName[] = ['deadlock', 'livelock', 'starvation'];

/** What the main search found, with schedules that are real but not yet the shortest. */
export interface Survey {
  readonly states: number;
  readonly transitions: number;
  /** Why some states were not examined. */
  readonly searchStop: string | null;
  /** Why cycles may have been missed: that, or a limit met while looking for them. */
  readonly cycleStop: string | null;
  readonly reached: ReadonlyMap<Goal, readonly Step[]>;
  readonly loops: ReadonlyMap<PropertyName, Lasso>;
  readonly outcomes: readonly Ending[];
  readonly races: readonly Race[];
  readonly threadsEverInside: number;
  readonly canAllHalt: boolean;
  readonly bufferFilled: boolean;
  readonly abstractions: readonly Abstraction[];
}

/** Searches the program. Where a schedule has a spurious step, a second search looks for one that needs none. */
export async function survey(plan: Plan, budget: Budget): Promise<Survey> {
  const found = await examine(plan, budget, plan.task.properties, true);
  const doubtful = [
    ...[...found.reached].filter(([, steps]) => hasSpurious(steps)),
    ...[...found.loops].filter(([, { steps }]) => hasSpurious(steps)),
  ].map(([name]) => name as PropertyName);
  if (found.races.some(({ trace }) => hasSpurious(trace.steps))) doubtful.push('data-race');
  if (doubtful.length === 0 && !found.outcomes.some(({ steps }) => hasSpurious(steps))) return found;
  const { reached, loops, outcomes, races } = await examine(plan, budget.afterwards(), doubtful, false);
  const preferring = <Key, Value>(better: ReadonlyMap<Key, Value>, known: ReadonlyMap<Key, Value>): Map<Key, Value> =>
    new Map([...known].map(([key, value]) => [key, better.get(key) ?? value]));
  return {
    ...found,
    reached: preferring(reached, found.reached),
    races: found.races.map((known) => ({
      ...(races.find(({ variable }) => variable === known.variable) ?? known),
      lines: known.lines,
    })),
    loops: preferring(loops, found.loops),
    outcomes: found.outcomes.map((known) => outcomes.find(({ values }) => values.join() === known.values.join()) ?? known),
  };
}

async function examine(plan: Plan, budget: Budget, properties: readonly PropertyName[], spurious: boolean): Promise<Survey> {
  return (
    (await search(plan, budget, properties, { spurious, mayDropEdges: plan.mayDropEdges })) ??
    ((await search(plan, budget, properties, { spurious, mayDropEdges: false })) as Survey)
  );
}

/** Null if the search turns out to need edges that it dropped. */
async function search(
  plan: Plan,
  budget: Budget,
  properties: readonly PropertyName[],
  { spurious, mayDropEdges }: { readonly spurious: boolean; readonly mayDropEdges: boolean },
): Promise<Survey | null> {
  const { task } = plan;
  const wantsCycles = properties.some((name) => LIVENESS.includes(name));
  const space = new Space(plan.modelFor(wantsCycles ? 'liveness' : 'safety', spurious));
  const { tables } = space;
  const { program } = task.machine;
  const races = properties.includes('data-race') ? new RaceFinder(space, (cell) => declaredName(program, cell)) : undefined;
  const judge = new SafetyJudge(space, {
    conditions: task,
    sought: properties.filter(
      (name): name is Sighting & PropertyName =>
        !LIVENESS.includes(name) && name !== 'data-race' && (name !== 'mutual-exclusion' || task.criticalSections.length > 0),
    ),
    outcomeCells: task.endCells.length > 0 ? task.endCells : undefined,
    races,
    needsAll: !wantsCycles ? undefined : faultsEndOneRun(task) ? 'always' : 'unless-faulty',
  });
  const lookout = new Lookout({ plan, space, judge, races, properties }, budget);
  const liveness = wantsCycles ? new LivenessRecord(space, properties, mayDropEdges, budget) : null;
  const visitor: Visitor = {
    get interest() {
      return judge.interest | (liveness?.interest ?? 0);
    },
    get satisfied() {
      return judge.satisfied || liveness?.lacksEdges === true;
    },
    get graph() {
      return liveness?.graph ?? null;
    },
    visit(id, shows, fields) {
      liveness?.visit(id, shows);
      judge.visit(id, shows, fields);
    },
    review(states) {
      liveness?.review(states);
      return lookout.review(states, liveness);
    },
  };
  const { states, transitions, stop } = await explore(space, visitor, budget);
  plan.facts.review();
  if (!stop && liveness?.suffices() === false) return null;
  const stepsTo = (id: number): Step[] => Walk.along(space, space.pathTo(id)).steps;

  const reached = new Map<Goal, Step[]>([...judge.seen].map(([sighting, id]) => [sighting, stepsTo(id)]));
  for (const [sighting, steps] of lookout.scouted) reached.set(sighting, steps);
  const outcomes = [...judge.outcomes.values()].map(({ values, id }) => ({ values, steps: stepsTo(id) }));
  const cycles = faultsEndOneRun(task) || !reached.has('faults') ? await liveness?.findCycles() : undefined;
  if (cycles && cycles.deadlock !== null) reached.set('deadlock', stepsTo(cycles.deadlock));
  const loops = new Map([...(cycles?.routes ?? [])].map(([name, route]) => [name, unfoldRoute(space, route)]));
  for (const lasso of loops.values()) confirmFairLoop(plan.facts, lasso);

  const gap = reached.get('unsupported');
  reached.delete('unsupported');
  const searchStop = gap ? describeUnsupported(task.machine, gap) : stop && describeStop(stop, states, tables, task.remedy);
  const pairs = [...(races?.found.values() ?? [])].map(({ id, accesses }) => ({ accesses, steps: () => stepsTo(id) }));
  return {
    states,
    transitions,
    searchStop,
    cycleStop: searchStop ?? (cycles?.stop ? describeStop(cycles.stop, states, tables, task.remedy) : null),
    reached,
    loops,
    outcomes,
    races: describeRaces(task.machine, pairs),
    threadsEverInside: tables.vocabulary.groupAt.filter((group) => tables.groupsSeenInside.has(group)).length,
    canAllHalt: judge.sawAllHalted,
    bufferFilled: tables.bufferFilled,
    abstractions: describeAbstractions(space, liveness?.graph === null),
  };
}

function describeUnsupported(machine: Machine, steps: readonly Step[]): string {
  const state = stateAfter(machine, steps);
  const gap = findFault(machine, state, true);
  const instruction = gap && instructionAt(machine.program, threadOf(state, gap.thread).pc);
  if (!instruction) return 'a thread does something that cannot be modelled';
  return `on ${lineName(machine.program, instruction)}, thread ${gap.thread} ${gap.message}; runs that get there were not followed further`;
}

export function emptySurvey(stop: string): Survey {
  const nothing = {
    reached: new Map(),
    loops: new Map(),
    outcomes: [],
    races: [],
    abstractions: [],
    canAllHalt: false,
    bufferFilled: false,
  };
  return { ...nothing, states: 0, transitions: 0, threadsEverInside: 0, searchStop: stop, cycleStop: stop };
}
