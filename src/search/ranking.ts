/**
 * Orders threads by their place in a state and not by their numbers, by colour refinement. Threads that it cannot tell
 * apart keep their order, which at worst stores two states where one would do.
 */
export class Ranking {
  /** For each thread, its place. */
  readonly ranks: Int32Array;
  private colours: Int32Array;
  private refined: Int32Array;
  /** Three numbers each: from, to and kind. */
  private readonly links: number[] = [];
  private linkEnd = 0;

  /** The threads before the `first` keep their places. */
  constructor(
    private readonly threads: number,
    private readonly first: number,
  ) {
    this.ranks = Int32Array.from({ length: threads }, (_, thread) => thread);
    this.colours = new Int32Array(threads);
    this.refined = new Int32Array(threads);
  }

  clear(): void {
    this.colours.fill(0);
    this.linkEnd = 0;
  }

  /** Notes something about the thread that mentions no thread's number. */
  paint(thread: number, feature: number): void {
    this.colours[thread] += mix(feature);
  }

  /** Notes that one thread's state names another. */
  link(from: number, to: number, kind: number): void {
    this.links[this.linkEnd++] = from;
    this.links[this.linkEnd++] = to;
    this.links[this.linkEnd++] = kind;
  }

  /** Fills in `ranks`. */
  settle(): void {
    let distinct = this.rank();
    while (distinct < this.threads && this.linkEnd > 0) {
      this.refine();
      const before = distinct;
      distinct = this.rank();
      if (distinct <= before) break;
    }
  }

  private refine(): void {
    const { colours, refined, links } = this;
    for (let thread = 0; thread < this.threads; thread++) refined[thread] = mix(colours[thread]);
    for (let at = 0; at < this.linkEnd; at += 3) {
      refined[links[at]] += mix(colours[links[at + 1]] + 2 * links[at + 2] + 1);
      refined[links[at + 1]] += mix(colours[links[at]] + 2 * links[at + 2] + 2);
    }
    this.colours = refined;
    this.refined = colours;
  }

  /** Returns the number of distinct colours. */
  private rank(): number {
    const { colours, ranks, threads, first } = this;
    let distinct = first;
    for (let thread = first; thread < threads; thread++) {
      let below = first;
      let twins = 0;
      for (let other = first; other < threads; other++) {
        if (colours[other] < colours[thread]) below++;
        else if (other < thread && colours[other] === colours[thread]) twins++;
      }
      ranks[thread] = below + twins;
      if (twins === 0) distinct++;
    }
    return distinct;
  }
}

function mix(value: number): number {
  const hash = Math.imul(value ^ 0x2545f491, 0x9e3779b1);
  return Math.imul(hash ^ (hash >>> 15), 0x85ebca6b) ^ (hash >>> 13);
}
