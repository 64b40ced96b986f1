import { readCampaign } from '../campaign/read.js';
import { EXIT } from '../program.js';
import { freeze } from '../service/freeze.js';
import { rangeOf, type RangeFlags } from './range.js';
import { Terminal } from './terminal.js';

export async function run(
  flags: RangeFlags & { config: string; out: string; thaw?: boolean },
  terminal: Terminal,
): Promise<void> {
  const range = rangeOf(flags);
  const result = await freeze(await readCampaign(flags.config), ...range, flags.out, flags);
  const { days } = result;
  terminal.print(result, [
    `${flags.thaw ? 'Thawed' : 'Frozen'}: ${days.join(' ') || 'no day of the range is published'}`,
  ]);
  if (days.length === 0) process.exitCode = EXIT.failed;
}
