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

/**
 * Runs a function of a module under `pipeline/` on worker threads, which are started only if there is work. The bundle
 * must list that module. The signal ends the threads, and their tasks then fail with its reason.
 */
export function threadsFor<Task, Result>(
  module: string,
  name: string,
  count: number,
  signal?: AbortSignal,
): Threads<Task, Result> {
  let pool: Promise<Piscina<Task, Result>> | undefined;
  // piscina's own queue has no ranks, and does not even keep the order.
  const limit = rankedLimit(count);
  let aborted: Promise<void> | undefined;
  const destroy = async (): Promise<void> => (await pool)?.destroy();
  const abort = (): void => {
    aborted = destroy();
  };
  signal?.addEventListener('abort', abort);
  return {
    async run(task, rank = 0) {
      signal?.throwIfAborted();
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
      return limit(rank, async () => {
        try {
          signal?.throwIfAborted();
          return await threads.run(task);
        } catch (error) {
          await aborted;
          signal?.throwIfAborted();
          throw error;
        }
      });
    },
    close() {
      signal?.removeEventListener('abort', abort);
      return aborted ?? destroy();
    },
  };
}
