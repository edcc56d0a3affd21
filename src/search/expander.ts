import { Batch, BATCH_SIZE } from './batch.js';
import type { Layout } from './layout.js';
import { Lookup, type Tables } from './lookup.js';
import { gatherParts, type LoopParts } from './loop-parts.js';
import { type Expansion, makeMovePicker, type MovePicker, type Recorder } from './moves.js';
import { Permutations } from './permutations.js';
import type { Shape } from './shape.js';
import { type LoopMaker, specialise } from './specialise.js';
import { makeStubbornSets } from './stubborn.js';
import { makeSuccessors, type Normaliser, type Successors } from './successors.js';

interface Loops {
  readonly parts: LoopParts;
  readonly special: boolean;
  readonly pickMoves: MovePicker;
  readonly makeStates: Successors;
}

/** The successors of packed states, from the tables alone. */
export class Expander implements Expansion {
  shows = 0;
  able = 0;
  unfinished = 0;
  waiting = 0;
  missed = false;
  postponed = 0;
  batch: Batch;
  partialOrder: boolean;
  everyMove: boolean;
  /** Whether the search is long enough to repay specialised loops. */
  special = false;
  readonly lookup: Lookup;
  private loops: Loops | null = null;

  constructor(
    private readonly shape: Shape,
    private readonly tables: Tables,
    private layout: Layout,
    private readonly normalisers: readonly Normaliser[] = [],
    readonly permutations = new Permutations(shape.groupAt.length),
  ) {
    this.partialOrder = shape.partialOrder;
    this.everyMove = shape.everyMove;
    this.batch = new Batch(layout.width, BATCH_SIZE + shape.fanOut);
    this.lookup = new Lookup(tables);
  }

  /** Empties the batch. */
  useLayout(layout: Layout): void {
    this.layout = layout;
    this.batch = new Batch(layout.width, BATCH_SIZE + this.shape.fanOut);
  }

  /**
   * Adds the successors of a range of states to the batch, and returns the first state that it has not expanded. It stops once
   * the batch is full, after a state that shows something of `interest`, and before one on which it has `missed`.
   */
  expand(states: Int32Array, from: number, to: number, interest = 0, recorder: Recorder | null = null): number {
    const { batch } = this;
    const { pickMoves, makeStates } = this.currentLoops();
    const first = batch.size;
    let next = pickMoves(states, from, to, interest, recorder);
    const made = makeStates(states, first);
    if (made < batch.size) [next, this.missed] = [batch.parents[made], true];
    if (this.missed) batch.dropChildrenFrom(next, first);
    return next;
  }

  private currentLoops(): Loops {
    const { loops, special, layout, tables, partialOrder, everyMove, normalisers, permutations } = this;
    if (loops?.special === special) {
      const { parts } = loops;
      const sameTables = parts.infos === tables.infos && parts.entries === tables.memo.entries;
      if (sameTables && parts.layout === layout && parts.partialOrder === partialOrder && parts.everyMove === everyMove)
        return loops;
    }
    const parts = gatherParts({ ...this.shape, partialOrder, everyMove }, layout, this.lookup, this.batch);
    const build = <Parts, Loop>(make: LoopMaker<Parts, Loop>, given: Parts): Loop =>
      special ? specialise(make, given) : make(given);
    return (this.loops = {
      parts,
      special,
      pickMoves: build(makeMovePicker, { parts, chooseThreads: build(makeStubbornSets, parts), found: this }),
      makeStates: build(makeSuccessors, { parts, normalisers, permutations }),
    });
  }
}
