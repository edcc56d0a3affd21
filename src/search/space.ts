import { Expander } from './expander.js';
import { GapNarrowing } from './gaps.js';
import { Layout } from './layout.js';
import type { Model } from './model.js';
import { Renaming } from './renaming.js';
import { type Shape, shapeOf } from './shape.js';
import { CounterShift } from './shift.js';
import { StateStore } from './store.js';
import type { Normaliser } from './successors.js';
import { ThreadTables } from './tables.js';

/** A state unpacked: one ordinal for each field. Fields that it lacks hold 0. */
export type Fields = Int32Array;

/** A transition with all that is needed to retrace it. */
export interface Move {
  readonly label: number;
  /** The offset of its `Entry`. */
  readonly entry: number;
  /** How it reorders the slots, by the expander's numbering. */
  readonly permutation: number;
  readonly target: Fields;
}

/** One model's states, as far as they have been explored. State 0 is the start. */
export class Space {
  readonly tables: ThreadTables;
  readonly shape: Shape;
  readonly store: StateStore;
  readonly expander: Expander;
  private readonly renaming: Renaming | null;
  private readonly normalisers: readonly Normaliser[];
  /** Leaves no move out, and keeps its own batch. */
  private readonly retracer: Expander;
  private fittedSizes: readonly number[];

  constructor(readonly model: Model) {
    const tables = (this.tables = new ThreadTables(model));
    this.shape = shapeOf(tables);
    const shifts = [
      ...model.facts.counters.map((counter) => new CounterShift(tables, counter, this.shape.clearable)),
      ...model.facts.gaps.map((line) => new GapNarrowing(tables, line)),
    ];
    this.renaming = tables.templates && new Renaming(tables, tables.templates, this.shape.clearable);
    this.normalisers = this.renaming ? [...shifts, this.renaming] : shifts;
    this.fittedSizes = tables.vocabulary.sizes();
    const layout = Layout.fitting(this.fittedSizes);
    this.store = new StateStore(layout);
    this.expander = new Expander(this.shape, tables, layout, this.normalisers);
    this.retracer = new Expander(
      { ...this.shape, partialOrder: false, everyMove: true },
      tables,
      layout,
      this.normalisers,
      this.expander.permutations,
    );
    const { batch } = this.expander;
    layout.pack(
      Int32Array.from(tables.vocabulary.groupAt, (group) => tables.starts[group].ordinal),
      batch.states,
      0,
    );
    batch.size = 1;
    this.store.addAll(batch);
    batch.size = 0;
  }

  get bytes(): number {
    return this.store.bytes + this.tables.bytes;
  }

  /** After a miss, and with the batch stored: learns what was lacking, and makes room for the ordinals that this added. */
  widen(): void {
    for (const { lookup } of [this.expander, this.retracer]) {
      const { lacking } = lookup;
      lookup.lacking = null;
      if (lacking && this.tables.memo.find(...lacking) === 0) this.tables.learn(...lacking);
    }
    this.renaming?.catchUp();
    const sizes = this.tables.vocabulary.sizes();
    if (!this.store.layout.holds(sizes)) this.refit();
  }

  /** Repacks the states to suit what has been growing. That is cheap while they are few, and spares doing it later. */
  refit(): void {
    const sizes = this.tables.vocabulary.sizes();
    this.store.repack(Layout.fitting(sizes, this.fittedSizes));
    this.fittedSizes = sizes;
    this.expander.useLayout(this.store.layout);
    this.retracer.useLayout(this.store.layout);
  }

  /** Stores the state's successors, and leaves them in the expander's batch. */
  expandOne(index: number): void {
    const { expander, store } = this;
    expander.batch.size = 0;
    while (expander.expand(store.states, index, index + 1) === index) this.widen();
    store.addAll(expander.batch);
  }

  /** Every move from the state, with no partial-order reduction. */
  movesFrom(fields: Fields): Move[] {
    const { retracer, store } = this;
    for (let complete = false; !complete;) {
      this.widen();
      const packed = new Int32Array(store.layout.width);
      store.layout.pack(fields, packed, 0);
      retracer.batch.size = 0;
      complete = retracer.expand(packed, 0, 1) === 1;
    }
    const { batch } = retracer;
    return Array.from({ length: batch.size }, (_, item) => ({
      label: batch.labels[item],
      entry: batch.entries[item],
      permutation: batch.permutations[item],
      target: store.layout.unpack(batch.states, item * store.layout.width),
    }));
  }

  /** The states from the start to this one, along the edges that first found each. */
  pathTo(index: number): Fields[] {
    const path = [this.store.fieldsOf(index)];
    for (let at = index; at !== 0;) path.push(this.store.fieldsOf((at = this.store.parents[at])));
    return path.reverse();
  }
}

export function sameFields(a: Fields, b: Fields): boolean {
  return (a.length < b.length ? b : a).every((_, field) => (a[field] ?? 0) === (b[field] ?? 0));
}
