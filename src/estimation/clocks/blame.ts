import { median, robustSigma } from '../../math/statistics.js';
import { PICOSECOND, type CenterSeries, type ClockSeries } from './network.js';

/** How many steps to either side show the satellite clock's own rate and roughness. */
const NEIGHBORS = { rate: 6, roughness: 40 };
/** A center is blamed when that is this much likelier than blaming the other. Clocks' steps have heavy tails. */
const MIN_LOG_LIKELIHOOD_RATIO = Math.log(1e5);
const MIN_SIGMA = 5 * PICOSECOND;

export interface Contender {
  member: ClockSeries;
  center: CenterSeries;
}

/**
 * Of two centers that suddenly disagree about a satellite, the first less the second by `seconds`, the one whose own
 * clock has that step; undefined where the satellite's clock is too rough to tell. It reads the values, and so must run
 * before they are made residuals.
 */
export function blame<T extends Contender>(first: T, second: T, t: number, seconds: number): T | undefined {
  if (first.member.step > second.member.step) return blame(second, first, t, -seconds);
  const [dense, lag] = [first.member.step, second.member.step];
  // Dense samples can show a jump, but they cannot clear their center, which may have slid there.
  for (let at = t; dense < lag && at > t - lag; at -= dense) if (hasStep(first, at, dense, seconds)) return first;
  const [inFirst, inSecond] = [hasStep(first, t, lag, seconds), hasStep(second, t, lag, -seconds)];
  if (inFirst === true && inSecond === false) return first;
  return inFirst === false && inSecond === true ? second : undefined;
}

/** Whether the clock steps by that much, or not at all, in the `lag` epochs up to `t`; undefined if neither is clear. */
function hasStep({ member, center }: Contender, t: number, lag: number, seconds: number): boolean | undefined {
  const stepsOf = ({ residuals }: ClockSeries, reach: number): number[] => {
    const steps: number[] = [];
    for (let at = t - reach * lag; at <= t + reach * lag; at += lag)
      if (at >= lag && at < residuals.length) steps.push(residuals[at] - residuals[at - lag]);
    return steps;
  };
  const surpriseOf = (own: ClockSeries): number =>
    own.residuals[t] - own.residuals[t - lag] - median(stepsOf(own, NEIGHBORS.rate));
  if (!(Math.abs(seconds) > MIN_SIGMA)) return undefined;
  const sigma = Math.max(
    MIN_SIGMA,
    ...[2 * NEIGHBORS.rate, NEIGHBORS.roughness].map((reach) => robustSigma(stepsOf(member, reach))),
  );
  if (!(seconds ** 2 / sigma ** 2 > MIN_LOG_LIKELIHOOD_RATIO)) return undefined;
  // What all of the center's satellites do together is its time scale.
  const step = surpriseOf(member) - median(center.members.map(surpriseOf));
  const evidence = (step ** 2 - (step - seconds) ** 2) / (2 * sigma ** 2);
  const misfit = Math.min(Math.abs(step), Math.abs(step - seconds));
  return Math.abs(evidence) > MIN_LOG_LIKELIHOOD_RATIO && misfit < Math.abs(seconds) / 3 ? evidence > 0 : undefined;
}
