// Each reduction's share: how much a search grows when that one alone is switched off.
import { buildSync } from 'esbuild';
import { count, duration, ratio, table } from './format.js';
import { ROOT } from './measure.js';
import { bakery, bundled, filter, jobFor, mcs, race, ticket } from './work.js';

/** Without slicing or counters, some of these state spaces have no end. */
const CAP_SECONDS = 3;
/** These save no states in any of the programs here. */
const IDLE = ['order', 'long-loops', 'stalls'];
const TINY_CAP_SECONDS = 0.5;

export async function sharesTable({ tiny }, attempt) {
  const works = tiny
    ? [bakery(2), ticket(2, 2)]
    : [bakery(4), filter(4), mcs(5), race(4, 4), ticket(7, 2), bundled('ticket', 5, 'holds')];
  const capSeconds = tiny ? TINY_CAP_SECONDS : CAP_SECONDS;
  const run = (work, reduction) =>
    attempt(jobFor(work, { flags: ['--workers', '1', '--reduction', reduction], capSeconds, runs: 1 }));
  const bases = works.map((work) => run(work, 'all'));
  const base = ({ failure, stopped, states, seconds }) =>
    failure ?? `${stopped ? 'stopped at ' : ''}${count(states)} states, ${duration(seconds)}`;
  const growth = ({ failure, stopped, states, seconds }, index) => {
    if (failure || bases[index].failure || bases[index].stopped) return failure ?? 'not compared';
    const times = ratio(states / bases[index].states);
    return stopped ? `over ${times}, stopped at ${duration(seconds)}` : `${times}, ${duration(seconds)}`;
  };
  // Renaming would step in for symmetry, and hide its share.
  const settings = (await reductionNames())
    .filter((name) => !IDLE.includes(name))
    .map((name) => (name === 'symmetry' ? 'no-symmetry,no-renaming' : `no-${name}`));
  const rows = settings.map((setting) => [`\`${setting}\``, ...works.map((work) => run(work, setting)).map(growth)]);
  return [
    'States as a multiple of the first row, and time, from single runs with one worker.',
    table(['`--reduction`', ...works.map(({ title }) => title)], [['`all`', ...bases.map(base)], ...rows]),
  ].join('\n\n');
}

/** From the source, so that a new reduction gets its row unasked. */
async function reductionNames() {
  const entryPoints = [`${ROOT}src/search/reductions.ts`];
  const [{ text }] = buildSync({ entryPoints, bundle: true, format: 'esm', write: false }).outputFiles;
  return (await import(`data:text/javascript,${encodeURIComponent(text)}`)).REDUCTIONS;
}
