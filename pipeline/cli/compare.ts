import { PhasecombError } from '../../src/errors.js';
import { comparisonRows, comparisonText } from '../../src/report/comparison.js';
import { studyText } from '../../src/report/study.js';
import { csv } from '../../src/report/table.js';
import type { Study } from '../../src/results/study.js';
import { replaceFile } from '../../src/storage/write.js';
import { campaignFrom, pairingLines } from '../campaign/from-folder.js';
import { readCampaign } from '../campaign/read.js';
import { daysBetween } from '../campaign/ultra-rapid.js';
import { exitStatus } from '../program.js';
import { compareFiles } from '../study/compare.js';
import { study, studyHtml } from '../study/study.js';
import { fetchLog } from './fetch-log.js';
import { countOf, dayRequest, hasRange, rangeOf, type DayFlags, type RangeFlags } from './range.js';
import { Terminal } from './terminal.js';

type Flags = DayFlags &
  RangeFlags & {
    corrections: boolean;
    csv?: boolean;
    html?: string;
    jobs?: string;
    refresh?: boolean;
    residuals?: boolean;
    out: string;
  };

const residualsFolderOf = ({ residuals, out }: Flags): string | undefined => (residuals ? out : undefined);

export async function run(flags: Flags, terminal: Terminal): Promise<void> {
  const isRange = hasRange({ ...flags, day: undefined });
  const result = isRange
    ? await studyRange(flags, terminal)
    : await compareFiles(
        { ...dayRequest(flags, terminal), residualsFolder: residualsFolderOf(flags) },
        terminal.report,
      );
  for (const path of result.days.flatMap((day) => day.residualFiles ?? [])) terminal.log.info(`written: ${path}`);
  if (flags.html) await replaceFile(flags.html, await studyHtml(result));
  const text = (): string[] => (isRange ? studyText(result) : comparisonText(result.days[0]));
  terminal.print(isRange ? result : result.days[0], flags.csv ? [csv(comparisonRows(result.days)).trimEnd()] : text());
  process.exitCode = exitStatus(result.days.map(({ error }) => !error));
}

async function studyRange(flags: Flags, terminal: Terminal): Promise<Study> {
  const { config, files } = flags;
  const [first, last] = rangeOf(flags);
  if (!config === (files.length === 0) || files.some((name) => /^[\w-]+=/.test(name)))
    throw new PhasecombError('usage', 'a range needs either --config, or files and folders of products');
  const folder = config ? undefined : await campaignFrom(files, { withoutOrbits: true });
  for (const line of folder ? pairingLines(folder) : []) terminal.log.info(line);
  const campaign = folder?.campaign ?? (await readCampaign(config ?? '', { withoutOrbits: true }));
  const count = daysBetween(campaign, first, last).length;
  let done = 0;
  return study(campaign, first, last, {
    ...flags,
    residualsFolder: residualsFolderOf(flags),
    jobs: countOf('--jobs', flags.jobs),
    onSupply: fetchLog(terminal),
    onDay: ({ day, findings, error }) => {
      for (const finding of findings) terminal.report(finding, day);
      const progress = `${++done} of ${count}`;
      if (error) terminal.log.error({ day }, `${day} failed (${progress}): ${error}`);
      else terminal.log.info({ day }, `${day} compared (${progress})`);
    },
  });
}
