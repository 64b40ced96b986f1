/** Turns a median absolute deviation into the sigma of Gaussian noise. */
const MAD_TO_SIGMA = 1.4826;
/** Its fraction, in 16 bits. The fractions of its multiples spread evenly. */
const GOLDEN_RATIO = 0x9e37;

/** Moves the k-th smallest of the first `count` values to place k, with the smaller ones before it (Hoare 1961). */
export function select(values: Float64Array, count: number, k: number): void {
  let low = 0;
  let last = count - 1;
  for (let turn = 1; low < last; turn++) {
    // A pivot from a fixed place would take quadratic time on a smooth series.
    const chosen = low + ((((Math.imul(turn, GOLDEN_RATIO) & 0xffff) / 0x10000) * (last - low + 1)) | 0);
    const pivot = values[chosen];
    values[chosen] = values[last];
    // Lomuto's partition has no branch to mispredict, which halves the time. Ties go to either side in turn.
    let border = low;
    for (let i = low; i < last; i++) {
      const value = values[i];
      values[i] = values[border];
      values[border] = value;
      border += +(value < pivot) | (+(value === pivot) & i);
    }
    values[last] = values[border];
    values[border] = pivot;
    if (border <= k) low = border + 1;
    if (border >= k) last = border - 1;
  }
}

/** The median of the first `count` values, none of them NaN, which it reorders. NaN for none. */
export function medianInPlace(values: Float64Array, count: number): number {
  if (count === 0) return NaN;
  const middle = count >> 1;
  select(values, count, middle);
  if (count % 2 === 1) return values[middle];
  let below = values[0];
  for (let i = 1; i < middle; i++) if (values[i] > below) below = values[i];
  return (below + values[middle]) / 2;
}

type Values = Float64Array | readonly number[];

/** Medians of long series are most of the work, so they share one buffer and meet one kind of array. */
let scratch = new Float64Array(4096);

function intoScratch(values: Values): Float64Array {
  if (scratch.length < values.length) scratch = new Float64Array(2 * values.length);
  scratch.set(values);
  return scratch;
}

/** The same where some may be NaN. */
export function medianOfPresent(buffer: Float64Array, length: number): number {
  let count = 0;
  for (let i = 0; i < length; i++) if (!Number.isNaN(buffer[i])) buffer[count++] = buffer[i];
  return medianInPlace(buffer, count);
}

/** The median of the values that are not NaN; NaN if there are none. */
export const median = (values: Values): number => medianOfPresent(intoScratch(values), values.length);

/** At each epoch, the median over the series that have a value. */
export function mediansAcross(series: readonly Float64Array[], length: number): Float64Array {
  const medians = new Float64Array(length);
  const column = new Float64Array(series.length);
  for (let t = 0; t < length; t++) {
    for (let s = 0; s < series.length; s++) column[s] = series[s][t];
    medians[t] = medianOfPresent(column, series.length);
  }
  return medians;
}

/** The scatter about a center, unmoved by outliers. */
export function robustSigma(values: Values, center = median(values)): number {
  return MAD_TO_SIGMA * medianOfPresent(toDeviations(intoScratch(values), values.length, center), values.length);
}

function toDeviations(buffer: Float64Array, length: number, center: number): Float64Array {
  for (let i = 0; i < length; i++) buffer[i] = Math.abs(buffer[i] - center);
  return buffer;
}

/** The root mean square of the values that are not NaN, about a center; NaN if there are none. */
export function rms(values: Float64Array, center = 0): number {
  let sum = 0;
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) continue;
    sum += (values[i] - center) * (values[i] - center);
    count++;
  }
  return Math.sqrt(sum / count);
}

/** Huber (1964). At two sigmas, 99 % of the efficiency on Gaussian noise is kept. */
const HUBER_SIGMAS = 2;

/** The part of its full weight that a residual keeps. */
export function huberFactor(residual: number, sigma: number): number {
  const size = Math.abs(residual);
  return size <= HUBER_SIGMAS * sigma ? 1 : (HUBER_SIGMAS * sigma) / size;
}

export const huberWeight = (residual: number, sigma: number): number => huberFactor(residual, sigma) / (sigma * sigma);

