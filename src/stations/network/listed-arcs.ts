import { FrequencyPair } from '../../gnss/combinations.js';
import { systemOf, type Satellite } from '../../gnss/satellites.js';
import { groupBy } from '../../math/collections.js';
import type { LaneBias, StationArc } from '../../products/bias.js';
import { WHOLE_DAY } from '../../products/timeline.js';
import { fixedIn, fixLane, narrowlaneOf } from './lane.js';

const MIN_STATIONS = 2;

/** Daily satellite biases from a list of stations' float ambiguities, such as JPL's. */
export function satelliteBiasesOf(arcs: readonly (StationArc & { satellite: Satellite })[]): LaneBias[] {
  return [...groupBy(arcs, ({ satellite, bands }) => `${satellite[0]}${bands}`).values()].flatMap((arcs) => {
    const system = systemOf(arcs[0].satellite);
    if (!system) return [];
    const pair = FrequencyPair.of(system);
    const wide = fixLane(
      arcs.map((arc) => ({ ...arc, cycles: arc.widelaneCycles, sigma: arc.sigmaCycles })),
      MIN_STATIONS,
    );
    const narrow = fixLane(
      fixedIn(wide).map(([arc, whole]) => ({ ...arc, sigma: 0, cycles: narrowlaneOf(pair, arc.phaseMeters, whole) })),
      MIN_STATIONS,
    );
    return [...narrow.biases].flatMap(([satellite, { value }]): LaneBias[] => {
      const common = { satellite, bands: arcs[0].bands, ...WHOLE_DAY };
      return [
        { ...common, lane: 'widelane', cycles: wide.biases.get(satellite)?.value ?? NaN },
        { ...common, lane: 'narrowlane', cycles: value },
      ];
    });
  });
}
