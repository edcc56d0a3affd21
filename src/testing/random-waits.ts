import type { RandomProgram } from './random-program.js';
import { Random } from './random.js';

const [MINE, NEXT] = ['100(%zero,%bx,4)', '100(%zero,%dx,4)'];

/**
 * A lock in the manner of Peterson's: stores, and waits that poll one cell or two. Each part is the usual one or, now and then,
 * a random one, so that many come close to being free of starvation.
 */
export function randomWaits(seed: number): RandomProgram {
  const random = new Random(seed, 131);
  const threads = random.pick([2, 2, 3]);
  const vary = <T>(usual: T, others: readonly T[]): T => (random.oneIn(5) ? random.pick(others) : usual);
  const cell = (usual: string): string => vary(usual, [MINE, NEXT, 'x', 'y']);
  const value = (usual: string): string => vary(usual, ['$0', '$1', '%bx', '%dx']);
  const store = (what: string, where: string): string => `mov ${value(what)}, ${cell(where)}`;
  const poll = (where: string, what: string, jump: string, target: string): string =>
    `mov ${cell(where)}, %ax; test ${value(what)}, %ax; ${vary(jump, ['je', 'jne', 'jlt', 'jgt'])} ${target}`;
  const stage = (name: string): string[] => [
    store('$1', MINE),
    store('%bx', name),
    `.${name}wait`,
    ...(random.oneIn(4) ? [] : [poll(NEXT, '$0', 'je', `.${name}go`)]),
    ...(random.oneIn(10) ? [store('$1', MINE)] : []),
    poll(name, '%bx', 'je', `.${name}wait`),
    `.${name}go`,
    ...(random.oneIn(3) ? [`${poll('y', '$2', 'je', `.${name}go`)}`] : []),
  ];
  const lines = [
    '.var flag 3; .var x; .var y; .main',
    ...stage('x'),
    ...(threads === 2 && random.oneIn(4) ? stage('y') : []),
    '#@ critical; nop; #@ end',
    store('$0', MINE),
    ...(random.oneIn(4) ? [store('%dx', 'x')] : []),
    'halt',
  ];
  return {
    source: `${lines.join('; ').replaceAll('; ', '\n')}\n`,
    options: {
      threads,
      argv: Array.from({ length: threads }, (_, id) => `bx=${id}:dx=${(id + 1) % threads}`).join(),
      forever: !random.oneIn(4),
      memory: threads === 2 && random.oneIn(5) ? 'tso' : 'sc',
      buffer: 2,
    },
  };
}
