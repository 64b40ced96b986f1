import { basename } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import { type Day, DAY_SECONDS } from '../../src/gnss/time.js';
import { maxBy, sumBy } from '../../src/math/collections.js';
import { haveSameSetUp, joinObservations, type Observations } from '../../src/products/observations.js';
import { stationNameOf } from '../../src/products/station-names.js';
import { epochsFrom } from '../../src/products/timeline.js';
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
  const station = joinedStation(given, network.day, report);
  return { outcomes: station ? solveStation(station, network, report) : [], findings: distinct(findings) };
}

/** Joins the files that have the antenna under which most of the day was observed. */
function joinedStation(given: readonly Observations[], day: Day, report: Report): Observations | undefined {
  const counts = new Map(
    given.map((file) => [
      file,
      epochsFrom(day, file).filter((seconds) => seconds >= 0 && seconds < DAY_SECONDS).length,
    ]),
  );
  const countOf = (file: Observations): number => counts.get(file) ?? 0;
  const main =
    maxBy(given.filter(countOf), (file) =>
      sumBy(given, (other) => (haveSameSetUp(file, other) ? countOf(other) : 0)),
    ) ?? given.at(0);
  if (!main) return undefined;
  const station = stationNameOf(main.station);
  const files = given.filter((file) => haveSameSetUp(main, file));
  if (given.some((file) => countOf(file) > 0 && !files.includes(file)))
    report({
      reason: 'station-skipped',
      message: `${station}: a file is skipped, since its marker or antenna is not that of most of the day`,
    });
  const { epochs, signals } = joinObservations(day, files);
  return { ...main, station, day, epochs, signals, isMoving: files.some((file) => file.isMoving && countOf(file) > 0) };
}

async function observationsIn(file: string, report: Report): Promise<Observations | undefined> {
  try {
    const observations = await readPart(file, 'observations', 'observations', report);
    return { ...observations, station: stationNameOf(observations.station, basename(file)) };
  } catch (error) {
    if (!(error instanceof PhasecombError)) throw error;
    report({ reason: 'station-skipped', file, message: `skipped: ${error.message}` });
    return undefined;
  }
}
