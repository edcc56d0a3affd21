import { Misprediction } from '../analysis/guesses.js';
import { type PendingAccess, race } from '../machine/races.js';
import type { Fields, Space } from '../search/space.js';

/** A state in which two slots can each reach, by steps that no other thread notices, accesses that race. */
export interface RaceSighting {
  readonly id: number;
  readonly accesses: readonly [PendingAccess, PendingAccess];
}

/** Notes the first state that shows each pair of racing instructions on each object. */
export class RaceFinder {
  readonly found = new Map<string, RaceSighting>();
  /** Pairs of local states that have been compared. */
  private readonly compared = new Set<number>();

  constructor(
    private readonly space: Space,
    private readonly nameOf: (cell: number) => string,
  ) {}

  visit(id: number, fields: Fields): void {
    const { tables, shape } = this.space;
    const racers: number[] = [];
    for (let slot = 0; slot < shape.groupAt.length; slot++) {
      const local = tables.numberOf(shape.groupAt[slot], fields[slot]);
      if (!tables.pendingAccesses.has(local)) continue;
      for (const other of racers) this.compare(id, other, local);
      racers.push(local);
    }
  }

  private compare(id: number, first: number, second: number): void {
    if (this.compared.size === this.compared.add(first * 2 ** 26 + second).size) return;
    const [a, b] = [first, second].map((local) => this.space.tables.pendingAccesses.get(local) as PendingAccess);
    if (!race(a, b)) return;
    // A race is reported by its cells, which have to be the real ones.
    if (this.space.model.identities) throw new Misprediction('renaming', 0);
    const key = [...[a, b].map(({ instruction }) => instruction.address).sort(), this.nameOf(a.cell)].join(' ');
    if (!this.found.has(key)) this.found.set(key, { id, accesses: [a, b] });
  }
}
