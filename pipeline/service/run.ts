import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import type { ErrorCode, PhasecombError } from '../../src/errors.js';
import { formatDay, type Day } from '../../src/gnss/time.js';
import { missingIn, periodDay, type PeriodDay } from '../../src/results/period.js';
import type { PlannedDay } from '../../src/results/plan.js';
import type { Campaign } from '../campaign/schema.js';
import { daysBetween, withSpan } from '../campaign/ultra-rapid.js';
import { checkJobs, checkRange, type TaskOptions } from '../task-options.js';
import { type DayOutcome, type DaysOptions, processDays, type UntouchedDay } from './days.js';
import { threadPool } from './draft-pool.js';
import { writePeriod } from './period.js';
import { queuePool } from './queue.js';
import { status } from './status.js';

export type DayEnd = { day: Day } & (
  { status: Exclude<DayOutcome['status'], 'failed'>; change?: string } | { status: 'failed'; error: PhasecombError }
);

export interface RunOptions
  extends
    TaskOptions,
    Partial<
      Pick<DaysOptions, 'offline' | 'report' | 'residuals' | 'force' | 'refresh' | 'replace' | 'onSupply' | 'onDay'>
    > {
  /** Hears how each day ended, as `onDay` does, but without the summary, which need not be read for it. */
  onStatus?: (status: DayEnd) => void;
  /** Days at once on this machine; by default one per core. */
  jobs?: number;
  /** A Redis address: the days go to the workers there. */
  queue?: string;
  /** Of an ultra-rapid campaign, only the products that begin at this hour. */
  hour?: number;
  /** Only these days of the range. */
  days?: readonly Day[];
  /** The file for the days' state, in Prometheus's text format. */
  metrics?: string;
}

export interface RunResult {
  /** Where the summary of the period is. */
  folder: string;
  days: (PeriodDay & { status: DayOutcome['status']; change?: string; code?: ErrorCode })[];
}

export interface RunPlan {
  days: PlannedDay[];
}

/** Tells which days would be published and why. It fetches and writes nothing. */
export function run(
  campaign: Campaign,
  first: Day,
  last: Day,
  out: string,
  options: RunOptions & { dryRun: true },
): Promise<RunPlan>;
/** Fetches, combines and aligns the days from `first` to `last`, and summarizes them. A failed day stops no other. */
export function run(
  campaign: Campaign,
  first: Day,
  last: Day,
  out: string,
  options?: RunOptions & { dryRun?: false },
): Promise<RunResult>;
export async function run(
  campaign: Campaign,
  first: Day,
  last: Day,
  out: string,
  options: RunOptions & { dryRun?: boolean } = {},
): Promise<RunResult | RunPlan> {
  checkRange(first, last);
  options.signal?.throwIfAborted();
  if (options.dryRun) return { days: await (await import('./plan.js')).planRun(campaign, first, last, out, options) };
  const result = await publishRange(campaign, [first, last], out, options);
  if (options.metrics) await status(campaign, out, { first, last, metrics: options.metrics });
  return result;
}

async function publishRange(
  given: Campaign,
  [first, last]: [Day, Day],
  out: string,
  options: RunOptions,
): Promise<RunResult> {
  const campaign = withSpan(given, options.hour);
  const wanted = daysBetween(campaign, first, last, options.hour).filter(
    (day) => options.days?.includes(Math.floor(day)) ?? true,
  );
  const { jobs = availableParallelism(), queue, signal, onWarning = () => undefined } = options;
  checkJobs(jobs);
  options.onMessage?.(`running ${formatDay(first)} to ${formatDay(last)}`);
  const folder = join(resolve(out), `${formatDay(first)}_${formatDay(last)}`);
  const days: RunResult['days'] = [];
  const pool = queue === undefined ? threadPool(jobs, signal) : await queuePool(queue, onWarning, signal);

  const isWanted = new Set(wanted);
  const onDay = (outcome: DayOutcome): void => {
    const findings =
      outcome.status === 'failed' ? outcome.findings : outcome.status === 'combined' ? outcome.summary.findings : [];
    for (const finding of findings) options.onFinding?.(finding, formatDay(outcome.day));
    options.onDay?.(outcome);
    options.onStatus?.(outcome);
    if (!isWanted.has(outcome.day)) return;
    if (outcome.status !== 'failed')
      days.push({ ...periodDay(outcome.summary), status: outcome.status, change: outcome.change });
    else
      days.push({
        day: formatDay(outcome.day),
        error: outcome.error.message,
        code: outcome.error.code,
        missing: missingIn(outcome.findings),
        warnings: 0,
        groups: [],
        status: outcome.status,
      });
    options.onProgress?.(days.length, wanted.length);
  };
  const onUntouchedDay = ({ day, status, row }: UntouchedDay): void => {
    options.onStatus?.({ day, status });
    days.push({ ...row, status, change: undefined });
    options.onProgress?.(days.length, wanted.length);
  };
  const finish = (): Promise<void> => writePeriod(campaign, folder, [first, last], days, options.report !== false);
  try {
    const spans = unbrokenSpans(wanted);
    for (const span of spans)
      await processDays(campaign, span, out, {
        refresh: options.force,
        ...options,
        execute: pool.execute,
        onDay,
        onUntouchedDay: options.onDay ? undefined : onUntouchedDay,
        finish: span === spans.at(-1) ? finish : undefined,
      });
  } finally {
    await pool.close();
  }
  return { folder, days };
}

/** Each is run by itself, so that a published day in a gap is checked as the day after any range is. */
function unbrokenSpans(days: readonly Day[]): Day[][] {
  const starts = days.flatMap((day, i) => (i === 0 || day - days[i - 1] > 1 ? i : []));
  return starts.map((start, k) => days.slice(start, starts.at(k + 1)));
}
