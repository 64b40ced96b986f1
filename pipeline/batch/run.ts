import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import type { Report } from '../../src/findings.js';
import { fillDay, formatDay, parseDay, zeroPad, type Day } from '../../src/gnss/time.js';
import { missingIn, periodDay, periodText, type PeriodDay, type PeriodSummary } from '../../src/report/period.js';
import type { Summary } from '../../src/report/summary.js';
import { swapIn } from '../../src/storage/folder-swap.js';
import { summaryName } from '../../stages/emit.js';
import type { Campaign } from '../campaign.js';
import { PROGRAM } from '../program.js';
import { processDays, type DayOutcome, type DaysOptions } from './days.js';
import { makeDraft } from './draft.js';
import { queuePool } from './queue.js';
import { threadPool } from './threads.js';

export interface DayResult {
  /** Where the files that `summary.products` names are. */
  folder: string;
  summary: Summary;
}

export interface DayOptions extends Pick<DaysOptions, 'offline' | 'report' | 'onSupply'> {
  /** Hears every finding, also when the day then fails. */
  onFinding?: Report;
}

/** Fetches, combines and writes one day, on this thread. It continues the day before, if the folder has that. */
export async function combineDay(
  campaign: Campaign,
  day: Day,
  out: string,
  options: DayOptions = {},
): Promise<DayResult> {
  const outcomes: DayOutcome[] = [];
  await processDays(campaign, day, day, out, {
    ...options,
    execute: makeDraft,
    force: true,
    onDay: (outcome) => outcomes.push(outcome),
  });
  const [outcome] = outcomes;
  for (const finding of outcome.status === 'failed' ? outcome.findings : outcome.summary.findings)
    options.onFinding?.(finding);
  if (outcome.status === 'failed') throw outcome.error;
  return { folder: outcome.folder, summary: outcome.summary };
}

export interface RunOptions extends Partial<Pick<DaysOptions, 'offline' | 'report' | 'force' | 'onSupply' | 'onDay'>> {
  /** Days at once on this machine; by default one per core. */
  jobs?: number;
  /** A Redis address: the days go to the workers there. */
  queue?: string;
  onWarning?: (message: string) => void;
}

export interface RunResult {
  /** Where the summary of the period is. */
  folder: string;
  days: (PeriodDay & { status: DayOutcome['status'] })[];
}

/** Fetches, combines and aligns the days from `first` to `last`, and summarizes them. A failed day stops no other. */
export async function run(
  campaign: Campaign,
  first: Day,
  last: Day,
  out: string,
  options: RunOptions = {},
): Promise<RunResult> {
  if (!(first <= last)) throw new PhasecombError('usage', `${formatDay(first)} is after ${formatDay(last)}`);
  const { jobs = availableParallelism(), queue, onWarning = () => undefined } = options;
  const folder = join(resolve(out), `${formatDay(first)}_${formatDay(last)}`);
  const days: RunResult['days'] = [];
  const pool = queue === undefined ? threadPool(jobs) : await queuePool(queue, onWarning);

  const onDay = (outcome: DayOutcome): void => {
    options.onDay?.(outcome);
    if (outcome.day > last) return;
    const { status } = outcome;
    if (status !== 'failed') days.push({ ...periodDay(outcome.summary), status });
    else
      days.push({
        day: formatDay(outcome.day),
        error: outcome.error.message,
        missing: missingIn(outcome.findings),
        warnings: 0,
        groups: [],
        status,
      });
  };
  const finish = async (): Promise<void> => {
    const { prefix } = campaign.settings.output;
    const summary: PeriodSummary = {
      schemaVersion: 1,
      program: PROGRAM,
      days: days.map((day) => ({ ...day, status: undefined })),
    };
    const stem = `${prefix}_${fillDay('{yyyy}{ddd}', first)}0000_${zeroPad(days.length, 2)}D_01D_PER`;
    const files = [
      { name: `${stem}.SUM`, bytes: periodText(summary) },
      { name: `${stem}.json`, bytes: `${JSON.stringify(summary, null, 1)}\n` },
    ];
    if (options.report !== false) {
      const { periodReport } = await import('../../src/report/html/period.js');
      const linkTo = (day: string): string => `../${day}/${summaryName({ prefix, day: parseDay(day) }, 'html')}`;
      files.push({
        name: `${stem}.html`,
        bytes: periodReport(summary, Object.keys(campaign.settings.centers), linkTo),
      });
    }
    return swapIn(folder, files, (name) => name.startsWith(stem));
  };
  try {
    await processDays(campaign, first, last, out, { ...options, execute: pool.execute, onDay, finish });
  } finally {
    await pool.close();
  }
  return { folder, days };
}
