import { Misprediction } from '../analysis/guesses.js';
import { Entry } from './encoding.js';
import { Equivariance } from './equivariance.js';
import type { Normaliser } from './successors.js';
import { Interner } from './interner.js';
import type { Layout } from './layout.js';
import { Memo } from './memo.js';
import { Ranking } from './ranking.js';
import { isAmong } from './shape.js';
import type { ThreadTables } from './tables.js';
import type { Template, Templates } from './templates.js';

const THREAD_BITS = 5;

/** A shared cell, ready to be renamed. A value's code is the thread that it names, or a larger number if it names none. */
interface Column {
  /** The thread that it belongs to, or -1. */
  readonly owner: number;
  /** Each renamed thread's counterpart, or just the field itself. */
  readonly family: readonly number[];
  readonly codes: number[];
  readonly ordinals: number[];
}

/** Keeps one of the states that differ only in which thread has which name. */
export class Renaming implements Normaliser {
  private readonly proof: Equivariance;
  private readonly ranking: Ranking;
  private readonly slots: number;
  /** From a template to the ordinal of its local state. */
  private readonly locals = new Memo();
  private readonly indexed: number[];
  private readonly columns: Column[] = [];
  private readonly plainValues = new Interner<bigint>();
  private fields = new Int32Array(0);
  private renamed = new Int32Array(0);

  constructor(
    private readonly tables: ThreadTables,
    private readonly templates: Templates,
    private readonly clearable: number,
  ) {
    this.slots = tables.vocabulary.slots;
    this.proof = new Equivariance(tables, templates);
    this.ranking = new Ranking(this.slots, templates.identities.first);
    this.indexed = tables.starts.map(() => 0);
    const { facts, merge } = tables.model;
    for (const cell of facts.footprints?.uses.keys() ?? []) {
      if (merge === 'off' && facts.roleOf(cell) === 'private') tables.vocabulary.fieldOf(cell);
    }
    this.catchUp();
    this.fields = new Int32Array(this.slots + this.columns.length);
    this.renamed = new Int32Array(this.fields.length);
  }

  /** Numbers every renaming of what has been numbered, so that `normalise` never misses. */
  catchUp(): void {
    const { tables, indexed, slots } = this;
    const { vocabulary } = tables;
    this.proof.prove();
    const identity = Int32Array.from(vocabulary.threadAt);
    vocabulary.locals.forEach(({ items }, id) => {
      for (; indexed[id] < items.length; indexed[id]++) {
        const template = tables.templateAt(tables.numberOf(id, indexed[id]));
        this.locals.add([keyOf(template, identity), argumentOf(template, identity), indexed[id]]);
      }
    });
    for (let version = -1; version !== vocabulary.version;) {
      version = vocabulary.version;
      for (let index = 0; index < vocabulary.values.length; index++) this.indexValues(slots + index);
    }
    // A new cell would change the ranking, and the paths found so far could not be retraced.
    if (this.fields.length > 0 && this.fields.length < slots + this.columns.length) throw new Misprediction('renaming', 0);
  }

  normalise(layout: Layout, states: Int32Array, at: number, origins: Int32Array): boolean {
    const { tables, slots, columns, fields, renamed, locals } = this;
    layout.unpack(states, at, fields);
    const dead = this.rankThreads();
    const { ranks } = this.ranking;
    const { first } = this.templates.identities;
    for (let slot = 0; slot < slots; slot++) {
      const template = tables.templateAt(tables.numberOf(slot, fields[slot]));
      renamed[ranks[slot]] = locals.entries[locals.find(keyOf(template, ranks), argumentOf(template, ranks)) + Entry.Next];
      origins[ranks[slot]] = slot;
    }
    for (let index = 0; index < columns.length; index++) {
      const { owner, family, codes } = columns[index];
      const field = family[owner < 0 ? 0 : ranks[owner] - first];
      const code = codes[fields[slots + index]];
      renamed[field] = isAmong(dead, index) ? 0 : columns[field - slots].ordinals[code < slots ? ranks[code] : code];
    }
    layout.pack(renamed, states, at);
    return true;
  }

  /** Returns the cells that no thread can read any more, which have no say. */
  private rankThreads(): number {
    const { tables, slots, columns, fields, ranking } = this;
    const dead = this.clearable & ~tables.liveCells(fields);
    ranking.clear();
    for (let slot = 0; slot < slots; slot++) {
      const { pattern, threads } = tables.templateAt(tables.numberOf(slot, fields[slot]));
      ranking.paint(slot, ~pattern);
      for (let place = 1; place < threads.length; place++) ranking.link(slot, threads[place], -place);
    }
    for (let index = 0; index < columns.length; index++) {
      if (isAmong(dead, index)) continue;
      const { owner, family, codes } = columns[index];
      const code = codes[fields[slots + index]];
      const kind = family[0] << 16;
      if (code >= slots) {
        if (owner >= 0) ranking.paint(owner, kind + code);
      } else if (owner < 0 || owner === code) ranking.paint(code, kind);
      else ranking.link(owner, code, family[0]);
    }
    ranking.settle();
    return dead;
  }

  private indexValues(field: number): void {
    const { slots, plainValues } = this;
    const { vocabulary } = this.tables;
    const { identities } = this.templates;
    const cell = vocabulary.cellAt(field);
    const cells = identities.familyOf(cell);
    const names = identities.namesIn(cell) ?? [];
    const { family, codes, ordinals } = (this.columns[field - slots] ??= {
      owner: cells ? identities.first + cells.indexOf(cell) : -1,
      family: cells?.map((member) => vocabulary.fieldOf(member)) ?? [field],
      codes: [],
      ordinals: [],
    });
    const values = vocabulary.values[field - slots].items;
    while (codes.length < values.length) {
      const value = values[codes.length];
      const code = names.includes(value)
        ? identities.first + names.indexOf(value)
        : slots + (plainValues.find(value) ?? plainValues.add(value, value));
      ordinals[code] = codes.push(code) - 1;
      for (const member of family) for (const image of code < slots ? names : [value]) vocabulary.ordinalOf(member, image);
    }
  }
}

function keyOf({ pattern, threads }: Template, map: Int32Array): number {
  return (pattern << THREAD_BITS) | map[threads[0]];
}

function argumentOf({ threads }: Template, map: Int32Array): number {
  let packed = 0;
  for (let place = 1; place < threads.length; place++) packed = (packed << THREAD_BITS) | map[threads[place]];
  return packed;
}
