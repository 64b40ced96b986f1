import type { Piscina } from 'piscina';
import { inTurns } from './turns.js';

/** Left to itself, each thread lets its garbage grow to a share of the whole machine. */
const MEMORY = { maxYoungGenerationSizeMb: 24, maxOldGenerationSizeMb: 1024 };

export interface Threads<Task, Result> {
  /** Tasks start in the order of their ranks, and else as they came. */
  run: (task: Task, rank?: number) => Promise<Result>;
  close: () => Promise<void>;
}

/** Runs a function of a module of this folder on worker threads, which are started only if there is work. The bundle must list that module. */
export function threadsFor<Task, Result>(module: string, name: string, count: number): Threads<Task, Result> {
  let pool: Promise<Piscina<Task, Result>> | undefined;
  // piscina's own queue has no ranks, and does not even keep the order.
  const inTurn = inTurns(count);
  return {
    async run(task, rank = 0) {
      const filename = new URL(`./${module}.js`, import.meta.url).href;
      pool ??= import('piscina').then(
        ({ Piscina }) =>
          new Piscina({
            filename,
            name,
            minThreads: 0,
            maxThreads: count,
            idleTimeout: 10_000,
            resourceLimits: MEMORY,
          }),
      );
      const threads = await pool;
      return inTurn(rank, () => threads.run(task));
    },
    close: async () => (await pool)?.destroy(),
  };
}
