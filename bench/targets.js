// The main tables: each piece of work beside its peer, and then against its targets.
import { describe, table } from './format.js';
import {
  atMostSecondsMore,
  atMostTimes,
  compared,
  faster,
  judgeGoal,
  leaner,
  noMoreMemory,
  withinMegabytes,
  withinSeconds,
} from './goals.js';
import { genmcJob } from './genmc.js';
import { gradingJob } from './lockproof.js';
import { CLOSE_RUNS } from './measure.js';
import { rumurJob } from './rumur.js';
import { simulatorJobs } from './simulator.js';
import { spinJob } from './spin.js';
import {
  bakery,
  bareNode,
  broken,
  bundled,
  filter,
  inC,
  jobFor,
  manyRounds,
  mcs,
  race,
  startUp,
  startUpInC,
  ticket,
} from './work.js';

const TINY_SPIN = { depth: 100_000, table: 18 };

/** Those that take under four minutes together, with their peers. */
export const QUICK_ROWS = ['start-up', 'first', 'liveness', 'futex', 'weak', 'long-loop', 'c', 'rumur-race', 'threads', 'run'];

/** A peer is stopped at `capSeconds`: where it would run for minutes, a lower bound on the ratio is enough. */
export function targetRows({ tiny, oursOnly, x86, genmc, previous, peerCap }) {
  const size = (full, small) => (tiny ? small : full);
  const againstSpin = (name, work, { capSeconds, ...pan }, ...goals) => {
    const peer = spinJob({ ...work, ...pan, ...(tiny && TINY_SPIN), capSeconds: peerCap ?? capSeconds });
    return { name, title: work.title, ours: jobFor(work), peer: oursOnly ? null : peer, goals };
  };
  const againstRumur = (name, work, capSeconds, goal) => {
    const peer = rumurJob({ twin: work.twin.replace('.pml', '.m'), defines: work.defines, capSeconds: peerCap ?? capSeconds });
    return { name: `rumur-${name}`, title: work.title, ours: jobFor(work), peer: oursOnly ? null : peer, goals: [goal] };
  };
  const againstGenmc = (name, threads, rounds, small = false) => {
    const work = inC(name, size(threads, 2), size(rounds, 1));
    const peer = genmc && !oursOnly ? genmcJob(genmc, { ...work, capSeconds: peerCap ?? 60 }) : null;
    const absent = oursOnly ? '' : 'skipped: give `--genmc PATH`';
    const goals = small ? [compared] : [withinSeconds(1.5)];
    return { name: `c-${name}-${small ? 'small' : 'large'}`, title: work.title, ours: jobFor(work), peer, absent, goals };
  };
  const againstPrevious = (name, work, { capSeconds, flags = [] }, ...goals) => {
    const peer =
      previous && !oursOnly ? jobFor(work, { root: previous, name: 'earlier', capSeconds: peerCap ?? capSeconds }) : null;
    const absent = oursOnly ? '' : 'skipped: give `--previous PATH`';
    return { name, title: [work.title, ...flags].join(' '), ours: jobFor(work, { flags }), peer, absent, goals };
  };
  const first = (name, file, flags) =>
    againstPrevious(`first-${name}`, broken(file, flags), { capSeconds: 8, flags: ['--first'] }, withinSeconds(2));
  const liveness = (name, work, ...goals) =>
    againstPrevious(
      `liveness-${name}`,
      { ...work, title: `all default properties, ${work.title}`, property: null },
      { capSeconds: 60 },
      ...goals,
    );
  const allProperties = (name, work) => ({
    name,
    title: `all default properties, ${work.title}`,
    ours: jobFor({ ...work, property: null }),
    peer: jobFor(work, { name: 'mutual exclusion alone' }),
    goals: [atMostTimes(3)],
  });
  const manyThreads = (name, starvation) => {
    const work = bundled(name, size(16, 3), starvation);
    return { name: `threads-${name}`, title: work.title, ours: jobFor(work, { capSeconds: 30 }), goals: [withinSeconds(10)] };
  };
  const grading = (name, count) => ({ name, title: `grading ${count} mixed submissions`, ours: gradingJob(count), goals: [] });

  const [largeBakery, largeMcs, smallFilter] = [bakery(size(5, 3)), mcs(size(6, 3)), filter(size(4, 2))];
  const starvation = {
    ...smallFilter,
    title: `starvation, ${smallFilter.title}`,
    property: 'starvation',
    twin: 'filter-starvation.pml',
  };
  const bakeryGoals = [faster(4), withinMegabytes(2048), faster(20), leaner(10)];
  const filterGoals = [withinSeconds(15), withinMegabytes(700)];
  const rounds = size(1000, 10);
  const simulator = simulatorJobs(rounds, oursOnly ? undefined : x86);
  const workers = (count) =>
    jobFor(largeBakery, { flags: ['--workers', count], runs: CLOSE_RUNS, name: `\`--workers ${count}\`` });
  return [
    { name: 'start-up', title: '`check flag.s`', ours: startUp, peer: bareNode, goals: [atMostSecondsMore(0.25)] },
    {
      name: 'start-up-c',
      title: '`check flag.c`',
      ours: startUpInC,
      peer: { ...startUp, name: 'flag.s' },
      goals: [atMostSecondsMore(0.2)],
    },
    againstRumur('race', race(4, size(6, 2)), 60, faster(10)),
    againstRumur('bakery', largeBakery, 240, faster(50)),
    againstGenmc('ttas', 4, 3),
    againstGenmc('ticket', 5, 3),
    againstGenmc('mcs', 6, 1),
    againstGenmc('filter', 4, 1),
    againstGenmc('ttas', 6, 1, true),
    againstGenmc('ticket', 5, 2, true),
    againstGenmc('mcs', 5, 1, true),
    againstGenmc('filter', 3, 1, true),
    first('filter', 'models/filter.s', ['-t', size('4', '2'), '--memory', 'tso']),
    first('szymanski', 'models/szymanski.s', ['-t', size('4', '2'), '--memory', 'pso', '--forever']),
    first('ring', 'bench/ring.s', ['-t', '9']),
    liveness('filter', filter(size(5, 3)), faster(3), noMoreMemory),
    liveness('bakery', largeBakery, faster(3)),
    againstPrevious('futex', bundled('futex', size(7, 3), 'violated'), { capSeconds: 12 }, withinSeconds(10)),
    againstPrevious('weak', bundled('mcs', size(8, 3), 'holds', ['--memory', 'tso']), { capSeconds: 12 }, withinSeconds(10)),
    againstPrevious('long-loop', manyRounds(size(1000, 30)), { capSeconds: 5 }),
    againstSpin('race-small', race(size(4, 2), size(4, 2)), { depth: 1000, table: 25, capSeconds: 60 }, faster(10)),
    againstSpin('race-large', race(size(4, 3), size(5, 2)), { depth: 1000, table: 27, capSeconds: 120 }, faster(100)),
    againstSpin('ticket', ticket(size(7, 3), size(3, 2)), { depth: 1000, table: 27, capSeconds: 45 }, faster(100)),
    againstSpin('mcs', largeMcs, { depth: 2_000_000, table: 24, capSeconds: 60 }, faster(6)),
    againstSpin('bakery', largeBakery, { depth: 1000, table: 28, capSeconds: 240 }, ...bakeryGoals),
    againstSpin('filter', filter(size(5, 3)), { depth: 100_000_000, table: 28, capSeconds: 30 }, ...filterGoals),
    againstSpin('starvation', starvation, { depth: 1_000_000, table: 24, fair: true, capSeconds: 60 }, faster(10)),
    allProperties('properties-filter', smallFilter),
    allProperties('properties-mcs', largeMcs),
    { name: 'workers', title: `two workers, ${largeBakery.title}`, ours: workers('2'), peer: workers('1'), goals: [] },
    manyThreads('ticket', 'holds'),
    manyThreads('test-and-set', 'violated'),
    {
      name: 'run',
      title: `\`run\` of ticket.s, \`-a bx=${rounds}\``,
      ...simulator,
      absent: oursOnly ? '' : 'skipped: give `--x86 PATH` or set `X86_PY`',
      goals: [faster(3)],
    },
    grading('grading-small', size(20, 2)),
    grading('grading-large', size(200, 4)),
  ];
}

/** `attempt` measures a job, and gives `{ failure }` if its answer was wrong. */
export function targetsTable(rows, attempt) {
  const targets = [];
  const cells = ({ title, absent = '', goals, ...jobs }) => {
    const [ours, peer] = [jobs.ours, jobs.peer].map((job) => job && attempt(job));
    const failure = ours.failure ?? peer?.failure;
    const judged = goals.map((goal) => (failure ? { found: 'failed', met: false } : judgeGoal(goal, ours, peer)));
    goals.forEach(({ target }, index) => target && targets.push([title, target, outcome(judged[index].met)]));
    return [
      title,
      ours.failure ?? describe(ours),
      peer ? `${jobs.peer.name}: ${peer.failure ?? describe(peer)}` : absent,
      [...new Set(judged.map(({ found }) => found))].join('; '),
    ];
  };
  const figures = table(['Work', 'lockproof', 'Compared with', 'Result'], rows.map(cells));
  return `${figures}\n\n## Targets\n\n${table(['Work', 'Target', 'Outcome'], targets)}`;
}

function outcome(met) {
  if (met === null) return 'undecided';
  return met ? 'met' : '**missed**';
}
