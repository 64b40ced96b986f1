/** Widelanes and extra-widelanes of a station. They need no geometry, and so test the biases alone. */
import { commonFraction } from '../estimation/pair-differences.js';
import type { Group, Satellite, System } from '../gnss/satellites.js';
import { bandOf, BASE_PAIRS, SPEED_OF_LIGHT } from '../gnss/signals.js';
import { groupBy } from '../math/collections.js';
import { median, robustSigma, wrap } from '../math/statistics.js';
import { melbourneWubbena, stretchesOf, widelanePhase, type Band, type Stretch } from './signals.js';

/** Shorter arcs are not tried, and not counted. */
export const MIN_ARC_SECONDS = 1800;
const OUTLIER_SIGMAS = 4;

export interface Sky {
  satellite: Satellite;
  system: System;
  group: Group;
  bands: Map<string, Band>;
}

export interface LaneArc extends Stretch {
  satellite: Satellite;
  group: Group;
  /** Such as `L1-L2`. */
  lane: string;
  cycles: number;
}

const isLong = ({ first, last }: Stretch, epochs: Float64Array): boolean =>
  epochs[last] - epochs[first] >= MIN_ARC_SECONDS;

/** The weighted mean over a stretch, without its outliers. By default the ends, which are low in the sky, count less. */
export function meanOver(
  series: Float64Array,
  { first, last }: Stretch,
  weightAt = (t: number): number => Math.sin((Math.PI * (t - first + 1)) / (last - first + 2)),
): number {
  const values = series.subarray(first, last + 1);
  const middle = median(values);
  const limit = OUTLIER_SIGMAS * robustSigma(values, middle);
  let [sum, weights] = [0, 0];
  values.forEach((value, i) => {
    const weight = Math.abs(value - middle) <= limit ? weightAt(first + i) || 0 : 0;
    if (weight > 0) [sum, weights] = [sum + weight * value, weights + weight];
  });
  return sum / weights;
}

/** Each arc's distance from whole cycles, after the receiver's own fraction on its lane and group. */
export function laneResiduals<T extends Pick<LaneArc, 'group' | 'lane' | 'cycles'>>(
  arcs: readonly T[],
): Map<T, number> {
  const lanes = groupBy(arcs, ({ group, lane }) => group + lane).values();
  return new Map(
    [...lanes].flatMap((own) => {
      const common = commonFraction(own.map(({ cycles }) => cycles));
      // One satellite alone defines the fraction, and tests nothing.
      return own.length > 1 ? own.map((arc) => [arc, wrap(arc.cycles - common)] as const) : [];
    }),
  );
}

/** The base pair's widelane, and every further frequency's with the nearer of the two; for Galileo's E6, the cascade. */
export function laneArcs(skies: readonly Sky[], epochs: Float64Array): LaneArc[] {
  const arcs = skies.flatMap(({ satellite, system, group, bands }) => {
    const base = BASE_PAIRS[system].codes.map(bandOf);
    const hzOf = (band: string): number => bands.get(band)?.hz ?? NaN;
    const nearer = (band: string): string =>
      base[Number(Math.abs(hzOf(band) - hzOf(base[1])) < Math.abs(hzOf(band) - hzOf(base[0])))];
    const pairs = [
      base,
      ...[...bands.keys()].filter((band) => !base.includes(band)).map((band) => [band, nearer(band)]),
    ];
    return pairs.flatMap((pair) => {
      const [a, b] = pair.map((band) => bands.get(band));
      if (!a?.hasBiases || !b?.hasBiases) return [];
      const series = melbourneWubbena(a, b);
      return stretchesOf([a, b], epochs)
        .filter((stretch) => isLong(stretch, epochs))
        .map((stretch) => ({
          satellite,
          group,
          lane: `L${pair.join('-L')}`,
          ...stretch,
          cycles: meanOver(series, stretch),
        }));
    });
  });
  const first = laneResiduals(arcs.filter(({ group, lane }) => group === 'Galileo' && lane === 'L7-L5'));
  return [
    ...arcs,
    ...skies.flatMap((sky) =>
      [...first].flatMap(([arc, residual]) =>
        arc.satellite === sky.satellite ? cascade(sky, arc, residual, epochs) : [],
      ),
    ),
  ];
}

/**
 * Gazzino and Lelarge: once E5b−E5a is fixed, its phase is a range that is far better than a code. With a little of the
 * E1 code against the ionosphere, it takes the place of the codes in E6−E5b.
 */
function cascade({ bands }: Sky, fixed: LaneArc, residual: number, epochs: Float64Array): LaneArc[] {
  const [e1, e5a, e5b, e6] = ['1', '5', '7', '6'].map((band) => bands.get(band));
  if (!e1?.hasBiases || !e5a || !e5b || !e6?.hasBiases) return [];
  const share = (1 / (e6.hz * e5b.hz) - 1 / e1.hz ** 2) / (1 / (e5b.hz * e5a.hz) - 1 / e1.hz ** 2);
  const ambiguityMeters = ((fixed.cycles - residual) * SPEED_OF_LIGHT) / (e5b.hz - e5a.hz);
  const series = epochs.map((_, t) => {
    const range = share * (widelanePhase(e5b, e5a, t) - ambiguityMeters) + (1 - share) * e1.code[t];
    return ((widelanePhase(e6, e5b, t) - range) * (e6.hz - e5b.hz)) / SPEED_OF_LIGHT;
  });
  return stretchesOf([e6, e5b], epochs, (t) => t >= fixed.first && t <= fixed.last)
    .filter((stretch) => isLong(stretch, epochs))
    .map((stretch) => ({ ...fixed, ...stretch, lane: 'L6-L7 cascade', cycles: meanOver(series, stretch) }));
}
