import { PhasecombError } from '../../src/errors.js';
import { formatDay, type Day } from '../../src/gnss/time.js';
import { plural, type Report } from '../../src/results/findings.js';
import type { Summary } from '../../src/results/summary.js';
import type { Campaign } from '../campaign/schema.js';
import { daysBetween, withSpan } from '../campaign/ultra-rapid.js';
import type { TaskOptions } from '../task-options.js';
import { processDays, type DayOutcome, type DaysOptions } from './days.js';
import { makeDraft } from './draft.js';

export interface DayResult {
  /** Where the files that `summary.products` names are. */
  folder: string;
  summary: Summary;
}

export interface DayOptions
  extends
    Pick<DaysOptions, 'offline' | 'refresh' | 'replace' | 'report' | 'residuals' | 'onSupply' | 'onWarning' | 'signal'>,
    Pick<TaskOptions, 'onMessage'> {
  /** Hears every finding, also when the day then fails. */
  onFinding?: Report;
  /** 0, 6, 12 or 18: the ultra-rapid product that begins then. */
  hour?: number;
}

/** Fetches, combines and writes one day, on this thread. It continues the day before, if the folder has that. */
export async function combineDay(given: Campaign, day: Day, out: string, options: DayOptions = {}): Promise<DayResult> {
  const campaign = withSpan(given, options.hour);
  const days = daysBetween(campaign, day, day, options.hour);
  if (days.length > 1)
    throw new PhasecombError('usage', 'an ultra-rapid campaign has four products a day', {
      hint: 'Choose one with --hour, or make all with `run`.',
    });
  options.onMessage?.(
    `combining ${formatDay(day)} from ${plural(Object.keys(campaign.settings.centers).length, 'center')}`,
  );
  const outcomes: DayOutcome[] = [];
  await processDays(campaign, days, out, {
    ...options,
    execute: makeDraft,
    force: true,
    onDay: (outcome) => outcomes.push(outcome),
  });
  const [outcome] = outcomes;
  if (outcome.status === 'frozen' || outcome.status === 'kept')
    throw new PhasecombError(
      'not-replaced',
      `${formatDay(outcome.day)}: ${outcome.change ?? 'the day is frozen. --replace publishes it all the same'}`,
    );
  for (const outcome of outcomes)
    if (outcome.status !== 'failed' && outcome.change)
      options.onWarning?.(`${formatDay(outcome.day)} ${outcome.change}`);
  for (const finding of outcome.status === 'failed' ? outcome.findings : outcome.summary.findings)
    options.onFinding?.(finding);
  if (outcome.status === 'failed') throw outcome.error;
  return { folder: outcome.folder, summary: outcome.summary };
}
