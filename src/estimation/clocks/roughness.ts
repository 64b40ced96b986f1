import {
  add,
  addConstant,
  countPresent,
  differences,
  divide,
  everyNth,
  multiply,
  subtract,
} from '../../math/series.js';
import { median, mediansAcross, robustSigma } from '../../math/statistics.js';
import { zeros } from '../../math/symmetric.js';
import { isOutstanding } from '../adjustment/variance-components.js';
import { stepOf, type GivenClock } from './series.js';

/** Over shorter steps than this, a center may have smoothed or interpolated its clocks. */
const MIN_LAG_SECONDS = 300;
const OUTLIER_SIGMAS = 4;
const MIN_STEPS = 20;
/** On this evidence no center is over six times as good as another, unless it is as good as centers usually are. */
const MIN_PART = 0.025;
/** A part counts if it is this many of its sigmas from a half. */
const SIGNIFICANCE = 3;

/**
 * The first center's part in the variance of two centers' differences, from their own clocks; undefined where those
 * cannot tell. Both have the satellite's steps from epoch to epoch, and each adds its own errors. So the covariance of
 * their mean step with the difference of their steps is half the difference of their variances, and the smoothest
 * satellites show it best.
 */
export function roughnessPart(
  first: readonly GivenClock[],
  second: readonly GivenClock[],
  intervalSeconds: number,
  usualPart: number,
): number | undefined {
  const pairs = first.flatMap((a) =>
    second.filter((b) => b.satellite === a.satellite).map((b) => [a.values, b.values]),
  );
  const lag = Math.max(
    Math.ceil(MIN_LAG_SECONDS / intervalSeconds),
    Math.round(median(pairs.map((pair) => Math.max(...pair.map(stepOf))))),
  );
  const steps = pairs.map((pair) => pair.map((values) => differences(everyNth(values, lag))));
  const centered = (row: Float64Array): Float64Array => addConstant(row, -median(row));
  const means = steps.map(([a, b]) => centered(multiply(add(a.slice(), b), 0.5)));
  const gaps = steps.map(([a, b]) => centered(subtract(a, b)));
  removeTimeScale(means, gaps);

  let [products, squares] = [0, 0];
  for (const [s, mean] of means.entries()) {
    const [roughness, scatter] = [robustSigma(mean, 0), robustSigma(gaps[s], 0)];
    if (countPresent(mean) < MIN_STEPS || !(roughness > 0)) continue;
    for (let t = 0; t < mean.length; t++) {
      const gap = gaps[s][t];
      if (!(Math.abs(mean[t]) < OUTLIER_SIGMAS * roughness && Math.abs(gap) < OUTLIER_SIGMAS * scatter)) continue;
      products += (mean[t] * gap) / roughness ** 2;
      squares += (gap / roughness) ** 2;
    }
  }
  const lead = products / squares;
  if (!(Math.abs(lead) > SIGNIFICANCE / Math.sqrt(squares) && isOutstanding(0.5 + lead))) return undefined;
  const smaller = 0.5 - Math.abs(lead);
  const part =
    smaller > MIN_PART + SIGNIFICANCE / Math.sqrt(squares) ? smaller : Math.min(usualPart, Math.max(MIN_PART, smaller));
  return lead > 0 ? 1 - part : part;
}

/** Takes out, in place, what the smoother half of the satellites share at each step. Both get the same satellites. */
function removeTimeScale(means: readonly Float64Array[], gaps: readonly Float64Array[]): void {
  const sigmas = means.map((row) => robustSigma(row, 0));
  const usual = median(sigmas);
  const smooth = [...means.keys()].filter((s) => sigmas[s] <= usual);
  const length = means.at(0)?.length ?? 0;
  const middle = mediansAcross(
    smooth.map((s) => means[s]),
    length,
  );
  const [ofMeans, ofGaps, counts] = zeros(3, length);
  for (const s of smooth)
    for (let t = 0; t < length; t++) {
      if (!(Math.abs(means[s][t] - middle[t]) <= OUTLIER_SIGMAS * usual)) continue;
      ofMeans[t] += means[s][t];
      ofGaps[t] += gaps[s][t];
      counts[t]++;
    }
  divide(ofMeans, counts);
  divide(ofGaps, counts);
  for (const row of means) subtract(row, ofMeans);
  for (const row of gaps) subtract(row, ofGaps);
}
