import {
  weighCenters,
  type CenterWeight,
  type PairVariance,
  type WeightOptions,
} from '../../estimation/adjustment/variance-components.js';
import { getOrCreate, pairsOf, sortedUnique } from '../../math/collections.js';
import { addConstant, countPresent } from '../../math/series.js';
import { mean, rms } from '../../math/statistics.js';

const MEMORY_UPDATES = 60;
const MIN_SATELLITES = 5;

/** The centers' weights, from the differences between them over the last half hour. */
export class RunningWeights {
  private readonly pairs = new Map<string, PairVariance & { count: number }>();
  private measured = new Map<string, CenterWeight>();

  constructor(private readonly options: WeightOptions) {}

  /** A center that has not been measured counts as an average one. */
  of(center: string): number {
    return this.measured.get(center)?.share ?? 1 / Math.max(1, this.measured.size);
  }

  sigmaOf(center: string): number {
    return this.measured.get(center)?.ownSigma ?? this.options.minSigma;
  }

  /** Each row has the centers' values of one quantity. What a center has in all rows does not count. */
  update(rows: readonly ReadonlyMap<string, number>[]): void {
    const centers = sortedUnique(rows.flatMap((row) => [...row.keys()]));
    const current: PairVariance[] = [];
    for (const pair of pairsOf(centers)) {
      const apart = Float64Array.from(rows, (row) => (row.get(pair[0]) ?? NaN) - (row.get(pair[1]) ?? NaN));
      if (countPresent(apart) < MIN_SATELLITES) continue;
      const variance = getOrCreate(this.pairs, pair.join(), () => ({
        centers: pair,
        satellite: 'all',
        variance: 0,
        count: 0,
      }));
      variance.count = Math.min(variance.count + 1, MEMORY_UPDATES);
      variance.variance += (rms(addConstant(apart, -mean(apart))) ** 2 - variance.variance) / variance.count;
      current.push(variance);
    }
    const measured = sortedUnique(current.flatMap((pair) => pair.centers)).map((center) => ({ center, votes: true }));
    this.measured = weighCenters(measured, current, this.options);
  }
}

export function weightedMean<T extends { center: string }>(
  items: readonly T[],
  weights: RunningWeights,
  valueOf: (item: T) => number,
): number {
  let [sum, total] = [0, 0];
  for (const item of items) {
    const weight = weights.of(item.center);
    sum += weight * valueOf(item);
    total += weight;
  }
  return sum / total;
}

/** The items that are close to one of them, if those are more than half. */
export function closeMajority<T>(items: readonly T[], areClose: (a: T, b: T) => boolean): readonly T[] | undefined {
  let best: readonly T[] = [];
  for (const leader of items) {
    const close = items.filter((item) => areClose(item, leader));
    if (close.length === items.length) return items;
    if (close.length > best.length) best = close;
  }
  return 2 * best.length > items.length ? best : undefined;
}

/** When a center comes or goes, the combination goes over to the new mean in this time. */
const EASING_SECONDS = 600;

/** The part of the way that it covers in so many seconds. */
export const easing = (seconds: number): number => Math.min(1, seconds / EASING_SECONDS);
