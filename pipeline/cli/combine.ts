import { join } from 'node:path';
import { formatDay } from '../../src/gnss/time.js';
import { plural } from '../../src/report/findings.js';
import { overview } from '../../src/report/text.js';
import { readCampaign } from '../campaign/read.js';
import { combineDay, type DayResult } from '../jobs/combine.js';
import { fetchLog } from './fetch-log.js';
import { dayOf } from './range.js';
import type { Terminal } from './terminal.js';

export interface Flags {
  config: string;
  day: string;
  out: string;
  offline?: boolean;
  refresh?: boolean;
  replace?: boolean;
  report?: boolean;
}

export async function run(flags: Flags, terminal: Terminal): Promise<void> {
  const result = await combine(flags, terminal);
  terminal.print(result, resultLines(result));
}

export async function combine(flags: Flags, terminal: Terminal): Promise<DayResult> {
  const day = dayOf(flags.day);
  const campaign = await readCampaign(flags.config);
  terminal.log.info(
    `combining ${formatDay(day)} from ${plural(Object.keys(campaign.settings.centers).length, 'center')}`,
  );
  return combineDay(campaign, day, flags.out, {
    offline: flags.offline,
    refresh: flags.refresh,
    replace: flags.replace,
    report: flags.report,
    onWarning: terminal.warn,
    onFinding: terminal.report,
    onSupply: fetchLog(terminal),
  });
}

export const resultLines = ({ folder, summary }: DayResult): string[] => [
  ...overview(summary),
  'Written (the summary, SUM.SUM, explains the columns):',
  ...summary.products.map((name) => `  ${join(folder, name)}`),
];
