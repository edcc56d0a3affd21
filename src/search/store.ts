import type { Batch } from './batch.js';
import { inSharedMemory, withRoom } from './columns.js';
import { type Cursor, hashState, makeInsertion } from './insertion.js';
import type { Layout } from './layout.js';
import { specialise } from './specialise.js';

const MAX_LOAD = 0.65;
/** The table grows fourfold up to this size, since rebuilding it costs more than its memory, and then twofold. */
const ROOMY_SLOTS = 1 << 24;
const REBUILD_BATCH = 256;
/** Every worker waits while a column is copied, so shared ones start with room to grow this many times. */
const SHARED_HEADROOM = 40;
/** Threads that share a store take indexes from it this many at a time. */
export const BLOCK_SIZE = 1024;
/** In place of a parent: an index that a thread took and did not use. */
export const UNUSED = -1;

/** The arrays of a store in shared memory, for another thread's store to adopt. */
export interface StoreMemory {
  readonly states: Int32Array;
  readonly parents: Int32Array;
  readonly table: Int32Array;
  readonly mask: number;
  /** One number: how many indexes have been taken. */
  readonly taken: Int32Array;
}

/**
 * The set of packed states, in the order that they were found, which makes it the breadth-first queue too.
 * States are compared whole. A table slot holds an index plus one, and in its spare bits some of the hash, so that a
 * probe seldom reads a state that is not the one it wants.
 */
export class StateStore implements StoreMemory, Cursor {
  /** While threads share the store, this is the next index of this thread's block. */
  size = 0;
  states: Int32Array = new Int32Array(1024);
  /** What each state was first reached from. */
  parents: Int32Array = new Int32Array(512);
  table: Int32Array = new Int32Array(1024);
  mask = 1023;
  taken: Int32Array = new Int32Array(1);
  /** Whether other threads may be adding states. The store cannot grow meanwhile. */
  contended = false;
  blockEnd = -1;
  warmth = 0;
  /** Whether the search is long enough to repay a specialised loop. */
  special = false;
  private insertion: { readonly batch: Batch; readonly special: boolean; readonly insert: () => void } | null = null;

  constructor(public layout: Layout) {}

  get bytes(): number {
    return 4 * (this.size * (this.layout.width + 1) + this.mask + 1);
  }

  /** The states that it can hold without growing. */
  get capacity(): number {
    return Math.floor(Math.min((this.mask + 1) * MAX_LOAD, this.states.length / this.layout.width, this.parents.length));
  }

  /** Adds those of the batch that are new, and fills in its `targets`. */
  addAll(batch: Batch): void {
    if (!this.contended && this.makeRoom(this.size + batch.size)) this.rebuild();
    const { special } = this;
    if (this.insertion?.batch !== batch || this.insertion.special !== special) {
      const parts = { cursor: this, width: this.layout.width, batch, hash: hashState };
      this.insertion = { batch, special, insert: special ? specialise(makeInsertion, parts) : makeInsertion(parts) };
    }
    this.insertion.insert();
  }

  fieldsOf(index: number): Int32Array {
    return this.layout.unpack(this.states, index * this.layout.width);
  }

  /** Moves every state to a new layout. Indexes stay as they are. */
  repack(layout: Layout): void {
    const old = this.layout;
    const fields = new Int32Array(layout.bits.length);
    const states = (this.states = withRoom(this.states, this.size * layout.width));
    // In place: from the end if states get wider, so that none is overwritten before it is read.
    for (let done = 0; done < this.size; done++) {
      const index = layout.width > old.width ? this.size - 1 - done : done;
      layout.pack(old.unpack(states, index * old.width, fields), states, index * layout.width);
    }
    this.layout = layout;
    this.rebuild();
  }

  /**
   * True if the table had to grow: it must then be cleared, and the states indexed again. That costs less the sooner it is done,
   * so while memory is no concern it grows at once to the size `foreseen`.
   */
  makeRoom(size: number, foreseen = 0): boolean {
    this.states = withRoom(this.states, size * this.layout.width);
    this.parents = withRoom(this.parents, size);
    let slots = this.mask + 1;
    while ((slots < ROOMY_SLOTS ? Math.max(size, foreseen) : size) > slots * MAX_LOAD) slots *= slots < ROOMY_SLOTS ? 4 : 2;
    if (slots === this.mask + 1) return false;
    this.table = withRoom(this.table, slots, 0);
    this.mask = slots - 1;
    return true;
  }

  /** Needed even where the table is new: a page that is read before it is written is faulted in twice. */
  clearSlots(from: number, to: number): void {
    // `fill` goes word by word through shared memory, unless it is seen as bytes.
    new Uint8Array(this.table.buffer, 4 * from, 4 * (to - from)).fill(0);
  }

  indexStates(from: number, to: number): void {
    const { table, mask, states, parents } = this;
    const { width } = this.layout;
    const hashes = new Int32Array(REBUILD_BATCH);
    for (let first = from; first < to; first += REBUILD_BATCH) {
      const count = Math.min(REBUILD_BATCH, to - first);
      for (let item = 0; item < count; item++) hashes[item] = hashState(states, (first + item) * width, width);
      this.warm(hashes, count);
      for (let item = 0; item < count; item++) {
        if (parents[first + item] === UNUSED) continue;
        const entry = (hashes[item] & ~mask) | (first + item + 1);
        let slot = hashes[item] & mask;
        while (table[slot] !== 0 || this.occupy(slot, entry) !== 0) slot = (slot + 1) & mask;
      }
    }
  }

  moveToSharedMemory(): void {
    const move = (column: Int32Array, used: number): Int32Array => inSharedMemory(column, used * SHARED_HEADROOM, used);
    this.states = move(this.states, this.size * this.layout.width);
    this.parents = move(this.parents, this.size);
    this.table = move(this.table, this.mask + 1);
    this.taken = move(this.taken, 1);
  }

  /** Does the work while other threads may add states too. Afterwards `taken`, and not `size`, counts them. */
  contend(work: () => void): void {
    this.contended = true;
    this.size = this.blockEnd = 0;
    work();
    this.parents.fill(UNUSED, this.size, this.blockEnd);
    this.contended = false;
    this.blockEnd = -1;
  }

  /** The table is only an index of the states, so it is rebuilt in place and never needs a second copy. */
  private rebuild(): void {
    this.clearSlots(0, this.mask + 1);
    this.indexStates(0, this.size);
  }

  /** Independent loads overlap, where probes would wait for memory one at a time. */
  private warm(hashes: Int32Array, count: number): void {
    const { table, mask } = this;
    let warmth = 0;
    for (let item = 0; item < count; item++) warmth ^= table[hashes[item] & mask];
    this.warmth = warmth;
  }

  /** Fills a slot that was seen to be empty. Returns 0, or what another thread put there first. */
  private occupy(slot: number, entry: number): number {
    if (this.contended) return Atomics.compareExchange(this.table, slot, 0, entry);
    this.table[slot] = entry;
    return 0;
  }

  takeBlock(): number {
    const start = Atomics.add(this.taken, 0, BLOCK_SIZE);
    this.blockEnd = start + BLOCK_SIZE;
    return start;
  }
}
