import { type Budget, type Stop, stopFor } from '../budget.js';
import { inSharedMemory } from '../columns.js';
import { Entry, Info } from '../encoding.js';
import type { Exploration, Visitor } from '../exploration.js';
import type { Space } from '../space.js';
import { BLOCK_SIZE, type StateStore, UNUSED } from '../store.js';
import type { News, Reply, Report, Round, WorkerLine } from './protocol.js';
import { playRound } from './round.js';

const STATES_PER_ROUND = 1 << 17;
/** A search is expected to go on for this many times the length of its queue. */
const LEVELS_FORESEEN = 16;
/** Large pieces keep a thread's duplicates to itself, but the store needs room for all that a piece might add. */
const PIECE = { fewestStates: 512, mostStates: 4096, successors: 300_000 };
const PATIENCE_MS = 50;

/**
 * Workers have the memoised steps but not the machine. So they cannot shift counters or rename threads, and would have
 * to refer every state to the main thread for an expression to be judged.
 */
export function suitsWorkers({ model: { facts, identities } }: Space): boolean {
  const { cells, threads } = facts.observed.always;
  return facts.counters.length + facts.gaps.length === 0 && identities === null && cells.size + threads.size === 0;
}

/** Leads the workers through the rest of a search on one store in shared memory, and works beside them. */
export class Coordinator {
  private readonly cursor = inSharedMemory(new Int32Array(1), 1, 0);
  /** What each part of the news stood for when it was last sent. */
  private readonly told = new Map<keyof News, readonly unknown[]>();
  /** The most states that can be added after the last piece of a round has begun. */
  private readonly overshoot: number;
  private readonly pieces: Record<Round['task'], number>;

  constructor(
    private readonly space: Space,
    private readonly lines: readonly WorkerLine[],
    private readonly budget: Budget,
    /** With fewer states than this to expand, a round is not worth its cost and the main thread works alone. */
    private readonly smallestRound: number,
  ) {
    const { fanOut } = space.shape;
    const expand = Math.min(Math.max(Math.floor(PIECE.successors / fanOut), PIECE.fewestStates), PIECE.mostStates);
    this.pieces = { clear: 1 << 18, index: 1 << 13, expand };
    this.overshoot = (lines.length + 1) * (expand * fanOut + BLOCK_SIZE);
  }

  /** False if some worker failed to start. */
  async assemble(): Promise<boolean> {
    return await this.replies().then(
      () => true,
      () => false,
    );
  }

  /** `sofar.states` have been expanded, and they are the store's first. */
  async finishSearch(visitor: Visitor, sofar: Exploration): Promise<Exploration> {
    const { space, budget } = this;
    const { store, expander } = space;
    let { states, transitions } = sofar;
    let stop: Stop | null = null;
    store.moveToSharedMemory();
    try {
      for (let next = states; next < store.size && !visitor.satisfied;) {
        if (budget.pauseDue) await budget.pause('exploring', states, space.bytes);
        space.model.facts.review();
        stop = (await visitor.review?.(states)) ?? null;
        if (stop || visitor.satisfied) break;
        stop = budget.exceeded(states, space.bytes, space.tables);
        if (stop) break;
        const end = Math.min(store.size, next + Math.min(STATES_PER_ROUND, budget.maxStates - states));
        const alone = end - next < this.smallestRound;
        const reports = alone ? [referAll(store, next, end)] : await this.expand(next, end, visitor.interest);
        next = alone ? end : Math.min(end, this.cursor[0]);
        for (const report of reports) {
          states += report.expanded;
          transitions += report.transitions;
        }
        for (const index of reports.flatMap(({ referred }) => referred)) {
          space.expandOne(index);
          states++;
          transitions += expander.batch.size;
          if (expander.shows & visitor.interest) visitor.visit(index, expander.shows, store.fieldsOf(index));
        }
      }
    } catch (error) {
      stop = stopFor(error);
    }
    return { states, transitions, stop };
  }

  private async expand(from: number, end: number, interest: number): Promise<Report[]> {
    const { store } = this.space;
    if (store.makeRoom(store.size + this.overshoot + BLOCK_SIZE, store.size + LEVELS_FORESEEN * (store.size - from))) {
      await this.play(0, { task: 'clear', end: store.mask + 1, room: Infinity, interest });
      await this.play(0, { task: 'index', end: store.size, room: Infinity, interest });
    }
    return await this.play(from, { task: 'expand', end, room: store.capacity - this.overshoot, interest });
  }

  private async play(from: number, work: Omit<Round, 'cursor' | 'piece'>): Promise<Report[]> {
    const { space, cursor } = this;
    const { store, expander } = space;
    cursor[0] = from;
    store.taken[0] = store.size;
    const order = { round: { ...work, cursor, piece: this.pieces[work.task] }, news: this.news() };
    for (const line of this.lines) line.send(order);
    const reports = [playRound(store, expander, order.round), ...((await this.replies()) as Report[])];
    store.size = store.taken[0];
    return reports;
  }

  private news(): News {
    const { shape, store, expander, tables } = this.space;
    const { states, parents, table, mask, taken, layout } = store;
    const { infos, memo, vocabulary, groupBits } = tables;
    const changed = (part: keyof News, ...signs: unknown[]): true | undefined => {
      const before = this.told.get(part);
      this.told.set(part, signs);
      return !before || signs.some((sign, index) => sign !== before[index]) || undefined;
    };
    const locals = Math.max(...vocabulary.locals.map(({ items }) => items.length)) << groupBits;
    return {
      shape: changed('shape') && { ...shape, partialOrder: expander.partialOrder, everyMove: expander.everyMove },
      layout: changed('layout', layout) && layout,
      memory: changed('memory', states, parents, table, mask) && { states, parents, table, mask, taken },
      tables: changed('tables', memo.size) && {
        infos: infos.slice(0, locals * Info.Size),
        entries: memo.entries.slice(0, (memo.size + 1) * Entry.Size),
        index: memo.index,
      },
    };
  }

  private async replies(): Promise<Reply[]> {
    const replies: Reply[] = [];
    for (const line of this.lines) {
      let reply = line.receive(PATIENCE_MS);
      for (; reply === undefined; reply = line.receive(PATIENCE_MS)) {
        if (line.failure) throw line.failure;
        await new Promise((resume) => setTimeout(resume));
      }
      replies.push(reply);
    }
    return replies;
  }
}

function referAll({ parents }: StateStore, from: number, end: number): Report {
  const indexes = Array.from({ length: end - from }, (_, offset) => from + offset);
  return { expanded: 0, transitions: 0, referred: indexes.filter((index) => parents[index] !== UNUSED) };
}
