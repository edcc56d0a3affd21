import type { Program } from '../program/program.js';
import { Budget, stopFor } from '../search/budget.js';
import type { Host } from '../search/host.js';
import { assumptionsOf } from './assumptions.js';
import { shorten, showLostUpdate } from './counterexamples.js';
import { collectOutcomes, collectOutputs } from './endings.js';
import { checkWithLongLoops } from './long-loops.js';
import { measureBypass } from './measure-bypass.js';
import type { CheckOptions } from './options.js';
import type { Plan } from './plan.js';
import { prepare, requireSection } from './prepare.js';
import type { Bypass, CheckResult } from './result.js';
import { emptySurvey, survey } from './survey.js';
import { adoptLostUpdate, findUnguarded } from './unguarded-update.js';
import { hasAnswers, judgeProperties, overallVerdict } from './verdicts.js';

/** Explores every schedule of the program and judges its properties. Throws an `InputError` for bad options. */
export async function check(program: Program, options: CheckOptions = {}, host: Host = {}): Promise<CheckResult> {
  const budget = new Budget(options, host);
  const task = await adoptLostUpdate(prepare(program, options), budget);
  requireSection(task);
  const result = await checkWithLongLoops(task, budget, carryOut);
  return { ...result, unguarded: await findUnguarded(task, result, budget) };
}

async function carryOut(plan: Plan, budget: Budget): Promise<CheckResult> {
  const { task } = plan;
  const found = await survey(plan, budget).catch((error: unknown) => emptySurvey(causeOf(error)));
  const traces = await shorten(plan, found.reached, budget);
  const bypass = task.options.bypass ? await measureBypass(plan, budget).catch(unmeasured) : null;
  const properties = judgeProperties(task, found, traces);
  const outcomes = collectOutcomes(task, found.outcomes, found.searchStop === null);
  const outputs = collectOutputs(task, found.outcomes, found.searchStop === null);
  const bypassStop = bypass?.bound === null && bypass.verdict === 'inconclusive' ? bypass.reason : null;
  return {
    verdict: overallVerdict(properties, hasAnswers({ properties, outcomes, outputs, bypass })),
    machine: task.machine,
    options: task.options,
    states: found.states,
    transitions: found.transitions,
    criticalSections: task.criticalSections,
    properties,
    outcomes,
    outputs,
    assumptions: assumptionsOf(plan),
    bypass,
    lostUpdate: showLostUpdate(task, traces.get('mutual-exclusion')),
    stopped: found.cycleStop ?? bypassStop,
    bufferBoundReached: found.bufferFilled,
    abstractions: found.abstractions,
    warnings: task.warnings,
  };
}

/** A number can outgrow its limit before the first state, or in a trace whose true values the search left out. */
function causeOf(error: unknown): string {
  return `the search stopped because ${stopFor(error).cause}; try numbers that wrap (--word-bits N)`;
}

function unmeasured(error: unknown): Bypass {
  return { bound: null, verdict: 'inconclusive', reason: causeOf(error) };
}
