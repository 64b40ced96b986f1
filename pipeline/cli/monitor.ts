import { DECLINE_DAYS } from '../../src/estimation/alerts/declines.js';
import { monitorText } from '../../src/report/monitor.js';
import { EXIT } from '../program.js';
import { monitor } from '../service/monitor.js';
import { hasRange, rangeOf, type RangeFlags } from './range.js';
import type { Terminal } from './terminal.js';

export async function run(
  flags: RangeFlags & { out: string; prefix?: string; site?: string; metrics?: string },
  terminal: Terminal,
): Promise<void> {
  const { out, prefix, site, metrics } = flags;
  const [first, last] = hasRange(flags) ? rangeOf(flags) : [];
  const show = await terminal.progress();
  const result = await monitor(out, {
    first,
    last,
    prefix,
    site,
    metrics,
    onProgress: (done, count) => {
      show(done < count ? `${done} of ${count} days read` : '');
    },
    onDamaged: (day) => {
      terminal.warn(`${day}: the summary is missing or damaged. Run that day again.`);
    },
  });
  if (result.publishedDays < DECLINE_DAYS)
    terminal.log.info(`A center's decline shows only in ${DECLINE_DAYS} days or more.`);
  terminal.print(result, monitorText(result));
  if (result.alerts.length > 0 && !site) process.exitCode = EXIT.partly;
}
