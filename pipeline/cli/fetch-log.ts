import { formatDay } from '../../src/gnss/time.js';
import { statusText, type FetchResult } from '../campaign/day-files.js';
import { troublesOf } from '../campaign/fetcher.js';
import type { Terminal } from './terminal.js';

/** Tells of what was new, and of every trouble on the way, also where another mirror helped. */
export const fetchLog =
  ({ log }: Terminal) =>
  (supply: FetchResult): void => {
    const { user, product, status, paths } = supply;
    const fields = { day: formatDay(supply.day), center: user, product, status };
    const subject = `${fields.day} ${product}${supply.extra ? ` (${supply.extra.kind})` : ''}`;
    log[status === 'stale' ? 'warn' : status === 'cached' || !paths ? 'debug' : 'info'](
      fields,
      `${subject}: ${statusText(supply)}`,
    );
    for (const trouble of troublesOf(supply))
      log[paths && status !== 'stale' ? 'debug' : 'warn'](fields, `${subject}: ${trouble}`);
  };
