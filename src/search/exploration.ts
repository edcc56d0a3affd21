import type { Stop } from './budget.js';
import type { Graph } from './graph.js';
import type { Fields } from './space.js';

/** Looks at the states of a search as they are expanded. */
export interface Visitor {
  /** The `Shows` bits that it still wants to hear of. */
  readonly interest: number;
  /** Whether it has seen enough. */
  readonly satisfied: boolean;
  /** Where the edges are to be recorded. `review` may give it up. */
  readonly graph?: Graph | null;
  visit(id: number, shows: number, fields: Fields): void;
  /** Called now and then with the number of states expanded. It may give a reason to stop. */
  review?(states: number): Promise<Stop | null>;
}

export interface Exploration {
  readonly states: number;
  readonly transitions: number;
  readonly stop: Stop | null;
}
