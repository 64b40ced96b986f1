/**
 * Loops over epochs. They are kept this small, and shared, since the runtime compiles every function that has a long
 * loop, with all else that is in it; for one day that would cost more than the arithmetic.
 */

/** Values at the epochs of a grid, which their holder does not change. Missing is NaN. */
export type Series = Readonly<Float64Array>;

/** Each value less the one before it. `room` saves new memory, where that is asked for again and again. */
export function differences(values: Float64Array, room?: Float64Array): Float64Array {
  room?.set(values.subarray(1));
  return subtract(room ? room.subarray(0, Math.max(0, values.length - 1)) : values.slice(1), values);
}

/** In place, like all that return their first argument. */
export function subtract(values: Float64Array, amounts: Float64Array): Float64Array {
  for (let t = 0; t < values.length; t++) values[t] -= amounts[t];
  return values;
}

export function add(values: Float64Array, amounts: Float64Array): Float64Array {
  for (let t = 0; t < values.length; t++) values[t] += amounts[t];
  return values;
}

export function divide(values: Float64Array, divisors: Float64Array): Float64Array {
  for (let t = 0; t < values.length; t++) values[t] /= divisors[t];
  return values;
}

export function multiply(values: Float64Array, factor: number): Float64Array {
  for (let t = 0; t < values.length; t++) values[t] *= factor;
  return values;
}

export function fillGaps(values: Float64Array, others: Float64Array): Float64Array {
  for (let t = 0; t < values.length; t++) if (Number.isNaN(values[t])) values[t] = others[t];
  return values;
}

export function addConstant(values: Float64Array, amount: number): Float64Array {
  for (let t = 0; t < values.length; t++) values[t] += amount;
  return values;
}

/** At each epoch, how many of the series have a value. */
export function countsOf(series: readonly Float64Array[], length: number): Uint16Array {
  const counts = new Uint16Array(length).fill(series.length);
  for (const values of series) discountGaps(counts, values);
  return counts;
}

function discountGaps(counts: Uint16Array, values: Float64Array): void {
  for (let t = 0; t < values.length; t++) if (Number.isNaN(values[t])) counts[t]--;
}

export const missing = (length: number): Float64Array => new Float64Array(length).fill(NaN);

export function countPresent(values: Float64Array): number {
  let count = 0;
  for (let i = 0; i < values.length; i++) count += +!Number.isNaN(values[i]);
  return count;
}

export function anyPresent(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) return true;
  return false;
}

export function isAscending(values: Float64Array): boolean {
  for (let i = 1; i < values.length; i++) if (!(values[i] > values[i - 1])) return false;
  return true;
}

/** For each epoch of the grid, the index of the same epoch in `epochs`, or −1. Both ascend. */
export function matchEpochs(epochs: Float64Array, grid: Float64Array): Int32Array {
  const indices = new Int32Array(grid.length);
  for (let t = 0, i = 0; t < grid.length; t++) {
    while (epochs[i] < grid[t]) i++;
    indices[t] = epochs[i] === grid[t] ? i : -1;
  }
  return indices;
}

export function pick(values: Float64Array, indices: Int32Array): Float64Array {
  const picked = new Float64Array(indices.length);
  for (let i = 0; i < indices.length; i++) picked[i] = indices[i] < 0 ? NaN : values[indices[i]];
  return picked;
}

/** The indices at which a series has values. */
export function presentIndices(values: Float64Array): Int32Array {
  const indices = new Int32Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) indices[count++] = i;
  return indices.subarray(0, count);
}

/** The indices at which any of the series has a value. */
export function occupiedIndices(series: readonly Float64Array[], length: number): Int32Array {
  const counts = countsOf(series, length);
  const indices = new Int32Array(length);
  let count = 0;
  for (let t = 0; t < length; t++) if (counts[t] > 0) indices[count++] = t;
  return indices.subarray(0, count);
}

/** The largest of the values that are present, and at least zero. */
export function largest(values: Float64Array, first = 0, last = values.length - 1): number {
  let most = 0;
  for (let t = first; t <= last && t < values.length; t++) if (values[t] > most) most = values[t];
  return most;
}

/** The value at an epoch, of a series that may have one value for the whole day. */
export const at = (series: Float64Array, t: number): number => series[series.length === 1 ? 0 : t];

/** For a weighted mean at each epoch, which is the sums divided by the totals. */
export function addWeighted(values: Float64Array, weight: number, sums: Float64Array, totals: Float64Array): void {
  for (let t = 0; t < values.length; t++) {
    if (Number.isNaN(values[t])) continue;
    sums[t] += weight * values[t];
    totals[t] += weight;
  }
}

/** Cut, or filled up with NaN. */
export function resized(values: Float64Array, length: number): Float64Array {
  if (length <= values.length) return values.subarray(0, length);
  const longer = missing(length);
  longer.set(values);
  return longer;
}

export function everyNth(values: Float64Array, stride: number): Float64Array {
  const kept = new Float64Array(Math.ceil(values.length / stride));
  for (let i = 0; i < kept.length; i++) kept[i] = values[i * stride];
  return kept;
}

/** In place: NaN for the values that are farther than this from a center. */
export function withoutOutliers(values: Float64Array, center: number, limit: number): Float64Array {
  for (let t = 0; t < values.length; t++) if (!(Math.abs(values[t] - center) <= limit)) values[t] = NaN;
  return values;
}

/** At most so many of the indices, evenly spread from the first on. */
export function sampleOf(indices: Int32Array, count: number): number[] {
  const sample: number[] = [];
  for (let i = 0; i < indices.length; i += Math.ceil(indices.length / count)) sample.push(indices[i]);
  return sample;
}
