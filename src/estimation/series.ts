/**
 * Loops over epochs. They are kept this small, and shared, since the runtime compiles every function that has a long
 * loop, with all else that is in it; for one day that would cost more than the arithmetic.
 */

/** Each value less the one before it. */
export function differences(values: Float64Array): Float64Array {
  return subtract(values.slice(1), values);
}

/** In place, like the next three. */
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

export function addConstant(values: Float64Array, amount: number): Float64Array {
  for (let t = 0; t < values.length; t++) values[t] += amount;
  return values;
}

/** Adds an amount to the totals wherever the series has a value. */
export function addWherePresent(totals: Float64Array, series: Float64Array, amount: number): void {
  for (let t = 0; t < totals.length; t++) if (!Number.isNaN(series[t])) totals[t] += amount;
}

/** At each epoch, how many of the series have a value. */
export function countsOf(series: readonly Float64Array[], length: number): Float64Array {
  const counts = new Float64Array(length).fill(series.length);
  for (const values of series) discountGaps(counts, values);
  return counts;
}

function discountGaps(counts: Float64Array, values: Float64Array): void {
  for (let t = 0; t < values.length; t++) if (Number.isNaN(values[t])) counts[t]--;
}
