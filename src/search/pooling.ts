import type { Facts } from '../analysis/facts.js';
import { placeOf } from '../analysis/flow.js';
import { Misprediction } from '../analysis/guesses.js';
import { type Pool, startKey } from '../analysis/pools.js';
import { type Blocked, type Executed, execute, type Fault } from '../machine/execute.js';
import type { Thread } from '../machine/thread.js';
import { packValues } from '../machine/typed/threads.js';
import { endCell, startCell } from '../program/objects.js';
import { type Instruction, instructionAt } from '../program/program.js';

const MOST_STEPS_BETWEEN_JOINS = 2000;

/**
 * Takes the names from the threads of a pool. Their start cells become one count of those that are spawned and have yet to
 * begin, and their end cells one count of those that have finished, on which a join waits for all. docs/programs.md says why
 * that changes no verdict, under the conditions that are demanded here.
 */
export class Pooling {
  private looking = false;

  constructor(
    private readonly facts: Facts,
    private readonly id: number,
  ) {}

  /** The step, if it starts or ends a thread of a pool; `count` is what it finds in the pool's cell. */
  step(thread: Thread, count: bigint): Executed | null {
    const { facts, id } = this;
    const { machine } = facts;
    const instruction = instructionAt(machine.program, thread.pc);
    if (!instruction || thread.status !== 'running' || thread.buffer.length > 0) return null;
    const own = this.poolOf(id);
    const steers = (register: number): boolean =>
      (facts.steering[thread.pc + 1 - machine.program.loadAddress] & placeOf(register)) !== 0n;
    if (own)
      demand(
        own,
        instruction.op !== 'spawn' && instruction.op !== 'join' && !(instruction.op === 'gettid' && steers(instruction.register)),
      );
    const other = namedThread(instruction, thread);
    const pool = instruction.op === 'begin' || instruction.op === 'finish' ? own : this.poolOf(other);
    if (!pool) return null;

    const [first] = pool.members;
    const startOf = (member: number): bigint => pool.starts[pool.members.indexOf(member)];
    const counted = (cell: number, seen: bigint, change: bigint): Executed => {
      const result = execute(machine, id, thread, () => seen);
      demand(pool, result.kind === 'executed');
      const { effect } = result as Executed;
      if (instruction.op === 'spawn') {
        const start = effect.written as bigint;
        demand(pool, pool.key === null ? start === startOf(other) : startKey(machine, facts.steering, other, start) === pool.key);
      }
      return {
        ...(result as Executed),
        effect: { ...effect, address: cell, read: count, written: change === 0n ? null : count + change },
      };
    };
    if (instruction.op === 'begin') return counted(startCell(first), count > 0n ? startOf(id) : 0n, count > 0n ? -1n : 0n);
    if (instruction.op === 'finish') return counted(endCell(first), 0n, 1n);
    const unjoined = pool.members.filter((member) => (thread.children >>> member) & 1);
    if (instruction.op === 'spawn') {
      demand(pool, id === 0 && pool.members[unjoined.length] === other && !this.isJoining(thread, pool));
      return counted(startCell(first), 0n, 1n);
    }
    demand(pool, id === 0 && unjoined[0] === other && unjoined.at(-1) === pool.members.at(-1));
    return counted(endCell(first), count === BigInt(pool.members.length) ? packValues(0n) : 0n, 0n);
  }

  /** Between its first and last join of a pool, main may do nothing that another thread or a property could notice. */
  confirmUnnoticed(thread: Thread, step: { readonly noticed: boolean } | Blocked | Fault): void {
    if (this.id !== 0) return;
    const op = instructionAt(this.facts.machine.program, thread.pc)?.op;
    const noticed =
      'noticed' in step ? (step.noticed && op !== 'join') || op === 'progress' : step.kind === 'fault' || step.reason === 'ended';
    for (const pool of this.facts.pools) demand(pool, op !== 'halt' && !(noticed && this.isJoining(thread, pool)));
  }

  /**
   * A thread of the pool may never finish, and main then stays at its first join here, where really it might get further.
   * So as soon as it stands there, what it would do up to its last join is run through `step`, as if every thread had finished.
   */
  lookAhead<Local extends { readonly thread: Thread }>(start: Local, step: (local: Local, value: bigint) => Local | null): void {
    const { machine, pools, steering } = this.facts;
    const joined = ({ thread }: Local): Pool | undefined => {
      const instruction = instructionAt(machine.program, thread.pc);
      return instruction?.op === 'join' ? this.poolOf(namedThread(instruction, thread)) : undefined;
    };
    const pool = this.looking ? undefined : joined(start);
    if (!pool || this.isJoining(start.thread, pool)) return;
    this.looking = true;
    try {
      let local: Local | null = start;
      for (
        let steps = 0;
        local && (steps === 0 || pools.some((each) => this.isJoining((local as Local).thread, each)));
        steps++
      ) {
        const { pc } = local.thread;
        const instruction = instructionAt(machine.program, pc);
        const usesResult =
          instruction?.op === 'join' && steering[pc + 1 - machine.program.loadAddress] & placeOf(instruction.register);
        demand(pool, steps < MOST_STEPS_BETWEEN_JOINS && !usesResult);
        const members = joined(local)?.members.length;
        local = step(local, members === undefined ? packValues(0n) : BigInt(members));
      }
    } finally {
      this.looking = false;
    }
  }

  private isJoining({ children }: Thread, { members }: Pool): boolean {
    return ((children >>> members[0]) & 1) === 0 && members.some((member) => (children >>> member) & 1);
  }

  private poolOf(id: number): Pool | undefined {
    return this.facts.pools.find(({ members }) => members.includes(id));
  }
}

function namedThread(instruction: Instruction, { registers }: Thread): number {
  if (instruction.op !== 'spawn' && instruction.op !== 'join') return -1;
  const { thread } = instruction;
  return Number(thread.kind === 'immediate' ? thread.value : registers[thread.register]);
}

function demand({ members }: Pool, holds: boolean): void {
  if (!holds) throw new Misprediction('pool', members[0]);
}
