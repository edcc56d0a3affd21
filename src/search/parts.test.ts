import { describe, expect, it } from 'vitest';
import { check } from '../check/check.js';
import { programAt, programOf } from '../testing/programs.js';
import { Batch } from './batch.js';
import { Info } from './encoding.js';
import { Layout } from './layout.js';
import { CycleProviso } from './proviso.js';
import { REDUCTIONS } from './reductions.js';
import { StateStore } from './store.js';
import { countBits, makeStubbornSets } from './stubborn.js';

describe('a store of states', () => {
  const add = (store, states) => {
    const batch = new Batch(store.layout.width, states.length);
    states.forEach((fields, item) => store.layout.pack(Int32Array.from(fields), batch.states, item * store.layout.width));
    batch.size = states.length;
    store.addAll(batch);
    return [...batch.targets];
  };

  it('numbers each state once, through growth and a wider layout', () => {
    const states = Array.from({ length: 5000 }, (_, index) => [index % 100, Math.floor(index / 100)]);
    const store = new StateStore(Layout.fitting([100, 50]));
    expect(add(store, states)).toEqual([...states.keys()]);
    store.repack(Layout.fitting([2 ** 29, 2 ** 29]));
    expect(store.layout.width).toBe(2);
    expect(add(store, [states[4321], [2 ** 28, 0], states[7]])).toEqual([4321, 5000, 7]);
    expect([...store.fieldsOf(4321)]).toEqual([21, 43]);
  });
});

describe('the cycle proviso', () => {
  it('refuses exactly the edges that close a cycle', () => {
    const proviso = new CycleProviso();
    const edges = [
      [1, 2],
      [2, 3],
      [1, 3],
      [3, 1],
      [2, 2],
      [3, 4],
    ];
    expect(edges.map(([from, to]) => proviso.admits(from, to))).toEqual([true, true, true, false, false, true]);
  });
});

describe('a stubborn set', () => {
  /** Each thread is about to write its cell, a bit, and may later read the others given. */
  const choose = (threads, free = 0b111) => {
    const infos = new Int32Array(threads.length * Info.Size);
    threads.forEach(([cell, later], slot) => {
      for (const part of [Info.Access, Info.Writes, Info.FutureWrites]) infos[slot * Info.Size + part] = cell;
      infos[slot * Info.Size + Info.FutureReads] = later;
    });
    const records = Int32Array.from(threads, (_, slot) => slot * Info.Size);
    return makeStubbornSets({ infos, records, conflicts: new Int32Array(3), slots: 3, countBits })(0b111, free);
  };

  it('is one thread where no other can touch its cell', () =>
    expect(
      choose([
        [2, 0],
        [2, 0],
        [4, 0],
      ]),
    ).toBe(0b100));
  it('takes in a thread that may read the cell later', () =>
    expect(
      choose([
        [2, 8],
        [4, 2],
        [8, 4],
      ]),
    ).toBe(0b111));
  it('is not built on a thread that may not go first', () =>
    expect(
      choose(
        [
          [2, 0],
          [2, 0],
          [4, 0],
        ],
        0b011,
      ),
    ).toBe(0b011));
});

describe('under weak memory', () => {
  const without = (name) => REDUCTIONS.filter((other) => other !== name);

  it.each(['tso', 'pso'])('stores that no other thread sees are flushed in one order under %s', async (memory) => {
    const program = programOf(
      '.var x; push %ax; push %ax; mov x, %cx; pop %ax; pop %ax; mov $1, x; test %ax, %cx; je .out; nop; .out; halt',
    );
    const options = { memory, threads: 3, property: ['deadlock'] };
    const [on, off] = [await check(program, options), await check(program, { ...options, reduction: without('partial-order') })];
    expect([on.verdict, off.verdict]).toEqual(['holds', 'holds']);
    expect(on.states).toBeLessThan(off.states);
  });

  it('a store that joins its buffer early may still reach memory before the next load', async () => {
    const { outcomes } = await check(
      programOf(
        '.var x; .var y; .var a 2; ' + 'mov $1, 100(%zero,%bx,4); mov 100(%zero,%cx,4), %ax; mov %ax, 108(%zero,%bx,4); halt',
      ),
      { memory: 'tso', argv: 'bx=0:cx=1,bx=1:cx=0', outcomes: ['108', '112'] },
    );
    expect(outcomes.found.map(({ values }) => values.join(''))).toEqual(['00', '01', '10', '11']);
  });

  it('the MCS lock with four threads takes under 2,000 states', async () => {
    const { verdict, states } = await check(programAt('models/mcs.s'), { threads: 4, forever: true, memory: 'tso' });
    expect([verdict, states < 2000]).toEqual(['holds', true]);
  });
});
