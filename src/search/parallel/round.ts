import { BATCH_SIZE } from '../batch.js';
import type { Expander } from '../expander.js';
import { type StateStore, UNUSED } from '../store.js';
import type { Report, Round } from './protocol.js';

/** One thread's part in a round. The main thread and the workers all do the same. */
export function playRound(store: StateStore, expander: Expander, { task, cursor, end, piece, room, interest }: Round): Report {
  const report: Report = { expanded: 0, transitions: 0, referred: [] };
  store.special = expander.special = true;
  store.contend(() => {
    while (Atomics.load(store.taken, 0) < room) {
      const from = Atomics.add(cursor, 0, piece);
      const to = Math.min(from + piece, end);
      if (from >= end) return;
      if (task === 'clear') store.clearSlots(from, to);
      else if (task === 'index') store.indexStates(from, to);
      else expandPiece(store, expander, { from, to, interest }, report);
    }
  });
  return report;
}

function expandPiece(
  store: StateStore,
  expander: Expander,
  piece: Record<'from' | 'to' | 'interest', number>,
  report: Report,
): void {
  const { from, to, interest } = piece;
  const { states, parents } = store;
  const { batch } = expander;
  for (let index = from, end = from; index < to;) {
    for (batch.size = 0; index < to && batch.size < BATCH_SIZE;) {
      while (end < to && parents[end] !== UNUSED) end++;
      if (index === end) {
        index = ++end;
        continue;
      }
      const stopped = expander.expand(states, index, end, interest);
      const referred = expander.missed ? stopped : expander.shows & interest ? stopped - 1 : -1;
      report.expanded += (referred < 0 ? stopped : referred) - index;
      index = referred < 0 ? stopped : referred + 1;
      if (referred < 0) continue;
      batch.dropChildrenFrom(referred);
      report.referred.push(referred);
    }
    report.transitions += batch.size;
    store.addAll(batch);
  }
}
