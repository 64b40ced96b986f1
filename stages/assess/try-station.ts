import { DAY_SECONDS, formatDay } from '../../src/gnss/time.js';
import { fixArcs } from '../../src/positioning/fix-arcs.js';
import { laneArcs, laneResiduals, type Sky } from '../../src/positioning/lanes.js';
import type { Source } from '../../src/positioning/model.js';
import { networkArcsOf } from '../../src/positioning/network-arcs.js';
import { solveFloat, type FloatSolution } from '../../src/positioning/ppp.js';
import { withBiases, type Band } from '../../src/positioning/signals.js';
import { tracksOf, type Track } from '../../src/positioning/slips.js';
import { offsetExcessMeters, phaseCenterOf, type Antenna } from '../../src/products/antenna.js';
import type { Observations } from '../../src/products/observations.js';
import { epochsFrom } from '../../src/products/timeline.js';
import type { Report } from '../../src/report/findings.js';
import type { Network, StationOutcome, UserProduct } from '../data/stations.js';

/** Every product at one station, which is screened once: its biases alone, and then a position if it has orbits and clocks. */
export function tryStation(given: Observations, network: Network, report: Report): StationOutcome[] {
  const { day, kinematic, purpose } = network;
  const observations = { ...given, day, epochs: epochsFrom(day, given) };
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
    const { ephemeris, wobble } = product;
    if (!ephemeris) return outcome;
    const antenna = receiverAntenna([...network.receivers, ...product.receivers], observations, report);
    if (!antenna) skip(`no position, because no ANTEX file has its antenna, "${observations.antenna}"`);
    else if (!start || observations.eccentricityMeters.some(Number.isNaN))
      skip("no position, because its header lacks the approximate position or the antenna's height");
    else {
      const sources = skies.flatMap((sky) => sourceOf(sky, product, antenna) ?? []);
      const bandCount = purpose === 'estimate' ? Infinity : 2;
      const float = solveFloat(observations, sources, {
        start,
        kinematic,
        bandCount,
        breaks,
        loads: { ocean, wobble },
        intervalSeconds: ephemeris.intervalSeconds,
      });
      if (float) {
        [start, breaks] = [float.receiver.site.position, float.breaks];
        return purpose === 'estimate'
          ? { ...outcome, arcs: networkArcsOf(float, observations) }
          : { ...outcome, solution: fixArcs(float, epochs) };
      }
      skip('no position, because it has too few usable observations of the day', product.name);
    }
    return outcome;
  });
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

function sourceOf(sky: Sky, { antennas, ephemeris }: UserProduct, receiver: Antenna): Source | undefined {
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
