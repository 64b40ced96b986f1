import { PhasecombError } from '../../src/errors.js';
import type { Day } from '../../src/gnss/time.js';
import { brokenLines, campaignFrom, pairingLines } from '../campaign/from-folder.js';
import { combineDay, type DayResult } from './combine-day.js';
import type { RunOptions, RunResult } from './run.js';

export interface CombineFilesOptions extends Omit<RunOptions, 'hour' | 'days' | 'queue' | 'force' | 'metrics'> {
  /** By default every day that has orbits. */
  day?: Day;
}

/** Combines the products in these files and folders. Several days are run as a range, and give a range's result. */
export function combineFiles(
  paths: readonly string[],
  out: string,
  options: CombineFilesOptions & { day: Day },
): Promise<DayResult>;
export function combineFiles(
  paths: readonly string[],
  out: string,
  options?: CombineFilesOptions,
): Promise<DayResult | RunResult>;
export async function combineFiles(
  paths: readonly string[],
  out: string,
  { day, ...options }: CombineFilesOptions = {},
): Promise<DayResult | RunResult> {
  if (paths.length === 0) throw new PhasecombError('usage', 'give files and folders of products');
  options.signal?.throwIfAborted();
  const found = await campaignFrom(paths, { day, except: out });
  for (const line of pairingLines(found, [...found.observations, ...found.coordinates])) options.onMessage?.(line);
  if (day === undefined) for (const line of brokenLines(found, true)) options.onWarning?.(line);
  const { campaign, days } = found;
  if (days.length > 1)
    return (await import('./run.js')).run(campaign, days[0], days[days.length - 1], out, { ...options, days });
  const result = await combineDay(campaign, days[0], out, options);
  options.onProgress?.(1, 1);
  return result;
}
