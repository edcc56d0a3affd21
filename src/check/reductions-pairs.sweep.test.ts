import { describe, expect, it } from 'vitest';
import { REDUCTIONS } from '../search/reductions.js';
import { FEATURES, randomCase } from '../testing/random-case.js';
import { compareWithPlain } from '../testing/random-hunt.js';

const [FIRST_SEED, LAST_SEED] = (process.env.LOCKPROOF_HUNT ?? '1-500').split('-').map(Number);
const DAY = 86_400_000;

/** Where a reduction is never used, by design: docs/reductions.md says why. */
const APART = [
  'counters with wrapping',
  'merge with interrupts',
  'partial-order with interrupts',
  'order with wrapping',
  'renaming with two threads',
  'stalls with safety alone',
  'symmetry with stack',
];

/** The reductions that only one kind of program gives work to. */
const NEEDS = { counters: 'tickets', order: 'numbers', renaming: 'ids' };
const MOST_SEEDS_FOR_PAIRS = 40_000;

describe('on small programs with features drawn at random', () => {
  const unmet = new Set(REDUCTIONS.flatMap((reduction) => FEATURES.map((feature) => `${reduction} with ${feature}`)));
  const compare = async (drawn, seed) => {
    const { reference, exercised } = await compareWithPlain(drawn, seed);
    for (const reduction of exercised) for (const feature of drawn.features) unmet.delete(`${reduction} with ${feature}`);
    return reference;
  };

  it(
    'the reduced search finds what the plain one does',
    async () => {
      let decided = 0;
      for (let seed = FIRST_SEED; seed <= LAST_SEED; seed++) if ((await compare(randomCase(seed), seed)) === 'plain') decided++;
      expect(decided).toBeGreaterThan(0.6 * (LAST_SEED - FIRST_SEED));
    },
    DAY,
  );

  it('every reduction meets every feature that it can', async () => {
    const isWanted = (pair) => unmet.has(pair) && !APART.includes(pair);
    for (let seed = LAST_SEED + 1; seed < LAST_SEED + MOST_SEEDS_FOR_PAIRS && [...unmet].some(isWanted); seed++) {
      const drawn = randomCase(seed);
      const suits = (reduction) =>
        (NEEDS[reduction] ?? drawn.values) === drawn.values && (reduction !== 'order' || drawn.options.forever);
      const mayServe = (reduction) =>
        suits(reduction) && [...drawn.features].some((feature) => isWanted(`${reduction} with ${feature}`));
      if (REDUCTIONS.some(mayServe)) await compare(drawn, seed);
    }
    expect([...unmet].sort()).toEqual(APART.toSorted());
  });
});
