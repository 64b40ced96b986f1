import { PhasecombError } from '../../src/errors.js';
import { formatDay } from '../../src/gnss/time.js';
import { COMBINED } from '../../src/products/combined.js';
import type { Finding, Report } from '../../src/results/findings.js';
import { SUMMARY_VERSION } from '../../src/results/summary.js';
import type { Validation } from '../../src/results/validation.js';
import { replaceFile } from '../../src/storage/write.js';
import type { Inputs } from '../../stages/data/setup.js';
import type { Stations } from '../../stages/data/stations.js';
import { dropImprecise } from '../../stages/harmonize/drop-imprecise.js';
import { scoreConvergence } from '../../stages/stations/score-convergence.js';
import { scorePaired } from '../../stages/stations/score-paired.js';
import { scoreProduct, sharedArcs } from '../../stages/stations/score-product.js';
import { type DayRequest, loadDay, type LoadedDay } from '../campaign/load-day.js';
import { combineOneDay } from '../daily/day.js';
import { solveNetwork } from '../daily/station-network.js';
import { onThreads } from '../daily/with-stations.js';
import { creationTime, PROGRAM } from '../program.js';
import { checkPublished, readPublished } from './published.js';
import { stationsOf, type StationRequest } from './request.js';

export interface ValidatedDay {
  validation: Validation;
  writeReport: (file: string) => Promise<void>;
}

/** Validates the products that are named, or a campaign's centers and their combination, which has a report too. */
export async function validateFiles(
  request: DayRequest & StationRequest & { next?: readonly string[]; out?: string },
  report: Report,
): Promise<ValidatedDay> {
  if (request.next && !request.convergence) throw new PhasecombError('usage', '--next needs --convergence');
  const findings: Finding[] = [];
  const loaded = await loadDay({ ...request, except: request.out }, (finding) => findings.push(finding));
  if (request.out !== undefined) {
    if (!loaded.campaign) throw new PhasecombError('usage', "--out needs --config, or the products' folder");
    checkPublished(loaded.campaign, request.out);
  }
  const stations = await stationsOf(request, loaded, report);
  const nextDay = request.next && (await loadDay({ files: request.next, day: loaded.day + 1 }, report)).centers;
  return validateLoaded(loaded, { ...stations, nextDay }, { out: request.out, findings }, report);
}

export const hasNoStation = ({ products }: Validation): boolean =>
  products.every(({ stations, lanes }) => stations.length + lanes.length === 0);

export const hasSkipped = ({ findings }: Validation): boolean =>
  findings.some(({ reason }) => reason === 'station-skipped');

/** With `out`, the published day is tried, and the result kept there. `findings` are those of the loading. */
export async function validateLoaded(
  { options, inputs, campaign, ...loaded }: LoadedDay,
  stations: Stations,
  { out, findings }: { out?: string; findings: Finding[] },
  report: Report,
): Promise<ValidatedDay> {
  const published =
    campaign && out !== undefined
      ? await readPublished(campaign, out, loaded.day, (finding) => findings.push(finding))
      : undefined;
  const combination =
    campaign && !published
      ? await onThreads(combineOneDay(loaded, options, { stations: loaded.stations }, findings))
      : undefined;
  const { biases, ...combined } = combination?.products ?? {};
  const centers = [
    ...(combination ? [{ name: COMBINED, ...combined, biases: biases && [biases] }] : []),
    ...(published ? [published.product] : []),
    ...dropImprecise(loaded.centers, loaded.day, combination ? () => undefined : (finding) => findings.push(finding)),
  ];
  for (const finding of findings) report(finding);
  const result = await validate({ ...loaded, centers }, stations);
  for (const finding of result.findings) report(finding);
  const validation = { ...result, revision: published?.revision, findings: [...findings, ...result.findings] };
  // A trial that placed no station must not take the place of one that did.
  if (validation.products.some(({ product, stations }) => product === COMBINED && stations.length > 0))
    await published?.store(validation);

  const writeReport = async (file: string): Promise<void> => {
    if (!combination)
      return replaceFile(file, (await import('../../src/report/html/validation.js')).validationReport(validation));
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

/** Positions each station with each of the centers' products, and fixes its ambiguities. */
export async function validate(inputs: Inputs, stations: Stations): Promise<Validation> {
  const findings: Finding[] = [];
  const { network, outcomes } = await onThreads(
    solveNetwork(inputs, stations, { purpose: 'validate' }, (finding) => findings.push(finding)),
  );
  const { kinematic } = network;
  const isShared = sharedArcs(outcomes);
  const products = inputs.centers.map(({ name }, i) => ({
    ...scoreProduct(name, outcomes[i], isShared, kinematic),
    ...scoreConvergence(outcomes[i], network.products[i], kinematic),
  }));
  if (stations.nextDay && !products.some(({ midnight }) => midnight))
    findings.push({
      reason: 'station-skipped',
      message:
        "no station went over midnight: give both days' observations, and the next day's products under the same names",
    });
  const paired = scorePaired(
    inputs.centers.map(({ name }) => name),
    outcomes,
  );
  return { schemaVersion: 1, day: formatDay(inputs.day), kinematic, products, paired, findings };
}
