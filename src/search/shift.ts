import { type Counter, shiftThread, shiftValue, slotsHeld } from '../analysis/counters.js';
import type { Normaliser } from './successors.js';
import type { Layout } from './layout.js';
import { isAmong } from './shape.js';
import type { ThreadTables } from './tables.js';

/** Keeps one of the states that differ only by a common shift of a counter: the one whose anchor cell holds 0. */
export class CounterShift implements Normaliser {
  private readonly fields: readonly number[];
  /** By the anchor's ordinal, then by field, then by the field's ordinal: its ordinal after the shift. */
  private readonly shifted: Map<number, number>[][] = [];

  constructor(
    private readonly tables: ThreadTables,
    private readonly counter: Counter,
    private readonly clearable: number,
  ) {
    const { vocabulary } = tables;
    this.fields = [...counter.cells.map((cell) => vocabulary.fieldOf(cell)), ...vocabulary.threadAt.keys()];
  }

  normalise(layout: Layout, states: Int32Array, at: number): boolean {
    const { vocabulary } = this.tables;
    const anchor = layout.get(states, at, this.fields[0]);
    const amount = vocabulary.valueAt(this.fields[0], anchor);
    if (amount === 0n) return true;
    const { version } = vocabulary;
    const known = (this.shifted[anchor] ??= this.fields.map(() => new Map()));
    const ordinals = layout.unpack(states, at);
    const dead = this.clearable & ~this.tables.liveCells(ordinals);
    for (const [index, field] of this.fields.entries()) {
      if (isAmong(dead, field - vocabulary.slots)) continue;
      const ordinal = ordinals[field];
      const shifted = known[index].get(ordinal) ?? this.shift(field, ordinal, amount);
      known[index].set(ordinal, shifted);
      if (vocabulary.version !== version) return false;
      layout.set(states, at, field, shifted);
    }
    return true;
  }

  private shift(field: number, ordinal: number, amount: bigint): number {
    const { vocabulary, model } = this.tables;
    if (field >= vocabulary.slots)
      return vocabulary.ordinalOf(field, shiftValue(this.counter, vocabulary.valueAt(field, ordinal), amount));
    const local = vocabulary.localAt(field, ordinal);
    const thread = shiftThread(model.facts.machine.program, this.counter, local.thread, amount);
    const { facts } = model;
    const id = vocabulary.threadAt[field];
    const own = new Map(local.own);
    for (const cell of slotsHeld(facts.machine, this.counter, id, local.thread)) {
      const value = (own.get(cell) ?? facts.initialValue(cell)) - amount;
      if (value !== facts.initialValue(cell) && facts.futureOf(id, thread).live & facts.bitOf(cell)) own.set(cell, value);
      else own.delete(cell);
    }
    return this.tables.ordinalOf(vocabulary.groupAt[field], { ...local, thread, own });
  }
}
