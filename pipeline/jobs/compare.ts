import { PhasecombError } from '../../src/errors.js';
import { dayGrid, formatDay } from '../../src/gnss/time.js';
import type { Comparison } from '../../src/report/comparison.js';
import type { Finding, Report } from '../../src/report/findings.js';
import { comparePairs } from '../../stages/assess/compare.js';
import type { Inputs, MethodOptions, Setup } from '../../stages/data/setup.js';
import { parseOptions, type CombineOptions } from '../campaign/schema.js';
import { harmonize } from '../method.js';
import { loadDay, type DayRequest } from './load-day.js';

const SAMPLING_SECONDS = 300;

/** Compares every two of the centers, without combining them. */
export const compare = (inputs: Inputs, options: CombineOptions = {}): Comparison =>
  compareCenters(inputs, parseOptions(options));

/** The same for files. Without `corrections`, differences in attitude and antennas are left in. */
export async function compareFiles(
  request: DayRequest & { corrections: boolean },
  report: Report,
): Promise<Comparison> {
  const findings: Finding[] = [];
  const { options, folder, ...inputs } = await loadDay(request, (finding) => findings.push(finding));
  if (request.files.length === 1 && !folder) throw new PhasecombError('usage', 'name at least two products');
  for (const finding of findings) report(finding);
  const { day, centers, metadata } = inputs;
  const bare = centers.map((center) => ({ ...center, attitude: undefined, antennas: [], blockIirAxes: undefined }));
  const comparison = request.corrections
    ? compareCenters(inputs, options)
    : compareCenters({ day, centers: bare, metadata }, { ...options, attitudeCenter: undefined });
  for (const finding of comparison.findings) report(finding);
  return { ...comparison, findings: [...findings, ...comparison.findings] };
}

/** The mean orbit that the clocks are brought to cancels in each difference. */
function compareCenters(inputs: Inputs, options: MethodOptions): Comparison {
  const { day, centers } = inputs;
  if (centers.length < 2)
    throw new PhasecombError(
      'too-few-centers',
      `a comparison needs two products, and ${formatDay(day)} has ${centers.length}`,
    );
  const setup: Setup = {
    ...options,
    ...inputs,
    centers: centers.map((center) => (center.role === 'comparison' ? { ...center, role: undefined } : center)),
    ...{ referenceOrbit: undefined, orbitCenter: undefined, clockCenter: undefined },
    orbitIntervalSeconds: SAMPLING_SECONDS,
    clockIntervalSeconds: SAMPLING_SECONDS,
    timeline: { day, epochs: dayGrid(SAMPLING_SECONDS) },
  };
  const findings: Finding[] = [];
  const harmonized = harmonize(setup, (finding) => findings.push(finding));
  return { schemaVersion: 1, day: formatDay(day), pairs: comparePairs(harmonized, setup), findings };
}
