/** A lane whose satellite biases may vary through the day. */
import type { Satellite } from '../../gnss/satellites.js';
import { groupBy, mapValues, sumBy } from '../../math/collections.js';
import { addConstant } from '../../math/series.js';
import { mean, wrap } from '../../math/statistics.js';
import { inner, zeros } from '../../math/symmetric.js';
import { norm, plus, type Vector } from '../../math/vector.js';
import type { ArcSeries } from '../../products/observations.js';
import { fixLane, type FixedLane, type LaneValue } from './lane.js';

export interface SeriesValue extends Omit<LaneValue, 'cycles'>, Omit<ArcSeries, 'meters'> {
  series: Float64Array;
  position: Vector;
}

/** A satellite's bias less its constant, at each epoch of the grid. */
export interface BiasVariation {
  /** Over hours. It fades to zero where no station sees the satellite. */
  smooth: Float64Array;
  /** Epoch by epoch; NaN where too few stations are fixed. */
  sharp: Float64Array;
}

export interface VaryingLane<V> {
  biases: FixedLane<unknown>['biases'];
  variations: Map<Satellite, BiasVariation>;
  fixed: [V, number][];
  /** Each fixed value's mean less its whole cycles and the constants of its station and satellite. */
  residuals: Map<V, number>;
}

export interface VariationOptions {
  epochCount: number;
  /** The half width of the smoothing, in epochs. */
  reach: number;
  /** For a bias that moves by most of a cycle, which no constant could fix: begin with its changes from epoch to epoch. */
  varies?: boolean;
  clusters?: boolean;
}

export const MIN_STATIONS = 3;
const ROUNDS = 2;
/** A variation is drawn to zero as if by so many more stations at the zenith. */
const PRIOR_STATIONS = 0.3;
const MIN_SHARP_STATIONS = 4;
/** Calero et al. (2023). */
const CLUSTER = { cycles: 0.1, meters: 4e6, overlap: 0.5 };

export function fixVarying<V extends SeriesValue>(values: readonly V[], options: VariationOptions): VaryingLane<V> {
  const bySatellite = groupBy(values, ({ satellite }) => satellite);
  let shapes = mapValues(bySatellite, (arcs) =>
    options.varies ? summedChanges(arcs, options.epochCount) : new Float64Array(options.epochCount),
  );
  for (let round = 1; ; round++) {
    const means = values.map((arc) => {
      const shape = shapes.get(arc.satellite) ?? [];
      const cycles =
        inner(
          arc.weights,
          arc.series.map((value, i) => value - shape[arc.epochs[i]]),
        ) / sumBy(arc.weights, (weight) => weight);
      return { ...arc, arc, cycles };
    });
    const lane = fixLane(means, MIN_STATIONS);
    if (options.clusters) joinClusters(lane);
    const fixed = [...lane.fixes].filter(([, { isFixed }]) => isFixed);
    const variations = mapValues(
      groupBy(fixed, ([{ satellite }]) => satellite),
      (arcs) =>
        variationOf(
          arcs.map(([arc, { residual }]) => ({
            ...arc,
            series: arc.series.map((value) => value - arc.cycles + residual),
          })),
          options,
        ),
    );
    if (round === ROUNDS) {
      // Stations are spread unevenly, and the constant shall be the mean over the day, not over the stations.
      const biases = mapValues(lane.biases, (bias, satellite) => {
        const { smooth = new Float64Array(1), sharp = new Float64Array() } = variations.get(satellite) ?? {};
        const level = mean(smooth);
        for (const variation of [smooth, sharp]) addConstant(variation, -level);
        return { ...bias, value: bias.value + level };
      });
      const residuals = new Map(
        fixed.map(([{ arc, satellite, cycles }, { residual }]) => {
          const level = (biases.get(satellite)?.value ?? NaN) - (lane.biases.get(satellite)?.value ?? NaN);
          return [
            arc,
            inner(arc.weights, arc.series) / sumBy(arc.weights, (weight) => weight) - cycles + residual - level,
          ];
        }),
      );
      return { biases, variations, residuals, fixed: fixed.map(([{ arc }, { whole }]) => [arc, whole]) };
    }
    shapes = mapValues(shapes, (shape, satellite) => variations.get(satellite)?.smooth ?? shape);
  }
}

function summedChanges(arcs: readonly SeriesValue[], epochCount: number): Float64Array {
  const [sums, totals] = zeros(2, epochCount);
  for (const { epochs, series, weights } of arcs)
    for (let i = 1; i < epochs.length; i++) {
      if (epochs[i] !== epochs[i - 1] + 1) continue;
      sums[epochs[i]] += weights[i] * (series[i] - series[i - 1]);
      totals[epochs[i]] += weights[i];
    }
  let sum = 0;
  const shape = sums.map((change, t) => (sum += change / totals[t] || 0));
  return addConstant(shape, -mean(shape));
}

function variationOf(arcs: readonly SeriesValue[], { epochCount, reach }: VariationOptions): BiasVariation {
  const [sums, totals, counts] = zeros(3, epochCount);
  for (const { epochs, series, weights } of arcs)
    epochs.forEach((t, i) => {
      sums[t] += weights[i] * series[i];
      totals[t] += weights[i];
      counts[t]++;
    });
  const around = (values: Float64Array, t: number): number => {
    let sum = 0;
    for (let k = 1 - reach; k < reach; k++) sum += (1 - Math.abs(k) / reach) * (values[t + k] || 0);
    return sum / reach;
  };
  return {
    smooth: sums.map((_, t) => around(sums, t) / (around(totals, t) + PRIOR_STATIONS)),
    sharp: sums.map((sum, t) => (counts[t] >= MIN_SHARP_STATIONS ? sum / (totals[t] + PRIOR_STATIONS) : NaN)),
  };
}

/**
 * Nearby stations see the same error of an orbit or a float clock. An arc beyond the gate is therefore fixed if it is
 * whole cycles from a fixed one that such a station has at the same time.
 */
function joinClusters<V extends SeriesValue>({ fixes }: FixedLane<V>): void {
  const areNeighbors = (a: V, b: V): boolean => {
    const [firsts, lasts] = [0, -1].map((end) => [a, b].map(({ epochs }) => epochs.at(end) ?? NaN));
    const overlap = (Math.min(...lasts) - Math.max(...firsts)) / (Math.max(...lasts) - Math.min(...firsts));
    return (
      a.station !== b.station && overlap >= CLUSTER.overlap && norm(plus(a.position, b.position, -1)) <= CLUSTER.meters
    );
  };
  for (const arcs of groupBy(fixes, ([{ satellite }]) => satellite).values()) {
    const members = arcs.filter(([, { isFixed }]) => isFixed);
    for (const [member, { residual }] of members)
      for (const [arc, fix] of arcs) {
        if (fix.isFixed || !(Math.abs(wrap(fix.residual - residual)) <= CLUSTER.cycles) || !areNeighbors(arc, member))
          continue;
        const shift = Math.round(fix.residual - residual);
        Object.assign(fix, { isFixed: true, whole: fix.whole + shift, residual: fix.residual - shift });
        members.push([arc, fix]);
      }
  }
}
