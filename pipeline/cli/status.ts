import { statusTable } from '../../src/report/status.js';
import { readCampaign } from '../campaign/read.js';
import { exitStatus } from '../program.js';
import { statusOf, writeMetrics } from '../service/status.js';
import { hasRange, rangeOf, type RangeFlags } from './range.js';
import { Terminal } from './terminal.js';

export async function run(
  flags: RangeFlags & { config: string; out: string; metrics?: string },
  terminal: Terminal,
): Promise<void> {
  const range = hasRange(flags) ? rangeOf(flags) : undefined;
  const campaign = await readCampaign(flags.config);
  const days = await statusOf(campaign, flags.out, range);
  if (flags.metrics) await writeMetrics(flags.metrics, campaign, days);
  terminal.print({ days }, statusTable(days));
  process.exitCode = exitStatus(days.map(({ state }) => state === 'published' || state === 'degraded'));
}
