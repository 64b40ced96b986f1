import { SYSTEMS } from '../../src/gnss/satellites.js';
import { isPhase } from '../../src/gnss/signals.js';
import { maxBy } from '../../src/math/collections.js';
import type { CenterProducts } from '../../src/products/center.js';
import type { Report } from '../../src/results/findings.js';
import type { Inputs } from '../../stages/data/setup.js';
import type { Stations } from '../../stages/data/stations.js';
import { dropImprecise } from '../../stages/harmonize/drop-imprecise.js';
import { estimateBiases, type EstimatedProduct, type EstimateOptions } from '../../stages/stations/estimate-biases.js';
import { solveNetwork } from './station-network.js';
import type { WithStations } from './with-stations.js';

/** Each named center's phase biases from the stations, in place of any that it has. */
export function* estimateAll(
  inputs: Inputs,
  names: readonly string[],
  stations: Stations,
  options: EstimateOptions,
  report: Report,
): WithStations<Map<string, EstimatedProduct>> {
  const withCodesOnly = (center: CenterProducts): CenterProducts => ({
    ...center,
    lanes: [],
    stationArcs: [],
    biases: center.biases?.map((product) => ({
      ...product,
      records: product.records.filter(({ signal }) => !isPhase(signal)),
    })),
  });
  const centers = dropImprecise(inputs.centers, inputs.day, () => undefined).map((center) =>
    names.includes(center.name) ? withCodesOnly(center) : center,
  );
  const { network, constellation, outcomes } = yield* solveNetwork(
    { ...inputs, centers },
    stations,
    { purpose: 'estimate', tried: names },
    report,
  );
  return new Map(
    centers
      .filter(({ name }) => names.includes(name))
      .map((center, i) => {
        const arcs = outcomes[i].flatMap((outcome) => outcome.arcs ?? []);
        return [
          center.name,
          estimateBiases(center, network.products[i], arcs, constellation, { ...options, day: inputs.day }, report),
        ];
      }),
  );
}

/**
 * Gives the centers with `estimateBiases` their phase biases. Biases from the same stations share those stations' faults, so
 * in each system only one such center gets them: the fullest.
 */
export function* withEstimatedBiases(
  inputs: Inputs,
  stations: Stations | undefined,
  report: Report,
): WithStations<Inputs> {
  const names = inputs.centers.filter(({ estimateBiases: wanted }) => wanted).map(({ name }) => name);
  for (const center of stations ? [] : names)
    report({ reason: 'not-estimated', center, message: 'estimateBiases has no effect, since no stations are given' });
  if (!stations || names.length === 0) return inputs;
  const estimates = yield* estimateAll(inputs, names, stations, {}, report);
  const countOf = (name: string, letter: string): number =>
    estimates
      .get(name)
      ?.satellites.filter(({ satellite, stations: count }) => satellite.startsWith(letter) && count > 0).length ?? 0;
  const centers = inputs.centers.map((center) => {
    const { name } = center;
    const product = estimates.get(name)?.biases;
    if (!product) return center;
    const found = SYSTEMS.filter((letter) => countOf(name, letter) > 0);
    const led: string[] = found.filter((letter) => maxBy(names.toSorted(), (other) => countOf(other, letter)) === name);
    for (const letter of found) {
      const outcome = led.includes(letter)
        ? `the stations give ${countOf(name, letter)} satellites their phase biases`
        : "it stays float, since another center's biases come from the same stations";
      report({ reason: 'biases-estimated', center: name, message: `system ${letter}: ${outcome}` });
    }
    const records = product.records.filter(({ satellite, signal }) => !isPhase(signal) || led.includes(satellite[0]));
    return { ...center, lanes: [], stationArcs: [], biases: [{ ...product, records }] };
  });
  return { ...inputs, centers };
}
