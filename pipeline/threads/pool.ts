import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Piscina } from 'piscina';
import { PACKAGE_FOLDER } from '../program.js';
import { rankedLimit } from './ranked-limit.js';

/** The bundler defines it. */
declare const BUNDLED: true | undefined;

/** Left to itself, each thread lets its garbage grow to a share of the whole machine. */
const MEMORY = { maxYoungGenerationSizeMb: 24, maxOldGenerationSizeMb: 1024 };

export interface Threads<Task, Result> {
  /** Tasks start in the order of their ranks, and else as they came. */
  run: (task: Task, rank?: number) => Promise<Result>;
  close: () => Promise<void>;
}

/** Runs a function of a module under `pipeline/` on worker threads, which are started only if there is work. The bundle must list that module. */
export function threadsFor<Task, Result>(module: string, name: string, count: number): Threads<Task, Result> {
  let pool: Promise<Piscina<Task, Result>> | undefined;
  // piscina's own queue has no ranks, and does not even keep the order.
  const limit = rankedLimit(count);
  return {
    async run(task, rank = 0) {
      const filename = pathToFileURL(
        join(PACKAGE_FOLDER, 'dist', typeof BUNDLED === 'undefined' ? 'pipeline' : 'bin', `${module}.js`),
      ).href;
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
      return limit(rank, () => threads.run(task));
    },
    close: async () => (await pool)?.destroy(),
  };
}
