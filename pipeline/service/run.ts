import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { PhasecombError, type ErrorCode } from '../../src/errors.js';
import { dayOfLabel, fillDay, formatDay, zeroPad, type Day } from '../../src/gnss/time.js';
import { periodText } from '../../src/report/period.js';
import { missingIn, periodDay, type PeriodDay, type PeriodSummary } from '../../src/results/period.js';
import { readRecord } from '../../src/storage/files.js';
import { swapIn } from '../../src/storage/folder-swap.js';
import { summaryName } from '../../stages/deliver/emit.js';
import type { Campaign } from '../campaign/schema.js';
import { daysBetween, withSpan } from '../campaign/ultra-rapid.js';
import { creationStamp, PROGRAM } from '../program.js';
import { processDays, type DayOutcome, type DaysOptions } from './days.js';
import { threadPool } from './draft-pool.js';
import { queuePool } from './queue.js';

export interface RunOptions extends Partial<
  Pick<DaysOptions, 'offline' | 'report' | 'force' | 'refresh' | 'replace' | 'onSupply' | 'onDay' | 'onWarning'>
> {
  /** Days at once on this machine; by default one per core. */
  jobs?: number;
  /** A Redis address: the days go to the workers there. */
  queue?: string;
  /** Of an ultra-rapid campaign, only the products that begin at this hour. */
  hour?: number;
  /** Only these days of the range. */
  days?: readonly Day[];
}

export interface RunResult {
  /** Where the summary of the period is. */
  folder: string;
  days: (PeriodDay & { status: DayOutcome['status']; change?: string; code?: ErrorCode })[];
}

/** Fetches, combines and aligns the days from `first` to `last`, and summarizes them. A failed day stops no other. */
export async function run(
  given: Campaign,
  first: Day,
  last: Day,
  out: string,
  options: RunOptions = {},
): Promise<RunResult> {
  if (!(first <= last)) throw new PhasecombError('usage', `${formatDay(first)} is after ${formatDay(last)}`);
  const campaign = withSpan(given, options.hour);
  const wanted = daysBetween(campaign, first, last, options.hour).filter(
    (day) => options.days?.includes(Math.floor(day)) ?? true,
  );
  const { jobs = availableParallelism(), queue, onWarning = () => undefined } = options;
  const folder = join(resolve(out), `${formatDay(first)}_${formatDay(last)}`);
  const days: RunResult['days'] = [];
  const pool = queue === undefined ? threadPool(jobs) : await queuePool(queue, onWarning);

  const onDay = (outcome: DayOutcome): void => {
    options.onDay?.(outcome);
    if (!wanted.includes(outcome.day)) return;
    const { status } = outcome;
    if (status !== 'failed') days.push({ ...periodDay(outcome.summary), status, change: outcome.change });
    else
      days.push({
        day: formatDay(outcome.day),
        error: outcome.error.message,
        code: outcome.error.code,
        missing: missingIn(outcome.findings),
        warnings: 0,
        groups: [],
        status,
      });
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

/** It describes the products and not the run, so it is left alone if they are as it says. */
async function writePeriod(
  campaign: Campaign,
  folder: string,
  [first, last]: [Day, Day],
  results: RunResult['days'],
  withReport: boolean,
): Promise<void> {
  const { prefix } = campaign.settings.output;
  const days = results.map((day) => ({ ...day, status: undefined, change: undefined, code: undefined }));
  const stem = `${prefix}_${fillDay('{yyyy}{ddd}', first)}0000_${zeroPad(last - first + 1, 2)}D_01D_PER`;
  const stored = await readRecord<PeriodSummary>(join(folder, `${stem}.json`), 1);
  if (
    JSON.stringify(stored?.days) === JSON.stringify(days) &&
    (!withReport || existsSync(join(folder, `${stem}.html`)))
  )
    return;

  const summary: PeriodSummary = { schemaVersion: 1, program: PROGRAM, created: creationStamp(), days };
  const files = [
    { name: `${stem}.SUM`, bytes: periodText(summary) },
    { name: `${stem}.json`, bytes: `${JSON.stringify(summary, null, 1)}\n` },
  ];
  if (withReport) {
    const { periodReport } = await import('../../src/report/html/period.js');
    const linkTo = (label: string): string => {
      const day = dayOfLabel(label);
      return `../${formatDay(Math.floor(day))}/${summaryName({ prefix, day, ultraRapid: campaign.settings.ultraRapid }, 'html')}`;
    };
    files.push({ name: `${stem}.html`, bytes: periodReport(summary, Object.keys(campaign.settings.centers), linkTo) });
  }
  await swapIn(folder, files, (name) => name.startsWith(stem));
}
