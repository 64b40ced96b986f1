import { existsSync } from 'node:fs';
import { rm, rmdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { recordText } from '../../src/formats/record-text.js';
import { type Day, dayOfLabel, fillDay, formatDay, parseDay, zeroPad } from '../../src/gnss/time.js';
import { periodText } from '../../src/report/period.js';
import type { PeriodDay, PeriodSummary } from '../../src/results/period.js';
import { withoutFolders } from '../../src/results/without-folders.js';
import { namesIn, parseRecord, readText } from '../../src/storage/files.js';
import { swapIn } from '../../src/storage/folder-swap.js';
import { writeFailure } from '../../src/storage/write.js';
import { summaryName } from '../../stages/deliver/emit.js';
import type { Campaign } from '../campaign/schema.js';
import { creationStamp, PROGRAM } from '../program.js';
import { publishedValidation } from './validations.js';

/** It describes the products and not the run, so it is left alone if they are as it says. */
export async function writePeriod(
  campaign: Campaign,
  folder: string,
  [first, last]: [Day, Day],
  results: readonly PeriodDay[],
  withReport: boolean,
): Promise<void> {
  const { prefix } = campaign.settings.output;
  const days = results.map((day) => ({
    ...day,
    ...withoutFolders({ error: day.error, missing: day.missing }),
    status: undefined,
    change: undefined,
    code: undefined,
  }));
  const stem = `${prefix}_${fillDay('{yyyy}{ddd}', first)}0000_${zeroPad(last - first + 1, 2)}D_01D_PER`;

  const validation = await publishedValidation(
    dirname(folder),
    prefix,
    days.map(({ day }) => dayOfLabel(day)),
  );
  if (
    (await isStored(join(folder, `${stem}.json`), { days, validation })) &&
    (!withReport || existsSync(join(folder, `${stem}.html`)))
  )
    return;

  const summary: PeriodSummary = { schemaVersion: 1, program: PROGRAM, created: creationStamp(), days, validation };
  const files = [
    { name: `${stem}.SUM`, bytes: periodText(summary) },
    { name: `${stem}.json`, bytes: recordText(summary) },
  ];
  if (withReport) {
    const { periodReport } = await import('../../src/report/html/period.js');
    const linkTo = (label: string): string => {
      const day = dayOfLabel(label);
      return `../${formatDay(Math.floor(day))}/${summaryName({ prefix, day, ultraRapid: campaign.settings.ultraRapid }, 'html')}`;
    };
    files.push({ name: `${stem}.html`, bytes: periodReport(summary, Object.keys(campaign.settings.centers), linkTo) });
  }
  await swapIn(folder, files, (name) => name.startsWith(stem));
  await removeSuperseded(folder, prefix, [first, last]);
}

/** Ten years have 20 MB, so the text is compared first. Another release may have laid it out otherwise. */
async function isStored(file: string, content: Pick<PeriodSummary, 'days' | 'validation'>): Promise<boolean> {
  const text = await readText(file);
  const head = parseRecord<PeriodSummary>(`${text.slice(0, Math.max(0, text.indexOf(',\n "days": ')))}}`, file, 1);
  if (head && text === recordText({ ...head, ...content })) return true;
  const stored = parseRecord<PeriodSummary>(text, file, 1);
  return JSON.stringify([stored?.days, stored?.validation]) === JSON.stringify([content.days, content.validation]);
}

/**
 * A timer's range grows or slides, or is one day after another. Its summary takes the place of the earlier ones. A longer
 * period that was run by hand stays, and so do whole weeks side by side.
 */
export function supersedes([first, last]: readonly [Day, Day], [from, to]: readonly [Day, Day]): boolean {
  const isWithin = first <= from && to <= last;
  const hasSlid = last - first === to - from && (first === last || (from <= last && first <= to));
  return isWithin || hasSlid;
}

/** Other product lines' summaries, and files of the operator's, stay with their folder. */
async function removeSuperseded(current: string, prefix: string, range: readonly [Day, Day]): Promise<void> {
  for (const name of await namesIn(dirname(current))) {
    const folder = join(dirname(current), name);
    const ends = /^(\d{4}-\d{3})_(\d{4}-\d{3})$/.exec(name);
    if (!ends || folder === current || !supersedes(range, [parseDay(ends[1]), parseDay(ends[2])])) continue;
    const names = await namesIn(folder);
    const summaries = names.filter((file) => file.startsWith(`${prefix}_`) && /_PER\.(SUM|json|html)$/.test(file));
    try {
      for (const file of summaries) await rm(join(folder, file));
      if (summaries.length > 0 && summaries.length === names.length) await rmdir(folder);
    } catch (error) {
      throw writeFailure(error, folder);
    }
  }
}
