import { mayWrite, SCHEDULER } from '../analysis/futures.js';
import { flushableAddresses } from '../machine/buffer.js';
import { endsRun } from '../machine/endings.js';
import { isInside } from '../machine/machine.js';
import { pendingAccess, type PendingAccess } from '../machine/races.js';
import { holdsCpu } from '../machine/thread.js';
import { isUnborn } from '../machine/typed/threads.js';
import { Info, Is, MASKED_CELLS } from './encoding.js';
import type { Local, LocalStepper } from './local-step.js';
import type { runTransition } from './transition.js';
import type { Vocabulary } from './vocabulary.js';

const EXACT_BITS = BigInt(MASKED_CELLS + 1);

/** The `Info` record of a local state, given a probe of its next transition. */
export function describeLocal(
  stepper: LocalStepper,
  vocabulary: Vocabulary,
  { thread, phase }: Local,
  probe: ReturnType<typeof runTransition>,
): Int32Array {
  const { facts } = stepper.model;
  const step = probe.kind === 'executed' ? probe.global : null;
  const asleep = thread.status === 'asleep';
  const coordinates = asleep || (step?.coordinates ?? false);
  // Even a store that is only buffered must not go first and so hide a race.
  const races = racingAccess(stepper, probe) !== null;
  const cell = asleep
    ? thread.futex
    : step && (coordinates || step.readsShared || step.writesShared || races)
      ? step.effect.address
      : null;
  const flags: [boolean, Is][] = [
    [probe.kind === 'executed' && !probe.spurious, Is.Able],
    [probe.kind === 'executed' && probe.spurious, Is.Restless],
    [step?.readsShared ?? false, Is.Reading],
    [thread.buffer.length > 0 && stepper.isUnseen(thread.buffer[0]), Is.Hiding],
    [isInside(facts.machine, thread), Is.Inside],
    [thread.status === 'halted', Is.Halted],
    [probe.kind === 'fault' || stepper.failsOwnAssertion(thread), Is.Faulty],
    [stepper.standsAtWatchedAssertion(thread), Is.Watched],
    [endsRun(facts.machine, probe), Is.Ending],
    [isUnborn(facts.machine, thread), Is.Unborn],
    [races, Is.Racing],
    [thread.buffer.length > 0, Is.Flushing],
    [thread.link !== null, Is.Linked],
    [holdsCpu(thread), Is.HoldingCpu],
    [phase === 'waits', Is.Waiting],
  ];
  const shared = (2n << BigInt(facts.sharedCells.length)) - 1n;
  const future = facts.futureOf(stepper.id, thread);
  const info = new Int32Array(Info.Size);
  info[Info.Flags] = flags.reduce((all, [holds, flag]) => (holds ? all | flag : all), 0);
  info[Info.Field] = cell === null ? -1 : vocabulary.fieldOf(cell);
  info[Info.Futex] = thread.futex === null ? -1 : vocabulary.fieldOf(thread.futex);
  const bitsOf = (cells: readonly number[]): bigint => cells.reduce((all, one) => all | facts.bitOf(one), 0n) & shared;
  const flushable = flushableAddresses(facts.machine, thread);
  const alone = cell !== null && step && !coordinates && facts.footprints?.conflicts?.goesAlone(stepper.id, step.before, cell);
  const access = cell === null ? (coordinates ? SCHEDULER : 0n) : alone ? 0n : bitsOf([cell]);
  const writes = coordinates || (step !== null && mayWrite(step.instruction));
  info[Info.Access] = toMask(access | bitsOf(flushable));
  info[Info.Writes] = toMask((writes ? access : 0n) | bitsOf(flushable));
  info[Info.FutureReads] = toMask(future.reads & shared);
  info[Info.FutureWrites] = toMask((future.writes & shared) | bitsOf(thread.buffer.map(({ address }) => address)));
  info[Info.LiveCells] = toMask(future.live & shared);
  info[Info.Overwrites] = ~toMask(future.spared & shared);
  info[Info.Flushes] = flushable.length;
  return info;
}

export function racingAccess(
  { model: { facts }, id }: LocalStepper,
  probe: ReturnType<typeof runTransition>,
): PendingAccess | null {
  const step = probe.kind === 'executed' ? probe.global : null;
  if (!step || step.effect.address === null || !facts.mayRace(step.effect.address)) return null;
  return pendingAccess(facts.machine, id, step.before);
}

function toMask(cells: bigint): number {
  return Number(BigInt.asUintN(MASKED_CELLS + 1, cells)) | (cells >> EXACT_BITS ? 1 << (MASKED_CELLS + 1) : 0);
}
