import { availableParallelism } from 'node:os';
import { formatDay } from '../../src/gnss/time.js';
import { threadPool } from './draft-pool.js';
import type { Executor } from './draft.js';
import { serveQueue } from './queue.js';

/** Combines the days of a queue until the returned function is called, which lets the current ones finish. */
export async function startWorker(
  queue: string,
  threads: number | undefined,
  log: { info: (fields: object, message: string) => void; warn: (message: string) => void },
): Promise<() => Promise<void>> {
  const jobs = threads ?? availableParallelism();
  // The work runs on threads, so that this one is free to tell the queue that the worker lives.
  const pool = threadPool(jobs);
  const execute: Executor = async (task) => {
    const day = formatDay(task.day);
    log.info({ day }, `${day} taken`);
    const failure = await pool.execute(task);
    log.info({ day }, failure ? `${day} failed: ${failure.error.problem}` : `${day} combined`);
    return failure;
  };
  const stop = await serveQueue(queue, execute, jobs, (message) => {
    log.warn(message);
  });
  return () => stop().then(pool.close);
}
