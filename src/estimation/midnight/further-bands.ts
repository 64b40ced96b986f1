import { FrequencyPair } from '../../gnss/combinations.js';
import { GROUP_SYSTEMS, type Group, type Satellite } from '../../gnss/satellites.js';
import { bandOf, frequencyHz, furtherBands } from '../../gnss/signals.js';
import { mapValues } from '../../math/collections.js';
import { circularMedian } from '../../math/statistics.js';
import { basePairAt, type DayEdge, type SatelliteEdge } from './day-edge.js';

export interface BandJumps {
  band: string;
  hz: number;
  /** In its cycles: what the satellites share, and each one's jump beyond that. */
  common: number;
  cycles: Map<Satellite, number>;
}

/** The jumps of G, the part of each further band's phase bias that the base pair does not predict. */
export function bandJumps(
  group: Group,
  satellites: readonly Satellite[],
  closing: DayEdge,
  opening: DayEdge,
): BandJumps[] {
  const system = GROUP_SYSTEMS[group];
  const base = basePairAt(opening, group);
  const pair = FrequencyPair.of(system, base);
  const baseBands = base.codes.map(bandOf);
  return furtherBands(system, base).flatMap((band) => {
    const hz = frequencyHz(system, `L${band}`);
    const cyclesOf = (edge?: SatelliteEdge): number => {
      const [further, first, second] = [band, ...baseBands].map(
        (wanted) => Object.entries(edge?.osbs ?? {}).find(([signal]) => signal.startsWith(`L${wanted}`))?.[1] ?? NaN,
      );
      return hz * (further - pair.predict(hz, first, second));
    };
    const jumps = new Map(satellites.map((name) => [name, cyclesOf(opening[name]) - cyclesOf(closing[name])]));
    const known = [...jumps.values()].filter(Number.isFinite);
    if (known.length === 0) return [];
    const common = circularMedian(known);
    return { band, hz, common, cycles: mapValues(jumps, (jump) => jump - common) };
  });
}
