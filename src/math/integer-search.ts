/** Integer least squares by the LAMBDA method: decorrelation, and then a search that shrinks (Teunissen 1995). */
import { addScaled, choleskyFactor, inner, zeros, type Estimates, type Rows } from './symmetric.js';

/** Combinations of the given unknowns that are integers just when those are, and far less correlated. The best determined come first. */
export interface Decorrelated {
  values: Float64Array;
  /** The covariance is L·D·Lᵀ, with ones on L's diagonal. D holds each one's variance, given those before it. */
  lower: Rows;
  variances: Float64Array;
  /** Each row has the whole factors of one combination. */
  transform: Rows;
}

export function decorrelate({ values: given, covariance }: Estimates): Decorrelated {
  const size = given.length;
  const [values, lower, transform] = [given.slice(), choleskyFactor(covariance), zeros(size)];
  const roots = Float64Array.from(lower, (row, i) => row[i]);
  const variances = roots.map((root) => root * root);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) lower[i][j] /= roots[j];
    transform[i][i] = 1;
  }
  const reduce = (i: number, j: number): void => {
    const times = Math.round(lower[i][j]);
    if (times === 0) return;
    addScaled(lower[i], lower[j], -times, j + 1);
    addScaled(transform[i], transform[j], -times);
    values[i] -= times * values[j];
  };
  for (let k = 1; k < size;) {
    reduce(k, k - 1);
    const link = lower[k][k - 1];
    const first = variances[k] + link * link * variances[k - 1];
    if (!(first < 0.999 * variances[k - 1])) {
      for (let j = k - 2; j >= 0; j--) reduce(k, j);
      k++;
      continue;
    }
    // The two change places.
    const [newLink, rest] = [(link * variances[k - 1]) / first, variances[k] / first];
    [variances[k - 1], variances[k]] = [first, rest * variances[k - 1]];
    for (let j = 0; j < k - 1; j++) [lower[k - 1][j], lower[k][j]] = [lower[k][j], lower[k - 1][j]];
    lower[k][k - 1] = newLink;
    for (let i = k + 1; i < size; i++) {
      const row = lower[i];
      [row[k - 1], row[k]] = [newLink * row[k - 1] + rest * row[k], row[k - 1] - link * row[k]];
    }
    [values[k - 1], values[k]] = [values[k], values[k - 1]];
    [transform[k - 1], transform[k]] = [transform[k], transform[k - 1]];
    k = Math.max(1, k - 1);
  }
  return { values, lower, variances, transform };
}

export interface IntegerCandidate {
  integers: Float64Array;
  /** The weighted sum of its squared distances. */
  distance: number;
}

/** Badly fitting values could take hours. A search that is stopped finds nothing. */
const MAX_STEPS = 20_000;

/** The nearest integers to the first `count` of the values, and the second nearest. */
export function nearestTwo({ values, lower, variances }: Decorrelated, count = values.length): IntegerCandidate[] {
  const [integers, misfits] = zeros(2, count);
  const found: IntegerCandidate[] = [];
  let steps = 0;
  const visit = (level: number, before: number): void => {
    if (level === count) {
      found.push({ integers: integers.slice(), distance: before });
      found.sort((a, b) => a.distance - b.distance).splice(2);
      return;
    }
    const expected = values[level] - inner(lower[level], misfits, level);
    const nearest = Math.round(expected);
    const side = expected >= nearest ? 1 : -1;
    // Outward from the nearest, to either side in turn.
    for (let turn = 0; steps++ < MAX_STEPS; turn++) {
      integers[level] = nearest + side * (turn % 2 === 1 ? (turn + 1) / 2 : -turn / 2);
      misfits[level] = expected - integers[level];
      const distance = before + misfits[level] ** 2 / variances[level];
      if (!(distance < (found.at(1)?.distance ?? Infinity))) return;
      visit(level + 1, distance);
    }
  };
  visit(0, 0);
  return steps > MAX_STEPS ? [] : found;
}

/** The chance that rounding with this variance hits the right integer: erf(1/(2√2·σ)), after Abramowitz and Stegun (7.1.26). */
export function roundingSuccess(variance: number): number {
  const x = 1 / Math.sqrt(8 * variance);
  const t = 1 / (1 + 0.3275911 * x);
  return (
    1 -
    t * (0.254829592 + t * (-0.284496736 + t * (1.421413741 + t * (-1.453152027 + t * 1.061405429)))) * Math.exp(-x * x)
  );
}
