import { describe, expect, it } from 'vitest';
import { REDUCTIONS } from '../search/reductions.js';
import { argvFor, programAt, programOf, verdictsOf } from '../testing/programs.js';
import { check } from './check.js';

const ALL_HOLD = { 'mutual-exclusion': 'holds', deadlock: 'holds', livelock: 'holds', starvation: 'holds', faults: 'holds' };
const WORK = '#@ critical; mov count, %dx; add $1, %dx; mov %dx, count; #@ end';
const without = (name) => REDUCTIONS.filter((other) => other !== name);
const used = ({ abstractions }) => abstractions.map(({ reduction }) => reduction);
const mcsFor = (threads) => ({ threads, argv: argvFor(threads, (id) => `bx=${id + 1}`), forever: true });
const ticketLock = (afterTaking = 'nop') =>
  programOf(
    `.var ticket; .var turn; .var count; mov $1, %ax; fetchadd %ax, ticket; ${afterTaking}; .wait; mov turn, %cx; test %cx, %ax; ` +
      `jne .wait; .in; ${WORK}; mov $1, %ax; fetchadd %ax, turn; halt`,
  );

describe('each reduction', () => {
  const bakery = ['bench/bakery.s', { threads: 3, argv: argvFor(3, (id) => `bx=${id}:dx=3`) }];
  it.each([
    ['dead-registers', ...bakery],
    ['slicing', 'bench/race.s', { argv: 'bx=3', property: ['faults'] }],
    ['dead-cells', ...bakery],
    ['merge', ...bakery],
    ['partial-order', ...bakery],
    ['counters', 'models/ticket.s', { forever: true, maxStates: 5000 }],
    ['symmetry', 'models/ticket.s', { argv: 'bx=2' }],
    ['renaming', 'bench/mcs.s', mcsFor(3)],
  ])('%s saves states, and is named only while it is on', async (name, path, options) => {
    const on = await check(programAt(path), options);
    const off = await check(programAt(path), { ...options, reduction: without(name) });
    expect(on.verdict).toBe('holds');
    expect(on.states).toBeLessThan(off.states);
    expect(used(on)).toContain(name);
    expect(used(off)).not.toContain(name);
  });
});

describe('a cell that is seen only at the end', () => {
  it.each(['sc', 'tso'])(
    'is reset while a thread has yet to write it, and ends with the same values under %s',
    async (memory) => {
      const options = { threads: 3, argv: 'bx=2', memory, outcomes: ['total'], property: ['faults'] };
      const on = await check(programAt('bench/race.s'), options);
      const off = await check(programAt('bench/race.s'), { ...options, reduction: without('dead-cells') });
      for (const { outcomes } of [on, off])
        expect(outcomes.found.map(({ values }) => Number(values[0]))).toEqual([2, 3, 4, 5, 6]);
      expect(on.states).toBeLessThan(off.states);
    },
  );

  it('is kept where the last write can be skipped', async () => {
    const program = programOf(
      '.var x; .var y; mov $7, x; mov $1, %ax; xchg %ax, y; test $0, %ax; jne .out; mov $9, x; .out; halt',
    );
    const { outcomes } = await check(program, { outcomes: ['x'] });
    expect(outcomes.found.map(({ values }) => Number(values[0]))).toEqual([7, 9]);
  });
});

