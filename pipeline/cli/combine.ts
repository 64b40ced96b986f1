import { join } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import { LEGEND, overview } from '../../src/report/text.js';
import { readCampaign } from '../campaign/read.js';
import { combineDay, type DayResult } from '../service/combine-day.js';
import { dayLog } from './day-log.js';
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

export async function run({ files = [], config, out, ...flags }: Flags, terminal: Terminal): Promise<void> {
  const day = flags.day === undefined ? undefined : dayOf(flags.day);
  if (!config === (files.length === 0))
    throw new PhasecombError('usage', 'give either --config, or files and folders of products');
  const options = { ...flags, ...terminal.listeners, day, hour: hourFlag(flags.hour), onSupply: fetchLog(terminal) };
  let result;
  if (config) {
    if (day === undefined) throw new PhasecombError('usage', '--day is required with --config');
    result = await combineDay(await readCampaign(config), day, out, options);
  } else {
    if (flags.hour !== undefined)
      throw new PhasecombError('usage', '--hour needs --config', {
        hint: 'Name the ultra-rapid files in a campaign, with {hh} for the hour.',
      });
    result = await (
      await import('../service/combine-files.js')
    ).combineFiles(files, out, { ...options, onDay: dayLog(terminal) });
  }
  if ('summary' in result) terminal.print(result, resultLines(result));
  else (await import('./run.js')).printRun(result, terminal);
}

export const resultLines = ({ folder, summary }: DayResult): string[] => [
  ...overview(summary),
  ...LEGEND,
  '',
  'Written:',
  ...summary.products.map((name) => `  ${join(folder, name)}`),
];
