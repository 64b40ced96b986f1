import { missing } from '../collections.js';
import { addConstant, countsOf, differences } from '../estimation/series.js';
import { median } from '../estimation/statistics.js';
import { DAY_SECONDS, type Day } from '../gnss/time.js';
import { overlaps, type Interval } from './bias.js';
import type { Timeline } from './clock.js';

export const WHOLE_DAY: Interval = { start: 0, end: DAY_SECONDS };

/** The usual spacing of the epochs; NaN for fewer than two. */
export function samplingSeconds(epochs: ArrayLike<number>): number {
  let even = 2;
  while (even < epochs.length && epochs[even] - epochs[even - 1] === epochs[1] - epochs[0]) even++;
  return even === epochs.length ? epochs[1] - epochs[0] : median(differences(new Float64Array(epochs)));
}

/** A product's epochs in seconds from the start of another day. */
export const epochsFrom = (day: Day, product: Timeline): Float64Array =>
  addConstant(product.epochs.slice(), (product.day - day) * DAY_SECONDS);

/** The flagged epochs of a product that fall on a day, in seconds from its start. */
export const flagsFrom = (day: Day, product: Timeline, flags: readonly number[] = []): number[] =>
  flags.map((seconds) => seconds + (product.day - day) * DAY_SECONDS).filter((at) => at >= 0 && at <= DAY_SECONDS);

/** The records that hold at some time of a day, with their intervals counted from its start. */
export function recordsOn<T extends Interval>(
  day: Day,
  product: { day: Day; records: readonly T[] },
  allDays = false,
): T[] {
  const shift = (product.day - day) * DAY_SECONDS;
  const wanted = { start: -shift, end: DAY_SECONDS - shift };
  const records = product.records.filter((record) => allDays || overlaps(record, wanted));
  return shift === 0
    ? records
    : records.map((record) => ({ ...record, start: record.start + shift, end: record.end + shift }));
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
  const picked = missing(indices.length);
  for (let i = 0; i < indices.length; i++) if (indices[i] >= 0) picked[i] = values[indices[i]];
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
  return presentIndices(countsOf(series, length).map((count) => count || NaN));
}
