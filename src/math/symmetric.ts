/** Symmetric matrices as rows of typed arrays. A station's are inverted hundreds of times, which a general library does several times more slowly. */
export type Rows = Float64Array[];

export function zeros(count: number, width = count): Rows {
  const buffer = new ArrayBuffer(8 * count * width);
  const rows: Rows = [];
  for (let i = 0; i < count; i++) rows.push(new Float64Array(buffer, 8 * i * width, width));
  return rows;
}

/** Adds `factor` times the first `count` of `other`. */
export function addScaled(row: Float64Array, other: Float64Array, factor: number, count = row.length): void {
  for (let j = 0; j < count; j++) row[j] += factor * other[j];
}

export function inner(a: Float64Array, b: Float64Array, count = a.length, first = 0): number {
  let sum = 0;
  for (let j = first; j < count; j++) sum += a[j] * b[j];
  return sum;
}

/** Adds each of `others` times its factor, from column `first` on. Four at a time take half as long as one by one. */
export function addAllScaled(row: Float64Array, others: Readonly<Rows>, factors: readonly number[], first = 0): void {
  let k = 0;
  for (; k + 4 <= others.length; k += 4) {
    const a = others[k],
      b = others[k + 1],
      c = others[k + 2],
      d = others[k + 3];
    const ofA = factors[k],
      ofB = factors[k + 1],
      ofC = factors[k + 2],
      ofD = factors[k + 3];
    for (let j = first; j < row.length; j++) row[j] += ofA * a[j] + ofB * b[j] + (ofC * c[j] + ofD * d[j]);
  }
  for (; k < others.length; k++) {
    const other = others[k];
    const factor = factors[k];
    for (let j = first; j < row.length; j++) row[j] += factor * other[j];
  }
}

/**
 * The lower triangle L of a positive definite matrix L·Lᵀ. Only the matrix's lower triangle is read, and if it has no
 * other, it may be given as the `factor` to overwrite. The zeros with which a row begins stay, and cost no work.
 */
export function choleskyFactor(matrix: Readonly<Rows>, factor = zeros(matrix.length)): Rows {
  const firsts: number[] = [];
  for (let i = 0; i < matrix.length; i++) {
    const given = matrix[i];
    const row = factor[i];
    let first = 0;
    while (first < i && given[first] === 0) first++;
    firsts.push(first);
    for (let j = first; j < i; j++)
      row[j] = (given[j] - inner(row, factor[j], j, Math.max(first, firsts[j]))) / factor[j][j];
    row[i] = Math.sqrt(given[i] - inner(row, row, i, first));
  }
  return factor;
}

/** Overwrites `values` with L⁻¹·values. */
export function substituteForward(factor: Readonly<Rows>, values: Float64Array): void {
  for (let i = 0; i < values.length; i++) values[i] = (values[i] - inner(factor[i], values, i)) / factor[i][i];
}

export function solveFactored(factor: Readonly<Rows>, right: Float64Array): Float64Array {
  const values = right.slice();
  substituteForward(factor, values);
  for (let i = values.length - 1; i >= 0; i--) addScaled(values, factor[i], -(values[i] /= factor[i][i]), i);
  return values;
}

/** Each row follows from the later ones, by Lᵀ·Z = L⁻¹, and takes only those that its column of the factor has. */
export function invertFactored(factor: Readonly<Rows>): Rows {
  const size = factor.length;
  const inverse = zeros(size);
  for (let i = size - 1; i >= 0; i--) {
    const row = inverse[i];
    const later: Rows = [];
    const shares: number[] = [];
    for (let k = i + 1; k < size; k++)
      if (factor[k][i] !== 0) {
        later.push(inverse[k]);
        shares.push(-factor[k][i] / factor[i][i]);
      }
    addAllScaled(row, later, shares, i + 1);
    for (let k = i + 1; k < size; k++) inverse[k][i] = row[k];
    row[i] = later.reduce((sum, other, k) => sum + shares[k] * other[i], factor[i][i] ** -2);
  }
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

/** Takes in, in place, that the terms add up to `value` with this variance: Kalman's update for one observation.  */
export function condition(estimates: Estimates, terms: Terms, value: number, variance = 0): void {
  const { values, covariance } = estimates;
  const gain = new Float64Array(values.length);
  for (const [i, factor] of terms) addScaled(gain, covariance[i], factor);
  const total = variance + valueOfTerms({ values: gain }, terms);
  addScaled(values, gain, (value - valueOfTerms(estimates, terms)) / total);
  for (let i = 0; i < gain.length; i++) if (gain[i] !== 0) addScaled(covariance[i], gain, -gain[i] / total);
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
