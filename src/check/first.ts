import type { Step } from '../machine/state.js';
import type { RaceFinder } from '../properties/races.js';
import type { SafetyJudge, Sighting } from '../properties/safety.js';
import type { Budget, Stop } from '../search/budget.js';
import type { Space } from '../search/space.js';
import { Walk } from '../trace/walk.js';
import { upToFirstSighting } from './counterexamples.js';
import { Scouts } from './first-scouts.js';
import type { LivenessRecord } from './liveness-record.js';
import type { PropertyName } from './options.js';
import type { Plan } from './plan.js';
import { describeRaces } from './races.js';

/**
 * When the scouts set out, and how many states they are allowed, both by the states of the main search. Theirs cost several times
 * as much, and setting out takes some tenths of a second, which a proof should not feel. Under a weak memory model they go early,
 * since most locks fail there, and deep down.
 */
const SPARING = (states: number): number => Math.min(states / 40, 15_000 + states / 2000);
const SCOUTING = {
  usual: { after: 10_000_000, allowance: SPARING },
  weak: { after: 100_000, allowance: SPARING },
  first: { after: 2000, allowance: (states: number): number => states },
};
/** A shorter search prints its whole result soon enough. */
const STATES_BEFORE_NEWS = 20_000;
const FIRST: Stop = { kind: 'first', cause: 'it had found a violation' };

export interface Watched {
  readonly plan: Plan;
  readonly space: Space;
  readonly judge: SafetyJudge;
  readonly races?: RaceFinder;
  readonly properties: readonly PropertyName[];
}

/** Runs beside a search: sends out the scouts, tells the host of each violation, and ends the search at the first if asked to. */
export class Lookout {
  /** What the scouts found before the search did. */
  readonly scouted = new Map<Sighting, Step[]>();
  private scouts: Scouts | null = null;
  private scoutedUpTo = 0;
  private nextCycleCheck = SCOUTING.first.after;
  private readonly confirmed = new Set<PropertyName>();

  constructor(
    private readonly watched: Watched,
    private readonly budget: Budget,
  ) {}

  /** `states` have been expanded. */
  async review(states: number, liveness: LivenessRecord | null): Promise<Stop | null> {
    const { plan, judge, properties } = this.watched;
    const { first = false } = plan.task.options;
    if (plan.task.freeLoops) return null;
    this.scout(states, first);
    if (judge.satisfied || (!first && (states < STATES_BEFORE_NEWS || !this.budget.host.onViolation))) return null;
    this.confirmFindings(liveness?.stuck ?? null);
    if (first && liveness?.graph && states >= this.nextCycleCheck && this.confirmed.size === 0) {
      this.nextCycleCheck = 4 * states;
      const { deadlock, routes } = await liveness.findCycles();
      if (routes.size > 0 || (deadlock !== null && properties.some(failsAtDeadlock))) return FIRST;
    }
    return first && this.confirmed.size > 0 ? FIRST : null;
  }

  private scout(states: number, first: boolean): void {
    const { plan, judge } = this.watched;
    const { after, allowance } = SCOUTING[first ? 'first' : plan.task.machine.memory === 'sc' ? 'usual' : 'weak'];
    const { statesBeforeScouts = after } = this.budget.host;
    // A run with few switches seldom ends badly, so the end alone is not worth their time.
    const isWorthwhile = judge.unseen.some((sighting) => first || sighting !== 'final');
    if (states < statesBeforeScouts || !isWorthwhile) return;
    this.scouts ??= new Scouts(plan, judge.unseen);
    const found = this.scouts.advance(allowance(states) - allowance(this.scoutedUpTo), (sighting) =>
      judge.unseen.includes(sighting),
    );
    this.scoutedUpTo = states;
    for (const [sighting, steps] of found) {
      this.scouted.set(sighting, steps);
      judge.concede(sighting);
    }
  }

  private confirmFindings(stuck: number | null): void {
    const { plan, space, judge, races, properties } = this.watched;
    const stepsTo = (id: number): Step[] => Walk.along(space, space.pathTo(id)).steps;
    const confirm = (name: PropertyName, steps: () => readonly Step[] | undefined): void => {
      if (this.confirmed.has(name)) return;
      plan.facts.review();
      const length = steps()?.length;
      if (length === undefined) return;
      this.confirmed.add(name);
      if (!plan.task.options.first) this.budget.announce(name, length);
    };
    for (const sighting of [...judge.seen.keys(), ...this.scouted.keys()]) {
      if (sighting === 'reachable' || sighting === 'unsupported') continue;
      confirm(sighting, () =>
        upToFirstSighting(plan.task, sighting, this.scouted.get(sighting) ?? stepsTo(judge.seen.get(sighting) as number)),
      );
    }
    if (races && races.found.size > 0) {
      const pairs = [...races.found.values()].map(({ id, accesses }) => ({ accesses, steps: () => stepsTo(id) }));
      confirm('data-race', () => describeRaces(plan.task.machine, pairs).at(0)?.trace.steps);
    }
    const stalls = properties.find(failsAtDeadlock);
    if (stuck !== null && stalls) confirm(stalls, () => stepsTo(stuck));
  }
}

function failsAtDeadlock(name: PropertyName): boolean {
  return name === 'deadlock' || name === 'starvation';
}
