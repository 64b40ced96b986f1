import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';
import { messageOf } from '../../src/errors.js';
import type { MidnightGates } from '../../src/estimation/midnight/jumps.js';
import { type Day } from '../../src/gnss/time.js';
import type { Comparison } from '../../src/results/comparison.js';
import type { Study } from '../../src/results/study.js';
import type { StudiedDay } from '../../stages/data/studied-day.js';
import { findChanges } from '../../stages/study/changes.js';
import { dayToDay, studyCenters } from '../../stages/study/day-to-day.js';
import { persistentFailures, studyPairs } from '../../stages/study/pairs.js';
import { campaignOn } from '../campaign/dated-changes.js';
import { Fetcher, type FetchOptions } from '../campaign/fetcher.js';
import type { Campaign } from '../campaign/schema.js';
import { continuityOf } from '../campaign/settings.js';
import { daysBetween } from '../campaign/ultra-rapid.js';
import { PROGRAM } from '../program.js';
import { checkJobs, checkRange, type TaskOptions } from '../task-options.js';
import { threadsFor } from '../threads/pool.js';
import { failedDay, studyDay, type StudyTask } from './study-day.js';
export interface StudyOptions extends FetchOptions, Pick<TaskOptions, 'onProgress' | 'onFinding'> {
  /** Days at once; by default one per core. */
  jobs?: number;
  /** `false` leaves differences in attitude and antennas in. */
  corrections?: boolean;
  /** Antenna models, after the campaign's. */
  antex?: readonly string[];
  /** Each day's residuals are written into its folder there, as CSV. */
  residualsFolder?: string;
  /** Hears each day as it is done, in any order. */
  onDay?: (day: Comparison) => void;
}

/** Fetches and compares the days from `first` to `last`. A day that fails has an `error`, and stops no other. */
export async function study(campaign: Campaign, first: Day, last: Day, options: StudyOptions = {}): Promise<Study> {
  checkRange(first, last);
  const { jobs = availableParallelism(), corrections = true, antex = [], signal } = options;
  checkJobs(jobs);
  const days = daysBetween(campaign, first, last);
  let done = 0;
  const fetcher = new Fetcher(campaign, options);
  const threads = threadsFor<StudyTask, StudiedDay>('study/study-day', 'studyDay', jobs, signal);
  const oneAtATime = pLimit(1);
  const studied = async (day: Day): Promise<StudiedDay> => {
    const files = await fetcher.filesOn(day);
    const task = {
      day,
      files: { ...files, antex: [...(files.antex ?? []), ...antex] },
      options: campaignOn(campaign, day).settings,
      corrections,
      residualsFolder: options.residualsFolder,
    };
    const result = await (
      jobs > 1
        ? threads.run(task)
        : oneAtATime(() => {
            signal?.throwIfAborted();
            return studyDay(task);
          })
    ).catch((error: unknown) => failedDay(day, `the comparison crashed (${messageOf(error)})`));
    signal?.throwIfAborted();
    for (const finding of result.comparison.findings) options.onFinding?.(finding, result.comparison.day);
    options.onDay?.(result.comparison);
    options.onProgress?.(++done, days.length);
    return result;
  };
  try {
    return studyOf(await Promise.all(days.map(studied)), continuityOf(campaign.settings));
  } finally {
    await Promise.all([threads.close(), fetcher.close()]);
  }
}

export function studyOf(days: readonly StudiedDay[], gates: MidnightGates): Study {
  const { widelaneGateCycles, narrowlaneGateCycles } = gates;
  const rows = dayToDay(days, gates);
  return {
    schemaVersion: 1,
    program: PROGRAM,
    widelaneGateCycles,
    narrowlaneGateCycles,
    pairs: studyPairs(days),
    centers: studyCenters(rows, narrowlaneGateCycles),
    failures: persistentFailures(days, widelaneGateCycles),
    changes: findChanges(days),
    days: days.map(({ comparison }) => comparison),
    dayToDay: rows,
  };
}

/** The study as one HTML page. */
export const studyHtml = async (result: Study): Promise<string> =>
  (await import('../../src/report/html/study.js')).studyReport(result);
