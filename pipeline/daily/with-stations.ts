import { availableParallelism } from 'node:os';
import { isMainThread } from 'node:worker_threads';
import pLimit from 'p-limit';
import { PhasecombError } from '../../src/errors.js';
import type { Observations } from '../../src/products/observations.js';
import type { Stations } from '../../stages/data/stations.js';
import { threadsFor } from '../threads/pool.js';
import { runStation, solveObservations, type StationResults, type StationTask } from './station-task.js';

/**
 * Work that may need stations solved on its way. It yields them and is given their results, so that one function
 * serves both those who can wait for threads and the library's `combine`, which cannot.
 */
export type WithStations<T> = Generator<StationWork, T, StationResults[]>;

interface StationWork extends Pick<Stations, 'jobs' | 'onStation' | 'signal'> {
  tasks: StationTask[];
}

export async function onThreads<T>(work: WithStations<T>): Promise<T> {
  let step = work.next();
  while (!step.done) step = work.next(await solveAll(step.value));
  return step.value;
}

export function onThisThread<T>(work: WithStations<T>): T {
  const inMemory = (source: string | Observations): Observations => {
    if (typeof source !== 'string') return source;
    throw new PhasecombError('usage', 'a combination in memory reads no file', {
      file: source,
      hint: 'Pass what readProduct gives for it.',
    });
  };
  let step = work.next();
  while (!step.done)
    step = work.next(step.value.tasks.map(({ sources, network }) => solveObservations(sources.map(inMemory), network)));
  return step.value;
}

async function solveAll({ tasks, jobs, onStation, signal }: StationWork): Promise<StationResults[]> {
  // Within a run the days have the cores already.
  const cores = isMainThread && typeof tasks.at(0)?.sources[0] === 'string' ? availableParallelism() : 1;
  const count = Math.min(jobs ?? cores, tasks.length) || 1;
  const threads = threadsFor<StationTask, StationResults>('daily/station-task', 'runStation', count);
  let done = 0;
  return pLimit(count)
    .map(tasks, async (task) => {
      signal?.throwIfAborted();
      const result = await (count > 1 ? threads.run : runStation)(task);
      onStation?.(++done, tasks.length);
      return result;
    })
    .finally(threads.close);
}
