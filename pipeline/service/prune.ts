import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import { DAY_SECONDS } from '../../src/gnss/time.js';
import { surveySet } from '../../src/storage/cache.js';
import { namesIn, sizeOf } from '../../src/storage/files.js';
import { withLock } from '../../src/storage/lock.js';
import { keptIn, remove, throwTogether } from '../../src/storage/write.js';
import { cacheFolder } from '../campaign/catalog.js';
import { everySettings } from '../campaign/dated-changes.js';
import type { Campaign } from '../campaign/schema.js';
import { catalogStations, catalogTables } from '../campaign/settings.js';
import type { TaskOptions } from '../task-options.js';
import { ProductFolder } from './product-folder.js';

export interface Pruned {
  path: string;
  what: 'cached set' | 'replaced download' | 'earlier revision' | 'period summary';
  bytes: number;
}

export interface PruneOptions extends Pick<TaskOptions, 'signal'> {
  /** The output folder; without it, only the cache is pruned. */
  out?: string;
  /** What changed within so many days is left; by default 60. */
  olderThanDays?: number;
  dryRun?: boolean;
}

/** Removes old downloads of the campaign's product lines, earlier revisions and period summaries. Never a published day. */
export async function prune(
  campaign: Campaign,
  { out, olderThanDays = 60, dryRun = false, signal }: PruneOptions = {},
): Promise<{ dryRun: boolean; pruned: Pruned[] }> {
  if (!(Number.isFinite(olderThanDays) && olderThanDays >= 0))
    throw new PhasecombError('usage', `--older-than takes a number of days, not "${olderThanDays}"`);
  signal?.throwIfAborted();
  const isOld = (time: Date): boolean => Date.now() - time.getTime() >= 1000 * DAY_SECONDS * olderThanDays;
  const pruned: Pruned[] = [];
  const failures: PhasecombError[] = [];
  const take = async (path: string, what: Pruned['what']): Promise<void> => {
    signal?.throwIfAborted();
    pruned.push({ path, what, bytes: await sizeOf(path) });
    if (!dryRun) await remove(path).catch(keptIn(failures));
  };

  const products = everySettings(campaign)
    .flatMap((settings) => [
      ...Object.values(settings.centers),
      ...catalogTables(settings),
      ...catalogStations(settings),
    ])
    .flatMap(({ product }) => product ?? []);
  const cache = cacheFolder(campaign);
  for (const line of (await namesIn(cache)).filter((name) => products.includes(name.split('.')[0])))
    for (const name of await namesIn(join(cache, line))) {
      const set = await surveySet(join(cache, line, name));
      if (!set || !isOld(set.changed)) continue;
      if (name !== 'current') await take(join(cache, line, name), 'cached set');
      else for (const path of set.unused) await take(path, 'replaced download');
    }
  if (out === undefined) {
    throwTogether(failures);
    return { dryRun, pruned };
  }

  const folder = new ProductFolder(out, campaign.settings);
  const pruneProducts = async (): Promise<void> => {
    for (const day of await folder.days()) {
      signal?.throwIfAborted();
      // While a day has no whole revision, its earlier ones are all that there is.
      const revisions = await folder.revisionsOf(day);
      const manifest = revisions.length > 0 ? await folder.manifestOf(day) : undefined;
      if (!manifest || (await folder.damagedIn(day, manifest)).length > 0) continue;
      for (const { folder: path } of revisions)
        if (isOld((await stat(path)).mtime)) await take(path, 'earlier revision');
    }
    for (const period of (await namesIn(folder.out))
      .filter((name) => /^\d{4}-\d{3}_\d{4}-\d{3}$/.test(name))
      .map((name) => join(folder.out, name))) {
      const names = await namesIn(period);
      if (names.every((name) => name.startsWith(folder.prefix)) && isOld((await stat(period)).mtime))
        await take(period, 'period summary');
    }
  };
  await (dryRun ? pruneProducts() : withLock(folder.stateFolder, pruneProducts));
  throwTogether(failures);
  return { dryRun, pruned };
}
