import { PhasecombError } from '../../src/errors.js';
import type { Day } from '../../src/gnss/time.js';
import { withLock } from '../../src/storage/lock.js';
import { keptIn, throwTogether } from '../../src/storage/write.js';
import type { Campaign } from '../campaign/schema.js';
import { daysBetween } from '../campaign/ultra-rapid.js';
import { ProductFolder } from './product-folder.js';

/** Freezes the published days of a range, or thaws them, whatever their age. Returns those days. */
export async function setFrozen(
  campaign: Campaign,
  out: string,
  [first, last]: readonly [Day, Day],
  frozen: boolean,
): Promise<Day[]> {
  const folder = new ProductFolder(out, campaign.settings);
  return withLock(folder.stateFolder, async () => {
    const days: Day[] = [];
    const failures: PhasecombError[] = [];
    for (const day of daysBetween(campaign, first, last)) {
      const manifest = await folder.open(day);
      if (!manifest) continue;
      await folder.amend(day, { ...manifest, frozen }).catch(keptIn(failures));
      days.push(day);
    }
    throwTogether(failures);
    return days;
  });
}
