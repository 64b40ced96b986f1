import { basename } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import { joinObservations, type Observations, stationCodeOf } from '../../src/products/observations.js';
import { distinct, type Finding, type Report } from '../../src/report/findings.js';
import { readPart } from '../../stages/acquire/load.js';
import { tryStation } from '../../stages/assess/try-station.js';
import type { Network, StationOutcome } from '../../stages/data/stations.js';

/** Plain data, so that it can go to a thread. */
export interface StationTask {
  /** One station's files, or their observations. */
  sources: readonly (string | Observations)[];
  network: Network;
}

export interface StationResults {
  /** One for each product, or none. */
  outcomes: StationOutcome[];
  findings: Finding[];
}

/** Reads and tries one station. A file that cannot be read costs only itself. */
export async function runStation({ sources, network }: StationTask): Promise<StationResults> {
  const findings: Finding[] = [];
  const report: Report = (finding) => findings.push(finding);
  const files: Observations[] = [];
  for (const source of sources) {
    const own =
      typeof source === 'string'
        ? await observationsIn(source, report)
        : { ...source, station: stationCodeOf(source.station) };
    const setUpOf = ({ antenna, eccentricityMeters }: Observations): string =>
      JSON.stringify([antenna, eccentricityMeters]);
    if (own && files.some((other) => setUpOf(other) !== setUpOf(own)))
      report({
        reason: 'station-skipped',
        message: `${own.station}: a file is skipped, since its antenna is not that of the first`,
      });
    else if (own) files.push(own);
  }
  const outcomes = files.length > 0 ? tryStation(joinObservations(network.day, files), network, report) : [];
  return { outcomes, findings: distinct(findings) };
}

async function observationsIn(file: string, report: Report): Promise<Observations | undefined> {
  try {
    const observations = await readPart(file, 'observations', 'observations', report);
    return { ...observations, station: stationCodeOf(observations.station, basename(file)) };
  } catch (error) {
    if (!(error instanceof PhasecombError)) throw error;
    report({ reason: 'station-skipped', file, message: `skipped: ${error.message}` });
    return undefined;
  }
}
