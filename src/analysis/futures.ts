import { coversCell, isMortal } from '../program/objects.js';
import { type Instruction, type Program } from '../program/program.js';
import type { Thread } from '../machine/thread.js';
import { assignedBy, CELL, flowOf, type Places, usedBy } from './flow.js';
import { cellsAt, describes, type Sketch, type SketchNode } from './sketch.js';

/** Sets of cells, one bit each. */
export interface Future {
  /** What the thread may still read and write. */
  reads: bigint;
  writes: bigint;
  /** What it may read before it has written it. */
  live: bigint;
  /** What it may finish without having written. */
  spared: bigint;
}

/** The bit that stands for `park`, `unpark` and `setpark`, which all conflict with each other. */
export const SCHEDULER = 1n;

export const UNKNOWN_FUTURE: Future = { reads: -1n, writes: -1n, live: -1n, spared: -1n };

const NO_FUTURE: Future = { reads: 0n, writes: 0n, live: 0n, spared: 0n };

export const FINISHED: Future = { ...NO_FUTURE, spared: -1n };

export function usesScheduler({ op }: Instruction): boolean {
  return op === 'park' || op === 'unpark' || op === 'setpark';
}

/** Futex instructions count, since they change the queue that goes with the cell. */
export function mayWrite(instruction: Instruction): boolean {
  return (assignedBy(flowOf(instruction)) & CELL) !== 0n || ['futex_wait', 'futex_wake', 'enqueue'].includes(instruction.op);
}

export function mayRead(instruction: Instruction): boolean {
  return (usedBy(flowOf(instruction)) & CELL) !== 0n;
}

/** Besides a read, a store looks at a cell that may be dead or that it covers only in part. */
export function looksAt({ objects }: Program, instruction: Instruction, cell: number): boolean {
  if (mayRead(instruction) || instruction.op === 'deallocate' || instruction.op === 'measure') return true;
  if (instruction.op !== 'store' || !instruction.access) return false;
  return isMortal(cell) || !coversCell(objects, instruction.access, cell);
}

/** What lies ahead of each node of one thread's sketch. */
export class Futures {
  private readonly ahead = new Map<SketchNode, Future>();
  private readonly nodesAt = new Map<number, SketchNode[]>();

  constructor(program: Program, sketch: Sketch, bitOf: (address: number) => bigint) {
    const overwrites = new Map<SketchNode, bigint>();
    for (const node of sketch.nodes) {
      const { instruction } = node;
      const cells = cellsAt(sketch, node).reduce((all, cell) => all | bitOf(cell), 0n);
      const reads = cellsAt(sketch, node).reduce(
        (all, cell) => (looksAt(program, instruction, cell) ? all | bitOf(cell) : all),
        0n,
      );
      const writes = (mayWrite(instruction) ? cells : 0n) | (usesScheduler(instruction) ? SCHEDULER : 0n);
      this.ahead.set(node, { reads, writes, live: reads, spared: mayStayAt(instruction) ? -1n : 0n });
      overwrites.set(node, assignedBy(flowOf(instruction)) & CELL && !node.guessed ? cells : 0n);
      const siblings = this.nodesAt.get(instruction.address);
      if (siblings) siblings.push(node);
      else this.nodesAt.set(instruction.address, [node]);
    }
    const backwards = sketch.nodes.toReversed();
    for (let changed = true; changed;) {
      changed = false;
      for (const node of backwards) {
        for (const next of node.next) changed = absorb(this.at(node), this.at(next), overwrites.get(node)) || changed;
      }
    }
  }

  /** The union over every node that could stand for the thread, one of which does. */
  of(thread: Thread, compared: Places): Future {
    const future = { ...NO_FUTURE };
    const matches = this.nodesAt.get(thread.pc)?.filter((node) => describes(node, thread, compared)) ?? [];
    for (const node of matches) absorb(future, this.at(node));
    return matches.length > 0 ? future : UNKNOWN_FUTURE;
  }

  private at(node: SketchNode): Future {
    return this.ahead.get(node) ?? UNKNOWN_FUTURE;
  }
}

/** Whether the program can be over with a thread here: it halts, stops at the end of a round, or is never started. */
function mayStayAt({ op }: Instruction): boolean {
  return op === 'halt' || op === 'j' || op === 'begin';
}

function absorb(into: Future, later: Future, overwritten = 0n): boolean {
  const { reads, writes, live, spared } = into;
  into.reads |= later.reads;
  into.writes |= later.writes;
  into.live |= later.live & ~overwritten;
  into.spared |= later.spared & ~overwritten;
  return into.reads !== reads || into.writes !== writes || into.live !== live || into.spared !== spared;
}
