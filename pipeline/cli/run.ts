import { periodTable } from '../../src/report/period.js';
import { planText } from '../../src/report/plan.js';
import { readCampaign } from '../campaign/read.js';
import { EXIT, exitStatus } from '../program.js';
import { run as runBatch, type RunResult } from '../service/run.js';
import { dayLog } from './day-log.js';
import { fetchLog } from './fetch-log.js';
import { countOf, hourFlag, rangeOf, type RangeFlags } from './range.js';
import type { Terminal } from './terminal.js';

export interface Flags extends RangeFlags {
  config: string;
  out: string;
  hour?: string;
  jobs?: string;
  queue?: string;
  offline?: boolean;
  report?: boolean;
  residuals?: boolean;
  force?: boolean;
  replace?: boolean;
  metrics?: string;
  dryRun?: boolean;
}

export async function run(flags: Flags, terminal: Terminal): Promise<void> {
  const range = rangeOf(flags);
  const campaign = await readCampaign(flags.config);
  const options = {
    ...flags,
    ...terminal.listeners,
    jobs: countOf('--jobs', flags.jobs),
    hour: hourFlag(flags.hour),
    onSupply: fetchLog(terminal),
    onStatus: dayLog(terminal),
  };
  if (flags.dryRun) {
    const plan = await runBatch(campaign, ...range, flags.out, { ...options, dryRun: true });
    terminal.print(plan, planText(plan.days));
  } else printRun(await runBatch(campaign, ...range, flags.out, { ...options, dryRun: false }), terminal);
}

export function printRun(result: RunResult, terminal: Terminal): void {
  terminal.print(result, [
    ...periodTable(result.days, ({ status }) => status),
    ...result.days.flatMap(({ day, change }) => (change ? [`${day}: ${change}`] : [])),
    '',
    `Summary of the period: ${result.folder}`,
  ]);

  // Waiting mends a late center, but not a full disk.
  const isUnwritable = result.days.some(({ code }) => code === 'write-failed');
  process.exitCode = isUnwritable ? EXIT.failed : exitStatus(result.days.map(({ status }) => status !== 'failed'));
}
