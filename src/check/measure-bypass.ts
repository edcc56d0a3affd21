import type { Machine } from '../machine/machine.js';
import { findBypass } from '../properties/bypass.js';
import type { Budget } from '../search/budget.js';
import type { Visitor } from '../search/exploration.js';
import { explore } from '../search/explore.js';
import { Graph } from '../search/graph.js';
import { Space } from '../search/space.js';
import { confirmBypass } from '../trace/confirm.js';
import { type Lasso, unfoldRoute } from '../trace/lasso.js';
import { replay } from '../trace/replay.js';
import type { Plan } from './plan.js';
import type { Bypass } from './result.js';
import { describeStop } from './stop-text.js';
import { budgetForGraph } from './survey-cycles.js';
import { toTrace } from './to-trace.js';

const INDIFFERENT: Visitor = { interest: 0, satisfied: false, visit: () => undefined };

/** A search of its own, since the order of first accesses and entries matters here and nowhere else. */
export async function measureBypass(plan: Plan, whole: Budget): Promise<Bypass> {
  const { machine, criticalSections, remedy } = plan.task;
  if (criticalSections.length === 0)
    return { bound: null, verdict: 'skipped', reason: `no critical section was found; ${machine.program.source.sectionHint}` };
  const space = new Space(plan.modelFor('bypass'));
  const graph = new Graph(space);
  const { states, stop } = await explore(space, { ...INDIFFERENT, graph }, whole);
  const { budget, cut } = budgetForGraph(graph, whole);
  const found = await findBypass(graph, budget);
  if ('kind' in found)
    return { bound: null, verdict: 'inconclusive', reason: describeStop(stop ?? found, states, space.tables, remedy) };
  const { entries, route } = found;
  const partial = stop ?? cut;
  if (partial && entries !== Infinity) {
    return {
      bound: null,
      verdict: 'inconclusive',
      reason: `it is at least ${entries}, but ${describeStop(partial, states, space.tables, remedy)}`,
    };
  }
  if (!route) return { bound: entries };
  const unfolded = unfoldRoute(space, route);
  const lasso = entries > 0 && !route.loops ? upToLastEntry(machine, unfolded) : unfolded;
  confirmBypass(plan.facts, lasso, entries);
  return { bound: entries === Infinity ? 'unbounded' : entries, trace: toTrace(machine, lasso) };
}

/** The last transition may run on past its entry. */
function upToLastEntry(machine: Machine, lasso: Lasso): Lasso {
  return { ...lasso, steps: lasso.steps.slice(0, replay(machine, lasso.steps).findLastIndex(({ entered }) => entered) + 1) };
}
