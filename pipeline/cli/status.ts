import { statusTable } from '../../src/report/status.js';
import { readCampaign } from '../campaign/read.js';
import { exitStatus } from '../program.js';
import { status } from '../service/status.js';
import { hasRange, rangeOf, type RangeFlags } from './range.js';
import { Terminal } from './terminal.js';

export async function run(
  flags: RangeFlags & { config: string; out: string; metrics?: string },
  terminal: Terminal,
): Promise<void> {
  const [first, last] = hasRange(flags) ? rangeOf(flags) : [];
  const { days } = await status(await readCampaign(flags.config), flags.out, { first, last, metrics: flags.metrics });
  terminal.print({ days }, statusTable(days));
  process.exitCode = exitStatus(days.map(({ state }) => state === 'published' || state === 'degraded'));
}
