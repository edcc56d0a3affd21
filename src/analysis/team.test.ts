import { describe, expect, it } from 'vitest';
import { check } from '../check/check.js';
import { parseOrThrow } from '../load/parse.js';
import { REDUCTIONS } from '../search/reductions.js';
import { verdictsOf } from '../testing/programs.js';

const renames = ({ abstractions }) => abstractions.some(({ reduction }) => reduction === 'renaming');
const teamOf = (globals, body, afterFirst = '') =>
  parseOrThrow(
    `#include <assert.h>
     #include <pthread.h>
     #include <stdatomic.h>
     ${globals}
     void *f(void *given) { int me = (long)given; ${body} return 0; }
     int main(void) {
       pthread_t t[5];
       for (long i = 1; i < 5; i++) { pthread_create(&t[i], 0, f, (void *)i); if (i == 1) { ${afterFirst} } }
       for (int i = 1; i < 5; i++) pthread_join(t[i], 0);
     }`,
    { name: 'main.c' },
  );
const QUEUE = 'atomic_int tail, done[5]; int n;';
const TAKE_TURNS = 'int ahead = atomic_exchange(&tail, me); while (ahead && !done[ahead]) {} n++; done[me] = 1;';

describe('threads that main starts with names of their own', () => {
  it('are renamed, which saves states', async () => {
    const on = await check(teamOf(QUEUE, TAKE_TURNS));
    const off = await check(teamOf(QUEUE, TAKE_TURNS), { reduction: REDUCTIONS.filter((name) => name !== 'renaming') });
    expect([on.verdict, renames(on), off.verdict, renames(off)]).toEqual(['holds', true, 'holds', false]);
    expect(on.states).toBeLessThan(off.states / 4);
  });

  it('fail in a trace in which each begins after it was started', async () => {
    const result = await check(teamOf('atomic_int owner;', 'owner = me; assert(owner == me);'));
    expect([verdictsOf(result).faults, renames(result)]).toEqual(['violated', true]);
  });

  it.each([
    ['one is treated apart', teamOf('atomic_int x;', 'if (me == 4) assert(!x); else x = 1;'), { faults: 'violated' }],
    [
      'memory begins with the name of one that is started late',
      teamOf('atomic_int owner = 4, seen;', 'if (owner == me) seen = 1; else owner = me;', 'assert(!seen);'),
      { faults: 'holds' },
    ],
    ['main looks at the cell of one', teamOf('atomic_int up[5];', 'up[me] = 1;', 'assert(!up[2]);'), { faults: 'holds' }],
    ['they race', teamOf('int owner;', 'owner = me;'), { 'data-race': 'violated' }],
  ])('are not renamed where %s', async (_, program, verdicts) => {
    const result = await check(program);
    expect([verdictsOf(result), renames(result)]).toMatchObject([verdicts, false]);
  });
});
