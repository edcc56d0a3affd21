import type { WorkerLine } from './parallel/protocol.js';

export interface Progress {
  /** Such as "exploring" or "shortening the trace". */
  readonly phase: string;
  readonly states: number;
  readonly megabytes: number;
  readonly seconds: number;
}

/** What a search takes from the program around it. */
export interface Host {
  /** Aborting it ends the search as `inconclusive`, and keeps what was found. */
  readonly signal?: { readonly aborted: boolean };
  /** Called several times a second during a long search. */
  readonly onProgress?: (progress: Progress) => void;
  /** Called once for each property, with the length of a trace, when a violation is confirmed and the search goes on. */
  readonly onViolation?: (property: string, steps: number) => void;
  /** Lets the event loop turn once. By default that takes a timer, and so a millisecond. */
  readonly takeTurn?: () => Promise<void>;
  /** The memory to use where `maxMemory` is not given. */
  readonly defaultMegabytes?: number;
  /** The memory that the system allows, which `maxMemory` cannot raise. */
  readonly mostMegabytes?: number;
  /** The size of the JavaScript heap, which no option can raise. */
  readonly heapMegabytes?: number;
  readonly cores?: number;
  /** Starts a thread for a large search. Without this, every search has one thread. */
  readonly startWorker?: () => WorkerLine;
  /** How many states a search expands before the scouts join it, and before it may drop its edges. */
  readonly statesBeforeScouts?: number;
  readonly statesBeforeDroppingEdges?: number;
  /** With this, a counted loop is long if it makes so many laps. By default that depends on how many threads run it. */
  readonly fewestLongLaps?: number;
  /** How many states must be waiting to be expanded before workers join a search; 12,000 by default. */
  readonly queueForWorkers?: number;
}
