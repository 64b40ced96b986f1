import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { formatDay } from '../../src/gnss/time.js';
import { checkJobs, type TaskOptions } from '../task-options.js';
import { threadPool } from './draft-pool.js';
import type { Executor } from './draft.js';
import { serveQueue } from './queue.js';

export interface WorkerOptions extends Pick<TaskOptions, 'onMessage' | 'onWarning' | 'signal'> {
  /** Days at once; by default one per core. */
  jobs?: number;
  /** Ends the work as `signal` does, but the promise is then fulfilled. */
  stop?: AbortSignal;
}

/** Combines the days that `run` hands to a Redis queue. When it is stopped, it finishes the days that it has taken. */
export async function worker(queue: string, options: WorkerOptions = {}): Promise<void> {
  const { jobs = availableParallelism(), signal, stop, onMessage, onWarning = () => undefined } = options;
  checkJobs(jobs);
  signal?.throwIfAborted();
  // The work runs on threads, so that this one is free to tell the queue that the worker lives.
  const pool = threadPool(jobs);
  const execute: Executor = async (task) => {
    const day = formatDay(task.day);
    onMessage?.(`${day} taken`, day);
    const failure = await pool.execute(task);
    onMessage?.(failure ? `${day} failed: ${failure.error.problem}` : `${day} combined`, day);
    return failure;
  };
  const leaveQueue = await serveQueue(queue, execute, jobs, onWarning);
  try {
    const ended = AbortSignal.any([signal ?? [], stop ?? []].flat());
    onMessage?.('waiting for days');
    if (!ended.aborted) await once(ended, 'abort');
    onMessage?.('stopping after the current days');
  } finally {
    await leaveQueue().finally(pool.close);
  }
  signal?.throwIfAborted();
}
