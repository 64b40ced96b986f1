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

/** The lower triangle L of a positive definite matrix L·Lᵀ. Only the matrix's lower triangle is read. */
export function choleskyFactor(matrix: Readonly<Rows>): Rows {
  const factor = zeros(matrix.length);
  for (const [i, row] of factor.entries()) {
    for (let j = 0; j < i; j++) row[j] = (matrix[i][j] - inner(row, factor[j], j)) / factor[j][j];
    row[i] = Math.sqrt(matrix[i][i] - inner(row, row, i));
  }
  return factor;
}

export function solveFactored(factor: Readonly<Rows>, right: Float64Array): Float64Array {
  const values = right.slice();
  for (let i = 0; i < values.length; i++) values[i] = (values[i] - inner(factor[i], values, i)) / factor[i][i];
  for (let i = values.length - 1; i >= 0; i--) addScaled(values, factor[i], -(values[i] /= factor[i][i]), i);
  return values;
}

export function invertFactored(factor: Readonly<Rows>): Rows {
  const size = factor.length;
  const [inverseFactor, inverse] = [zeros(size), zeros(size)];
  for (const [i, row] of factor.entries()) {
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

export function valueOfTerms({ values }: Pick<Estimates, 'values'>, terms: Terms): number {
  let sum = 0;
  for (let k = 0; k < terms.length; k++) sum += terms[k][1] * values[terms[k][0]];
  return sum;
}

/** Takes in, in place, that the terms add up to `value` with this variance: Kalman's update for one observation. Only the `wanted` rows of the covariance are kept up. */
export function condition(
  estimates: Estimates,
  terms: Terms,
  value: number,
  variance = 0,
  wanted?: ReadonlySet<number>,
): void {
  const { values, covariance } = estimates;
  const gain = new Float64Array(values.length);
  for (const [i, factor] of terms) addScaled(gain, covariance[i], factor);
  const total = variance + valueOfTerms({ values: gain }, terms);
  addScaled(values, gain, (value - valueOfTerms(estimates, terms)) / total);
  for (let i = 0; i < gain.length; i++)
    if (gain[i] !== 0 && wanted?.has(i) !== false) addScaled(covariance[i], gain, -gain[i] / total);
}

export function copyOf({ values, covariance }: Estimates): Estimates {
  const copy = zeros(values.length);
  for (const [i, row] of covariance.entries()) copy[i].set(row);
  return { values: values.slice(), covariance: copy };
}

/** The estimates of these sums of terms. */
export function combinationsOf(estimates: Estimates, sums: readonly Terms[]): Estimates {
  const covariance = zeros(sums.length);
  const spread = new Float64Array(estimates.values.length);
  for (const [i, terms] of sums.entries()) {
    spread.fill(0);
    for (const [index, factor] of terms) addScaled(spread, estimates.covariance[index], factor);
    for (let j = 0; j <= i; j++) covariance[i][j] = covariance[j][i] = valueOfTerms({ values: spread }, sums[j]);
  }
  return { values: Float64Array.from(sums, (terms) => valueOfTerms(estimates, terms)), covariance };
}
