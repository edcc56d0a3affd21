import { describe, expect, it } from 'vitest';
import { check } from '../check/check.js';
import { Plan } from '../check/plan.js';
import { prepare } from '../check/prepare.js';
import { REDUCTIONS } from '../search/reductions.js';
import { argvFor, programAt, programOf, verdictsOf } from '../testing/programs.js';
import { isAwait } from './awaits.js';
import { Guesses } from './guesses.js';

describe('a load', () => {
  it.each([
    ['spins on its cell', 'test $0, %ax; jne .l', true],
    ['yields between tries', 'test $0, %ax; je .go; yield; j .l; .go', true],
    ['breaks a tie by its id', 'test %cx, %ax; jlt .l; jgt .go; test $1, %bx; je .l; .go', true],
    ['keeps its value', 'test $0, %ax; je .l; mov %ax, y', false],
    ['keeps the comparison', 'test $1, %ax; jlt .l; mov $1, y; je .out; mov $2, y; .out', false],
    ['has two ways on', 'test $1, %ax; jlt .l; je .go; mov $1, y; .go', false],
    ['stores before it tries again', 'test $0, %ax; je .go; mov $1, y; j .l; .go', false],
    ['may lead to a loop of its own', 'test $1, %ax; jlt .l; .m; je .m', false],
    ['has an assertion on one path', 'test $0, %ax; je .go; #@ assert y == 0; nop; .go', false],
    ['enters a section on one path', 'test $0, %ax; je .go; #@ critical; nop; #@ end; .go', false],
  ])('that %s: is it an await?', (_, after, expected) => {
    const task = prepare(programOf(`.var x; .var y; .l; mov x, %ax; ${after}; mov $1, x; halt`), { outcomes: ['y'] });
    const { machine, steering } = new Plan(task, REDUCTIONS, new Guesses(task.machine.program)).facts;
    expect(isAwait(machine, steering, machine.program.instructions[0])).toBe(expected);
  });
});

describe('passing awaits at once', () => {
  it('saves states where only safety is asked', async () => {
    const options = { threads: 3, argv: argvFor(3, (id) => `bx=${id}:dx=3`) };
    const safety = await check(programAt('bench/bakery.s'), { ...options, property: ['mutual-exclusion'] });
    const all = await check(programAt('bench/bakery.s'), options);
    expect([safety.verdict, safety.states < 0.8 * all.states]).toEqual(['holds', true]);
  });

  it('hides no deadlock of a thread that comes too late', async () => {
    const program = programOf('.var x; .l; mov x, %ax; test $0, %ax; jne .l; mov $1, x; halt');
    expect(verdictsOf(await check(program, {}, { statesBeforeDroppingEdges: 0 })).deadlock).toBe('violated');
  });
});
