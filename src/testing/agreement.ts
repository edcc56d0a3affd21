import { expect } from 'vitest';
import { parseOrThrow } from '../assembly/parse.js';
import { check } from '../check/check.js';
import type { CheckOptions, PropertyName } from '../check/options.js';
import { prepare } from '../check/prepare.js';
import type { CheckResult } from '../check/result.js';
import { REDUCTIONS } from '../search/reductions.js';
import { type Findings, MAJOR, summarise } from './agreement-findings.js';
import { Oracle } from './oracle.js';
import type { RandomProgram } from './random-program.js';

const ORACLE_STATES = 5000;
const HASTY = { fewestLongLaps: 2, statesBeforeDroppingEdges: 4 };

/** Endless numbers and long loops are too rare in these programs to be worth a search each. The sweep of pairs sees to them. */
export const COMMON_REDUCTIONS = REDUCTIONS.filter((name) => name !== 'order' && name !== 'long-loops');

/** All reductions, none, each alone and all but each. */
export const REDUCTION_SETS = [
  REDUCTIONS,
  [],
  ...COMMON_REDUCTIONS.flatMap((name) => [[name], REDUCTIONS.filter((other) => other !== name)]),
];

/**
 * Holds each variation's results to the oracle's, and returns those with all reductions. Where the plain state space
 * is too large, what the oracle found in part of it must be found, and variations that decide must agree.
 */
export async function expectAgreement(
  { source, options }: RandomProgram,
  variations: readonly CheckOptions[],
): Promise<CheckResult> {
  const program = parseOrThrow(source, { name: 'random.s' });
  const task = prepare(program, options);
  const oracle = new Oracle(task, ORACLE_STATES);
  const expected = consult(oracle, task.properties, options);
  const maxStates = oracle.complete ? undefined : ORACLE_STATES / 2;
  const results: CheckResult[] = [];
  let decided: Findings | undefined;
  for (const variation of [{}, ...variations]) {
    const context = `${JSON.stringify({ ...options, ...variation })}\n${source}`;
    const result = await check(program, { maxStates, ...options, ...variation }, HASTY).catch((error: Error) => {
      throw new Error(`${error.stack}\n${context}`);
    });
    const found = summarise(result);
    results.push(result);
    if (variation.property) {
      const verdicts = Object.entries(found.verdicts).filter(([, verdict]) => oracle.complete || verdict !== 'inconclusive');
      if (oracle.complete) expect(expected.verdicts, context).toMatchObject(Object.fromEntries(verdicts));
      if (oracle.complete) expect(found.outcomes, context).toEqual(expected.outcomes);
    } else if (oracle.complete) expect(found, context).toEqual(expected);
    else if (result.stopped === null) {
      if (found.verdicts.faults === 'holds') expect(found.verdicts, context).toMatchObject(expected.verdicts);
      expect({ ...found, lengths: {} }, context).toEqual((decided ??= { ...found, lengths: {} }));
    }
  }
  return results[0];
}

function consult(oracle: Oracle, properties: readonly PropertyName[], { minimize, outcomes, bypass }: CheckOptions): Findings {
  const witnesses = oracle.witnesses();
  const seen = (name: string): boolean => (witnesses.get(name)?.size ?? 0) > 0;
  const verdicts: Findings['verdicts'] = {};
  const lengths: Findings['lengths'] = {};
  for (const name of properties) {
    if (seen('faults') && ['deadlock', 'livelock', 'starvation'].includes(name)) {
      verdicts[name] = 'skipped';
      continue;
    }
    const loops =
      name === 'livelock' ? oracle.hasLivelock() : name === 'starvation' && (seen('deadlock') || oracle.hasStarvingLoop());
    const shown = seen(name) || (loops && (oracle.complete || name === 'starvation'));
    if (shown || oracle.complete) verdicts[name] = shown === (name === 'reachable') ? 'holds' : 'violated';
    const [stepCost, switchCost] = minimize === 'switches' ? [1, MAJOR] : [MAJOR, 1];
    if (seen(name)) lengths[name] = oracle.cheapest(witnesses.get(name) ?? new Set(), stepCost, switchCost);
  }
  return {
    verdicts,
    lengths,
    outcomes: outcomes && oracle.outcomes(),
    bypass: bypass && oracle.complete ? oracle.bypass() : undefined,
  };
}
