import { Random } from '../random.js';
import type { PthreadProgram } from './random-pthreads.js';

/** They treat every thread alike, whatever its name. */
const FAIR = [
  'owner = me;',
  'owner = 0;',
  'if (owner == me) x = 1;',
  'while (owner == me) {}',
  'while (owner) {}',
  '{ int none = 0; while (!atomic_compare_exchange_strong(&owner, &none, me)) none = 0; plain++; owner = 0; }',
  '{ int none = 0; if (atomic_compare_exchange_weak(&owner, &none, me)) x = 1; }',
  'flag[me] = 1;',
  'while (flag[me]) {}',
  '{ int other = owner; if (other) flag[other] = 0; }',
  '{ int other = atomic_exchange(&owner, me); if (other) while (!flag[other]) {} }',
  '{ int other = atomic_exchange(&owner, me); if (other) assert(flag[other]); }',
  '{ atomic_int *other = atomic_exchange(&last, &flag[me]); if (other) *other = 1; }',
  '{ int other = owner; if (other) data[other] = 1; }',
  'data[me] = 1;',
  'assert(!flag[me]);',
  'assert(!x);',
  'x = 1;',
  'plain = 1;',
  'if (plain) x = 1;',
  'pthread_mutex_lock(&m); owner = me; assert(owner == me); pthread_mutex_unlock(&m);',
];

const PARTIAL = [
  'if (me == 3) x = 1;',
  'if (me == 3) assert(!x);',
  'if (owner > me) x = 1;',
  'assert(owner != 3);',
  'flag[1] = 0;',
  'flag[me % 3 + 1] = 1;',
  'while (flag[3]) {}',
  'printf("%d", me);',
];

const IN_MAIN = [
  'x = 1;',
  'plain = 2;',
  'assert(!x);',
  'assert(!owner);',
  'assert(owner != 3);',
  'while (!owner) {}',
  'flag[2] = 1;',
  'data[3] = 2;',
];

/** A program that starts three threads with names of their own. Most treat them alike; the others, nearly so. */
export function randomTeam(seed: number): PthreadProgram {
  const random = new Random(seed, 137);
  const statements = Array.from({ length: 1 + random.below(3) }, () => random.pick(random.oneIn(10) ? PARTIAL : FAIR)).join(
    '\n  ',
  );
  const endless = !/printf|plain\+\+/.test(statements) && random.oneIn(5);
  const maybe = (): string => (random.oneIn(8) ? random.pick(IN_MAIN) : '');
  const source = `#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
atomic_int owner = ${random.oneIn(12) ? 3 : 0}, x, flag[4] = { 0, 0, 0, ${Number(random.oneIn(12))} };
atomic_int *_Atomic last;
int plain, data[4];
pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER;
void *f(void *given) {
  int me = (long)given;
  ${endless ? `for (;;) { ${statements} }` : statements}
  return NULL;
}
int main(void) {
  pthread_t t[4];
  ${[1, 2, 3].map((id) => `pthread_create(&t[${id}], NULL, f, (void *)${id}); ${maybe()}`).join('\n  ')}
  ${(random.oneIn(10) ? [3, 1] : [1, 2, 3]).map((id) => `pthread_join(t[${id}], NULL);`).join(' ')}
  ${maybe()}
  return 0;
}
`;
  return { source, options: { outputs: source.includes('printf('), memory: random.oneIn(6) ? 'tso' : undefined } };
}