describe('counters', () => {
  it.each([
    ['in an array', 'mov %ax, 100(%zero,%bx,4)', 'mov 100(%zero,%bx,4), %ax'],
    ['on its stack', 'push %ax', 'mov (%sp), %ax'],
  ])('prove a ticket lock in which a thread keeps its ticket %s', async (_, keep, fetch) => {
    const acquire = `mov $1, %ax; fetchadd %ax, ticket; ${keep}; .wait; mov turn, %cx; ${fetch}; test %cx, %ax; jne .wait`;
    const release = `${fetch}; add $1, %ax; mov %ax, turn`;
    const program = programOf(`.var mine 3; .var ticket; .var turn; .var count; ${acquire}; ${WORK}; ${release}; halt`);
    const result = await check(program, { threads: 3, argv: 'bx=0,bx=1,bx=2', forever: true, bypass: true, maxStates: 50_000 });
    expect(verdictsOf(result)).toEqual(ALL_HOLD);
    expect(result.bypass.bound).toBe(2);
  });

  it('prove the ticket lock for five threads and any number of rounds', async () => {
    const result = await check(programAt('models/ticket.s'), { threads: 5, forever: true, bypass: true });
    expect(verdictsOf(result)).toEqual(ALL_HOLD);
    expect(result.bypass.bound).toBe(4);
  });

  it.each([
    ['compared with a constant', 'test $9, %ax; je .in'],
    ['compared with one through a register', 'mov $4, %ex; add $5, %ex; test %ex, %ax; je .in'],
    ['masked', 'mov %ax, %ex; and $8, %ex; test $0, %ex; jne .in'],
    ['doubled', 'mov %ax, %ex; add %ax, %ex; mov ticket, %cx; add $8, %cx; test %cx, %ex; je .in'],
    ['negated', 'mov %ax, %ex; neg %ex; mov turn, %cx; sub $19, %cx; test %cx, %ex; je .in'],
    ['used as an address', 'mov $1, 2009; mov 2000(%ax), %ex; test $1, %ex; je .in'],
  ])('are not shifted where a ticket is %s', async (_, trap) => {
    const result = await check(ticketLock(trap), { forever: true, property: ['mutual-exclusion'] });
    expect(result.verdict).toBe('violated');
  });

  it('are not shifted where a property looks at one alone, and are where it looks at their difference', async () => {
    const options = { forever: true, property: ['invariant'] };
    expect((await check(ticketLock(), { ...options, invariant: 'turn < 7' })).verdict).toBe('violated');
    expect((await check(ticketLock(), { ...options, invariant: 'ticket - turn <= 2' })).verdict).toBe('holds');
    expect((await check(ticketLock(), { ...options, invariant: 'ticket - turn <= 1' })).verdict).toBe('violated');
  });
});

describe('slicing', () => {
  it('makes a program that loops with j and never halts finite', async () => {
    const lock = '.var m; .var count; .l; mov $1, %ax; xchg %ax, m; test $0, %ax; jne .l';
    const result = await check(programOf(`${lock}; ${WORK}; mov $0, m; j .l`));
    expect(verdictsOf(result)).toEqual({ ...ALL_HOLD, starvation: 'violated' });
  });

  it('keeps a cell that a stray pointer reaches', async () => {
    const stray = 'mov slot, %cx; mul $52, %cx; mov (%cx), %ax';
    const program = programOf(`.var slot = 2; .var count; mov $7, count; ${stray}; #@ assert %ax != 7; halt`);
    expect((await check(program)).properties.faults.verdict).toBe('violated');
  });
});

describe('renaming', () => {
  it.each([
    ['bench/mcs.s', mcsFor(4)],
    ['models/queue.s', { threads: 3 }],
    ['models/queue-setpark.s', { threads: 3, forever: true }],
  ])('applies to %s and changes no result', async (path, options) => {
    const findings = (result) => [
      verdictsOf(result),
      result.bypass?.bound,
      result.properties.deadlock.counterexample?.steps.length,
    ];
    const asked = { ...options, bypass: options.forever };
    const on = await check(programAt(path), asked);
    expect(used(on)).toContain('renaming');
    expect(findings(on)).toEqual(findings(await check(programAt(path), { ...asked, reduction: without('renaming') })));
  });

  it.each([
    ['treats one id apart', 'mov owner, %cx; test $3, %cx; je .in'],
    ['orders the ids', 'mov owner, %cx; test $0, %cx; je .try; sub %bx, %cx; test $2, %cx; je .in'],
  ])('is given up for a lock that %s', async (_, trap) => {
    const lock = `.var owner; .var count; .l; ${trap}; .try; mov $0, %ax; cmpxchg %bx, owner; jne .l; .in`;
    const result = await check(programOf(`${lock}; ${WORK}; mov $0, owner; halt`), mcsFor(3));
    expect(result.properties['mutual-exclusion'].verdict).toBe('violated');
    expect(used(result)).not.toContain('renaming');
  });

  it('is not used where a property can see an id', async () => {
    const result = await check(programAt('bench/mcs.s'), { ...mcsFor(3), invariant: 'tail != 3 || next[1] != 2' });
    expect(result.properties.invariant.verdict).toBe('violated');
    expect(used(result)).not.toContain('renaming');
  });
});
