import { revisionsText } from '../../src/report/revisions.js';
import { satelliteText } from '../../src/report/satellite.js';
import { explain } from '../service/explain.js';
import { dayOf, hourFlag } from './range.js';
import type { Terminal } from './terminal.js';

export async function run(
  { out, day, hour, prefix, files }: { out: string; day: string; hour?: string; prefix?: string; files: string[] },
  terminal: Terminal,
): Promise<void> {
  const result = await explain(out, dayOf(day), { satellite: files.at(0), hour: hourFlag(hour), prefix });
  terminal.print(result, result.satellite ? satelliteText(result, result.satellite) : revisionsText(result));
}
