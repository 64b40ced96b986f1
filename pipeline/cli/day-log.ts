import { formatDay } from '../../src/gnss/time.js';
import type { DayEnd } from '../service/run.js';
import type { Terminal } from './terminal.js';

/** Tells how each day of a range ended. */
export const dayLog =
  ({ log }: Terminal) =>
  (outcome: DayEnd): void => {
    const day = formatDay(outcome.day);
    if (outcome.status === 'failed')
      log.error({ day, code: outcome.error.code }, `${day} failed: ${outcome.error.message}`);
    else
      log[outcome.status === 'kept' ? 'warn' : 'info'](
        { day, status: outcome.status, change: outcome.change },
        `${day} ${outcome.status}${outcome.change ? `: ${outcome.change}` : ''}`,
      );
  };
