import { DAY_SECONDS, formatDay, type Day } from '../../src/gnss/time.js';
import { runsOf, skyEpochs, type SkyEpoch } from '../../src/positioning/convergence.js';
import type { Ephemeris } from '../../src/positioning/ephemeris.js';
import { fixArcs } from '../../src/positioning/fix-arcs.js';
import { laneArcs, laneResiduals, type Sky } from '../../src/positioning/lanes.js';
import { crossMidnight } from '../../src/positioning/midnight.js';
import { receiverAt, type Loads, type Source } from '../../src/positioning/model.js';
import { networkArcsOf } from '../../src/positioning/network-arcs.js';
import { solveFloat, type FloatSolution, type PppOptions } from '../../src/positioning/ppp.js';
import { signalResiduals } from '../../src/positioning/signal-check.js';
import { withBiases, type Band } from '../../src/positioning/signals.js';
import { movedBy, siteAt } from '../../src/positioning/site.js';
import { tracksOf, type Track } from '../../src/positioning/slips.js';
import { offsetExcessMeters, phaseCenterOf, type Antenna } from '../../src/products/antenna.js';
import type { Observations } from '../../src/products/observations.js';
import { epochsFrom } from '../../src/products/timeline.js';
import type { Report } from '../../src/report/findings.js';
import type { Network, StationOutcome, UserProduct } from '../data/stations.js';

/** Every product at one station, which is screened once: its biases alone, and then a position if it has orbits and clocks. */
export function tryStation(observations: Observations, network: Network, report: Report): StationOutcome[] {
  const { day, purpose } = network;

  const { station, receiver, epochs } = observations;
  const skip = (why: string, center?: string): void => {
    report({ reason: 'station-skipped', center, message: `${station}: ${why}` });
  };
  if (!epochs.some((seconds) => seconds > 0 && seconds < DAY_SECONDS)) {
    skip(`skipped, since it has no observations of ${formatDay(day)}`);
    return [];
  }
  const tracks = tracksOf(observations);
  const reference = network.coordinates?.get(station);
  const ocean = network.oceanLoading?.get(station);
  if (network.oceanLoading && !ocean)
    report({
      reason: 'loading-missing',
      message: `${station}: the BLQ file lacks it, so its ocean loading is left in`,
    });
  let start = reference ?? observations.approximate;
  let breaks: FloatSolution['breaks'] | undefined;

  return network.products.map((product) => {
    const skies = tracks.flatMap((track) => skyOf(track, product, network, epochs) ?? []);
    reportOnCodes(skies, product, report);
    const lanes =
      purpose === 'estimate'
        ? []
        : Array.from(laneResiduals(laneArcs(skies, epochs)), ([arc, residual]) => ({ ...arc, residual }));
    const outcome: StationOutcome = { station, receiver, reference, lanes };
    if (!product.ephemeris) return outcome;
    const antenna = receiverAntenna([...network.receivers, ...product.receivers], observations, report);
    if (!antenna) skip(`no position, because no ANTEX file has its antenna, "${observations.antenna}"`);
    else if (!start || observations.eccentricityMeters.some(Number.isNaN))
      skip("no position, because its header lacks the approximate position or the antenna's height");
    else {
      const solved = solveWith(
        product,
        { observations, tracks, skies, antenna, network },
        { start, breaks, loads: { ocean, wobble: product.wobble }, intervalSeconds: product.ephemeris.intervalSeconds },
      );
      if (solved) {
        [start, breaks] = [solved.float.receiver.site.position, solved.float.breaks];
        return { ...outcome, ...solved.results };
      }
      skip('no position, because it has too few usable observations of the day', product.name);
    }
    return outcome;
  });
}

interface Screened {
  observations: Observations;
  tracks: readonly Track[];
  skies: readonly Sky[];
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
  const still =
    network.kinematic && product.fineEphemeris
      ? solveFloat(observations, sources, { ...options, kinematic: false })
      : float;
  return { float, results: { solution, convergence: still && convergenceWith(product, station, still, given.loads) } };
}

/** The day's static solution stands for the truth. */
function convergenceWith(
  product: UserProduct,
  { observations, tracks, antenna, network }: Screened,
  still: FloatSolution,
  loads: Loads,
): StationOutcome['convergence'] {
  if (!product.fineEphemeris) return undefined;
  const { site, float, fixed = float } = fixArcs(still, observations.epochs);
  const truth = siteAt(movedBy(site, fixed[0]));
  const epochsOn = (day: Day, own: UserProduct): SkyEpoch[] => {
    const [epochs, { intervalSeconds = NaN } = {}] = [epochsFrom(day, observations), own.fineEphemeris];
    const sources = tracks
      .flatMap((track) => skyOf(track, own, network, epochs) ?? [])
      .flatMap((sky) => sourceOf(sky, own, antenna, own.fineEphemeris) ?? []);
    return skyEpochs(
      sources,
      receiverAt(truth, { ...observations, day, epochs }, intervalSeconds, loads),
      intervalSeconds,
    );
  };
  const today = epochsOn(network.day, product);
  const next = network.next?.find(({ name, fineEphemeris }) => name === product.name && fineEphemeris);
  return {
    runs: runsOf(today, network.kinematic),
    residuals: signalResiduals(networkArcsOf(still, observations, true)),
    crossing: next && crossMidnight(today, epochsOn(network.day + 1, next), next.continuous),
  };
}

/** With offsets applied in the biases, the user applies them too. The ionosphere-free part is left to the model. */
function skyOf(track: Track, product: UserProduct, { groups }: Network, epochs: Float64Array): Sky | undefined {
  const { satellite, system } = track;
  const [group, osbs, antenna] = [groups.get(satellite), product.osbs.get(satellite), product.antennas.get(satellite)];
  const excess = ({ signal }: Band): number =>
    antenna && product.appliesOffsets ? offsetExcessMeters(antenna, system, signal) : 0;
  return (
    group && osbs && { ...track, group, bands: track.bands.map((band) => withBiases(band, osbs, epochs, excess(band))) }
  );
}

function sourceOf(sky: Sky, { antennas }: UserProduct, receiver: Antenna, ephemeris?: Ephemeris): Source | undefined {
  const { satellite, system, bands } = sky;
  const [antenna, states] = [antennas.get(satellite), ephemeris?.states.get(satellite)];
  if (!antenna || !states) return undefined;
  const [own, theirs] = [antenna, receiver].map((each) => ({
    angles: each.angles,
    centers: bands.flatMap(({ signal }) => phaseCenterOf(each, system, signal) ?? []),
  }));
  if (own.centers.length + theirs.centers.length < 2 * bands.length) return undefined;
  const inBiasesMeters = bands.map(({ signal }) => offsetExcessMeters(antenna, system, signal));
  return { ...sky, states, inBiasesMeters, patterns: { satellite: own, receiver: theirs } };
}

function reportOnCodes(skies: readonly Sky[], { name: center, lent }: UserProduct, report: Report): void {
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
