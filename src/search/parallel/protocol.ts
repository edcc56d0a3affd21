import type { Shape } from '../shape.js';
import type { StoreMemory } from '../store.js';

/** What a worker needs before it can work. Each part is sent at first, and again whenever it has changed. */
export interface News {
  readonly shape?: Shape;
  readonly layout?: { readonly bits: readonly number[]; readonly words: Int32Array };
  readonly memory?: StoreMemory;
  readonly tables?: { readonly infos: Int32Array; readonly entries: Int32Array; readonly index: Int32Array };
}

/** One round of work. Every thread takes pieces of a range until none is left. */
export interface Round {
  /** `clear` is over the table's slots, and the others over states. */
  readonly task: 'clear' | 'index' | 'expand';
  /** In shared memory: where the next piece begins. */
  readonly cursor: Int32Array;
  readonly end: number;
  /** How much of the range a thread takes at once. */
  readonly piece: number;
  /** No piece is begun once the store holds this many states. */
  readonly room: number;
  /** The `Shows` bits to report. */
  readonly interest: number;
}

export interface Order {
  readonly round: Round;
  readonly news: News;
}

export interface Report {
  expanded: number;
  transitions: number;
  /** States left to the main thread, since they show something of interest or need a step that the tables lack. */
  readonly referred: number[];
}

export type Reply = 'ready' | Report;

/** One end of a line between two threads. */
export interface Line<Sent, Received> {
  send(message: Sent): void;
  /** Blocks for at most this long. */
  receive(milliseconds: number): Received | undefined;
}

/** A thread that runs `serve`. */
export interface WorkerLine extends Line<Order, Reply> {
  /** Set once the thread has died. */
  readonly failure: Error | null;
  close(): void;
}
