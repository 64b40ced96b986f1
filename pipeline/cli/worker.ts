import { worker } from '../service/worker.js';
import { countOf } from './range.js';
import { stopSignal } from './stop.js';
import type { Terminal } from './terminal.js';

export interface Flags {
  queue: string;
  jobs?: string;
}

export async function run(flags: Flags, { listeners }: Terminal): Promise<void> {
  await worker(flags.queue, { ...listeners, jobs: countOf('--jobs', flags.jobs), stop: stopSignal() });
}
