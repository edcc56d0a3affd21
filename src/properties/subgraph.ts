import { Does, Label } from '../search/encoding.js';
import type { Graph } from '../search/graph.js';

/** Adjacent slots among which symmetry may move a thread. */
export interface Orbit {
  readonly first: number;
  readonly count: number;
}

/**
 * Part of a graph. With an orbit, a node is a state together with the slot of one awaited thread, which is followed
 * through symmetry's reorderings, and only that thread's `barred` edges are left out. Without one, a node is a state.
 */
export class Subgraph {
  readonly nodes: number;
  private readonly shift: number;
  private readonly first: number;
  private readonly count: number;
  /** By node: the slots whose laps of free loops are left out, since they cannot go on for good there. */
  readonly spent = new Map<number, number>();

  /** `barred` and `excluded` are masks of `Does` bits. No thread's `excluded` edges are part of it. */
  constructor(
    readonly graph: Graph,
    orbit: Orbit | null,
    private readonly barred: number,
    private readonly excluded: number = Does.Spurious,
  ) {
    this.first = orbit?.first ?? -1;
    this.count = orbit?.count ?? 1;
    this.shift = 32 - Math.clz32(this.count - 1);
    this.nodes = graph.size * 2 ** this.shift;
  }

  /** A state's nodes run from its first to the next state's. */
  firstNode(state: number): number {
    return state << this.shift;
  }

  stateOf(node: number): number {
    return node >> this.shift;
  }

  /** The followed thread's slot, or -1. */
  slotOf(node: number): number {
    return this.first + (node & ((1 << this.shift) - 1));
  }

  has(node: number): boolean {
    const slot = this.slotOf(node);
    return slot < 0 || (slot < this.first + this.count && ((this.graph.awaited[node >> this.shift] >>> slot) & 1) === 1);
  }

  firstEdge(node: number): number {
    return this.graph.firstEdges[node >> this.shift];
  }

  endEdge(node: number): number {
    return this.graph.firstEdges[(node >> this.shift) + 1];
  }

  /** Where the edge leads, or -1 if it is not part of the subgraph. */
  successor(node: number, edge: number): number {
    const { graph } = this;
    const label = graph.labels[edge];
    const target = graph.targets[edge];
    const slot = this.slotOf(node);
    if (target >= graph.size || label & this.excluded || (label & this.barred && (slot < 0 || slot === (label & Label.Slot))))
      return -1;
    if (label & Does.Lap && ((this.spent.get(node) ?? 0) >>> (label & Label.Slot)) & 1) return -1;
    if (slot < 0) return target;
    const moved = this.count === 1 ? slot : graph.follow(edge, slot);
    // The thread is still awaited there, since only its own progress ends that.
    return (target << this.shift) | (moved - this.first);
  }
}

export function orbitsOf({ space }: Graph): Orbit[] {
  const { groups, groupAt } = space.tables.vocabulary;
  const { identities } = space.model;
  const orbits = groups.map(({ length }, group) => ({ first: groupAt.indexOf(group), count: length }));
  return identities ? [...orbits.slice(0, identities.first), { first: identities.first, count: identities.count }] : orbits;
}
