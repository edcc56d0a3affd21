import type { Event } from './encoding.js';
import type { Memo } from './memo.js';

/** What the hot loop reads. A local state's number is its ordinal, shifted left by `groupBits`, plus its group. */
export interface Tables {
  readonly infos: Int32Array;
  readonly memo: Memo;
}

/** Finds memoised transitions, and remembers the last that was not there. */
export class Lookup {
  lacking: [key: number, argument: number] | null = null;

  constructor(readonly tables: Tables) {}

  /** The offset of an `Entry`, or 0. `Info.Size` and `Event.Count` are equal, so a record's offset plus an event is a key. */
  find(record: number, event: Event, argument: number): number {
    const entry = this.tables.memo.find(record + event, argument);
    if (entry === 0) this.lacking = [record + event, argument];
    return entry;
  }
}
