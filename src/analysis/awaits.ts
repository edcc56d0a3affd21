import type { Machine } from '../machine/machine.js';
import { roundEnds } from '../machine/round-ends.js';
import { type Instruction, instructionAt } from '../program/program.js';
import { COMPARISON, followers, placeOf } from './flow.js';
import type { PlacesBefore } from './liveness.js';

const DECIDING: readonly Instruction['op'][] = ['test', 'j', 'je', 'jne', 'jlt', 'jlte', 'jgt', 'jgte', 'nop', 'yield'];

/**
 * Whether the instruction is a load whose value decides only when the thread goes on, and not how: every path from it comes back to
 * it, or comes to one and the same instruction, with nothing changed that can still matter.
 */
export function isAwait(machine: Machine, steering: PlacesBefore, load: Instruction): boolean {
  // A typed load, or a branch on its value, can fault.
  if (load.op !== 'load' || load.access) return false;
  const { program, criticalSections } = machine;
  const matters = (pc: number): boolean => (steering[pc - program.loadAddress] & (placeOf(load.register) | COMPARISON)) !== 0n;
  const isUnseen = ({ address, assertions }: Instruction): boolean =>
    assertions.length === 0 &&
    !roundEnds(machine).has(address) &&
    !criticalSections.some(({ from, to }) => address >= from && address < to);
  if (matters(load.address) || !isUnseen(load)) return false;
  for (const open = new Set([load.address + 1]); open.size > 0;) {
    const pc = Math.min(...open);
    const instruction = instructionAt(program, pc);
    if (!instruction) return false;
    if (open.size === 1 && !matters(pc)) return true;
    const onward = followers(program, instruction).filter((next) => next !== load.address);
    if (!DECIDING.includes(instruction.op) || !isUnseen(instruction) || onward.some((next) => next <= pc)) return false;
    open.delete(pc);
    for (const next of onward) open.add(next);
  }
  return false;
}
