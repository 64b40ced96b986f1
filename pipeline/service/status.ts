import { PhasecombError } from '../../src/errors.js';
import { formatDay, type Day } from '../../src/gnss/time.js';
import { statusMetrics } from '../../src/report/status.js';
import type { DayStatus } from '../../src/results/status.js';
import { replaceFile } from '../../src/storage/write.js';
import { isOptional } from '../../stages/acquire/load.js';
import { falseClaims } from '../../stages/deliver/continuity.js';
import { campaignOn } from '../campaign/dated-changes.js';
import type { Campaign } from '../campaign/schema.js';
import { daysBetween } from '../campaign/ultra-rapid.js';
import { creationTime } from '../program.js';
import { checkRange, type TaskOptions } from '../task-options.js';
import { isUnannounced } from './announcer.js';
import { claimsOf, closingOf, gatesOf, isFrozen } from './manifest.js';
import { ProductFolder } from './product-folder.js';

export interface StatusOptions extends Pick<TaskOptions, 'onProgress' | 'signal'> {
  /** Both or neither; by default the first and the last published day. */
  first?: Day;
  last?: Day;
  /** The file for the days' state, in Prometheus's text format. */
  metrics?: string;
}

/** What a folder holds for each day of a range. It changes nothing there. */
export async function status(
  campaign: Campaign,
  out: string,
  options: StatusOptions = {},
): Promise<{ days: DayStatus[] }> {
  const { metrics, signal, onProgress } = options;
  const range =
    (options.first ?? options.last) === undefined ? undefined : ([options.first ?? NaN, options.last ?? NaN] as const);
  if (range) checkRange(...range);
  signal?.throwIfAborted();
  const folder = new ProductFolder(out, campaign.settings);
  const present = await folder.days();
  if (!range && present.length === 0)
    throw new PhasecombError('unreadable-file', 'no day is published here', { file: out, hint: 'Check --out.' });
  const [first, last] = range ?? [present[0], present[present.length - 1]];
  const wanted = daysBetween(campaign, Math.floor(first), Math.floor(last)).filter(
    (day) => range ?? (day >= first && day <= last),
  );
  const days: DayStatus[] = [];
  let before = await folder.manifestOf(wanted[0] - 1);
  for (const day of wanted) {
    signal?.throwIfAborted();
    const { settings } = campaignOn(campaign, day);
    const manifest = await folder.manifestOf(day);
    const blank = {
      day: formatDay(day),
      frozen: false,
      fixable: 0,
      continuous: 0,
      missing: [],
      unannounced: false,
      faults: [],
    };
    if (!manifest) days.push({ ...blank, state: 'late' });
    else {
      const untrue = before ? falseClaims(closingOf(before).combined, claimsOf(manifest), gatesOf(manifest)) : [];
      const faults = (await folder.damagedIn(day, manifest)).map((name) => `${name} is missing or changed`);
      if (untrue.length > 0) faults.push(`${untrue.join(' ')} do not continue the day before as it now is`);
      const { revision, created, change, inputs, edges, continuous } = manifest;
      const missing = Object.keys(settings.centers).filter((name) => {
        const others = inputs.filter(({ center }) => center === name);
        return others.length === 0 || others.some(({ error, kind }) => error && !isOptional(kind));
      });
      days.push({
        ...blank,
        revision,
        created,
        change,
        missing,
        faults,
        state: faults.length > 0 ? 'damaged' : missing.length > 0 ? 'degraded' : 'published',
        frozen: isFrozen(manifest, settings.publish.freezeAfterDays),
        fixable: Object.values(edges.fixable).flat().length,
        continuous: Object.keys(continuous).length,
        unannounced: isUnannounced(folder, day),
      });
    }
    before = manifest;
    onProgress?.(days.length, wanted.length);
  }
  if (metrics) await replaceFile(metrics, statusMetrics(days, campaign.settings.output.prefix, creationTime()));
  return { days };
}
