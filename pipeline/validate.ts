import { PhasecombError } from '../src/errors.js';
import { reportTogether, type Finding, type Report } from '../src/findings.js';
import { oddityFindings, readProduct } from '../src/formats/read.js';
import { DAY_SECONDS, formatDay } from '../src/gnss/time.js';
import { score, type StationOutcome } from '../src/positioning/score.js';
import type { Coordinates, Observations } from '../src/products/observations.js';
import { epochsFrom } from '../src/products/timeline.js';
import type { Validation } from '../src/report/validation.js';
import { readBytes } from '../src/storage/files.js';
import { select } from '../stages/select.js';
import { toOsb } from '../stages/to-osb.js';
import { validateAt } from '../stages/validate.js';
import type { Inputs } from './prepare.js';

export interface Stations {
  /** Read one at a time, so that a network needs no more memory than a station. */
  observations: AsyncIterable<Observations> | Iterable<Observations>;
  coordinates?: Coordinates;
  kinematic?: boolean;
}

/** The observations in these files. One that cannot be read is named and skipped. */
export async function* observationsIn(paths: readonly string[], report: Report): AsyncIterable<Observations> {
  for (const file of paths)
    try {
      const product = readProduct(await readBytes(file), file);
      const { format, observations } = product;
      if (!observations) throw new PhasecombError('wrong-kind', `this ${format} file holds no observations`, { file });
      for (const finding of oddityFindings(product, file)) report(finding);
      yield observations;
    } catch (error) {
      if (!(error instanceof PhasecombError)) throw error;
      report({ reason: 'station-skipped', file, message: `skipped: ${error.message}` });
    }
}

/** Tries each of the centers' products at each station. `findings` is added to. */
export async function runValidation(inputs: Inputs, stations: Stations, findings: Finding[] = []): Promise<Validation> {
  const { day, centers, metadata, antennas = [] } = inputs;
  const { coordinates, kinematic = false } = stations;
  const bySatellite: Finding[] = [];
  // Every product at every station would say the same again.
  const report: Report = (finding) => {
    if (finding.satellite) bySatellite.push(finding);
    else if (!findings.some(({ center, message }) => center === finding.center && message === finding.message))
      findings.push(finding);
  };
  const { vehicles } = select(centers, { day, exclude: [], metadata }, () => undefined);
  const products = centers.map((center) => ({ ...center, osbs: toOsb(center, { day, vehicles }, report) }));
  const outcomes = products.map((): StationOutcome[] => []);
  for await (const observations of stations.observations)
    if (!epochsFrom(day, observations).some((seconds) => seconds > 0 && seconds < DAY_SECONDS))
      report({
        reason: 'station-skipped',
        message: `${observations.station}: skipped, since it has no observations of ${formatDay(day)}`,
      });
    else
      products.forEach((product, i) =>
        outcomes[i].push(
          validateAt(observations, product, { day, antennas, vehicles, coordinates, kinematic }, report),
        ),
      );
  reportTogether(bySatellite, report);
  return {
    schemaVersion: 1,
    day: formatDay(day),
    kinematic,
    products: products.map(({ name }, i) => score(name, outcomes[i], kinematic)),
    findings,
  };
}
