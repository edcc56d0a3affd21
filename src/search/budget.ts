import { IntegerTooLarge } from '../machine/execute.js';
import type { Host } from './host.js';
import type { ThreadTables } from './tables.js';
import { TooManyCells } from './vocabulary.js';

export interface Limits {
  readonly maxStates?: number;
  readonly maxMemory?: number;
  readonly timeout?: number;
  readonly workers?: number;
  /** Set for a search that another can make up for: it ends after this many states, or once a cell has this many values. */
  readonly stageStates?: number;
  readonly stageValues?: number;
}

/** Why a search ended before it was done. */
export interface Stop {
  readonly kind: 'states' | 'memory' | 'time' | 'interrupt' | 'growth' | 'size' | 'first';
  /** A clause: "it reached the limit of 1,000 states". */
  readonly cause: string;
}

const MEGABYTE = 2 ** 20;
const DEFAULT_MEGABYTES = 2048;
const OUT_OF_MEMORY = 'it used all the memory that the system allows it (see `ulimit -v`)';
/** The store's indexes are 31 bits wide, and its table must stay below that. */
const MOST_STATES = 400_000_000;
/** All workers wait for each other, and for the main thread, after every round. */
const WORKERS = { byDefault: 4, most: 16 };
const PAUSE_EVERY_MS = 60;
/** After a timeout or Ctrl-C, the time left for making something of what was found. */
const GRACE_SECONDS = 1;

/**
 * With no limit given, values that keep growing end the search long before memory would. Giving up is always safe,
 * since the verdict is then `inconclusive`.
 */
const GROWTH = {
  heapMegabytes: 200,
  machineSteps: 8_000_000,
  memoisedSteps: 500_000,
  withForever: { values: 250, states: 2_000_000 },
  withoutForever: { values: 2500, states: 15_000_000 },
};

/** More than a byte can hold. */
const TENTATIVE_VALUES = 300;

/** The limits of one check, and its pauses for the host. */
export class Budget {
  /** Whether a search has had all the states of its stage. */
  stageIsOver = false;
  private lastPause = performance.now();

  constructor(
    private readonly limits: Limits,
    readonly host: Host,
    private readonly started = performance.now(),
    private readonly announced = new Set<string>(),
  ) {}

  /** The threads that a search may use, its own included. */
  get workers(): number {
    const { startWorker, cores = 1 } = this.host;
    return startWorker ? Math.min(this.limits.workers ?? Math.min(cores, WORKERS.byDefault), WORKERS.most) : 1;
  }

  get maxStates(): number {
    return Math.min(this.limits.maxStates ?? Infinity, this.limits.stageStates ?? Infinity, MOST_STATES);
  }

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  /** Whether the host is due a turn. */
  get pauseDue(): boolean {
    return performance.now() - this.lastPause > PAUSE_EVERY_MS;
  }

  /** Lets the host show progress and see Ctrl-C. */
  async pause(phase: string, states: number, bytes: number): Promise<void> {
    this.host.onProgress?.({ phase, states, megabytes: Math.round(bytes / MEGABYTE), seconds: this.seconds });
    await (this.host.takeTurn?.() ?? new Promise((resume) => setTimeout(resume)));
    this.lastPause = performance.now();
  }

  /** The budget for the work that follows a search: this one, or a moment's grace if its time is up. */
  afterwards(): Budget {
    return this.outOfTime()
      ? new Budget({ ...this.limits, timeout: GRACE_SECONDS }, { ...this.host, signal: undefined, onViolation: undefined })
      : this;
  }

  /** Tells the host of a violation, unless an earlier search has. */
  announce(property: string, steps: number): void {
    if (!this.announced.has(property)) this.host.onViolation?.(property, steps);
    this.announced.add(property);
  }

  /** The same budget, for a search that is to end after this many states at most. */
  upTo(stageStates: number): Budget {
    return new Budget({ ...this.limits, stageStates }, this.host, this.started, this.announced);
  }

  /** The same budget, for a search of an abstraction: it gives up soon if values grow, and what it finds is not news. */
  tentative(): Budget {
    return new Budget({ ...this.limits, stageValues: TENTATIVE_VALUES }, { ...this.host, onViolation: undefined }, this.started);
  }

  outOfTime(): Stop | null {
    const { timeout } = this.limits;
    if (this.host.signal?.aborted) return { kind: 'interrupt', cause: 'it was interrupted' };
    return timeout !== undefined && this.seconds > timeout
      ? { kind: 'time', cause: `it reached the time limit of ${timeout} s` }
      : null;
  }

  outOfMemory(bytes: number): Stop | null {
    const megabytes = this.limits.maxMemory ?? this.host.defaultMegabytes ?? DEFAULT_MEGABYTES;
    const { mostMegabytes = Infinity } = this.host;
    if (bytes > mostMegabytes * MEGABYTE) return { kind: 'size', cause: OUT_OF_MEMORY };
    return bytes > megabytes * MEGABYTE ? { kind: 'memory', cause: `it reached the memory limit of ${megabytes} MB` } : null;
  }

  /** For a search that has examined this many states and has more to examine. */
  exceeded(examined: number, bytes: number, tables: ThreadTables): Stop | null {
    this.stageIsOver ||= examined >= (this.limits.stageStates ?? Infinity);
    if (examined >= this.maxStates)
      return { kind: 'states', cause: `it reached the limit of ${this.maxStates.toLocaleString('en')} states` };
    if (tables.heapBytes > 0.6 * (this.host.heapMegabytes ?? DEFAULT_MEGABYTES) * MEGABYTE) {
      return { kind: 'size', cause: 'the threads have more distinct states than the JavaScript heap can hold' };
    }
    return (
      this.outOfMemory(bytes) ??
      this.outOfTime() ??
      (this.keepsGrowing(examined, tables) ? { kind: 'growth', cause: 'new values kept appearing' } : null)
    );
  }

  private keepsGrowing(examined: number, { heapBytes, work, memo, model, vocabulary }: ThreadTables): boolean {
    const { stageValues = Infinity } = this.limits;
    if (vocabulary.values.some(({ items }) => items.length > stageValues)) return true;
    if (this.limits.maxStates !== undefined || this.limits.maxMemory !== undefined) return false;
    if (heapBytes > GROWTH.heapMegabytes * MEGABYTE || work > GROWTH.machineSteps || memo.size > GROWTH.memoisedSteps)
      return true;
    const { values, states } = model.facts.machine.forever ? GROWTH.withForever : GROWTH.withoutForever;
    return examined > states && vocabulary.values.some(({ items }) => items.length > values);
  }
}

/** The stop that an error from the tables stands for. Any other error is thrown on. */
export function stopFor(error: unknown): Stop {
  if (error instanceof IntegerTooLarge || error instanceof TooManyCells) return { kind: 'size', cause: error.message };
  if (error instanceof RangeError && /allocation failed/.test(error.message)) return { kind: 'size', cause: OUT_OF_MEMORY };
  throw error;
}
