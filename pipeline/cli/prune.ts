import { PhasecombError } from '../../src/errors.js';
import { sumBy } from '../../src/math/collections.js';
import { readCampaign } from '../campaign/read.js';
import { prune } from '../service/prune.js';
import { Terminal } from './terminal.js';

export async function run(
  flags: { config: string; out?: string; olderThan: string; dryRun?: boolean },
  terminal: Terminal,
): Promise<void> {
  if (!/^\d+$/.test(flags.olderThan))
    throw new PhasecombError('usage', `--older-than takes a number of days, not "${flags.olderThan}"`);
  const { dryRun, pruned } = await prune(await readCampaign(flags.config), {
    ...flags,
    olderThanDays: Number(flags.olderThan),
  });
  const megabytes = (sumBy(pruned, ({ bytes }) => bytes) / 1e6).toFixed(1);
  terminal.print({ dryRun, pruned }, [
    ...pruned.map(({ what, path }) => `${what}: ${path}`),
    `${flags.dryRun ? 'Would free' : 'Freed'} ${megabytes} MB.`,
  ]);
}
