import type { Identities, ThreadMap } from '../analysis/identities.js';
import { Interner } from './interner.js';
import { type Local, localKey } from './local-step.js';

/** A local state with the names of threads taken out of it. */
export interface Template {
  /** Equal for local states that are renamings of each other. */
  readonly pattern: number;
  /** The threads that it names, starting with its own. */
  readonly threads: readonly number[];
}

export class Templates {
  private readonly patterns = new Interner<string>();

  constructor(readonly identities: Identities) {}

  rename(local: Local, map: ThreadMap): Local {
    const thread = this.identities.renameThread(local.thread, map);
    const own = [...local.own].sort(([a], [b]) => a - b).map(([cell, value]) => this.identities.renameStore(cell, value, map));
    return { ...local, thread, own: new Map(own) };
  }

  of(local: Local, id: number): Template {
    const threads = [id];
    const offset = Math.min(id, this.identities.first);
    const key = localKey(
      this.rename(local, (thread) => offset + (threads.includes(thread) ? threads.indexOf(thread) : threads.push(thread) - 1)),
    );
    return { pattern: this.patterns.find(key) ?? this.patterns.add(key, key), threads };
  }
}
