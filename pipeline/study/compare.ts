import { PhasecombError } from '../../src/errors.js';
import type { Comparison } from '../../src/results/comparison.js';
import type { Finding, Report } from '../../src/results/findings.js';
import type { Residuals } from '../../src/results/residuals.js';
import type { Study } from '../../src/results/study.js';
import { midnightGates } from '../../stages/data/options.js';
import type { Inputs } from '../../stages/data/setup.js';
import { loadDay, type DayRequest } from '../campaign/load-day.js';
import { parseOptions, type CombineOptions } from '../campaign/method-options.js';
import { compareCenters, withResidualsWritten } from './study-day.js';
import { studyOf } from './study.js';

/** Compares every two of the centers, without combining them. */
export function compare(
  inputs: Inputs,
  { residuals: wantsResiduals, ...options }: CombineOptions & { residuals?: boolean } = {},
): Comparison & { residuals?: Residuals } {
  const { comparison, residuals } = compareCenters(inputs, parseOptions(options));
  return wantsResiduals ? { ...comparison, residuals: residuals() } : comparison;
}

/** The same for a day's files, as a study of that one day. */
export async function compareFiles(
  request: DayRequest & { corrections: boolean; residualsFolder?: string },
  report: Report,
): Promise<Study> {
  const findings: Finding[] = [];
  const { options, folder, ...inputs } = await loadDay({ ...request, withoutOrbits: true }, (finding) =>
    findings.push(finding),
  );
  if (request.files.length === 1 && !folder) throw new PhasecombError('usage', 'name at least two products');
  for (const finding of findings) report(finding);
  const day = compareCenters(inputs, options, request.corrections, findings);
  for (const finding of day.comparison.findings.slice(findings.length)) report(finding);
  return studyOf([await withResidualsWritten(day, request.residualsFolder)], midnightGates(options));
}
