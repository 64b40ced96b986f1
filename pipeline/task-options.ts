import { PhasecombError } from '../src/errors.js';
import { formatDay, type Day } from '../src/gnss/time.js';
import type { Finding } from '../src/results/findings.js';

/** What the functions behind the commands share. Each takes those that it has a use for. */
export interface TaskOptions {
  /** Called after each day, or else after each file or download. */
  onProgress?: (done: number, count: number) => void;
  /** Hears what was left out or changed, and why; over a range, with its day. */
  onFinding?: (finding: Finding, day?: string) => void;
  /** Hears the warnings that are no findings, such as a server's trouble. */
  onWarning?: (message: string) => void;
  /** Hears what the command logs of its steps. */
  onMessage?: (message: string, day?: string) => void;
  /** Stops the work. The promise is rejected with the signal's reason, once locks, threads and sockets are released. */
  signal?: AbortSignal;
}

export function checkRange(first: Day, last: Day): void {
  if (!Number.isFinite(first) || !Number.isFinite(last))
    throw new PhasecombError('usage', 'a range needs its first and its last day', {
      hint: 'Give them as parseDay returns them.',
    });
  if (first > last) throw new PhasecombError('usage', `${formatDay(first)} is after ${formatDay(last)}`);
}

export function checkJobs(jobs: number): void {
  if (!(jobs >= 1 && Math.floor(jobs) === jobs))
    throw new PhasecombError('usage', `--jobs takes a whole number from 1 on, not "${jobs}"`);
}
