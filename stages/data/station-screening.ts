/** What is settled about a station before it is positioned: its entries in the tables, and which observations can be used. */
import { systemOf } from '../../src/gnss/satellites.js';
import { bandOf, BASE_PAIRS } from '../../src/gnss/signals.js';
import { groupBy } from '../../src/math/collections.js';
import { norm, plus, type Vector } from '../../src/math/vector.js';
import type { Observations, OceanLoading } from '../../src/products/observations.js';
import { entriesOf, stationCodeOf, stationNameOf } from '../../src/products/station-names.js';
import type { Report } from '../../src/results/findings.js';
import {
  firstPosition,
  MAX_CODE_ERROR_METERS,
  MAX_TRAVEL_METERS,
  type FirstPosition,
} from '../../src/stations/model/first-position.js';
import { trackedSatellites, type TrackedSatellite } from '../../src/stations/model/slips.js';
import type { Network, UserProduct } from './stations.js';

/** A reference that is further from a day's static solution is another monument's. */
const MAX_REFERENCE_METERS = 5;

export function referenceOf(station: string, network: Network, report: Report): Vector | undefined {
  const entries = entriesOf(station, network.coordinates ?? [], ([name]) => stationNameOf(name));
  const doubt =
    entries.length > 1
      ? 'several coordinates may be its own, so none is used'
      : network.coordinateDoubts?.get(stationCodeOf(station));
  if (doubt) report({ reason: 'coordinates-doubtful', message: `${station}: ${doubt}` });
  return entries.length === 1 ? entries[0][1] : undefined;
}

/** SINEX knows a station by its code alone, which other monuments may have too. */
export function isReferenceOf(station: string, reference: Vector, position: Vector, report: Report): boolean {
  if (norm(plus(reference, position, -1)) <= MAX_REFERENCE_METERS) return true;
  report({
    reason: 'coordinates-doubtful',
    message: `${station}: the coordinates under its name are over ${MAX_REFERENCE_METERS} m from its position. They are taken for another monument's, and not used`,
  });
  return false;
}

export function loadingOf(station: string, { oceanLoading }: Network, report: Report): OceanLoading | undefined {
  if (!oceanLoading) return undefined;
  const entries = entriesOf(station, oceanLoading, ([key, { station: name = key }]) => stationNameOf(name));
  if (entries.length === 1) return entries[0][1];
  const why =
    entries.length === 0
      ? 'the BLQ file lacks it'
      : `it may be ${entries.map(([key]) => key).join(' or ')} of the BLQ file`;
  report({ reason: 'loading-missing', message: `${station}: ${why}, so its ocean loading is left in` });
  return undefined;
}

/** The satellites that are tracked on both base frequencies. A system of the products that has none is reported. */
export function usableSatellites(observations: Observations, { groups }: Network, report: Report): TrackedSatellite[] {
  const tracked = trackedSatellites(observations);
  const offered = [...observations.signals.keys()].filter((satellite) => groups.has(satellite));
  for (const [system, [satellite]] of groupBy(offered, systemOf))
    if (system && system !== 'R' && !tracked.some((sky) => sky.system === system)) {
      const bands = BASE_PAIRS[system].codes.map((code) => `L${bandOf(code)}`).join(' and ');
      report({
        reason: 'observations-unused',
        message: `${observations.station}: ${groups.get(satellite) ?? system} is not used, since that takes codes and phases on both frequencies of its clocks, ${bands}`,
      });
    }
  return tracked;
}

/** The first position with one product, and a report of what it leaves out. */
export function screenCodes(
  { station, epochs }: Observations,
  tracked: readonly TrackedSatellite[],
  { name: center, ephemeris, fineEphemeris = ephemeris }: UserProduct,
  { kinematic }: Network,
  report: Report,
): FirstPosition | undefined {
  const first = fineEphemeris && firstPosition(tracked, epochs, fineEphemeris, kinematic);
  const say = (what: string): void => {
    report({ reason: 'observations-unused', center, message: `${station}: ${what}` });
  };
  if (first?.blundered.length)
    say(
      `${first.blundered.join(' ')} left out while the codes are over ${MAX_CODE_ERROR_METERS} m from what the other satellites give`,
    );
  if (first?.distantEpochs)
    say(`${first.distantEpochs} epochs left out, at which it is over ${MAX_TRAVEL_METERS} m from its median position`);
  return first;
}

/** A reference that the codes confirm saves an iteration. */
export const startOf = (first?: Vector, reference?: Vector): Vector | undefined =>
  first && reference && norm(plus(reference, first, -1)) <= MAX_REFERENCE_METERS ? reference : (first ?? reference);
