import { add, addConstant, subtract } from '../../math/series.js';
import { huberFactor } from '../../math/statistics.js';
import { weighSeries, type CenterWeight, type WeightOptions } from '../adjustment/variance-components.js';
import { PICOSECOND, type ClockNetwork, type ClockSeries } from './network.js';

const MAX_ITERATIONS = 30;
/** The weights are estimated at the start, and again once the offsets are better than medians. */
const WEIGHING_ITERATIONS = 2;
const CONVERGED = 0.02 * PICOSECOND;
/** Fewer common epochs than this say nothing about a pair's variance. */
const MIN_SAMPLES = 8;

/**
 * Robust least squares, by alternating over the combined clocks, the offsets and the arcs' constants. Each of the three is a
 * weighted mean of residuals while the other two are held, so no normal matrix is ever built.
 */
export function adjustClocks(network: ClockNetwork, options: WeightOptions): Map<string, CenterWeight> {
  const sums = new Float64Array(network.epochCount);
  const totals = new Float64Array(network.epochCount);
  let weights = new Map<string, CenterWeight>();

  /** Moves the weighted mean of the voters' residuals at each epoch into `unknowns`. */
  const improve = (unknowns: Float64Array, members: readonly ClockSeries[], voters: readonly ClockSeries[]): void => {
    sums.fill(0);
    totals.fill(0);
    for (const { residuals, sigma } of voters) accumulate(residuals, sigma, sums, totals);
    add(unknowns, toMeans(sums, totals));
    for (const { residuals } of members) subtract(residuals, sums);
  };

  for (let iteration = 0, change = Infinity; iteration < MAX_ITERATIONS; iteration++) {
    if (iteration < WEIGHING_ITERATIONS) weights = weighMembers(network, options);
    else if (change < CONVERGED) break;
    for (const { combined, members } of network.satellites)
      improve(
        combined,
        members,
        members.filter(({ votes }) => votes),
      );
    for (const { offsets, members } of network.centers) improve(offsets, members, members);
    change = Math.max(...network.centers.flatMap(({ members }) => members.map(improveConstants)));
  }
  return weights;
}

function accumulate(residuals: Float64Array, sigma: number, sums: Float64Array, totals: Float64Array): void {
  const full = 1 / (sigma * sigma);
  for (let t = 0; t < residuals.length; t++) {
    const residual = residuals[t];
    if (Number.isNaN(residual)) continue;
    const weight = full * huberFactor(residual, sigma);
    sums[t] += weight * residual;
    totals[t] += weight;
  }
}

/** In place; zero where nothing was summed. */
function toMeans(sums: Float64Array, totals: Float64Array): Float64Array {
  for (let t = 0; t < sums.length; t++) sums[t] = totals[t] > 0 ? sums[t] / totals[t] : 0;
  return sums;
}

/** Returns the largest change, in seconds, scaled down for a member that is noisier than the usual 10 ps. */
function improveConstants({ residuals, sigma, arcs }: ClockSeries): number {
  let largest = 0;
  for (const arc of arcs) {
    const own = residuals.subarray(arc.first, arc.last + 1);
    const step = huberMean(own, sigma);
    addConstant(own, -step);
    arc.constant += step;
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
    const weight = huberFactor(residual, sigma);
    sum += weight * residual;
    total += weight;
  }
  return sum / total;
}

function weighMembers({ centers }: ClockNetwork, options: WeightOptions): Map<string, CenterWeight> {
  const { weights, factorOf } = weighSeries(
    centers.flatMap(({ members }) => members),
    (a, b) => varianceBetween(a.residuals, b.residuals),
    options,
  );
  for (const { center, members } of centers)
    for (const member of members)
      member.sigma = (weights.get(center)?.sigma ?? NaN) * Math.sqrt(factorOf(member.satellite, center));
  return weights;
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
