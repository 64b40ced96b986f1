import { getOrCreate, groupBy, pairsOf, sumBy } from '../../math/collections.js';
import { median } from '../../math/statistics.js';

/** The mean square of the difference between two centers, for one satellite. */
export interface PairVariance {
  centers: readonly [string, string];
  satellite: string;
  variance: number;
}

export interface Voter {
  center: string;
  /** A center that does not vote is measured, but has no weight. */
  votes: boolean;
}

export interface WeightLimit {
  /** The largest share of the weight that one center may have. */
  readonly maxWeight: number;
  /** Whether that holds also for a center that is far better than all others together. */
  readonly strictMaxWeight: boolean;
}

export interface WeightOptions {
  /** No center counts as better than this. */
  minSigma: number;
  limit: WeightLimit;
  /**
   * The first center's part in the variance of its difference from the second, if something other than differences tells it.
   * It is asked of two that `areAlone`, which get half each by default, and else of the best and each other center.
   */
  split?: (first: string, second: string, areAlone: boolean) => number | undefined;
}

export interface CenterWeight {
  /** The sigma that the center is weighted with; for a capped center, more than it has. */
  sigma: number;
  /** The sigma that it has, as far as differences between centers show it. */
  ownSigma: number;
  share: number;
}

const ITERATIONS = 60;
const CONVERGED = 1e-10;
/** A third center with this many times the variance of two others' difference cannot tell them apart. */
const HOPELESS = 9;
/** Where the others' errors are alike, the best center's variance comes out near zero. It leads by no more than this. */
const MAX_LEAD = 16;
/**
 * Between these shares the limit gives way. Held to half the weight, a center that has earned 0.8 leaves the
 * combination about as good as itself alone, and one that has earned 0.9 leaves it clearly worse.
 */
const OUTSTANDING = { from: 0.8, to: 0.9 };

/** Whether one of two centers is so much the better that its weight would pass the limit, by either's part of their variance. */
export const isOutstanding = (part: number): boolean => Math.max(part, 1 - part) > OUTSTANDING.from;

/** Of any two centers' errors. Their differences cannot show it, so this is the value that the IGS's centers have. */
const CORRELATION = 0.3;

/** The sigma of a weighted mean, from the sums of w·σ and of (w·σ)² with weights that add up to one. */
export const sigmaOfMean = (sum: number, squares: number): number =>
  Math.sqrt(squares + (CORRELATION / (1 - CORRELATION)) * sum * sum);

/**
 * Variance components by Förstner's (1979) iteration: a center's variance is that of its residuals, divided by its
 * redundancy. The residual variances follow from those of the differences between centers, which no weight affects,
 * so the iteration runs on one small matrix. It cannot tell two centers apart: that is left to `split`.
 */
export function weighCenters(
  centers: readonly Voter[],
  pairs: readonly PairVariance[],
  { minSigma, limit, split }: WeightOptions,
): Map<string, CenterWeight> {
  const byPair = groupBy(pairs, ({ centers: [a, b] }) => keyOf(a, b));
  const measured = centers.map((a) =>
    centers.map((b) => median(byPair.get(keyOf(a.center, b.center))?.map(({ variance }) => variance) ?? [])),
  );
  const floor = minSigma ** 2;
  const amongVoters = measured.flatMap((row, i) => row.filter((_, j) => centers[i].votes && centers[j].votes));
  let variances = centers.map(() => Math.max(floor, median(amongVoters) / 2 || 0));

  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const shares = sharesOf(centers, variances);
    const fromAll = measured.map((row, i) => meanDifference(row, i, variances, shares));
    const common = fromAll.reduce((sum, mean, i) => sum + shares[i] * mean, 0) / 2;
    const before = variances;
    variances = before.map((variance, i) =>
      shares[i] === 1 ? variance : Math.max(floor, (fromAll[i] - common) / (1 - shares[i])),
    );
    if (variances.every((variance, i) => Math.abs(variance / before[i] - 1) < CONVERGED)) break;
  }

  const ranked = [...centers.keys()].filter((i) => centers[i].votes).sort((a, b) => variances[a] - variances[b]);
  const [a, b] = ranked;
  const between = ranked.length > 1 ? measured[a][b] : NaN;
  if (between >= 0 && ranked.slice(2).every((i) => variances[i] > HOPELESS * between)) {
    const part = split?.(centers[a].center, centers[b].center, true) ?? 0.5;
    [variances[a], variances[b]] = [part, 1 - part].map((fraction) => Math.max(floor, fraction * between));
  } else if (ranked.length > 2) variances[a] = Math.max(variances[a], variances[b] / MAX_LEAD);
  // A center that the others outvote may yet be the best. Then they are as far off as they are from it.
  for (const odd of ranked.length > 2 ? ranked.slice(1).reverse() : []) {
    const part = measured[a][odd] > 0 ? split?.(centers[a].center, centers[odd].center, false) : undefined;
    if (part === undefined) continue;
    const least = Math.max(floor, (1 - part) * measured[a][odd]);
    variances = variances.map((variance, i) =>
      i === odd ? least : Math.max(least, measured[odd][i] - least) || variance,
    );
    break;
  }

  const weighted = capped(centers, variances, allowedShare(Math.max(...sharesOf(centers, variances)), limit));
  const shares = sharesOf(centers, weighted);
  return new Map(
    centers.map(({ center }, i) => [
      center,
      { sigma: Math.sqrt(weighted[i]), ownSigma: Math.sqrt(variances[i]), share: shares[i] },
    ]),
  );
}

