import { median, robustSigma } from '../../math/statistics.js';
import { PICOSECOND, type CenterSeries, type ClockSeries } from './network.js';

/** How many second differences to either side show the satellite clock's own roughness. */
const NEIGHBORS = 12;
/** One center is blamed when that is a thousand times likelier than blaming the other. */
const MIN_LOG_LIKELIHOOD_RATIO = Math.log(1000);
const MIN_SIGMA = 5 * PICOSECOND;

export interface Contender {
  member: ClockSeries;
  center: CenterSeries;
}

/**
 * Of two centers that suddenly disagree about a satellite, the one whose own clock has the kink; undefined where the
 * satellite's clock is too rough to tell. It reads the values, and so must run before they are made residuals.
 */
export function blame<T extends Contender>(first: T, second: T, t: number): T | undefined {
  const lag = Math.max(first.member.step, second.member.step);
  const [a, b] = [first, second].map((contender) => kink(contender, t, lag));
  const around = [first, second].flatMap((contender) =>
    Array.from({ length: 2 * NEIGHBORS + 1 }, (_, i) => kink(contender, t + (i - NEIGHBORS) * lag, lag)),
  );
  const sigma = Math.max(MIN_SIGMA, robustSigma(around));
  const evidence = (a * a - b * b) / (2 * sigma * sigma);
  if (evidence > MIN_LOG_LIKELIHOOD_RATIO) return first;
  return evidence < -MIN_LOG_LIKELIHOOD_RATIO ? second : undefined;
}

/** The second difference that ends at an epoch, less that of the center's time scale. */
function kink({ member, center }: Contender, t: number, lag: number): number {
  if (t < 2 * lag || t >= member.residuals.length) return NaN;
  const secondDifference = ({ residuals: y }: ClockSeries): number => y[t] - 2 * y[t - lag] + y[t - 2 * lag];
  return secondDifference(member) - median(center.members.map(secondDifference));
}
