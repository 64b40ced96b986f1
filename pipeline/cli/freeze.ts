import { formatDay } from '../../src/gnss/time.js';
import { readCampaign } from '../campaign/read.js';
import { EXIT } from '../program.js';
import { setFrozen } from '../service/freeze.js';
import { rangeOf, type RangeFlags } from './range.js';
import { Terminal } from './terminal.js';

export async function run(
  flags: RangeFlags & { config: string; out: string; thaw?: boolean },
  terminal: Terminal,
): Promise<void> {
  const range = rangeOf(flags);
  const days = (await setFrozen(await readCampaign(flags.config), flags.out, range, !flags.thaw)).map(formatDay);
  terminal.print({ days, frozen: !flags.thaw }, [
    `${flags.thaw ? 'Thawed' : 'Frozen'}: ${days.join(' ') || 'no day of the range is published'}`,
  ]);
  if (days.length === 0) process.exitCode = EXIT.failed;
}