function allowedShare(earned: number, { maxWeight, strictMaxWeight }: WeightLimit): number {
  const part = strictMaxWeight ? 0 : (earned - OUTSTANDING.from) / (OUTSTANDING.to - OUTSTANDING.from);
  return maxWeight + Math.min(1, Math.max(0, part)) * Math.max(0, earned - maxWeight);
}

/** Of one center from all others. Centers that never meet are taken to differ as their variances predict. */
function meanDifference(
  measured: readonly number[],
  index: number,
  variances: readonly number[],
  shares: readonly number[],
): number {
  let mean = 0;
  for (let i = 0; i < shares.length; i++)
    if (i !== index) mean += shares[i] * (Number.isNaN(measured[i]) ? variances[index] + variances[i] : measured[i]);
  return mean;
}

/** One entry for each center, which votes if any of its items does. */
export const votersOf = (items: readonly Voter[]): Voter[] =>
  Array.from(
    groupBy(items, ({ center }) => center),
    ([center, voters]) => ({ center, votes: voters.some(({ votes }) => votes) }),
  );

/** A center that votes elsewhere and not here, as a copy of another does, is not to be measured here. */
export function measurable<T extends Voter>(items: readonly T[]): T[] {
  const voting = new Set(items.filter(({ votes }) => votes).map(({ center }) => center));
  return items.filter(({ center, votes }) => votes || !voting.has(center));
}

const keyOf = (a: string, b: string): string => (a < b ? `${a} ${b}` : `${b} ${a}`);

function sharesOf(centers: readonly Voter[], variances: readonly number[]): number[] {
  const weights = centers.map(({ votes }, i) => (votes ? 1 / variances[i] : 0));
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return weights.map((weight) => (total > 0 ? weight / total : 0));
}

/** Raises the smallest variances until no share is over the cap, or all are equal. */
function capped(centers: readonly Voter[], variances: readonly number[], maxWeight: number): number[] {
  const weights = variances.flatMap((variance, i) => (centers[i].votes ? [1 / variance] : [])).sort((a, b) => b - a);
  let ceiling = weights.at(0) ?? Infinity;
  for (let count = 1; count < weights.length && count * maxWeight < 1; count++) {
    const allowed = (maxWeight * sumBy(weights.slice(count), (weight) => weight)) / (1 - count * maxWeight);
    ceiling = Math.min(ceiling, Math.max(allowed, weights[count]));
    if (allowed >= weights[count]) break;
  }
  return variances.map((variance, i) => (centers[i].votes ? Math.max(variance, 1 / ceiling) : variance));
}

/**
 * By satellite and center, how many times its usual variance the center has there, at least one. It is the lower
 * median over the other voters, so that of three centers only the one that differs from both is weighted down.
 */
function satelliteFactors(
  pairs: readonly PairVariance[],
  weights: ReadonlyMap<string, CenterWeight>,
): (satellite: string, center: string) => number {
  const ratios = new Map<string, number[]>();
  for (const { centers, satellite, variance } of pairs) {
    const ratio = variance / sumBy(centers, (center) => (weights.get(center)?.sigma ?? NaN) ** 2);
    centers.forEach((center, i) => {
      if (weights.get(centers[1 - i])?.share) getOrCreate(ratios, `${satellite} ${center}`, () => []).push(ratio);
    });
  }
  return (satellite, center) => {
    const sorted = ratios.get(`${satellite} ${center}`)?.sort((a, b) => a - b) ?? [1];
    return Math.max(1, sorted[(sorted.length - 1) >> 1]);
  };
}

export interface SeriesWeights {
  weights: Map<string, CenterWeight>;
  /** How many times its usual variance the center has for this satellite. */
  factorOf: (satellite: string, center: string) => number;
}

/** Weighs the centers of one group, and each of their satellites. `varianceBetween` is NaN where it cannot be told. */
export function weighSeries<T extends Voter & { satellite: string }>(
  members: readonly T[],
  varianceBetween: (first: T, second: T) => number,
  options: WeightOptions,
): SeriesWeights {
  const pairs = [...groupBy(measurable(members), ({ satellite }) => satellite)].flatMap(([satellite, ofSatellite]) =>
    Array.from(pairsOf(ofSatellite), ([a, b]): PairVariance => {
      return { centers: [a.center, b.center], satellite, variance: varianceBetween(a, b) };
    }).filter(({ variance }) => !Number.isNaN(variance)),
  );
  const weights = weighCenters(votersOf(members), pairs, options);
  return { weights, factorOf: satelliteFactors(pairs, weights) };
}
