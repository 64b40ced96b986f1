import { join } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import { formatDay, type Day } from '../../src/gnss/time.js';
import { LEGEND, overview } from '../../src/report/text.js';
import { plural } from '../../src/results/findings.js';
import { brokenLines, campaignFrom, pairingLines } from '../campaign/from-folder.js';
import { readCampaign } from '../campaign/read.js';
import type { Campaign } from '../campaign/schema.js';
import { combineDay, type DayResult } from '../service/combine-day.js';
import { fetchLog } from './fetch-log.js';
import { dayOf, hourFlag } from './range.js';
import type { Terminal } from './terminal.js';

export interface Flags {
  files?: string[];
  config?: string;
  day?: string;
  hour?: string;
  out: string;
  offline?: boolean;
  refresh?: boolean;
  replace?: boolean;
  report?: boolean;
  residuals?: boolean;
}

export async function run(flags: Flags, terminal: Terminal): Promise<void> {
  const { campaign, days } = await campaignOf(flags, terminal);
  if (days.length > 1)
    return (await import('./run.js')).runRange(
      campaign,
      [days[0], days[days.length - 1]],
      { ...flags, days },
      terminal,
    );
  const result = await combine(campaign, days[0], flags, terminal);
  terminal.print(result, resultLines(result));
}

async function campaignOf(
  { files = [], config, out, ...flags }: Flags,
  terminal: Terminal,
): Promise<{ campaign: Campaign; days: Day[] }> {
  const day = flags.day === undefined ? undefined : dayOf(flags.day);
  if (!config === (files.length === 0))
    throw new PhasecombError('usage', 'give either --config, or files and folders of products');
  if (config) {
    if (day === undefined) throw new PhasecombError('usage', '--day is required with --config');
    return { campaign: await readCampaign(config), days: [day] };
  }
  if (flags.hour !== undefined)
    throw new PhasecombError('usage', '--hour needs --config', {
      hint: 'Name the ultra-rapid files in a campaign, with {hh} for the hour.',
    });
  const found = await campaignFrom(files, { day, except: out });
  for (const line of pairingLines(found, [...found.observations, ...found.coordinates])) terminal.log.info(line);
  if (day === undefined) brokenLines(found, true).forEach(terminal.warn);
  return found;
}

export async function combine(campaign: Campaign, day: Day, flags: Flags, terminal: Terminal): Promise<DayResult> {
  terminal.log.info(
    `combining ${formatDay(day)} from ${plural(Object.keys(campaign.settings.centers).length, 'center')}`,
  );
  return combineDay(campaign, day, flags.out, {
    hour: hourFlag(flags.hour),
    offline: flags.offline,
    refresh: flags.refresh,
    replace: flags.replace,
    report: flags.report,
    residuals: flags.residuals,
    onWarning: terminal.warn,
    onFinding: terminal.report,
    onSupply: fetchLog(terminal),
  });
}

export const resultLines = ({ folder, summary }: DayResult): string[] => [
  ...overview(summary),
  ...LEGEND,
  '',
  'Written:',
  ...summary.products.map((name) => `  ${join(folder, name)}`),
];
