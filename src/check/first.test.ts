import { describe, expect, it } from 'vitest';
import { findOverlap } from '../machine/sections.js';
import { programAt } from '../testing/programs.js';
import { stateAfter } from '../trace/replay.js';
import { check } from './check.js';

const SZYMANSKI = programAt('models/szymanski.s');
const WEAK = { threads: 4, memory: 'pso', forever: true };

describe('a bug that lies deep', () => {
  it('ends the search with `first`, and its trace is not called the shortest', async () => {
    const { properties, states, machine } = await check(SZYMANSKI, { ...WEAK, first: true, maxStates: 10_000 });
    const { steps, minimal } = properties['mutual-exclusion'].counterexample;
    expect(findOverlap(machine, stateAfter(machine, steps).threads.toArray())).not.toBeNull();
    expect([minimal, states < 10_000]).toEqual([false, true]);
    expect(properties.deadlock).toMatchObject({ verdict: 'inconclusive', reason: expect.stringContaining('--first') });
  });

  it('is announced once while the search goes on', async () => {
    const news = [];
    const host = { onViolation: (property) => news.push(property) };
    const result = await check(programAt('bench/race.s'), { threads: 3, argv: 'bx=6', outcomes: ['total'] }, host);
    expect([news, result.stopped]).toEqual([['mutual-exclusion'], null]);
  });
});

describe('with `first`', () => {
  it('a right lock is proved as ever', async () => {
    expect((await check(programAt('models/ticket.s'), { threads: 3, first: true })).verdict).toBe('holds');
  });

  it('a fair loop ends the search too', async () => {
    const result = await check(programAt('models/futex.s'), { threads: 5, forever: true, first: true });
    expect(result.properties.starvation.verdict).toBe('violated');
    expect(result.stopped).toContain('--first');
  });
});
