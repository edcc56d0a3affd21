import type { Batch } from './batch.js';
import { withRoom } from './columns.js';
import type { Expansion, Recorder } from './moves.js';
import type { Space } from './space.js';

/** The edges of the states that have been expanded, which are the first `size`. An edge may lead beyond them. */
export class Graph implements Recorder {
  size = 0;
  edges = 0;
  /** A state's edges run from its entry to the next state's. */
  firstEdges = new Int32Array(1024);
  /** By state, masks of slots: those that can run an instruction, and those whose progress is awaited. */
  able = new Int32Array(1024);
  awaited = new Int32Array(1024);
  targets = new Int32Array(1024);
  labels = new Uint16Array(1024);
  /** Left empty without symmetry. */
  permutations = new Int32Array(0);
  readonly permutes: boolean;

  constructor(readonly space: Space) {
    this.permutes = space.shape.sorted || space.model.identities !== null;
  }

  /** With the room that finding its components will take. */
  get bytes(): number {
    return this.size * 32 + this.edges * (this.permutes ? 10 : 6);
  }

  addState(index: number, found: Expansion, batchSize: number): void {
    if (index + 2 > this.firstEdges.length) {
      this.firstEdges = withRoom(this.firstEdges, index + 2);
      this.able = withRoom(this.able, this.firstEdges.length);
      this.awaited = withRoom(this.awaited, this.firstEdges.length);
    }
    this.firstEdges[index + 1] = this.edges + batchSize;
    this.able[index] = found.able;
    this.awaited[index] = this.space.model.tracksWaiting ? found.waiting : found.unfinished;
  }

  /** With these, the graph has so many states. */
  addEdges(batch: Batch, size: number): void {
    this.size = size;
    const end = this.edges + batch.size;
    this.targets = withRoom(this.targets, end);
    this.labels = withRoom(this.labels, end);
    this.targets.set(batch.targets.subarray(0, batch.size), this.edges);
    this.labels.set(batch.labels.subarray(0, batch.size), this.edges);
    if (this.permutes) {
      this.permutations = withRoom(this.permutations, end);
      this.permutations.set(batch.permutations.subarray(0, batch.size), this.edges);
    }
    this.edges = end;
  }

  /** The slot of a thread after the edge. */
  follow(edge: number, slot: number): number {
    return this.permutes ? this.space.expander.permutations.apply(this.permutations[edge], slot) : slot;
  }
}
