import { type Batch, BATCH_SIZE } from './batch.js';
import { fieldAt, type Layout, setFieldAt } from './layout.js';
import type { Lookup } from './lookup.js';
import type { Shape } from './shape.js';
import { fixedArray } from './specialise.js';
import { countBits } from './stubborn.js';

/** All that the hot loops read, side by side and never changed, so that they can be specialised to it. */
export interface LoopParts extends Shape {
  readonly layout: Layout;
  readonly slots: number;
  readonly width: number;
  readonly places: Int32Array;
  readonly lookup: Lookup;
  readonly infos: Int32Array;
  readonly entries: Int32Array;
  readonly batch: Batch;
  readonly batchSize: number;
  /** The batch's columns. */
  readonly made: Int32Array;
  readonly parents: Int32Array;
  readonly labels: Int32Array;
  readonly taken: Int32Array;
  readonly needed: Int32Array;
  /** By slot, for the state at hand: the offsets of its `Info` and of its next `Entry`, and room for a mask. */
  readonly records: Int32Array;
  readonly moves: Int32Array;
  readonly conflicts: Int32Array;
  readonly fieldAt: typeof fieldAt;
  readonly setFieldAt: typeof setFieldAt;
  readonly countBits: typeof countBits;
}

export function gatherParts(shape: Shape, layout: Layout, lookup: Lookup, batch: Batch): LoopParts {
  const { groupBits, sorted, clearable, seenAtEnd, partialOrder, everyMove, links, oneCpu, fanOut } = shape;
  const slots = shape.groupAt.length;
  return {
    groupAt: fixedArray(shape.groupAt),
    groupBits,
    sorted,
    clearable,
    seenAtEnd,
    partialOrder,
    everyMove,
    links,
    oneCpu,
    fanOut,
    layout,
    slots,
    width: layout.width,
    places: fixedArray(layout.places),
    lookup,
    infos: lookup.tables.infos,
    entries: lookup.tables.memo.entries,
    batch,
    batchSize: BATCH_SIZE,
    made: batch.states,
    parents: batch.parents,
    labels: batch.labels,
    taken: batch.entries,
    needed: batch.needed,
    records: fixedArray(slots),
    moves: fixedArray(slots),
    conflicts: fixedArray(slots),
    fieldAt,
    setFieldAt,
    countBits,
  };
}
