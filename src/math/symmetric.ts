/** Symmetric matrices as rows of typed arrays. A station's are inverted hundreds of times, which a general library does several times more slowly. */
export type Rows = Float64Array[];

export function zeros(count: number, width = count): Rows {
  const buffer = new ArrayBuffer(8 * count * width);
  return Array.from({ length: count }, (_, i) => new Float64Array(buffer, 8 * i * width, width));
}

/** Adds `factor` times the first `count` of `other`. */
export function addScaled(row: Float64Array, other: Float64Array, factor: number, count = row.length): void {
  for (let j = 0; j < count; j++) row[j] += factor * other[j];
}

export function inner(a: Float64Array, b: Float64Array, count = a.length): number {
  let sum = 0;
  for (let j = 0; j < count; j++) sum += a[j] * b[j];
  return sum;
}

/** The inverse of a positive definite matrix, by Cholesky's factors. Only its lower triangle is read. */
export function invert(matrix: Readonly<Rows>): Rows {
  const size = matrix.length;
  const [factor, inverseFactor, inverse] = [zeros(size), zeros(size), zeros(size)];
  for (let i = 0; i < size; i++) {
    const row = factor[i];
    for (let j = 0; j < i; j++) row[j] = (matrix[i][j] - inner(row, factor[j], j)) / factor[j][j];
    row[i] = Math.sqrt(matrix[i][i] - inner(row, row, i));
    inverseFactor[i][i] = 1 / row[i];
    for (let k = 0; k < i; k++)
      if (row[k] !== 0) addScaled(inverseFactor[i], inverseFactor[k], -row[k] / row[i], k + 1);
  }
  for (const [k, row] of inverseFactor.entries())
    for (let i = 0; i <= k; i++) if (row[i] !== 0) addScaled(inverse[i], row, row[i], i + 1);
  for (let i = 0; i < size; i++) for (let j = 0; j < i; j++) inverse[j][i] = inverse[i][j];
  return inverse;
}

/** A factor for each of a few unknowns. */
export type Terms = readonly (readonly [index: number, factor: number])[];

/** Estimates with their covariance. */
export interface Estimates {
  values: Float64Array;
  covariance: Rows;
}

export const valueOfTerms = ({ values }: Estimates, terms: Terms): number =>
  terms.reduce((sum, [i, factor]) => sum + factor * values[i], 0);

export function covarianceOfTerms({ covariance }: Estimates, first: Terms, second = first): number {
  let sum = 0;
  for (const [i, a] of first) for (const [j, b] of second) sum += a * b * covariance[i][j];
  return sum;
}

/** Takes in, in place, that the terms add up to `value` with this variance: Kalman's update for one observation. */
export function condition(estimates: Estimates, terms: Terms, value: number, variance = 0): void {
  const { values, covariance } = estimates;
  const gain = new Float64Array(values.length);
  for (const [i, factor] of terms) addScaled(gain, covariance[i], factor);
  const total = terms.reduce((sum, [i, factor]) => sum + factor * gain[i], variance);
  addScaled(values, gain, (value - valueOfTerms(estimates, terms)) / total);
  for (let i = 0; i < gain.length; i++) if (gain[i] !== 0) addScaled(covariance[i], gain, -gain[i] / total);
}

export const copyOf = ({ values, covariance }: Estimates): Estimates => ({
  values: values.slice(),
  covariance: covariance.map((row) => row.slice()),
});
