import { groupOf, systemOf, type Satellite } from '../../src/gnss/satellites.js';
import { bandOf, BASE_PAIRS } from '../../src/gnss/signals.js';
import type { Day } from '../../src/gnss/time.js';
import { mapValues } from '../../src/math/collections.js';
import { laneArcs, laneResiduals, type Sky } from '../../src/positioning/lanes.js';
import type { Pattern } from '../../src/positioning/model.js';
import { solveStation, type Source, type StationOutcome } from '../../src/positioning/ppp.js';
import { bandsFrom } from '../../src/positioning/signals.js';
import {
  appliesOffsets,
  phaseCenterOf,
  satelliteAntenna,
  type Antenna,
  type AntennaModel,
} from '../../src/products/antenna.js';
import type { Coordinates, Observations } from '../../src/products/observations.js';
import { epochsFrom } from '../../src/products/timeline.js';
import type { Report } from '../../src/report/findings.js';
import type { CenterWithOsbs } from '../data/harmonized.js';

export interface ValidateOptions {
  day: Day;
  antennas: readonly AntennaModel[];
  vehicles: ReadonlyMap<Satellite, string>;
  coordinates?: Coordinates;
  kinematic: boolean;
}

/** One product at one station: its biases alone, and then a position if it has orbits and clocks. */
export function validateAt(
  given: Observations,
  product: CenterWithOsbs,
  options: ValidateOptions,
  report: Report,
): StationOutcome {
  const { day, vehicles, kinematic } = options;
  const observations = { ...given, day, epochs: epochsFrom(day, given) };
  const { station, epochs } = observations;
  const { name: center, orbit, clock, attitude } = product;
  const models = product.antennas?.length ? product.antennas : options.antennas;
  const receiver = receiverAntenna([...options.antennas, ...models], observations, report);
  const skies: Sky[] = [];
  const sources: Source[] = [];

  for (const [satellite, tracked] of observations.signals) {
    const [system, group] = [systemOf(satellite), groupOf(satellite, vehicles.get(satellite))];
    const osbs = product.osbs.bySatellite.get(satellite) ?? [];
    const hasClock = clock?.clockSeconds.has(satellite) ?? false;
    if (!system || !group || system === 'R' || (!hasClock && osbs.length === 0)) continue;
    const antenna = satelliteAntenna(models, satellite, vehicles.get(satellite), day);
    const { codes } = BASE_PAIRS[system];
    const patternOf = (own: Antenna | undefined): Pattern | undefined => {
      const centers = codes.flatMap((code) => (own && phaseCenterOf(own, system, code)) ?? []);
      return own && centers.length === 2 ? { angles: own.angles, centers } : undefined;
    };
    const [pattern, atReceiver] = [patternOf(antenna), patternOf(receiver)];
    if (!pattern && (hasClock || appliesOffsets(product))) {
      report({
        reason: 'antenna-missing',
        satellite,
        message: 'left out of the validation, for want of an ANTEX entry',
      });
      if (appliesOffsets(product)) continue;
    }
    // With offsets applied in the biases, the user applies them too. The ionosphere-free part is left to the model.
    const bands = bandsFrom(system, tracked, osbs, epochs);
    const zOf = (signal: string): number => (antenna && phaseCenterOf(antenna, system, signal)?.offsetMeters[2]) ?? NaN;
    const [first, second] = codes.map((code) => bands.get(bandOf(code))?.hz ?? NaN);
    const zFree = (first ** 2 * zOf(codes[0]) - second ** 2 * zOf(codes[1])) / (first ** 2 - second ** 2);
    const corrected = appliesOffsets(product)
      ? mapValues(bands, (band) => {
          const excess = zOf(band.signal) - zFree;
          return {
            ...band,
            code: band.code.map((meters) => meters + excess),
            phase: band.phase.map((meters) => meters + excess),
          };
        })
      : bands;
    const sky = { satellite, system, group, bands: corrected };
    skies.push(sky);
    const [a, b] = codes.map((code) => corrected.get(bandOf(code)));
    if (a && b && pattern && atReceiver && hasClock)
      sources.push({ ...sky, pair: [a, b], patterns: { satellite: pattern, receiver: atReceiver } });
  }

  const reference = options.coordinates?.get(station.slice(0, 4).toUpperCase());
  const start = reference ?? observations.approximate;
  const outcome: StationOutcome = { station, reference, lanes: laneResiduals(laneArcs(skies, epochs)) };
  const skip = (why: string, by?: string): StationOutcome => {
    report({ reason: 'station-skipped', center: by, message: `${station}: no position, because ${why}` });
    return outcome;
  };
  if (!orbit || !clock) return outcome;
  if (!receiver) return skip(`no ANTEX file has its antenna, "${observations.antenna}"`);
  if (!start || observations.eccentricityMeters.some(Number.isNaN))
    return skip("its header lacks the approximate position or the antenna's height");
  const solution = solveStation(observations, sources, { orbit, clock, attitude }, { start, kinematic });
  return solution ? { ...outcome, solution } : skip('it has too few usable observations of the day', center);
}

/** The antenna's own calibration comes before its type's. An uncalibrated radome is taken as none, which is the IGS's practice. */
function receiverAntenna(
  models: readonly AntennaModel[],
  { station, antenna, antennaSerial = '' }: Observations,
  report: Report,
): Antenna | undefined {
  const records = models.flatMap((model) => model.records).filter(({ satellite }) => !satellite);
  const find = (wanted: string): Antenna | undefined => records.findLast(({ type }) => type === wanted);
  const exact = find(`${antenna} ${antennaSerial}`) ?? find(antenna);
  const bare = exact ? undefined : find(`${antenna.slice(0, 16).padEnd(16)}NONE`);
  const message = `${station}: no ANTEX file has "${antenna}", so the calibration without a radome is used`;
  if (bare) report({ reason: 'antenna-missing', message });
  return exact ?? bare;
}
