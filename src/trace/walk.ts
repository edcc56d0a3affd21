import { isUnborn } from '../machine/typed/threads.js';
import { startCell } from '../program/objects.js';
import { instructionAt } from '../program/program.js';
import { flushableAddresses } from '../machine/buffer.js';
import type { Machine } from '../machine/machine.js';
import { cellOf, initialState, nextInstruction, type State, type Step, threadOf } from '../machine/state.js';
import { Does, Entry, Label } from '../search/encoding.js';
import { type Fields, type Move, sameFields, type Space } from '../search/space.js';
import { replay } from './replay.js';

/** Follows a path of reduced states on the plain machine, turning slots back into threads and transitions into steps. */
export class Walk {
  readonly steps: Step[] = [];
  state: State;
  /** The real thread in each slot. */
  threadAt: readonly number[];
  private fields: Fields;
  private readonly machine: Machine;
  /** By thread: the steps that the search took for granted at its start. */
  private readonly prologues: number[];

  constructor(private readonly space: Space) {
    const { vocabulary, starts } = space.tables;
    this.machine = space.model.facts.machine;
    this.state = initialState(this.machine);
    this.threadAt = vocabulary.threadAt;
    this.fields = space.store.fieldsOf(0);
    this.prologues = this.threadAt.map((_, id) => starts[vocabulary.groupAt[this.threadAt.indexOf(id)]].steps);
  }

  /** Walks a path from the start, then catches up the threads that had no part in it. */
  static along(space: Space, path: readonly Fields[]): Walk {
    const walk = new Walk(space);
    for (const fields of path.slice(1)) walk.moveTo(fields);
    for (const id of walk.threadAt) walk.finishPrologue(id);
    return walk;
  }

  /** Takes the shortest move that is this edge or, with no edge, any that leads there. */
  moveTo(target: Fields, edge?: { readonly label: number; readonly permutation: number }): void {
    const { entries } = this.space.tables.memo;
    const isEdge = ({ label, permutation }: Move): boolean =>
      !edge || ((label & Label.Edge) === edge.label && permutation === edge.permutation);
    const switches = ({ label }: Move): number => Number(this.threadAt[label & Label.Slot] !== this.steps.at(-1)?.thread);
    const [move] = this.space
      .movesFrom(this.fields)
      .filter((candidate) => sameFields(candidate.target, target) && isEdge(candidate))
      .sort(
        (a, b) =>
          (a.label & Does.Spurious) - (b.label & Does.Spurious) ||
          switches(a) - switches(b) ||
          entries[a.entry + Entry.Steps] - entries[b.entry + Entry.Steps],
      );
    if (!move) throw new Error('a path of the search cannot be retraced');
    this.take(move);
  }

  private take({ label, entry, permutation, target }: Move): void {
    const { tables, expander } = this.space;
    const { entries } = tables.memo;
    if (entries[entry + Entry.Field] >= 0) this.seatSpawned(label & Label.Slot);
    const id = this.threadAt[label & Label.Slot];
    const woken = label >> Label.WokenShift;
    this.finishPrologue(id);
    if (label & Does.Flush) {
      const addresses = flushableAddresses(this.machine, threadOf(this.state, id));
      this.step({ thread: id, flush: addresses[entries[entry + Entry.Argument]] });
    } else {
      for (let taken = 0; taken < entries[entry + Entry.Steps]; taken++) {
        const step = { ...nextInstruction(this.state, id), ...tables.decisions.get(entry)?.get(taken) };
        const wakes = woken > 0 && instructionAt(this.machine.program, step.address)?.op === 'futex_wake';
        this.step(wakes ? { ...step, wakes: this.threadAt[woken - 1] } : step);
      }
    }
    const moved = [...this.threadAt];
    this.threadAt.forEach((thread, slot) => (moved[expander.permutations.apply(permutation, slot)] = thread));
    this.threadAt = moved;
    this.fields = target;
  }

  /** In a pool any unborn thread may begin. On the plain machine it has to be one that was spawned. */
  private seatSpawned(slot: number): void {
    const { machine, state, threadAt } = this;
    const pool = this.space.model.facts.pools.find(({ members }) => members.includes(threadAt[slot]));
    const unborn = (id: number): boolean => isUnborn(machine, threadOf(state, id));
    const spawned = (id: number): boolean => unborn(id) && cellOf(state, startCell(id)) !== 0n;
    if (!unborn(threadAt[slot]) || spawned(threadAt[slot])) return;
    const other = threadAt.findIndex((id) => pool?.members.includes(id) && spawned(id));
    if (other >= 0) this.threadAt = threadAt.with(slot, threadAt[other]).with(other, threadAt[slot]);
  }

  private finishPrologue(id: number): void {
    for (; this.prologues[id] > 0; this.prologues[id]--) this.step(nextInstruction(this.state, id));
  }

  private step(step: Step): void {
    this.state = replay(this.machine, [step], this.state)[0].state;
    this.steps.push(step);
  }
}
