import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import { fillDay, formatDay, parseDay, zeroPad, type Day } from '../../src/gnss/time.js';
import { missingIn, periodDay, periodText, type PeriodDay, type PeriodSummary } from '../../src/report/period.js';
import { swapIn } from '../../src/storage/folder-swap.js';
import { summaryName } from '../../stages/deliver/emit.js';
import { processDays, type DayOutcome, type DaysOptions } from '../batch/days.js';
import { queuePool } from '../batch/queue.js';
import { threadPool } from '../batch/threads.js';
import type { Campaign } from '../campaign/schema.js';
import { PROGRAM } from '../program.js';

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
