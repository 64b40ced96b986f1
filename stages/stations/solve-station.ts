import { restartsOf } from '../../src/biases/slices.js';
import { bandOf } from '../../src/gnss/signals.js';
import { DAY_SECONDS, formatDay, type Day } from '../../src/gnss/time.js';
import type { Vector } from '../../src/math/vector.js';
import { offsetExcessMeters, phaseCenterOf, type Antenna } from '../../src/products/antenna.js';
import { COMBINED } from '../../src/products/combined.js';
import type { Observations } from '../../src/products/observations.js';
import { epochsFrom } from '../../src/products/timeline.js';
import type { Report } from '../../src/results/findings.js';
import type { Ephemeris } from '../../src/stations/model/ephemeris.js';
import { laneArcs, laneResiduals, type CorrectedSatellite } from '../../src/stations/model/lanes.js';
import { receiverAt, type Loads, type Source } from '../../src/stations/model/samples.js';
import { withBiases, type Band } from '../../src/stations/model/signals.js';
import { movedBy, siteAt } from '../../src/stations/model/site.js';
import { cutAt, type TrackedSatellite } from '../../src/stations/model/slips.js';
import { networkArcsOf } from '../../src/stations/network/network-arcs.js';
import { signalResiduals } from '../../src/stations/network/signal-check.js';
import { fixArcs } from '../../src/stations/static/fix-arcs.js';
import { pairedFits } from '../../src/stations/static/paired.js';
import { residualsByPass, solveFloat, type FloatSolution, type PppOptions } from '../../src/stations/static/ppp.js';
import { runsOf, skyEpochs, type SkyEpoch } from '../../src/stations/user-filter/convergence.js';
import { crossMidnight } from '../../src/stations/user-filter/midnight.js';
import type { Network, StationOutcome, UserProduct } from '../data/stations.js';
import { forReceiver } from '../data/for-receiver.js';
import {
  isReferenceOf,
  loadingOf,
  referenceOf,
  screenCodes,
  startOf,
  usableSatellites,
} from '../data/station-screening.js';

/** Every product at one station, which is screened once: its biases alone, and then a position if it has orbits and clocks. */
export function solveStation(observations: Observations, network: Network, report: Report): StationOutcome[] {
  const { day, purpose } = network;

  const { station, receiver, epochs } = observations;
  const skip = (why: string, center?: string): void => {
    report({ reason: 'station-skipped', center, message: `${station}: ${why}` });
  };
  if (!epochs.some((seconds) => seconds > 0 && seconds < DAY_SECONDS)) {
    skip(`skipped, since it has no observations of ${formatDay(day)}`);
    return [];
  }
  if (observations.isMoving && !network.kinematic) {
    skip('skipped, since its file says that the antenna moves. Validate it with --kinematic');
    return [];
  }
  const usable = usableSatellites(observations, network, report);
  const listed = referenceOf(station, network, report);
  const reference = listed && unboxed(listed);
  const ocean = loadingOf(station, network, report);
  let solvedAt: Vector | undefined;
  let breaks: FloatSolution['breaks'] | undefined = purpose === 'test' ? new Map() : undefined;

  const floats = new Map<UserProduct, FloatSolution>();

  const outcomes = network.products.map((general): StationOutcome => {
    const product = purpose === 'validate' ? forReceiver(general, observations, report) : general;
    const first = screenCodes(observations, usable, product, network, report);
    const tracked = first?.tracked ?? usable;
    const start = solvedAt ?? startOf(first?.position, reference) ?? observations.approximate;
    const skies = tracked.flatMap((observed) => withProductBiases(observed, product, network, epochs) ?? []);
    reportOnCodes(skies, product, report);
    const lanes =
      purpose === 'estimate'
        ? []
        : Array.from(laneResiduals(laneArcs(skies, epochs)), ([arc, residual]) => ({ ...arc, residual }));
    const outcome: StationOutcome = { station, receiver, reference, lanes };
    if (!product.ephemeris) return outcome;
    const antenna = receiverAntenna([...network.receivers, ...product.receivers], observations, report);
    if (!antenna) skip(`no position, because no ANTEX file has its antenna, "${observations.antenna}"`);
    else if (observations.eccentricityMeters.some(Number.isNaN))
      skip("no position, because its header lacks the antenna's height");
    else {
      const solved =
        start &&
        solveWith(
          product,
          { observations, tracked, skies, antenna, network },
          {
            start,
            breaks,
            loads: { ocean, wobble: product.wobble },
            intervalSeconds: product.ephemeris.intervalSeconds,
          },
        );
      if (solved) {
        floats.set(general, solved.float);
        [solvedAt, breaks] = [solved.float.receiver.site.position, solved.float.breaks];
        const holds = reference && (network.kinematic || isReferenceOf(station, reference, solvedAt, report));
        return { ...outcome, ...solved.results, reference: holds ? reference : undefined };
      }
      skip('no position, because it has too few usable observations of the day', product.name);
    }
    return outcome;
  });
  return purpose === 'validate' ? withPairedFits(outcomes, floats, network, epochs) : outcomes;
}

