import { missing, occupiedIndices } from '../../math/series.js';
import { median, medianInPlace } from '../../math/statistics.js';

/** How far the satellites' clocks move together from each epoch to the next, beyond their own drifts. */
export function commonSteps(clocks: readonly Float64Array[], epochs: Int32Array): Float64Array {
  const drifts = new Float64Array(clocks.map((clock) => median(ratesOf(clock, epochs))));
  const common = new Float64Array(epochs.length);
  const steps = new Float64Array(clocks.length);
  for (let i = 1; i < epochs.length; i++) common[i] = medianStep(clocks, drifts, epochs[i - 1], epochs[i], steps) || 0;
  return common;
}

function medianStep(
  clocks: readonly Float64Array[],
  drifts: Float64Array,
  from: number,
  to: number,
  steps: Float64Array,
): number {
  let count = 0;
  for (let s = 0; s < clocks.length; s++) {
    const step = clocks[s][to] - clocks[s][from] - drifts[s] * (to - from);
    if (!Number.isNaN(step)) steps[count++] = step;
  }
  return medianInPlace(steps, count);
}

export function ratesOf(values: Float64Array, epochs: Int32Array): Float64Array {
  const result = missing(epochs.length);
  for (let i = 1; i < epochs.length; i++)
    result[i] = (values[epochs[i]] - values[epochs[i - 1]]) / (epochs[i] - epochs[i - 1]);
  return result;
}

/** Those steps added up, at every epoch. */
export function commonTimeScale(clocks: readonly Float64Array[]): Float64Array {
  const epochs = occupiedIndices(clocks, clocks[0].length);
  const scale = missing(clocks[0].length);
  let sum = 0;
  commonSteps(clocks, epochs).forEach((step, i) => (scale[epochs[i]] = sum += step));
  return scale;
}
