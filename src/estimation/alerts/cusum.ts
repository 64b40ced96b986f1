/**
 * A one-sided CUSUM (Page 1954) of daily values, made robust. The model: while all is well, the values scatter by σ about
 * a level. Both are estimated, by median and MAD, from the earlier days on which the sum was at rest, so that a slow rise
 * cannot drag its own reference along. Then S = max(0, S + value − level − k), and the alarm lasts from S ≥ h until S = 0.
 */
import { median, robustSigma } from '../../math/statistics.js';

/** k and h in σ. That k is over the textbook's 0.5 since successive days are correlated, and σ is only estimated. */
const ALLOWANCE_SIGMAS = 1;
const LIMIT_SIGMAS = 5;
/** The sum stops here, so that an alarm ends a few days after its cause. */
const CEILING_SIGMAS = 7;
/** An alarm lapses when the series has had no value for so many days. */
const STALE_DAYS = 7;
/** The present level is the median of so many values. */
const PRESENT_DAYS = 3;

export interface RiseModel {
  referenceDays: number;
  /** A few days can agree by chance. */
  leastSigma: number;
  /** The least k: a smaller rise is not worth telling, however sure. */
  leastAllowance: number;
  /** The most that one day adds to the sum. */
  clipSigmas: number;
}

export interface Rise {
  /** The index at which the sum left zero. */
  first: number;
  before: number;
  now: number;
}

/**
 * The rise that lasts at the end, if any, and each value less the level of its time. NaN is a day without a value.
 * What `excused` gives for a day does not count toward a rise.
 */
export function detectRise(
  values: readonly number[],
  model: RiseModel,
  excused: readonly number[] = [],
): { rise?: Rise; deviations: number[] } {
  const reference: number[] = [];
  let excursion: number[] = [];
  let [sum, first, last, level, sigma, isAlarmed] = [0, 0, 0, NaN, NaN, false];
  const deviations = values.map((value, t) => {
    if (!Number.isFinite(value)) return NaN;
    last = t;
    if (reference.length < model.referenceDays) {
      reference.push(value);
      return NaN;
    }
    if (sum === 0) {
      first = t;
      level = median(reference);
      // The factor allows for the error of both estimates while the reference is short.
      sigma = Math.max(model.leastSigma, robustSigma(reference, level) * (1 + 3 / reference.length));
    }
    const excess = value - level - (excused[t] || 0) - Math.max(model.leastAllowance, ALLOWANCE_SIGMAS * sigma);
    const step = Math.max(-model.clipSigmas, Math.min(model.clipSigmas, excess / sigma));
    sum = Math.max(0, Math.min(CEILING_SIGMAS, sum + step));
    isAlarmed ||= sum >= LIMIT_SIGMAS;
    excursion.push(value);
    if (sum === 0) {
      if (!isAlarmed) reference.push(...excursion);
      [excursion, isAlarmed] = [[], false];
    }
    return value - level;
  });
  const now = median(excursion.slice(-PRESENT_DAYS));
  const isOpen = isAlarmed && last >= values.length - STALE_DAYS && now > level + model.leastAllowance;
  return { deviations, rise: isOpen ? { first, before: level, now } : undefined };
}
