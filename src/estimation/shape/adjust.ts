import { pairsOf } from '../../collections.js';
import { add, addConstant, subtract } from '../series.js';
import { huberWeight } from '../statistics.js';
import {
  satelliteFactors,
  weighCenters,
  type CenterWeight,
  type PairVariance,
  type WeightOptions,
} from '../variance-components.js';
import { PICOSECOND, type Network, type Track } from './tracks.js';

const MAX_ITERATIONS = 30;
/** The weights are estimated at the start, and again once the offsets are better than medians. */
const WEIGHING_ITERATIONS = 2;
const CONVERGED = 0.02 * PICOSECOND;
/** Fewer common epochs than this say nothing about a pair's variance. */
const MIN_SAMPLES = 8;

/**
 * Robust least squares, by alternating over the shapes, the offsets and the arcs' levels. Each of the three is a
 * weighted mean of residuals while the other two are held, so no normal matrix is ever built.
 */
export function adjustShape(network: Network, options: WeightOptions): Map<string, CenterWeight> {
  const sums = new Float64Array(network.epochCount);
  const totals = new Float64Array(network.epochCount);
  let weights = new Map<string, CenterWeight>();

  /** Moves the weighted mean of the voters' residuals at each epoch into `unknowns`. */
  const improve = (unknowns: Float64Array, tracks: readonly Track[], voters: readonly Track[]): void => {
    sums.fill(0);
    totals.fill(0);
    for (const { residuals, sigma } of voters) accumulate(residuals, sigma, sums, totals);
    add(unknowns, toMeans(sums, totals));
    for (const { residuals } of tracks) subtract(residuals, sums);
  };

  for (let iteration = 0, change = Infinity; iteration < MAX_ITERATIONS; iteration++) {
    if (iteration < WEIGHING_ITERATIONS) weights = weighTracks(network, options);
    else if (change < CONVERGED) break;
    for (const { shape, tracks } of network.satellites)
      improve(
        shape,
        tracks,
        tracks.filter(({ votes }) => votes),
      );
    for (const { offsets, tracks } of network.centers) improve(offsets, tracks, tracks);
    change = Math.max(...network.centers.flatMap(({ tracks }) => tracks.map(improveLevels)));
  }
  return weights;
}

function accumulate(residuals: Float64Array, sigma: number, sums: Float64Array, totals: Float64Array): void {
  for (let t = 0; t < residuals.length; t++) {
    const residual = residuals[t];
    if (Number.isNaN(residual)) continue;
    const weight = huberWeight(residual, sigma);
    sums[t] += weight * residual;
    totals[t] += weight;
  }
}

/** In place; zero where nothing was summed. */
function toMeans(sums: Float64Array, totals: Float64Array): Float64Array {
  for (let t = 0; t < sums.length; t++) sums[t] = totals[t] > 0 ? sums[t] / totals[t] : 0;
  return sums;
}

/** Returns the largest change, in seconds, scaled down for a track that is noisier than the usual 10 ps. */
function improveLevels({ residuals, sigma, arcs }: Track): number {
  let largest = 0;
  for (const arc of arcs) {
    const own = residuals.subarray(arc.first, arc.last + 1);
    const step = huberMean(own, sigma);
    addConstant(own, -step);
    arc.level += step;
    largest = Math.max(largest, Math.abs(step));
  }
  return largest * Math.min(1, (10 * PICOSECOND) / sigma);
}

function huberMean(residuals: Float64Array, sigma: number): number {
  let sum = 0;
  let total = 0;
  for (let t = 0; t < residuals.length; t++) {
    const residual = residuals[t];
    if (Number.isNaN(residual)) continue;
    const weight = huberWeight(residual, sigma);
    sum += weight * residual;
    total += weight;
  }
  return sum / total;
}

function weighTracks({ centers, satellites }: Network, options: WeightOptions): Map<string, CenterWeight> {
  const pairs = satellites.flatMap(({ tracks }) => [...pairsOf(tracks)].flatMap(([a, b]) => pairVariance(a, b) ?? []));
  const weights = weighCenters(centers, pairs, options);
  const factorOf = satelliteFactors(pairs, weights);
  for (const { center, tracks } of centers)
    for (const track of tracks)
      track.sigma = (weights.get(center)?.sigma ?? NaN) * Math.sqrt(factorOf(track.satellite, center));
  return weights;
}

function pairVariance(a: Track, b: Track): PairVariance | undefined {
  const variance = varianceBetween(a.residuals, b.residuals);
  return Number.isNaN(variance) ? undefined : { centers: [a.center, b.center], satellite: a.satellite, variance };
}

function varianceBetween(first: Float64Array, second: Float64Array): number {
  let sum = 0;
  let squares = 0;
  let count = 0;
  for (let t = 0; t < first.length; t++) {
    const difference = first[t] - second[t];
    if (Number.isNaN(difference)) continue;
    sum += difference;
    squares += difference * difference;
    count++;
  }
  return count < MIN_SAMPLES ? NaN : (squares - sum ** 2 / count) / (count - 1);
}
