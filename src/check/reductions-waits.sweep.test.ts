import { expect, it } from 'vitest';
import { compareWithPlain } from '../testing/random-hunt.js';
import { randomWaits } from '../testing/random-waits.js';

const SEEDS = Number(process.env.LOCKPROOF_WAIT_SEEDS ?? 500);

it('on locks that poll several cells, the reduced search finds what the plain one does', async () => {
  const met = new Set();
  for (let seed = 1; seed <= SEEDS; seed++) {
    const drawn = randomWaits(seed);
    const { exercised, result } = await compareWithPlain(drawn, seed);
    await compareWithPlain(
      { ...drawn, options: { ...drawn.options, property: ['mutual-exclusion'], outcomes: ['x', 'y'] } },
      seed,
    );
    const { deadlock, starvation } = result.properties;
    if (drawn.options.forever) met.add(`${exercised.includes('stalls')} ${deadlock.verdict} ${starvation.verdict}`);
  }
  expect([...met]).toEqual(expect.arrayContaining(['true holds holds', 'true violated violated', 'false holds violated']));
}, 3_600_000);
