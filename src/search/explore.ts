import type { Budget } from './budget.js';
import type { Exploration, Visitor } from './exploration.js';
import { Coordinator, suitsWorkers } from './parallel/coordinator.js';
import type { WorkerLine } from './parallel/protocol.js';
import type { Space } from './space.js';
import { Sweep } from './sweep.js';

const QUEUE_FOR_WORKERS = 12_000;

/** Breadth-first search, to the end, to a limit, or until the visitor is satisfied. Only one thread records a graph. */
export async function explore(space: Space, visitor: Visitor, budget: Budget): Promise<Exploration> {
  const sweep = new Sweep(space, visitor);
  const { startWorker, queueForWorkers = QUEUE_FOR_WORKERS } = budget.host;
  const lines: WorkerLine[] = [];
  try {
    // Workers take a while to start, so they are called early.
    if (startWorker && budget.workers > 1 && suitsWorkers(space) && (await sweep.run(budget, queueForWorkers / 4))) {
      while (lines.length < budget.workers - 1) lines.push(startWorker());
      const coordinator = new Coordinator(space, lines, budget, queueForWorkers / 8);
      if ((await sweep.run(budget, queueForWorkers)) && (await coordinator.assemble())) {
        sweep.tune();
        return await coordinator.finishSearch(visitor, sweep.sofar);
      }
    }
    await sweep.run(budget, Infinity);
    return sweep.sofar;
  } finally {
    for (const line of lines) line.close();
  }
}
