import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Day, formatDay } from '../../src/gnss/time.js';
import {
  type PublishedValidation,
  STORED_VALIDATION_VERSION,
  type StoredValidation,
  storedValidationPath,
} from '../../src/results/validation.js';
import { poolDays } from '../../src/stations/static/pooling.js';
import { readRecord } from '../../src/storage/files.js';
import { ProductFolder } from './product-folder.js';

/** What `validate --out` has kept of these days, taken together. Only the results of the present revisions count. */
export async function publishedValidation(
  out: string,
  prefix: string,
  days: readonly Day[],
): Promise<PublishedValidation | undefined> {
  const folder = new ProductFolder(out, { output: { prefix } });
  const current: StoredValidation[] = [];
  const superseded: string[] = [];
  for (const day of days) {
    const file = join(out, storedValidationPath(prefix, formatDay(day)));
    // Most days have none, and a read that fails takes twenty times as long as this.
    if (!existsSync(file)) continue;
    const stored = await readRecord<StoredValidation>(file, STORED_VALIDATION_VERSION);
    if (!stored || ![stored.hashes, stored.rates, stored.paired].every(Array.isArray)) continue;
    const manifest = await folder.manifestOf(day);
    // The numbers of revisions begin again in a folder that was cleared.
    const holds =
      manifest?.revision === stored.revision &&
      stored.hashes.every((hash) => manifest.files.some(({ sha256 }) => sha256 === hash));
    if (holds) current.push(stored);
    else superseded.push(formatDay(day));
  }
  return current.length + superseded.length > 0
    ? { days: current.map(({ day }) => day), superseded, ...poolDays(current) }
    : undefined;
}
