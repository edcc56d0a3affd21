import { canOnlyStall } from '../properties/local-cycles.js';
import type { Budget } from '../search/budget.js';
import { Shows } from '../search/encoding.js';
import { Graph } from '../search/graph.js';
import type { Space } from '../search/space.js';
import type { PropertyName } from './options.js';
import { type Cycles, findCycles } from './survey-cycles.js';

const STATES_BEFORE_DROPPING_EDGES = 30_000;

/** What a search keeps for liveness: its edges or, where a run can fail only by stalling, just the first state that stalls. */
export class LivenessRecord {
  graph: Graph | null;
  /** Whether a transition met since the edges were dropped shows that they are needed. That ends the search, so it is never taken back. */
  lacksEdges = false;
  private firstStuck: number | null = null;
  private nextReview: number;
  private entriesReviewed = 0;

  constructor(
    private readonly space: Space,
    private readonly properties: readonly PropertyName[],
    mayDropEdges: boolean,
    private readonly budget: Budget,
  ) {
    this.graph = new Graph(space);
    this.nextReview = mayDropEdges ? (budget.host.statesBeforeDroppingEdges ?? STATES_BEFORE_DROPPING_EDGES) : Infinity;
  }

  /** A deadlock, if the search has met one and has no graph. */
  get stuck(): number | null {
    return this.graph ? null : this.firstStuck;
  }

  get interest(): number {
    return this.firstStuck === null ? Shows.Stuck : 0;
  }

  visit(id: number, shows: number): void {
    if (shows & Shows.Stuck) this.firstStuck ??= id;
  }

  /** Drops the edges if it can, and from then on looks again each time that the search has doubled. */
  review(states: number): void {
    if (states < this.nextReview) return;
    if (this.graph && this.canOnlyStall()) this.graph = null;
    this.nextReview = this.graph || !this.suffices() ? Infinity : 2 * states;
  }

  /** Whether what was kept decides liveness for the states so far. */
  suffices(): boolean {
    if (!this.graph && this.space.tables.memo.size > this.entriesReviewed) this.lacksEdges ||= !this.canOnlyStall();
    return !this.lacksEdges;
  }

  async findCycles(): Promise<Cycles> {
    const { graph, properties, budget } = this;
    return graph ? await findCycles(graph, properties, budget) : { deadlock: this.firstStuck, routes: new Map(), stop: null };
  }

  private canOnlyStall(): boolean {
    this.entriesReviewed = this.space.tables.memo.size;
    return canOnlyStall(this.space.tables, this.properties.includes('starvation'));
  }
}
