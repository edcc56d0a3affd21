import { MASKED_CELLS } from './encoding.js';
import { mostChoices } from './choices.js';
import { threadsBlockEachOther } from './model.js';
import { type ThreadTables, usesLinks } from './tables.js';

/** What the hot loop needs to know of a model, as data that can be sent to a worker. */
export interface Shape {
  readonly groupAt: Int32Array;
  readonly groupBits: number;
  /** Whether some group has several threads, whose slots are then kept sorted. */
  readonly sorted: boolean;
  /** The cells to reset once no thread can read them. Bit n stands for the nth field after the last slot. */
  readonly clearable: number;
  /** Those among them that a property sees once every thread has finished. */
  readonly seenAtEnd: number;
  readonly partialOrder: boolean;
  readonly everyMove: boolean;
  readonly links: boolean;
  readonly oneCpu: boolean;
  /** The most successors that a state can have. */
  readonly fanOut: number;
}

/** Whether the nth cell is among those of a mask. */
export function isAmong(cells: number, index: number): boolean {
  return index >= 0 && index < MASKED_CELLS && (cells & (2 << index)) !== 0;
}

export function shapeOf({ model, vocabulary, groupBits, clearable, seenAtEnd }: ThreadTables): Shape {
  const { facts, partialOrder, everyMove } = model;
  const { slots } = vocabulary;
  return {
    groupAt: Int32Array.from(vocabulary.groupAt),
    groupBits,
    sorted: vocabulary.groups.length < slots,
    clearable,
    seenAtEnd,
    partialOrder,
    everyMove,
    links: usesLinks(model),
    oneCpu: threadsBlockEachOther(facts),
    fanOut: slots * (mostChoices(facts.machine) * slots + facts.machine.bufferSize),
  };
}