/** The distance from the nearest whole cycle, in [−0.5, 0.5]. */
export const wrap = (cycles: number): number => cycles - Math.round(cycles);

/** Of a long list, so many values are tried as the center. */
const MAX_CENTERS = 64;

/** The median of values of which only the fraction counts: the median about the one that is nearest to all others. NaN is passed over. */
export function circularMedian(values: Values): number {
  const cycles: number[] = [];
  for (let i = 0; i < values.length; i++) if (Number.isFinite(values[i])) cycles.push(values[i]);
  let [nearest, least] = [NaN, Infinity];
  for (let i = 0; i < cycles.length; i += Math.ceil(cycles.length / MAX_CENTERS)) {
    let distance = 0;
    for (const value of cycles) distance += Math.abs(wrap(value - cycles[i]));
    if (distance < least) [nearest, least] = [cycles[i], distance];
  }
  return wrap(nearest + median(cycles.map((value) => wrap(value - nearest))));
}

/** The least-squares line through the values that are present; its offset is at x = 0. */
export function fitLine(x: Float64Array, y: Float64Array): { offset: number; slope: number } {
  let count = 0,
    sumX = 0,
    sumY = 0,
    sumXX = 0,
    sumXY = 0;
  for (let i = 0; i < y.length; i++) {
    if (Number.isNaN(y[i])) continue;
    count++;
    sumX += x[i];
    sumY += y[i];
    sumXX += x[i] * x[i];
    sumXY += x[i] * y[i];
  }
  const slope = (count * sumXY - sumX * sumY) / (count * sumXX - sumX * sumX);
  return { offset: (sumY - slope * sumX) / count, slope };
}

/** Of evenly spaced clock values, `step` apart and `tauSeconds` in time. It is blind to a drift of the frequency. */
export function hadamardDeviation(clock: Float64Array, step: number, tauSeconds: number): number {
  let count = 0;
  let sum = 0;
  for (let t = 3 * step; t < clock.length; t += step) {
    const third = clock[t] - 3 * clock[t - step] + 3 * clock[t - 2 * step] - clock[t - 3 * step];
    if (Number.isNaN(third)) continue;
    sum += third * third;
    count++;
  }
  return Math.sqrt(sum / count / 6) / tauSeconds;
}

export const mean = (values: Float64Array): number => meanWithin(values, 0, values.length - 1);

/** The mean of the values that are present from one index to another, both included. */
export function meanWithin(values: Float64Array, first: number, last: number): number {
  let sum = 0;
  let count = 0;
  for (let t = first; t <= last; t++) {
    if (Number.isNaN(values[t])) continue;
    sum += values[t];
    count++;
  }
  return sum / count;
}

/** The least of the values that this share of them does not exceed. */
export const percentile = (values: readonly number[], share: number): number =>
  Float64Array.from(values).sort()[Math.max(0, Math.ceil(share * values.length) - 1)] ?? NaN;

export const normalDensity = (value: number, sigma: number): number =>
  Math.exp(-0.5 * (value / sigma) ** 2) / (sigma * Math.sqrt(2 * Math.PI));

/** The probability that a standard normal value is over `z`, to a relative 1 % however small it is (Börjesson and Sundberg 1979). */
export function normalTail(z: number): number {
  const size = Math.abs(z);
  const tail = size === Infinity ? 0 : normalDensity(size, 1) / (0.661 * size + 0.339 * Math.sqrt(size * size + 5.51));
  return z >= 0 ? tail : 1 - tail;
}

/** The probability of at least so many successes. */
export function binomialTail(successes: number, trials: number, probability: number): number {
  let [tail, ways] = [0, 1];
  for (let k = 0; k <= trials; ways *= (trials - k) / (k + 1), k++)
    if (k >= successes) tail += ways * probability ** k * (1 - probability) ** (trials - k);
  return tail;
}

/** The exact two-sided sign test: the probability of a split at least as uneven, if either side wins as readily. */
export const signTest = (wins: number, losses: number): number =>
  wins === losses ? 1 : Math.min(1, 2 * binomialTail(Math.max(wins, losses), wins + losses, 0.5));
