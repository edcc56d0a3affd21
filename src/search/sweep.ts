import { BATCH_SIZE } from './batch.js';
import { type Budget, type Stop, stopFor } from './budget.js';
import type { Exploration, Visitor } from './exploration.js';
import type { Space } from './space.js';

const STATES_BETWEEN_CHECKS = 2048;
const STATES_BEFORE_TUNING = 20_000;
const STATES_BEFORE_SPECIALISING = 200_000;
/** A search on facts that are out of date goes on for a while, since it then meets more of what they lack. */
const REVIEWS = { states: 1000, growth: 1.5 };
/** Partial-order reduction has to leave out this share of the moves to repay its cost. */
const WORTHWHILE_SHARE = 0.15;

/** Breadth-first search in one thread. */
export class Sweep {
  /** The states before this one have been expanded. */
  private next = 0;
  private transitions = 0;
  private stop: Stop | null = null;
  private tuned = false;
  private nextReview = REVIEWS.states;

  constructor(
    private readonly space: Space,
    private readonly visitor: Visitor,
  ) {}

  get sofar(): Exploration {
    return { states: this.next, transitions: this.transitions, stop: this.stop };
  }

  /** Goes on until this many states are waiting to be expanded, with no graph to record. False if the search ended first. */
  async run(budget: Budget, queue: number): Promise<boolean> {
    const { space, visitor } = this;
    try {
      while (!this.stop && this.next < space.store.size && !visitor.satisfied) {
        if (space.store.size - this.next >= queue && !visitor.graph) return true;
        if (this.next >= this.nextReview) {
          space.model.facts.review();
          this.nextReview = REVIEWS.growth * this.next + REVIEWS.states;
        }
        const bytes = space.bytes + (visitor.graph?.bytes ?? 0);
        if (budget.pauseDue) await budget.pause('exploring', this.next, bytes);
        this.stop = (await visitor.review?.(this.next)) ?? null;
        if (this.stop || visitor.satisfied) break;
        this.stop = budget.exceeded(this.next, bytes, space.tables);
        if (!this.stop) this.advance(Math.min(budget.maxStates, this.next + Math.min(queue, STATES_BETWEEN_CHECKS)));
      }
    } catch (error) {
      this.stop = stopFor(error);
    }
    return false;
  }

  /** Fits the search, once, to what it has seen so far. */
  tune(): void {
    const { expander } = this.space;
    if (this.tuned) return;
    this.tuned = true;
    this.space.refit();
    if (expander.postponed < WORTHWHILE_SHARE * this.transitions) expander.partialOrder = false;
  }

  /** Expands states up to `end`, or up to the first miss. */
  private advance(end: number): void {
    const { space, visitor } = this;
    const { graph } = visitor;
    const { store, expander } = space;
    const { batch } = expander;
    if (!graph) expander.everyMove = false;
    let complete = true;
    while (complete && this.next < Math.min(end, store.size) && !visitor.satisfied) {
      batch.size = 0;
      try {
        complete = this.fill(Math.min(end, store.size));
      } finally {
        // Even after an error, the states that count as expanded must have their edges.
        store.addAll(batch);
        graph?.addEdges(batch, this.next);
        this.transitions += batch.size;
      }
    }
    if (!complete) space.widen();
    if (this.next >= STATES_BEFORE_TUNING) this.tune();
    if (this.next >= STATES_BEFORE_SPECIALISING) store.special = expander.special = true;
  }

  private fill(end: number): boolean {
    const { visitor } = this;
    const { store, expander } = this.space;
    const { batch } = expander;
    while (this.next < end && batch.size < BATCH_SIZE) {
      const { interest } = visitor;
      try {
        this.next = expander.expand(store.states, this.next, end, interest, visitor.graph);
      } finally {
        batch.dropChildrenFrom(this.next);
      }
      if (expander.missed) return false;
      if (expander.shows & interest) visitor.visit(this.next - 1, expander.shows, store.fieldsOf(this.next - 1));
    }
    return true;
  }
}
