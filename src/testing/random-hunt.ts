import { isDeepStrictEqual } from 'node:util';
import { parseOrThrow } from '../assembly/parse.js';
import { check } from '../check/check.js';
import type { CheckOptions } from '../check/options.js';
import type { CheckResult } from '../check/result.js';
import type { Host } from '../search/host.js';
import { type Reduction, REDUCTIONS } from '../search/reductions.js';
import { summarise } from './agreement-findings.js';
import type { RandomProgram } from './random-program.js';

const MAX_STATES = 5000;
/** With more reduced states than this, the plain search is unlikely to finish. */
const QUICK_STATES = 100;
const PLAIN: Host = { takeTurn: () => Promise.resolve() };
/** Does at once what only a large search would. */
const HASTY: Host = { ...PLAIN, fewestLongLaps: 2, statesBeforeScouts: 4, statesBeforeDroppingEdges: 4 };

export interface Comparison {
  /** `plain` if the plain search finished, `partial` if only one with fewer reductions did, and otherwise `none`. */
  readonly reference: 'plain' | 'partial' | 'none';
  /** The reductions that were in force on one side and not on the other. */
  readonly exercised: readonly Reduction[];
  readonly result: CheckResult;
}

/**
 * Throws unless the search with every reduction finds what the plain one does. Where the plain one is too large, the
 * reduced one must find what it found, and agree with a search that lacks one reduction, picked by `turn`; a `quick`
 * comparison gives up on such a program early.
 */
export async function compareWithPlain({ source, options }: RandomProgram, turn: number, quick = false): Promise<Comparison> {
  const program = parseOrThrow(source, { name: 'random.s' });
  const fail = (what: string): never => {
    throw new Error(`${what}\n${JSON.stringify(options)}\n${source}`);
  };
  const run = (variation: CheckOptions): Promise<CheckResult> =>
    check(
      program,
      { maxStates: MAX_STATES, ...options, ...variation },
      variation.reduction || turn % 4 === 0 ? PLAIN : HASTY,
    ).catch((error: Error) => fail(`${error.stack}\n${JSON.stringify(variation)}`));
  const result = await run(quick ? { maxStates: QUICK_STATES } : {});
  if (quick && result.stopped !== null) return { reference: 'none', exercised: [], result };
  const used = result.abstractions.map(({ reduction }) => reduction);
  const agrees = async (reduction: readonly Reduction[]): Promise<boolean> => {
    const other = await run({ reduction });
    const complete = other.stopped === null && result.stopped === null;
    const [ours, theirs] = [result, other].map(summarise);
    const differs = (part: 'verdicts' | 'lengths'): boolean =>
      Object.entries(ours[part]).some(([name, value]) => {
        const pair = [value, theirs[part][name] ?? value];
        return pair[0] !== pair[1] && (complete || !pair.some((one) => one === 'inconclusive' || one === 'skipped'));
      });
    const measures = [ours, theirs].map(({ outcomes, bypass }) => [outcomes, bypass]);
    if (differs('verdicts') || differs('lengths') || (complete && !isDeepStrictEqual(measures[0], measures[1])))
      fail(`with [${reduction}]: ${JSON.stringify(theirs)}\nwith all: ${JSON.stringify(ours)}`);
    return complete;
  };
  if (await agrees([])) return { reference: 'plain', exercised: used, result };
  // Gaps are narrowed only where numbers grow for good, so that the plain search can never do more than a part.
  const endless = used.filter((name) => name === 'order');
  const lacking = used[turn % used.length];
  if (quick || result.stopped !== null || !(await agrees(REDUCTIONS.filter((name) => name !== lacking))))
    return { reference: 'none', exercised: endless, result };
  return { reference: 'partial', exercised: [lacking, ...endless], result };
}
