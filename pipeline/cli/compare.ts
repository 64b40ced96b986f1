import { PhasecombError } from '../../src/errors.js';
import type { Finding } from '../../src/findings.js';
import { comparisonCsv, comparisonText } from '../../src/report/comparison.js';
import { load } from '../../stages/load.js';
import { runComparison } from '../compare.js';
import { dayInputs, type DayFlags } from './day-inputs.js';
import type { Terminal } from './terminal.js';

export async function run(
  flags: DayFlags & { corrections: boolean; csv?: boolean },
  terminal: Terminal,
): Promise<void> {
  const { day, files, options } = await dayInputs(flags, terminal);
  if (files.centers.length < 2 && !flags.config) throw new PhasecombError('usage', 'name at least two products');
  const findings: Finding[] = [];
  const loaded = await load(files, day, (finding) => findings.push(finding));
  for (const finding of findings) terminal.report(finding);
  const bare = loaded.centers.map((center) => ({
    ...center,
    attitude: undefined,
    antennas: [],
    blockIirAxes: undefined,
  }));
  const comparison = flags.corrections
    ? runComparison({ day, ...loaded }, options, findings)
    : runComparison(
        { day, centers: bare, metadata: loaded.metadata },
        { ...options, attitudeCenter: undefined },
        findings,
      );
  for (const finding of comparison.findings.slice(findings.length)) terminal.report(finding);
  terminal.print(comparison, flags.csv ? [comparisonCsv(comparison).trimEnd()] : comparisonText(comparison));
}
