/** The part of a satellite's widelane bias that goes with the make of receiver. */
import { groupOfMake } from '../../biases/receiver-groups.js';
import { FrequencyPair } from '../../gnss/combinations.js';
import type { Satellite, System } from '../../gnss/satellites.js';
import { bandOf, BASE_PAIRS } from '../../gnss/signals.js';
import { groupBy, mapValues, sumBy } from '../../math/collections.js';
import { mean } from '../../math/statistics.js';
import type { BiasRecord, Osb } from '../../products/bias.js';
import type { NetworkArc } from '../../products/observations.js';
import type { FixedLane } from './lane.js';

/** One station alone could not be told from its own multipath. */
const MIN_STATIONS = 2;

export interface MakeWidelanes {
  group: string;
  /** The receiver type of each of its stations. */
  stations: Map<string, string>;
  /** What the group's widelanes have beyond the satellite's bias for all receivers. */
  cycles: Map<Satellite, number>;
}

/** Each station counts once. The mean is drawn to zero as if by one more, since few stations say little of a make. */
export function widelanesByMake({ fixes }: FixedLane<NetworkArc>): MakeWidelanes[] {
  const arcs = Array.from(fixes, ([arc, { residual }]) => ({ ...arc, residual })).filter(({ residual }) =>
    Number.isFinite(residual),
  );
  return [...groupBy(arcs, ({ receiver }) => groupOfMake(receiver))].flatMap(([group, ofMake]) => {
    const stations = new Map(ofMake.map(({ station, receiver = '' }) => [station, receiver]));
    if (!group || stations.size < MIN_STATIONS) return [];
    const means = mapValues(
      groupBy(ofMake, ({ satellite }) => satellite),
      (ofSatellite) =>
        Array.from(groupBy(ofSatellite, ({ station }) => station).values(), (passes) =>
          mean(Float64Array.from(passes, ({ residual }) => residual)),
        ),
    );

    const cycles = mapValues(means, (byStation) => sumBy(byStation, (value) => value) / (byStation.length + 1));
    return { group, stations, cycles };
  });
}

/**
 * A satellite's code biases for a group whose widelane is `cycles` larger. The cause lies in the codes, so the phases
 * stay. The change has the ionosphere's proportions, which keeps the ionosphere-free code true to the clock.
 */
export function groupCodeBiases(system: System, codes: readonly Osb[], group: string, cycles: number): BiasRecord[] {
  const { f1, f2 } = FrequencyPair.of(system);
  const bands = BASE_PAIRS[system].codes.map(bandOf);
  return codes.flatMap((record) => {
    const ratio = [f2 / f1, f1 / f2][bands.indexOf(bandOf(record.signal))] as number | undefined;
    if (ratio === undefined) return [];
    return { ...record, type: 'OSB', station: group, valueSeconds: record.valueSeconds - (cycles * ratio) / (f1 - f2) };
  });
}
