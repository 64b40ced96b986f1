import { once } from 'node:events';
import { startWorker } from '../service/worker.js';
import { countOf } from './range.js';
import type { Terminal } from './terminal.js';

export interface Flags {
  queue: string;
  jobs?: string;
}

export async function run(flags: Flags, { log }: Terminal): Promise<void> {
  const stop = await startWorker(flags.queue, countOf('--jobs', flags.jobs), log);
  log.info('waiting for days');
  await Promise.race(['SIGINT', 'SIGTERM'].map((signal) => once(process, signal)));
  log.info('stopping after the current days');
  await stop();
}
