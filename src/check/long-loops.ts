import { type CountedLoop, findCountedLoops } from '../analysis/counted-loops.js';
import type { Budget } from '../search/budget.js';
import { REDUCTIONS } from '../search/reductions.js';
import { checkFreed } from './long-loops-free.js';
import { type Laps, measureLaps } from './long-loops-laps.js';
import { adviceFor, combine, isFirst, listsAlike } from './long-loops-result.js';
import { type Plan, withPlan } from './plan.js';
import type { Task } from './prepare.js';
import type { CheckResult } from './result.js';
import { describeCoverage } from './stop-text.js';
import { hasAnswers } from './verdicts.js';

export type CarryOut = (plan: Plan, budget: Budget) => Promise<CheckResult>;

/** A loop with no more laps than this, or whose threads' counters have no more combinations, is searched as it is. */
const SHORT = { laps: 8, combinations: 10_000 };
/** With more combinations than this and no limit given, the real search gets only so many states. */
const HOPELESS = { combinations: 1e9, states: 3_000_000 };
/** The real program is searched this far, and then that far, before it is searched to the end. */
const STAGES = [2000, 50_000];
/** With `first`, it is searched this far before any loop is freed. */
const STATES_FOR_FIRST = 30_000;

/**
 * Checks the task. Where it has long counted loops, what holds with those free to end after any lap is proved so, and only
 * the rest is put to the real program. docs/reductions.md has the argument.
 */
export async function checkWithLongLoops(task: Task, budget: Budget, carryOut: CarryOut): Promise<CheckResult> {
  const { reduction = REDUCTIONS, maxStates, maxMemory, first } = task.options;
  const loops = findCountedLoops(task.machine);
  const laps = loops.length > 0 ? measureLaps(task, loops) : new Map<CountedLoop, Laps | null>();
  const long = loops.filter((loop) => isLong(laps.get(loop), budget));
  const remedy = adviceFor(task.machine.program, long, (loop) => laps.get(loop)?.laps ?? 0);
  const real = (asked: Task, within: Budget): Promise<CheckResult> =>
    withPlan({ ...asked, remedy }, reduction, (plan) => carryOut(plan, within));
  const mayFree = reduction.includes('long-loops') && reduction.includes('slicing');

  if (long.length === 0 || !mayFree) {
    const result = await real(task, budget);
    if (!mayFree || result.stopped === null || maxStates !== undefined || isFirst(result) || budget.outOfTime()) return result;
    // Loops that seemed short, or were not met, may still have been too much.
    const sensible = loops.filter((loop) => laps.get(loop) !== null);
    const free = await checkFreed(task, sensible, budget, carryOut);
    return free ? combine(task, free, result) : result;
  }
  const early = first && (await real(task, budget.upTo(STATES_FOR_FIRST)));
  if (early && isFirst(early)) return early;

  const isHopeless = long.some((loop) => combinations(laps.get(loop) as Laps) > HOPELESS.combinations);
  const last = isHopeless && maxStates === undefined && maxMemory === undefined ? budget.upTo(HOPELESS.states) : budget;
  const free = await checkFreed(task, [...long, ...loops.filter((loop) => !laps.has(loop))], budget, carryOut);
  if (!free) return await real(task, last);
  const rest = { ...task, properties: task.properties.filter((name) => !free.settled.has(name)) };
  if (rest.properties.length === 0 && task.endCells.length === 0 && !task.options.bypass) return combine(task, free, null);
  for (const states of STAGES) {
    const stage = budget.upTo(states);
    const result = await real(rest, stage);
    if (result.stopped === null || !stage.stageIsOver || isFirst(result)) return combine(task, free, result);
    // A list of races that may lack one is not worth the whole search.
    const isEnough =
      hasAnswers(result) && (states === STAGES.at(-1) || listsAlike(result, free.result, ({ variable }) => variable));
    const stopped = `${describeCoverage(result.states, 'every property was decided')}; ${remedy}`;
    if (isEnough) return combine(task, free, { ...result, stopped });
  }
  return combine(task, free, await real(rest, last));
}

function combinations({ laps, threads }: Laps): number {
  return laps ** threads;
}

function isLong(seen: Laps | null | undefined, { host: { fewestLongLaps } }: Budget): boolean {
  if (!seen) return false;
  return fewestLongLaps ? seen.laps >= fewestLongLaps : seen.laps > SHORT.laps && combinations(seen) > SHORT.combinations;
}
