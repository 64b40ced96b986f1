import { PhasecombError } from '../../src/errors.js';
import { type Day, formatDay } from '../../src/gnss/time.js';
import { withLock } from '../../src/storage/lock.js';
import { keptIn, throwTogether } from '../../src/storage/write.js';
import type { Campaign } from '../campaign/schema.js';
import { daysBetween } from '../campaign/ultra-rapid.js';
import { checkRange, type TaskOptions } from '../task-options.js';
import { ProductFolder } from './product-folder.js';

export interface FreezeOptions extends Pick<TaskOptions, 'onProgress' | 'signal'> {
  /** Let the days change again, whatever their age. */
  thaw?: boolean;
}

/** Keeps the published days of a range from ever changing, and returns those days. */
export async function freeze(
  campaign: Campaign,
  first: Day,
  last: Day,
  out: string,
  { thaw, onProgress, signal }: FreezeOptions = {},
): Promise<{ days: string[]; frozen: boolean }> {
  checkRange(first, last);
  signal?.throwIfAborted();
  const frozen = !thaw;
  const folder = new ProductFolder(out, campaign.settings);
  return withLock(folder.stateFolder, async () => {
    const days: string[] = [];
    const failures: PhasecombError[] = [];
    const wanted = daysBetween(campaign, first, last);
    for (const [i, day] of wanted.entries()) {
      signal?.throwIfAborted();
      const manifest = await folder.open(day);
      if (manifest) {
        await folder.amend(day, { ...manifest, frozen }).catch(keptIn(failures));
        days.push(formatDay(day));
      }
      onProgress?.(i + 1, wanted.length);
    }
    throwTogether(failures);
    return { days, frozen };
  });
}
