import type { CountedLoop } from '../analysis/counted-loops.js';
import { assignedBy, flowOf, placeOf } from '../analysis/flow.js';
import { hasStacks } from '../machine/machine.js';
import { type Instruction, instructionAt, type Program } from '../program/program.js';
import { lineName } from '../program/source-map.js';
import type { FreeCheck } from './long-loops-free.js';
import { PROPERTIES, type PropertyName } from './options.js';
import type { Task } from './prepare.js';
import type { CheckResult, PropertyResult, Race } from './result.js';
import { hasAnswers, overallVerdict } from './verdicts.js';

export function isFirst({ options, verdict }: CheckResult): boolean {
  return options.first === true && verdict === 'violated';
}

/** Whether a longer search could add nothing. The real program has no race that the freed one lacks. */
export function isDecided(result: CheckResult, free: CheckResult): boolean {
  return hasAnswers(result) && listsAlike(result, free, ({ variable, lines }) => `${variable} ${lines}`);
}

/** Whether the real program, if it races, has shown all the races of the freed one, as far as `describe` tells them apart. */
export function listsAlike(real: CheckResult, free: CheckResult, describe: (race: Race) => string): boolean {
  const [shown, possible] = [real, free].map(({ properties }) => properties['data-race']?.races?.map(describe).sort().join());
  return !shown || (free.stopped === null && shown === possible);
}

/** One result from the check with free loops and that of the real program, if there was one. */
export function combine(task: Task, { result: free, settled, loops }: FreeCheck, real: CheckResult | null): CheckResult {
  const base = real ?? free;
  const names = [...new Set([...task.properties, ...(Object.keys(real?.properties ?? {}) as PropertyName[])])];
  const isFreeVerdict = (name: PropertyName): boolean =>
    settled.has(name) && (real?.properties[name]?.verdict ?? 'inconclusive') === 'inconclusive';
  const proved = names.filter(isFreeVerdict);
  if (real && proved.length === 0 && !isDecided(real, free)) return real;
  const properties = Object.fromEntries(
    PROPERTIES.filter((name) => names.includes(name)).map((name) => [
      name,
      (isFreeVerdict(name) ? free : base).properties[name] as PropertyResult,
    ]),
  );
  const decided = isDecided({ ...base, properties }, free);
  const { program } = task.machine;
  const description = `${nameLoops(program, loops)} ${loops.length > 1 ? 'were' : 'was'} left free to end after any lap`;
  const isRealProof = names.some((name) => !proved.includes(name) && properties[name].verdict === 'holds');
  const subject = isRealProof ? `the verdict on ${proved.map((name) => name.replace('-', ' ')).join(', ')}` : 'what is marked ok';
  const proviso = hasStacks(program) ? '' : ', if counters, bounds and totals are initialised';
  const coverage = [
    `T${description.slice(1)}, so ${subject} holds for any number of laps${proviso}.`,
    ...(free.assumptions ?? []),
  ];
  const used = proved.length > 0 ? [...free.abstractions, { reduction: 'long-loops' as const, description }] : [];
  return {
    ...base,
    verdict: overallVerdict(properties, decided),
    machine: real?.machine ?? { ...free.machine, program, freeBranches: undefined },
    options: task.options,
    properties,
    states: free.states + (real?.states ?? 0),
    transitions: free.transitions + (real?.transitions ?? 0),
    stopped: decided ? null : base.stopped,
    bufferBoundReached: base.bufferBoundReached || (proved.length > 0 && free.bufferBoundReached),
    abstractions: [
      ...used,
      ...(real?.abstractions ?? []).filter(({ reduction }) => !used.some((one) => one.reduction === reduction)),
    ],
    assumptions: [...new Set([...(proved.length > 0 ? coverage : []), ...(isRealProof ? (base.assumptions ?? []) : [])])],
  };
}

function nameLoops(program: Program, loops: readonly CountedLoop[]): string {
  const lines = [...new Set(loops.map(({ branch }) => lineName(program, instructionAt(program, branch) as Instruction)))];
  return lines.length > 1 ? `the loops at ${lines.slice(0, -1).join(', ')} and ${lines.at(-1)}` : `the loop at ${lines[0]}`;
}

/** Names the longest of the loops, and what sets its length. */
export function adviceFor(
  program: Program,
  loops: readonly CountedLoop[],
  lapsOf: (loop: CountedLoop) => number,
): string | undefined {
  const [loop] = loops.toSorted((a, b) => lapsOf(b) - lapsOf(a));
  if (!loop) return undefined;
  const isGiven = (register: number): boolean =>
    program.instructions.every((one) => loop.body.has(one.address) || !(assignedBy(flowOf(one)) & placeOf(register)));
  const given = loop.bound.kind === 'register' ? loop.bound.register : loop.stride < 0n ? loop.counter : null;
  const name = given !== null && isGiven(given) ? program.source.registerNames[given] : null;
  const hint = program.source.boundHints?.get(loop.branch) ?? (name ? `-a ${name}=…` : null);
  const place = lineName(program, instructionAt(program, loop.branch) as Instruction);
  return `the loop at ${place} makes ${lapsOf(loop).toLocaleString('en')} laps, so shorten it ${hint ? `with ${hint}` : 'by lowering its bound'}`;
}