/** An array that was sent to a thread holds boxed numbers. Once the vector functions have met one, V8 boxes all that they make. */
const unboxed = (vector: Vector): Vector => [vector[0], vector[1], vector[2]];

function withPairedFits(
  outcomes: StationOutcome[],
  floats: ReadonlyMap<UserProduct, FloatSolution>,
  { products, kinematic }: Network,
  epochs: Float64Array,
): StationOutcome[] {
  const product = products.find(({ name }) => name === COMBINED);
  const combined = product && floats.get(product);
  if (!product?.ephemeris || !combined) return outcomes;
  const centers = [...floats.values()].filter((float) => float !== combined);
  const fits = pairedFits(combined, centers, epochs, { intervalSeconds: product.ephemeris.intervalSeconds, kinematic });
  return outcomes.map((outcome, i) => {
    const float = floats.get(products[i]);
    return { ...outcome, paired: float && fits.get(float) };
  });
}

interface Screened {
  observations: Observations;
  tracked: readonly TrackedSatellite[];
  skies: readonly CorrectedSatellite[];
  antenna: Antenna;
  network: Network;
}

function solveWith(
  product: UserProduct,
  station: Screened,
  given: Omit<PppOptions, 'kinematic' | 'bandCount'>,
): { float: FloatSolution; results: Partial<StationOutcome> } | undefined {
  const { observations, skies, antenna, network } = station;
  const sources = skies.flatMap((sky) => sourceOf(sky, product, antenna, product.ephemeris) ?? []);
  const options = { ...given, bandCount: network.purpose === 'estimate' || product.fineEphemeris ? Infinity : 2 };
  const float = solveFloat(observations, sources, { ...options, kinematic: network.kinematic });
  if (!float) return undefined;
  if (network.purpose === 'estimate') return { float, results: { arcs: networkArcsOf(float, observations) } };
  const solution = fixArcs(float, observations.epochs);
  if (network.purpose === 'test')
    return { float, results: { solution, passes: residualsByPass(float, given.intervalSeconds) } };
  const still =
    network.kinematic && product.fineEphemeris
      ? solveFloat(observations, sources, { ...options, kinematic: false })
      : float;
  return { float, results: { solution, convergence: still && convergenceWith(product, station, still, given.loads) } };
}

/** The day's static solution stands for the truth. */
function convergenceWith(
  product: UserProduct,
  { observations, tracked, antenna, network }: Screened,
  still: FloatSolution,
  loads: Loads,
): StationOutcome['convergence'] {
  if (!product.fineEphemeris) return undefined;
  const { site, float, fixed = float } = fixArcs(still, observations.epochs);
  const truth = siteAt(movedBy(site, fixed[0]));
  const epochsOn = (day: Day, product: UserProduct): SkyEpoch[] => {
    const [epochs, { intervalSeconds = NaN } = {}] = [epochsFrom(day, observations), product.fineEphemeris];
    const sources = tracked
      .flatMap((observed) => withProductBiases(observed, product, network, epochs) ?? [])
      .flatMap((sky) => sourceOf(sky, product, antenna, product.fineEphemeris) ?? []);
    return skyEpochs(
      sources,
      receiverAt(truth, { ...observations, day, epochs }, intervalSeconds, loads),
      intervalSeconds,
    );
  };
  const today = epochsOn(network.day, product);
  const next = network.next
    ?.filter(({ name, fineEphemeris }) => name === product.name && fineEphemeris)
    .map((general) => forReceiver(general, observations, () => undefined))
    .at(0);
  return {
    runs: runsOf(today, network.kinematic),
    residuals: signalResiduals(networkArcsOf(still, observations, true)),
    crossing: next && crossMidnight(today, epochsOn(network.day + 1, next), next.continuous),
  };
}

