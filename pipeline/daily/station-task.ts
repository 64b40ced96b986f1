import { basename } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import { joinObservations, stationCodeOf, type Observations } from '../../src/products/observations.js';
import { distinct, type Finding, type Report } from '../../src/results/findings.js';
import { readPart } from '../../stages/acquire/load.js';
import type { Network, StationOutcome } from '../../stages/data/stations.js';
import { solveStation } from '../../stages/stations/solve-station.js';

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

/** Reads and solves one station. A file that cannot be read costs only itself. */
export async function runStation({ sources, network }: StationTask): Promise<StationResults> {
  const findings: Finding[] = [];
  const read: Observations[] = [];
  for (const source of sources) {
    const observations =
      typeof source === 'string' ? await observationsIn(source, (finding) => findings.push(finding)) : source;
    if (observations) read.push(observations);
  }
  return solveObservations(read, network, findings);
}

export function solveObservations(
  given: readonly Observations[],
  network: Network,
  findings: Finding[] = [],
): StationResults {
  const report: Report = (finding) => findings.push(finding);
  const files: Observations[] = [];
  for (const observations of given) {
    const piece = { ...observations, station: stationCodeOf(observations.station) };
    const setUpOf = ({ antenna, eccentricityMeters }: Observations): string =>
      JSON.stringify([antenna, eccentricityMeters]);
    if (files.some((other) => setUpOf(other) !== setUpOf(piece)))
      report({
        reason: 'station-skipped',
        message: `${piece.station}: a file is skipped, since its antenna is not that of the first`,
      });
    else files.push(piece);
  }
  const outcomes = files.length > 0 ? solveStation(joinObservations(network.day, files), network, report) : [];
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
