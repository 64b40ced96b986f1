import { PhasecombError } from '../../src/errors.js';
import { DAY_SECONDS, formatDay, type Day } from '../../src/gnss/time.js';
import type { StationOutcome } from '../../src/positioning/ppp.js';
import { COMBINED } from '../../src/products/combined.js';
import { coordinatesOn, type Coordinates, type Observations } from '../../src/products/observations.js';
import { epochsFrom } from '../../src/products/timeline.js';
import { reportTogether, type Finding, type Report } from '../../src/report/findings.js';
import { SUMMARY_VERSION } from '../../src/report/summary.js';
import type { Validation } from '../../src/report/validation.js';
import { replaceFile } from '../../src/storage/write.js';
import { readFileOf } from '../../stages/acquire/load.js';
import { scoreProduct } from '../../stages/assess/score-product.js';
import { validateAt } from '../../stages/assess/validate.js';
import type { Inputs } from '../../stages/data/setup.js';
import { chooseSatellites } from '../../stages/harmonize/choose-satellites.js';
import { convertToOsbs } from '../../stages/harmonize/convert-to-osbs.js';
import { runMethod } from '../method.js';
import { creationTime, PROGRAM } from '../program.js';
import { loadDay, type DayRequest } from './load-day.js';

export interface Stations {
  /** Read one at a time, so that a network needs no more memory than a station. */
  observations: AsyncIterable<Observations> | Iterable<Observations>;
  coordinates?: Coordinates;
  kinematic?: boolean;
}

export interface ValidationRequest extends DayRequest {
  /** By default the observations in the products' folder. */
  stations?: readonly string[];
  /** A SINEX file with the reference positions. */
  coordinates?: string;
  kinematic?: boolean;
}

/** Validates the products that are named, or a campaign's centers and their combination, which has a report too. */
export async function validateFiles(
  request: ValidationRequest,
  report: Report,
): Promise<{ validation: Validation; writeReport?: (file: string) => Promise<void> }> {
  const findings: Finding[] = [];
  const { options, inputs, folder, ...loaded } = await loadDay(request, (finding) => findings.push(finding));
  const { stations = folder?.observations ?? [], coordinates: sinex = folder?.coordinates.at(0) } = request;
  if (stations.length === 0)
    throw new PhasecombError('usage', '--stations is required, unless a folder has observations');
  if (!request.coordinates && folder && folder.coordinates.length > 1)
    throw new PhasecombError('usage', `there are coordinates in ${folder.coordinates.join(' and ')}`, {
      hint: 'Choose a file with --coordinates.',
    });
  const coordinates = sinex === undefined ? undefined : await coordinatesIn(sinex, loaded.day, report);
  const combination = (request.config ?? folder) ? runMethod(loaded, options, findings) : undefined;
  const { biases, ...combined } = combination?.products ?? {};
  const centers = [
    ...(combination ? [{ name: COMBINED, ...combined, biases: biases && [biases] }] : []),
    ...loaded.centers,
  ];
  const observations = observationsIn(stations, (finding) => findings.push(finding));
  const { kinematic } = request;
  const validation = await runValidation({ ...loaded, centers }, { observations, coordinates, kinematic }, findings);
  for (const finding of findings) report(finding);
  if (!combination) return { validation };

  const writeReport = async (file: string): Promise<void> => {
    const { dayReport } = await import('../../src/report/html/day.js');
    const created = creationTime().toISOString();
    const summary = { program: PROGRAM, created, options, inputs, products: [], ...combination.summary };
    await replaceFile(
      file,
      dayReport({ schemaVersion: SUMMARY_VERSION, ...summary }, combination.plotData(), validation),
    );
  };
  return { validation, writeReport };
}

async function coordinatesIn(file: string, day: Day, report: Report): Promise<Coordinates> {
  const { solutions, format } = await readFileOf(file, report);
  if (!solutions) throw new PhasecombError('wrong-kind', `this ${format} file holds no station coordinates`, { file });
  return coordinatesOn(day, solutions);
}

/** The observations in these files. One that cannot be read is named and skipped. */
export async function* observationsIn(paths: readonly string[], report: Report): AsyncIterable<Observations> {
  for (const file of paths)
    try {
      const { format, observations } = await readFileOf(file, report);
      if (!observations) throw new PhasecombError('wrong-kind', `this ${format} file holds no observations`, { file });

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
  const constellation = chooseSatellites({ day, centers, metadata }, () => undefined);
  const { vehicles } = constellation;
  const products = convertToOsbs(centers, constellation, { day }, report);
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
    products: products.map(({ name }, i) => scoreProduct(name, outcomes[i], kinematic)),
    findings,
  };
}
