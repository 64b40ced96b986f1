import { SYSTEMS } from '../../src/gnss/satellites.js';
import { isPhase } from '../../src/gnss/signals.js';
import { maxBy, sortedUnique } from '../../src/math/collections.js';
import type { CenterProducts } from '../../src/products/center.js';
import { FRACTION_TIES } from '../../src/report/causes.js';
import { distinct, type Finding, type Report } from '../../src/report/findings.js';
import type { CenterSummary } from '../../src/report/summary.js';
import type { Loaded } from '../../stages/acquire/load.js';
import { hearStations } from '../../stages/assess/hear-stations.js';
import { estimateBiases, type EstimatedProduct, type EstimateOptions } from '../../stages/combine/estimate-biases.js';
import type { Inputs, MethodOptions } from '../../stages/data/setup.js';
import type { MethodResult } from '../../stages/data/solution.js';
import { dropImprecise } from '../../stages/harmonize/drop-imprecise.js';
import { runMethod } from '../method.js';
import { runNetwork, type Stations } from './network.js';

/** The method, with what the campaign's stations add to it: phase biases before, and a word on ties after. */
export async function runWithStations(
  given: Inputs & Pick<Loaded, 'stationFiles' | 'oceanLoading'>,
  options: MethodOptions,
  findings: Finding[],
): Promise<MethodResult> {
  const stations = { observations: given.stationFiles ?? [], oceanLoading: given.oceanLoading };
  const report: Report = (finding) => findings.push(finding);
  const estimated = given.centers.filter(({ estimateBiases: wanted }) => wanted).map(({ name }) => name);
  const inputs = estimated.length > 0 ? await withEstimates(given, estimated, stations, report) : given;
  const first = runMethod(inputs, options, findings);

  const tied = first.summary.groups
    .flatMap(({ satellites }) => satellites)
    .filter(({ cause }) => cause && FRACTION_TIES.includes(cause));
  if (stations.observations.length === 0 || tied.length === 0) return first;
  // Stations cannot test the biases that they have made.
  const hasPhases = ({ center, widelaneResidualCycles, satellites }: CenterSummary): boolean =>
    !estimated.includes(center) &&
    (widelaneResidualCycles !== undefined || satellites.some(({ widelaneStatus }) => widelaneStatus));
  const tried = sortedUnique(
    first.summary.groups.flatMap(({ centers }) =>
      centers.filter((own) => own.role !== 'comparison' && hasPhases(own)).map(({ center }) => center),
    ),
  );
  const { network, outcomes } = await runNetwork(inputs, stations, { purpose: 'validate', tried }, report);
  const testimony = hearStations(
    network.products.map(({ name }) => name),
    outcomes,
    tied.map(({ satellite }) => satellite),
  );
  return runMethod({ ...inputs, testimony }, options, distinct(findings));
}

/** Each named center's phase biases from the stations, in place of any that it has. */
export async function estimateAll(
  inputs: Inputs,
  names: readonly string[],
  stations: Stations,
  options: EstimateOptions,
  report: Report,
): Promise<Map<string, EstimatedProduct>> {
  const withCodesOnly = (center: CenterProducts): CenterProducts => ({
    ...center,
    lanes: [],
    stationArcs: [],
    biases: center.biases?.map((own) => ({ ...own, records: own.records.filter(({ signal }) => !isPhase(signal)) })),
  });
  const centers = dropImprecise(inputs.centers, inputs.day, () => undefined).map((center) =>
    names.includes(center.name) ? withCodesOnly(center) : center,
  );
  const { network, constellation, outcomes } = await runNetwork(
    { ...inputs, centers },
    stations,
    { purpose: 'estimate', tried: names },
    report,
  );
  return new Map(
    centers
      .filter(({ name }) => names.includes(name))
      .map((center, i) => {
        const arcs = outcomes[i].flatMap((own) => own.arcs ?? []);
        return [
          center.name,
          estimateBiases(center, network.products[i], arcs, constellation, { ...options, day: inputs.day }, report),
        ];
      }),
  );
}

/** Biases from the same stations share those stations' faults, so in each system only one such center gets them: the fullest. */
async function withEstimates(
  inputs: Inputs,
  names: readonly string[],
  stations: Stations,
  report: Report,
): Promise<Inputs> {
  const estimates = await estimateAll(inputs, names, stations, {}, report);
  const countOf = (name: string, letter: string): number =>
    estimates
      .get(name)
      ?.satellites.filter(({ satellite, stations: count }) => satellite.startsWith(letter) && count > 0).length ?? 0;
  const centers = inputs.centers.map((center) => {
    const { name } = center;
    const own = estimates.get(name)?.biases;
    if (!own) return center;
    const found = SYSTEMS.filter((letter) => countOf(name, letter) > 0);
    const led: string[] = found.filter((letter) => maxBy(names.toSorted(), (other) => countOf(other, letter)) === name);
    for (const letter of found) {
      const outcome = led.includes(letter)
        ? `the stations give ${countOf(name, letter)} satellites their phase biases`
        : "it stays float, since another center's biases come from the same stations";
      report({ reason: 'biases-estimated', center: name, message: `system ${letter}: ${outcome}` });
    }
    const records = own.records.filter(({ satellite, signal }) => !isPhase(signal) || led.includes(satellite[0]));
    return { ...center, lanes: [], stationArcs: [], biases: [{ ...own, records }] };
  });
  return { ...inputs, centers };
}
