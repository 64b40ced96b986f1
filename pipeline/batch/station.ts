import { basename } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import { stationCodeOf, type Observations } from '../../src/products/observations.js';
import { distinct, type Finding, type Report } from '../../src/report/findings.js';
import { readFileOf } from '../../stages/acquire/load.js';
import { tryStation } from '../../stages/assess/try-station.js';
import type { Network, StationOutcome } from '../../stages/data/stations.js';

/** Plain data, so that it can go to a thread. */
export interface StationTask {
  /** A file, or its observations. */
  source: string | Observations;
  network: Network;
}

export interface StationResults {
  /** One for each product, or none. */
  outcomes: StationOutcome[];
  findings: Finding[];
}

/** Reads and tries one station. One that cannot be read costs only itself. */
export async function runStation({ source, network }: StationTask): Promise<StationResults> {
  const findings: Finding[] = [];
  const report: Report = (finding) => findings.push(finding);
  const file = typeof source === 'string' ? source : undefined;
  try {
    const { format, observations } =
      typeof source === 'string' ? await readFileOf(source, report) : { format: '', observations: source };
    if (!observations) throw new PhasecombError('wrong-kind', `this ${format} file holds no observations`, { file });
    const station = stationCodeOf(observations.station, file && basename(file));
    const outcomes = tryStation({ ...observations, station }, network, report);
    return { outcomes, findings: distinct(findings) };
  } catch (error) {
    if (!(error instanceof PhasecombError)) throw error;
    return { outcomes: [], findings: [{ reason: 'station-skipped', file, message: `skipped: ${error.message}` }] };
  }
}
