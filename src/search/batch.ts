/** Successors wait here until there are enough for their probes of the table to overlap. */
export const BATCH_SIZE = 1024;

/** Packed states on their way into a store, with the edge that led to each. */
export class Batch {
  size = 0;
  readonly states: Int32Array;
  readonly parents: Int32Array;
  readonly labels: Int32Array;
  /** The offset of each one's `Entry`. */
  readonly entries: Int32Array;
  /** The cells that threads other than the mover may still read. */
  readonly needed: Int32Array;
  /** How the slots were reordered; 0 is not at all. */
  readonly permutations: Int32Array;
  /** Filled in by the store: each state's index. */
  readonly targets: Int32Array;
  readonly hashes: Int32Array;

  constructor(width: number, capacity: number) {
    this.states = new Int32Array(capacity * width);
    this.parents = new Int32Array(capacity);
    this.labels = new Int32Array(capacity);
    this.entries = new Int32Array(capacity);
    this.needed = new Int32Array(capacity);
    this.permutations = new Int32Array(capacity);
    this.targets = new Int32Array(capacity);
    this.hashes = new Int32Array(capacity);
  }

  /** Adds a move, whose state is made later. */
  add(parent: number, label: number, entry: number, needed: number): void {
    const item = this.size++;
    this.parents[item] = parent;
    this.labels[item] = label;
    this.entries[item] = entry;
    this.needed[item] = needed;
  }

  /** Takes back the moves of this state and of later ones, but none before the item `first`. */
  dropChildrenFrom(parent: number, first = 0): void {
    while (this.size > first && this.parents[this.size - 1] >= parent) this.size--;
  }
}
