import { describe, expect, it } from 'vitest';
import { parseOrThrow } from '../load/parse.js';
import { REDUCTIONS } from '../search/reductions.js';
import { argvFor, programAt, programOf, verdictsOf } from '../testing/programs.js';
import { check } from './check.js';

const HOST = { statesBeforeDroppingEdges: 0 };
const IDS = { threads: 3, argv: argvFor(3, (id) => `bx=${id}:dx=3`) };
const PAIR = { argv: 'bx=0,bx=1' };
const dropsEdges = ({ abstractions }) => abstractions.some(({ reduction }) => reduction === 'stalls');
const inC = (loop) =>
  parseOrThrow(
    `#include <pthread.h>
     _Bool __VERIFIER_nondet_bool(void); _Atomic int x, y;
     void *f(void *given) { x = 1; x = 2; ${loop} return 0; }
     int main(void) { pthread_t t; pthread_create(&t, 0, f, 0); y = x; pthread_join(t, 0); }`,
    { name: 'main.c' },
  );

describe('with no edges kept, liveness', () => {
  it.each([
    ['the bakery', 'bench/bakery.s', IDS],
    ['the filter lock, whose wait reads two cells', 'bench/filter.s', IDS],
    ['the filter lock for any number of rounds', 'bench/filter.s', { ...IDS, forever: true }],
    ["Peterson's lock for any number of rounds", 'models/peterson.s', { ...PAIR, forever: true }],
    ['a spin lock, starvation aside', 'models/test-and-set.s', { threads: 3, forever: true, property: ['deadlock', 'livelock'] }],
  ])('is proved for %s', async (_, path, options) => {
    const on = await check(programAt(path), options, HOST);
    const off = await check(programAt(path), { ...options, reduction: REDUCTIONS.filter((name) => name !== 'stalls') }, HOST);
    expect([on.verdict, dropsEdges(on), off.verdict, dropsEdges(off)]).toEqual(['holds', true, 'holds', false]);
  });

  it.each([
    ['spin on one cell', programAt('src/testing/cases/programs/raise-then-wait.s')],
    ['count on their own for good', programOf('.var x; mov $1, x; .l; xor $1, %ax; test $2, %ax; jne .l; halt')],
    [
      'poll two cells in turn',
      programOf(
        '.var x; .var y; mov $1, x; mov $1, y; .l; mov x, %ax; test $0, %ax; je .e; mov y, %ax; test $0, %ax; jne .l; .e; halt',
      ),
    ],
  ])('fails where threads %s', async (_, program) => {
    const result = await check(program, PAIR, HOST);
    expect([verdictsOf(result), dropsEdges(result)]).toMatchObject([{ deadlock: 'violated', livelock: 'holds' }, true]);
  });
});

describe('the edges are needed after all', () => {
  it.each([
    ['threads that give way to each other', programAt('src/testing/cases/programs/polite.s'), PAIR, 'livelock'],
    ['a spin lock that can pass a thread over', programAt('models/test-and-set.s'), { forever: true }, 'starvation'],
    ['a thread that may choose to spin', inC('while (__VERIFIER_nondet_bool()) {}'), {}, 'livelock'],
    ['a thread that may choose not to leave', inC('while (!__VERIFIER_nondet_bool()) {}'), {}, 'livelock'],
    ['a thread that may choose to poll', inC('while (x == 2 && y < 5 && __VERIFIER_nondet_bool()) {}'), {}, 'livelock'],
  ])('for %s', async (_, program, options, property) => {
    const result = await check(program, options, HOST);
    expect([verdictsOf(result), dropsEdges(result)]).toMatchObject([{ deadlock: 'holds', [property]: 'violated' }, false]);
  });
});
