import type { Step } from '../machine/state.js';
import { SafetyJudge, type Sighting } from '../properties/safety.js';
import { stopFor } from '../search/budget.js';
import { DelayBoundedSearch } from '../search/delays.js';
import { Space } from '../search/space.js';
import { Walk } from '../trace/walk.js';
import type { Plan } from './plan.js';

/** Past this, a scout has had its chance. */
const MOST_BYTES = { usual: 12 * 2 ** 20, first: 256 * 2 ** 20 };
const MOST_MACHINE_STEPS = 1_000_000;

/** Quick searches for deep violations, among the schedules with few threads and few switches. */
export class Scouts {
  private scouts: { readonly search: DelayBoundedSearch; readonly judge: SafetyJudge }[];

  private readonly mostBytes: number;

  constructor(plan: Plan, sought: readonly Sighting[]) {
    this.mostBytes = plan.task.options.first ? MOST_BYTES.first : MOST_BYTES.usual;
    const { initialThreads, program } = plan.task.machine;
    const model = plan.modelFor('safety', false);
    // A team's schedules are real only as far as renaming has been proved.
    const identities = plan.facts.team && model.identities;
    const space = new Space({ ...model, partialOrder: false, everyMove: true, identities });
    const fewest = program.main === undefined ? 2 : 3;
    const counts = new Set([fewest, fewest + 1, Infinity].map((count) => Math.min(count, initialThreads.length)));
    this.scouts = [...counts].map((count) => ({
      search: new DelayBoundedSearch(space, count),
      judge: new SafetyJudge(space, { conditions: plan.task, sought }),
    }));
  }

  /** Gives them this many states between them. Returns a schedule to each thing that they have found so far. */
  advance(states: number, wanted: (sighting: Sighting) => boolean): Map<Sighting, Step[]> {
    const found = new Map<Sighting, Step[]>();
    try {
      for (const { search, judge } of this.scouts) {
        search.advance(Math.ceil(states / this.scouts.length), judge);
        for (const [sighting, node] of judge.seen)
          if (wanted(sighting) && !found.has(sighting)) found.set(sighting, Walk.along(search.space, search.pathTo(node)).steps);
      }
      this.scouts = this.scouts.filter(
        ({ search }) => search.bytes < this.mostBytes && search.space.tables.work < MOST_MACHINE_STEPS,
      );
    } catch (error) {
      stopFor(error);
      this.scouts = [];
    }
    return found;
  }
}
