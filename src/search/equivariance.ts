import { Misprediction } from '../analysis/guesses.js';
import type { ThreadMap } from '../analysis/identities.js';
import { Does, Entry, Event, Info, Is } from './encoding.js';
import type { ThreadTables } from './tables.js';
import type { Templates } from './templates.js';

/** The threads that one local state may name besides its own: their numbers are packed into 30 bits. */
const MAX_NAMED = 6;
/** Past this many local states, proving the symmetry costs more than it is likely to save. */
const MAX_LOCALS = 50_000;

/**
 * Proves that renaming the threads commutes with every step that the search has met. It takes the two
 * generators of each local state and each memoised transition, and of their images in turn.
 * Each thread is a group of its own here.
 */
export class Equivariance {
  private readonly generators: readonly ThreadMap[];
  /** By thread, how many of its local states have been checked. */
  private readonly checked: number[];
  private cellsChecked = 0;

  constructor(
    private readonly tables: ThreadTables,
    private readonly templates: Templates,
  ) {
    this.generators = templates.identities.generators;
    this.checked = tables.starts.map(() => 0);
  }

  /** Checks all that is new, and throws a `Misprediction` if the threads are not alike after all. */
  prove(): void {
    const { tables, checked } = this;
    try {
      for (let version = -1; version !== tables.vocabulary.version || tables.unchecked.length > 0;) {
        version = tables.vocabulary.version;
        tables.vocabulary.locals.forEach(({ items }, id) => {
          while (checked[id] < items.length) this.checkLocal(tables.numberOf(id, checked[id]++));
        });
        for (const [key, argument] of tables.unchecked.splice(0)) this.checkEntry(key, argument);
        demand(checked.reduce((sum, count) => sum + count) < MAX_LOCALS);
      }
      if (tables.model.facts.team) this.checkStart();
    } catch {
      // A renamed state need not be reachable, so whatever goes wrong in one says nothing of the program.
      throw new Misprediction('renaming', 0);
    }
  }

  /** Any member of a team may take a start, which is exact only if memory begins the same under each renaming. */
  private checkStart(): void {
    const { slots, values } = this.tables.vocabulary;
    for (; this.cellsChecked < values.length; this.cellsChecked++)
      for (const map of this.generators) demand(this.renameValue(slots + this.cellsChecked, 0, map) === 0);
  }

  private checkLocal(number: number): void {
    const { tables } = this;
    const { pattern, threads } = tables.templateAt(number);
    demand(threads.length <= 1 + MAX_NAMED);
    for (const map of this.generators) {
      const image = this.renameLocal(number, map);
      const [own, other] = [number, image].map((local) => tables.infos.subarray(local * Info.Size));
      const template = tables.templateAt(image);
      demand(template.pattern === pattern && template.threads.join() === threads.map(map).join());
      if (number === this.startOf(threads[0])) demand(image === this.startOf(map(threads[0])));
      demand(own[Info.Flags] === other[Info.Flags] && own[Info.Flushes] === other[Info.Flushes]);
      for (const cell of [Info.Field, Info.Futex]) demand(this.renameField(own[cell], map) === other[cell]);
    }
  }

  private checkEntry(key: number, argument: number): void {
    const { tables } = this;
    const number = Math.floor(key / Event.Count);
    const event: Event = key % Event.Count;
    const id = tables.groupOf(number);
    const reads = event === Event.Run && tables.infos[number * Info.Size + Info.Flags] & Is.Reading;
    const ownEntries = this.entriesOf(key, argument);
    for (const map of this.generators) {
      let renamed = event === Event.SeeStore ? this.renameField(argument, map) : argument;
      if (reads) renamed = this.renameValue(tables.infos[number * Info.Size + Info.Field], argument, map);
      const images = this.entriesOf(this.renameLocal(number, map) * Event.Count + event, renamed);
      demand(images.length === ownEntries.length);
      ownEntries.forEach((own, index) => this.checkImage(id, own, images[index], map));
    }
  }

  private checkImage(id: number, own: Int32Array, other: Int32Array, map: ThreadMap): void {
    const { tables } = this;
    const does = own[Entry.Flags];
    demand(((does ^ other[Entry.Flags]) & ~(Does.Stick | Does.Wait)) === 0 && own[Entry.Steps] === other[Entry.Steps]);
    demand(this.renameLocal(tables.numberOf(id, own[Entry.Next]), map) === tables.numberOf(map(id), other[Entry.Next]));
    demand(this.renameField(own[Entry.Field], map) === other[Entry.Field]);
    if (own[Entry.Field] >= 0) demand(this.renameValue(own[Entry.Field], own[Entry.Value], map) === other[Entry.Value]);
    if (does & Does.Unpark) demand(map(own[Entry.Target]) === other[Entry.Target]);
    if (does & Does.WakeFutex) demand(this.renameField(own[Entry.Target], map) === other[Entry.Target]);
  }

  private startOf(id: number): number {
    return this.tables.numberOf(id, this.tables.starts[id].ordinal);
  }

  /** The entry and its alternatives. */
  private entriesOf(key: number, argument: number): Int32Array[] {
    const { memo } = this.tables;
    if (memo.find(key, argument) === 0) this.tables.learn(key, argument);
    const found: Int32Array[] = [];
    for (let at = memo.find(key, argument); ; at += Entry.Size) {
      found.push(memo.entries.slice(at, at + Entry.Size));
      if ((memo.entries[at + Entry.Flags] & Does.Branch) === 0) return found;
    }
  }

  private renameLocal(number: number, map: ThreadMap): number {
    const { tables } = this;
    const id = map(tables.groupOf(number));
    return tables.numberOf(id, tables.ordinalOf(id, this.templates.rename(tables.localAt(number), map)));
  }

  private renameField(field: number, map: ThreadMap): number {
    const { vocabulary } = this.tables;
    return field < 0 ? field : vocabulary.fieldOf(this.templates.identities.renameCell(vocabulary.cellAt(field), map));
  }

  /** The ordinal that the value has in the field's counterpart. */
  private renameValue(field: number, ordinal: number, map: ThreadMap): number {
    const { vocabulary } = this.tables;
    const [cell, value] = this.templates.identities.renameStore(
      vocabulary.cellAt(field),
      vocabulary.valueAt(field, ordinal),
      map,
    );
    return vocabulary.ordinalOf(vocabulary.fieldOf(cell), value);
  }
}

function demand(holds: boolean): void {
  if (!holds) throw new Misprediction('renaming', 0);
}
