/** Reads an output folder with no campaign at hand, one summary at a time. */
import { join } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import { formatDay, parseDay, type Day } from '../../src/gnss/time.js';
import { sortedUnique } from '../../src/math/collections.js';
import { blankDigest, digestOf, type SharedLists } from '../../src/results/digest.js';
import type { DayDigest } from '../../src/results/monitor.js';
import { SUMMARY_VERSION, type Summary } from '../../src/results/summary.js';
import { namesIn, readRecord } from '../../src/storage/files.js';

/** A summary or a manifest: its long name's stem, and in that the product line and the hour. */
const RECORD_NAME = /^(([^_.]+)_\d{7}(\d\d)00_0[12]D_)01D_(?:SUM\.json|REV\.manifest)$/;
const SUMMARY_ENDING = '01D_SUM.json';

export interface PublishedDay {
  day: Day;
  product: string;
  /** What its files' names begin with. */
  stem: string;
  hour: number;
  files: string[];
}

/** One product line's days, in order. Of a day's ultra-rapid products, the last stands for the day. */
export async function publishedDays(
  out: string,
  [first, last]: readonly [Day, Day],
  prefix?: string,
): Promise<PublishedDay[]> {
  const found = new Map<string, PublishedDay>();
  for (const folder of await namesIn(out)) {
    const day = /^\d{4}-\d{3}$/.test(folder) ? parseDay(folder) : NaN;
    if (!(day >= first && day <= last)) continue;
    const names = await namesIn(join(out, folder));
    for (const match of names.map((name) => RECORD_NAME.exec(name))) {
      if (!match) continue;
      const [, stem, product, hour] = match;
      found.set(`${product} ${folder}`, {
        day,
        product,
        stem,
        hour: Number(hour),
        files: names.filter((name) => name.startsWith(stem)),
      });
    }
  }
  const products = sortedUnique(Array.from(found.values(), ({ product }) => product));
  if (prefix === undefined && products.length > 1)
    throw new PhasecombError('usage', `there are several product lines here: ${products.join(', ')}`, {
      file: out,
      hint: 'Choose one with --prefix.',
    });
  const days = [...found.values()].filter(({ product }) => product === (prefix ?? product));
  if (days.length === 0)
    throw new PhasecombError(
      'unreadable-file',
      `no day${prefix ? ` of ${prefix}` : ''} is published here${Number.isFinite(first) ? ' in that range' : ''}`,
      {
        file: out,
        hint: products.length > 0 ? `It has ${products.join(', ')}.` : 'Check --out and the days.',
      },
    );
  return days;
}

async function readSummary(file: string): Promise<Summary | undefined> {
  const summary = await readRecord<Summary>(file, SUMMARY_VERSION);
  return Array.isArray(summary?.groups) && Array.isArray(summary.inputs) ? summary : undefined;
}

/** Who was late shows in the day's first revision, until that is pruned. */
export async function readDigest(
  out: string,
  { day, product, stem, hour, files }: PublishedDay,
  lists: SharedLists,
): Promise<DayDigest> {
  const summary = await readSummary(join(out, formatDay(day), stem + SUMMARY_ENDING));
  if (!summary) return { ...blankDigest(day, 'damaged'), files };
  const first =
    (summary.revision ?? 1) > 1
      ? await readSummary(join(out, 'revisions', formatDay(day + hour / 24), `${product}-r1`, SUMMARY_ENDING))
      : undefined;
  return { ...digestOf(day, summary, first, lists), files };
}
