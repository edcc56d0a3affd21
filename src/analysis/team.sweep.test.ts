import { expect, it } from 'vitest';
import { check } from '../check/check.js';
import { REDUCTIONS } from '../search/reductions.js';
import { summarise } from '../testing/agreement-findings.js';
import { compareSearches, REDUCTION_SETS } from '../testing/pthreads/compare.js';
import { randomTeam } from '../testing/pthreads/random-team.js';

const [FIRST_SEED, LAST_SEED] = (process.env.LOCKPROOF_TEAM_SEEDS ?? '1-100').split('-').map(Number);
const UNRENAMED = REDUCTIONS.filter((name) => name !== 'renaming');
const HASTY = { statesBeforeScouts: 4, statesBeforeDroppingEdges: 4 };

it('renaming the threads that main starts changes no verdict, race, output or shortest length', async () => {
  const met = new Set();
  for (let seed = FIRST_SEED; seed <= LAST_SEED; seed++) {
    const drawn = randomTeam(seed);
    const sets = [UNRENAMED, REDUCTION_SETS[seed % REDUCTION_SETS.length]];
    const { result } = await compareSearches(drawn, sets, 1000, seed % 2 === 0 ? HASTY : {});
    if (result.stopped || !result.abstractions.some(({ reduction }) => reduction === 'renaming')) continue;
    const unrenamed = await check(result.machine.program, { ...drawn.options, reduction: UNRENAMED });
    expect(summarise(result).lengths, drawn.source).toEqual(summarise(unrenamed).lengths);
    met.add(result.verdict);
    for (const [name, { verdict }] of Object.entries(result.properties)) if (verdict === 'violated') met.add(name);
  }
  expect([...met]).toEqual(expect.arrayContaining(['holds', 'deadlock', 'faults']));
}, 3_600_000);
