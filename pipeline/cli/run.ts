import { formatDay, type Day } from '../../src/gnss/time.js';
import { periodTable } from '../../src/report/period.js';
import { planText } from '../../src/report/plan.js';
import { readCampaign } from '../campaign/read.js';
import type { Campaign } from '../campaign/schema.js';
import { EXIT, exitStatus } from '../program.js';
import { planRun } from '../service/plan.js';
import { run as runBatch } from '../service/run.js';
import { statusOf, writeMetrics } from '../service/status.js';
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
  if (!flags.dryRun) return runRange(campaign, range, flags, terminal);
  const days = await planRun(campaign, ...range, flags.out, { ...flags, hour: hourFlag(flags.hour) });
  terminal.print({ days }, planText(days));
}

export async function runRange(
  campaign: Campaign,
  [first, last]: [Day, Day],
  flags: Omit<Flags, 'config'> & { days?: readonly Day[] },
  terminal: Terminal,
): Promise<void> {
  const jobs = countOf('--jobs', flags.jobs);
  terminal.log.info(`running ${formatDay(first)} to ${formatDay(last)}`);
  const result = await runBatch(campaign, first, last, flags.out, {
    ...flags,
    jobs,
    hour: hourFlag(flags.hour),
    onWarning: terminal.warn,
    onSupply: fetchLog(terminal),
    onDay: (outcome) => {
      const day = formatDay(outcome.day);
      const findings =
        outcome.status === 'failed' ? outcome.findings : outcome.status === 'combined' ? outcome.summary.findings : [];
      for (const finding of findings) terminal.report(finding, day);
      if (outcome.status === 'failed')
        terminal.log.error({ day, code: outcome.error.code }, `${day} failed: ${outcome.error.message}`);
      else
        terminal.log[outcome.status === 'kept' ? 'warn' : 'info'](
          { day, status: outcome.status, change: outcome.change },
          `${day} ${outcome.status}${outcome.change ? `: ${outcome.change}` : ''}`,
        );
    },
  });
  terminal.print(result, [
    ...periodTable(result.days, ({ status }) => status),
    ...result.days.flatMap(({ day, change }) => (change ? [`${day}: ${change}`] : [])),
    '',
    `Summary of the period: ${result.folder}`,
  ]);
  if (flags.metrics) await writeMetrics(flags.metrics, campaign, await statusOf(campaign, flags.out, [first, last]));
  // Waiting mends a late center, but not a full disk.
  const isUnwritable = result.days.some(({ code }) => code === 'write-failed');
  process.exitCode = isUnwritable ? EXIT.failed : exitStatus(result.days.map(({ status }) => status !== 'failed'));
}