/** With offsets applied in the biases, the user applies them too. The ionosphere-free part is left to the model. */
function withProductBiases(
  observed: TrackedSatellite,
  product: UserProduct,
  { groups }: Network,
  epochs: Float64Array,
): CorrectedSatellite | undefined {
  const { satellite, system } = observed;
  const [group, osbs, antenna] = [groups.get(satellite), product.osbs.get(satellite), product.antennas.get(satellite)];
  const restarts = restartsOf([...(osbs?.values() ?? [])].flat(), bandOf(observed.bands[0].signal)).map((time) =>
    epochs.findIndex((seconds) => seconds >= time),
  );
  const excess = ({ signal }: Band): number =>
    antenna && product.appliesOffsets ? offsetExcessMeters(antenna, system, signal) : 0;
  return (
    group &&
    osbs && {
      ...observed,
      arcs: observed.arcs.map((arcs) => cutAt(arcs, restarts)),
      group,
      bands: observed.bands.map((band) => withBiases(band, osbs, epochs, excess(band))),
    }
  );
}

function sourceOf(
  sky: CorrectedSatellite,
  { antennas }: UserProduct,
  receiver: Antenna,
  ephemeris?: Ephemeris,
): Source | undefined {
  const { satellite, system, bands } = sky;
  const [antenna, states] = [antennas.get(satellite), ephemeris?.states.get(satellite)];
  if (!antenna || !states) return undefined;
  const [transmitting, theirs] = [antenna, receiver].map((each) => ({
    angles: each.angles,
    centers: bands
      .flatMap(({ signal }) => phaseCenterOf(each, system, signal) ?? [])
      .map(({ offsetMeters, variationMeters }) => ({ offsetMeters: unboxed(offsetMeters), variationMeters })),
  }));
  if (transmitting.centers.length + theirs.centers.length < 2 * bands.length) return undefined;
  const inBiasesMeters = bands.map(({ signal }) => offsetExcessMeters(antenna, system, signal));
  return { ...sky, states, inBiasesMeters, patterns: { satellite: transmitting, receiver: theirs } };
}

function reportOnCodes(
  skies: readonly CorrectedSatellite[],
  { name: center, lent }: UserProduct,
  report: Report,
): void {
  for (const { satellite, system, bands } of skies)
    for (const { signal, hasCodeBias, hasPhaseBias } of bands.slice(0, 2))
      if (lent.get(satellite)?.includes(signal))
        report({
          reason: 'code-biases-lent',
          center,
          message: `where it has no bias for ${system} ${signal}, another product's difference between the codes is used`,
        });
      else if (hasPhaseBias && !hasCodeBias)
        report({
          reason: 'code-bias-missing',
          center,
          message: `arcs on ${system} ${signal} are not tried, since no product has a bias for that code. Name a DCB file among its biases`,
        });
}

/** The antenna's own calibration comes before its type's. An uncalibrated radome is taken as none, which is the IGS's practice. */
function receiverAntenna(
  records: readonly Antenna[],
  { station, antenna, antennaSerial = '' }: Observations,
  report: Report,
): Antenna | undefined {
  const find = (wanted: string): Antenna | undefined => records.findLast(({ type }) => type === wanted);
  const exact = find(`${antenna} ${antennaSerial}`) ?? find(antenna);
  const bare = exact ? undefined : find(`${antenna.slice(0, 16).padEnd(16)}NONE`);
  const message = `${station}: no ANTEX file has "${antenna}", so the calibration without a radome is used`;
  if (bare) report({ reason: 'antenna-missing', message });
  return exact ?? bare;
}
