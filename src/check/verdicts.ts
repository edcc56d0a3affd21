import type { Goal } from '../trace/shortest.js';
import { PROPERTIES, type PropertyName } from './options.js';
import { faultsEndOneRun, type Task } from './prepare.js';
import type { CheckResult, PropertyResult, Trace } from './result.js';
import { LIVENESS, type Survey } from './survey.js';
import { toTrace } from './to-trace.js';

export function judgeProperties(task: Task, survey: Survey, traces: ReadonlyMap<Goal, Trace>): CheckResult['properties'] {
  const reported = PROPERTIES.filter((name) => task.properties.includes(name) || (name === 'faults' && traces.has(name)));
  return Object.fromEntries(reported.map((name) => [name, judge(name, task, survey, traces)]));
}

export function overallVerdict(properties: CheckResult['properties'], decided: boolean): CheckResult['verdict'] {
  return Object.values(properties).some(({ verdict }) => verdict === 'violated')
    ? 'violated'
    : decided
      ? 'holds'
      : 'inconclusive';
}

/** Whether all that a longer search could add is more races. */
export function hasAnswers({
  properties,
  outcomes,
  outputs,
  bypass,
}: Pick<CheckResult, 'properties' | 'outcomes' | 'outputs' | 'bypass'>): boolean {
  return (
    Object.values(properties).every(({ verdict }) => verdict !== 'inconclusive') &&
    outcomes?.complete !== false &&
    outputs?.complete !== false &&
    !(bypass?.bound === null && bypass.verdict === 'inconclusive')
  );
}

/** The only place that says `holds` of a property. Short of a witness, it takes a search that nothing stopped. */
function judge(name: PropertyName, task: Task, survey: Survey, traces: ReadonlyMap<Goal, Trace>): PropertyResult {
  const isLiveness = LIVENESS.includes(name);
  if (name === 'mutual-exclusion' && task.criticalSections.length === 0) {
    return { verdict: 'skipped', reason: `no critical section was found; ${task.machine.program.source.sectionHint}` };
  }
  if (isLiveness && traces.has('faults') && !faultsEndOneRun(task))
    return { verdict: 'skipped', reason: 'a thread faults, so mend that first' };
  const { races } = survey;
  if (name === 'data-race' && races.length > 0) return { verdict: 'violated', counterexample: races[0].trace, races };
  const loop = survey.loops.get(name);
  const trace = loop
    ? toTrace(task.machine, loop)
    : name === 'livelock' || name === 'data-race'
      ? undefined
      : traces.get(name === 'starvation' ? 'deadlock' : name);
  if (trace) return name === 'reachable' ? { verdict: 'holds', witness: trace } : { verdict: 'violated', counterexample: trace };
  const stop = isLiveness ? survey.cycleStop : survey.searchStop;
  if (stop !== null) return { verdict: 'inconclusive', reason: stop };
  if (name === 'reachable') return { verdict: 'violated' };
  const vacuous = (name === 'mutual-exclusion' && survey.threadsEverInside < 2) || (name === 'final' && !survey.canAllHalt);
  if (name === 'data-race') return { verdict: 'holds', races };
  return vacuous ? { verdict: 'holds', vacuous } : { verdict: 'holds' };
}
