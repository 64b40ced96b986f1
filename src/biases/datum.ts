import { FrequencyPair } from '../gnss/combinations.js';
import { systemOf, type Satellite, type System } from '../gnss/satellites.js';
import { bandsOf, BASE_PAIRS, type SignalPair } from '../gnss/signals.js';
import type { Day } from '../gnss/time.js';
import { groupBy, mapValues } from '../math/collections.js';
import type { BiasRecord, LaneBias, Osb } from '../products/bias.js';
import type { ClockProduct } from '../products/clock.js';
import { epochsFrom, WHOLE_DAY } from '../products/timeline.js';
import { baseSeriesOf, steadyPhases } from './base-quantities.js';
import { codeSetsOf, sampled } from './code-sets.js';
import { ionosphereFreeWeights } from './relative.js';
import { joinSlices, slicesOf, sumOver } from './slices.js';

export interface Redatumed {
  records: BiasRecord[];
  clock?: ClockProduct;
  /** Satellites that lack the pair, and stay as they were. */
  lacking: Satellite[];
}

/**
 * Makes the ionosphere-free bias of a pair of signals zero, by taking it out of every OSB of the satellite and out of
 * its clock. Clock − OSB is unchanged, and that is all a receiver sees. The records count from the start of `day`.
 */
export function changeDatum(
  day: Day,
  osbs: readonly BiasRecord[],
  clock: ClockProduct | undefined,
  pairOf: (system: System, records: readonly Osb[]) => SignalPair | undefined,
): Redatumed {
  const datums = new Map<Satellite, Osb[]>();
  const lacking = new Set(clock?.clockSeconds.keys());
  const records = [...groupBy(osbs, ({ satellite }) => satellite)].flatMap(([satellite, all]) => {
    const records = all.filter(({ station }) => !station);
    const system = satellite.length === 3 ? systemOf(satellite) : undefined;
    const pair = system && pairOf(system, records);
    const datum = slicesOf(records.filter(({ signal }) => pair?.includes(signal))).flatMap((slice) => {
      if (!pair || slice.records.length < 2) return [];
      const weights = ionosphereFreeWeights(satellite, pair);
      return [
        {
          satellite,
          signal: '',
          ...sumOver(
            slice,
            slice.records.map((record) => [weights[pair.indexOf(record.signal)], record]),
          ),
        },
      ];
    });
    if (datum.length === 0) {
      if (system) lacking.add(satellite);
      return all;
    }
    lacking.delete(satellite);
    datums.set(satellite, datum);
    const moved = slicesOf<BiasRecord | Osb>([...all, ...datum]).flatMap((slice) => {
      const shift = slice.records.find((record) => !('type' in record));
      return slice.records.flatMap((record) =>
        'type' in record
          ? [
              {
                ...record,
                ...sumOver(
                  slice,
                  shift
                    ? [
                        [1, record],
                        [-1, shift],
                      ]
                    : [[1, record]],
                ),
              },
            ]
          : [],
      );
    });
    return joinSlices(moved, ({ signal, station = '' }) => signal + station);
  });

  const shifted = (values: Float64Array, satellite: Satellite, epochs: Float64Array): Float64Array => {
    const [datum] = sampled([datums.get(satellite) ?? []], epochs);
    return values.map((seconds, t) => seconds - (datum[datum.length === 1 ? 0 : t] || 0));
  };
  const epochs = clock && epochsFrom(day, clock);
  const clockSeconds =
    clock && epochs && mapValues(clock.clockSeconds, (values, satellite) => shifted(values, satellite, epochs));
  return { records, clock: clock && clockSeconds && { ...clock, clockSeconds }, lacking: [...lacking].sort() };
}

/** The day's widelane of each satellite whose biases, on a phase clock, that one number can stand for. */
export function dailyWidelanes(osbs: readonly Osb[], epochs: Float64Array): LaneBias[] {
  return [...groupBy(osbs, ({ satellite }) => satellite)].flatMap(([satellite, records]) => {
    const system = systemOf(satellite);
    if (!system) return [];
    const series = baseSeriesOf(system, records, epochs);
    const cycles = steadyPhases([series])[0]?.widelaneCycles ?? NaN;
    // Whole cycles that W changes by within the day would need the clock to change with them.
    const holds = series.phases?.widelaneCycles.every((value) => !(Math.abs(value - cycles) > 0.25));
    return holds && !Number.isNaN(cycles)
      ? [{ satellite, lane: 'widelane', cycles, bands: bandsOf(BASE_PAIRS[system].codes), ...WHOLE_DAY }]
      : [];
  });
}

/**
 * The broadcast group delay that a satellite's DCB implies, up to an offset common to its system: β·D for the first
 * code against the ionosphere-free clock, but D itself for BeiDou, whose broadcast clock refers to B3I.
 */
export function groupDelaySeconds(system: System, osbs: readonly Osb[], epochs: Float64Array): number | undefined {
  const [first, second] = BASE_PAIRS[system].codes;
  const dcb = codeSetsOf(system, osbs, epochs)
    .map((set) => (set.get(first) ?? NaN) - (set.get(second) ?? NaN))
    .find(Number.isFinite);
  return dcb === undefined || system === 'C' ? dcb : FrequencyPair.of(system).beta * dcb;
}
