import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { formatDay } from '../../src/gnss/time.js';
import type { Executor } from '../batch/draft.js';
import { serveQueue } from '../batch/queue.js';
import { threadPool } from '../batch/threads.js';
import { countOf } from './range.js';
import type { Terminal } from './terminal.js';

export interface Flags {
  queue: string;
  jobs?: string;
}

export async function run(flags: Flags, { log }: Terminal): Promise<void> {
  const jobs = countOf('--jobs', flags.jobs) ?? availableParallelism();
  // The work runs on threads, so that this one is free to tell the queue that the worker lives.
  const pool = threadPool(jobs);
  const execute: Executor = async (task) => {
    const day = formatDay(task.day);
    log.info({ day }, `${day} taken`);
    const failure = await pool.execute(task);
    log.info({ day }, failure ? `${day} failed: ${failure.error.problem}` : `${day} combined`);
    return failure;
  };
  const stop = await serveQueue(flags.queue, execute, jobs, (message) => {
    log.warn(message);
  });
  log.info('waiting for days');
  await Promise.race(['SIGINT', 'SIGTERM'].map((signal) => once(process, signal)));
  log.info('stopping after the current days');
  await stop();
  await pool.close();
}
