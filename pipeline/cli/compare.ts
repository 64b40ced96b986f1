import { comparisonCsv, comparisonText } from '../../src/report/comparison.js';
import { compareFiles } from '../jobs/compare.js';
import { dayRequest, type DayFlags } from './range.js';
import { Terminal } from './terminal.js';

export async function run(
  flags: DayFlags & { corrections: boolean; csv?: boolean },
  terminal: Terminal,
): Promise<void> {
  const comparison = await compareFiles(dayRequest(flags, terminal), terminal.report);
  terminal.print(comparison, flags.csv ? [comparisonCsv(comparison).trimEnd()] : comparisonText(comparison));
}
