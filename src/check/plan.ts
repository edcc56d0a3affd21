import { addsEndlessly } from '../analysis/counted-loops.js';
import { Facts, type Permissions } from '../analysis/facts.js';
import { Guesses, Misprediction } from '../analysis/guesses.js';
import { Identities } from '../analysis/identities.js';
import { observe } from '../analysis/observed.js';
import { guessTeam } from '../analysis/team.js';
import { TooFewThreads } from '../machine/typed/threads.js';
import { tellsThreadsApart } from '../machine/sections.js';
import { mayBeVacuous } from './vacuity.js';
import { type FreeLoops, groupThreads, type Model, threadsBlockEachOther } from '../search/model.js';
import { type Reduction, REDUCTIONS } from '../search/reductions.js';
import { type Task, withThreads } from './prepare.js';

/** What a search is for: verdicts on single states, verdicts on cycles too, the bypass count, or shortest schedules. */
export type Purpose = 'safety' | 'liveness' | 'bypass' | 'shortest';

export interface FreedTask extends Task {
  readonly freeLoops?: FreeLoops;
  /** What would make its search shorter. */
  readonly remedy?: string;
}

/** With two threads, renaming costs about as much as it saves. */
const FEWEST_TO_RENAME = 3;

/** Decides which of the permitted reductions are sound for each search of one check. */
export class Plan {
  readonly facts: Facts;
  private identities: Identities | null;

  constructor(
    readonly task: FreedTask,
    private readonly reductions: readonly Reduction[],
    guesses: Guesses,
  ) {
    const { machine, invariant, reachable, final, endCells } = task;
    const always = [invariant, reachable].filter((condition) => condition !== undefined);
    const observed = observe(machine.program, always, final ? [final] : [], endCells, task.properties.includes('data-race'));
    const permissions: Permissions = {
      deadRegisters: this.uses('dead-registers'),
      slicing: this.uses('slicing'),
      deadCells: this.uses('dead-cells'),
      counters: this.uses('counters'),
      pools: this.uses('symmetry'),
      privateCells: this.uses('merge') && !machine.singleCpu,
      // Narrowing gaps slows each step and rules out other reductions, so it has to be needed.
      order: this.uses('order') && (task.forAnyThreads === true || task.freeLoops !== undefined || addsEndlessly(machine)),
      footprints: reductions.some((reduction) => reduction !== 'dead-registers'),
    };
    const facts = new Facts(machine, observed, guesses, permissions);
    const { footprints } = facts;
    const hasMain = machine.program.main !== undefined;
    const threads = machine.initialThreads.slice(hasMain ? 1 : 0);
    const renames = this.uses('renaming') && threads.length >= FEWEST_TO_RENAME && facts.gaps.length === 0 && footprints !== null;
    const team = renames && hasMain ? guessTeam(facts, guesses) : null;
    this.facts = team ? new Facts(machine, observed, guesses, permissions, team.pool) : facts;
    // Renaming hides which thread got inside, so it has to be known beforehand that the proof will not be empty.
    this.identities =
      renames && !footprints.conflicts && !mayBeVacuous(machine)
        ? Identities.guess(facts, { first: 0, threads, sketch: footprints.sketches[0] })
        : (team?.identities ?? null);
  }

  modelFor(purpose: Purpose, spurious = true): Model {
    const { facts } = this;
    const independent = !threadsBlockEachOther(facts);
    const merge = !this.uses('merge') || !independent ? 'off' : purpose === 'shortest' ? 'lazy' : 'eager';
    const judgesVerdicts = purpose === 'safety' || purpose === 'liveness';
    const seesTheEnd = this.task.final !== undefined || facts.observed.outcomeCells.length > 0;
    const model: Model = {
      facts,
      merge,
      // Narrowing a gap changes threads that have not moved, which the cycle proviso would not see.
      partialOrder:
        this.uses('partial-order') &&
        facts.gaps.length === 0 &&
        judgesVerdicts &&
        !facts.machine.hasExclusiveSteps &&
        facts.footprints !== null,
      hurriesAwaits: purpose === 'safety' && facts.observed.always.threads.size === 0,
      symmetry: this.uses('symmetry'),
      identities: null,
      everyMove: purpose !== 'safety',
      // To all that looks only at memory and at who is inside, a thread that stops is one that restarts and never runs.
      stops: purpose !== 'safety' || merge === 'off' || seesTheEnd || facts.observed.always.threads.size > 0,
      spurious,
      freeLoops: this.task.freeLoops ?? null,
      tracksWaiting: purpose === 'bypass',
    };
    const alreadySymmetric = groupThreads(model).some(({ length }) => length > 1);
    return alreadySymmetric ? model : { ...model, identities: this.identities };
  }

  /** Shifting values, or freeing a loop, can close a cycle that no thread's own states show. */
  get mayDropEdges(): boolean {
    return this.uses('stalls') && this.facts.counters.length + this.facts.gaps.length === 0 && !this.task.freeLoops;
  }

  giveUpRenaming(): void {
    this.identities = null;
  }

  private uses(reduction: Reduction): boolean {
    const exchangesThreads = reduction === 'symmetry' || reduction === 'renaming';
    return this.reductions.includes(reduction) && !(exchangesThreads && tellsThreadsApart(this.task.machine));
  }
}

/** Does the work under a plan, and again under a better one whenever a step proves the analysis wrong. */
export async function withPlan<T>(
  task: FreedTask,
  reductions: readonly Reduction[] | undefined,
  work: (plan: Plan) => Promise<T>,
): Promise<T> {
  let guesses = new Guesses(task.machine.program);
  for (let plan = new Plan(task, reductions ?? REDUCTIONS, guesses); ;) {
    let { task: current } = plan;
    try {
      const result = await work(plan);
      plan.facts.review();
      return result;
    } catch (error) {
      // Under facts that are out of date, any failure may be theirs.
      const endsTeam = error instanceof Misprediction && ['pool', 'renaming'].includes(error.kind) && !guesses.outdated;
      if (plan.facts.team && (endsTeam || guesses.needsLog)) {
        // Its log has accesses that only renamed threads would make.
        guesses = new Guesses(task.machine.program);
        guesses.unpooled.add(plan.facts.team.members[0]);
      } else if (guesses.outdated) guesses.catchUp();
      else if (error instanceof TooFewThreads) current = withThreads(current, error.needed);
      else if (!(error instanceof Misprediction) || guesses.exhausted) throw error;
      else if (error.kind !== 'renaming') guesses.learn(error);
      else {
        plan.giveUpRenaming();
        continue;
      }
      plan = new Plan(current, reductions ?? REDUCTIONS, guesses);
    }
  }
}
