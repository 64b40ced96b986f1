/**
 * The model by which fixability is decided, with all of its numbers. docs/method.md has the equations.
 *
 *     a center's value = the clock + a constant per center and arc + colored error + perhaps a fault
 */

import { DAY_SECONDS } from '../../gnss/time.js';
import { normalDensity, normalTail } from '../../math/statistics.js';
import { sigmaOfMean } from '../adjustment/variance-components.js';

/** A claim is wrong if the error passes this. */
export const LIMIT_CYCLES = 0.25;
/** Centers' errors are Gauss-Markov with this correlation time, which gives their real spectrum's changes from 15 min to 6 h. */
export const CORRELATION_SECONDS = 3 * 3600;
/** The sigma of an error's changes over 5 min, in parts of its own. Real ones have up to 0.5; the rest is a margin for the slow part, which a day shows poorly. */
export const STEP_RATIO = 0.4;
/** The error of a good center, for one that nothing measures. */
export const USUAL_SIGMA_SECONDS = 10e-12;
/** No difference is tested as if it were better, since faults of a few times this size do no harm. */
export const MIN_SIGMA_CYCLES = 0.02;
/** The prior probability that a center has a fault in a satellite's day. */
export const FAULT_PRIOR = 0.01;
/** The prior probability that an independent source has the same fault as another, in size and time. */
export const COINCIDENCE = 1e-5;
/** Errors are averaged over slots of this length. */
export const SLOT_SECONDS = 900;
/** A level that lasts less than this is part of a fault, and an interval that does is of no use. */
export const BRIEF_SECONDS = 3600;
/** An estimate counts if it is so many of its sigmas from what was assumed. */
export const SIGNIFICANCE = 4;

/** No model is trusted further than this. */
export const MIN_RISK = 1e-9;

/** The log odds from which stations bear a center out as well as its own record does. */
export const CONFIRMED = -Math.log(FAULT_PRIOR);

/** The log odds against a fault that begins in a given slot. */
export const FAULT_PENALTY = Math.log(DAY_SECONDS / SLOT_SECONDS / FAULT_PRIOR);

/** The probability that a normal error with this mean and sigma passes the limit. */
export const exceedance = (bias: number, sigma: number): number =>
  normalTail((LIMIT_CYCLES - bias) / sigma) + normalTail((LIMIT_CYCLES + bias) / sigma);

/**
 * The log likelihood that a source agrees with a center, when it is so many sigmas away: Student's t with six degrees of
 * freedom, since clocks have heavy tails, over the floor of a coincidence.
 */
export const agreement = (sigmas: number): number => Math.log(COINCIDENCE + (1 + (sigmas * sigmas) / 6) ** -3.5);

export const probabilityOf = (logOdds: number): number => 1 / (1 + Math.exp(-logOdds));

/** The step that is found with a probability of 80 % in a difference with this sigma (Baarda 1968). */
export const detectableCycles = (sigma: number): number =>
  (Math.sqrt(2 * FAULT_PENALTY) + 0.84) * Math.max(MIN_SIGMA_CYCLES, sigma);

/** One center's part in a weighted mean. */
export interface Part {
  weight: number;
  /** Of its error, but for what all centers share. */
  sigma: number;
  /** Its distance from the published value. */
  residual: number;
}

/** The sigma of the centers' weighted mean. `correlation` is what two of them have beyond what all share. */
export const sigmaOf = <P extends Part>(parts: readonly P[], correlation?: (a: P, b: P) => number): number =>
  meanWithout(-1, parts, covariancesOf(parts, correlation)).sigma;

let covariances = new Float64Array();

/** Of the weighted errors, row by row. They hold until the next call. */
function covariancesOf<P extends Part>(parts: readonly P[], correlation?: (a: P, b: P) => number): Float64Array {
  const count = parts.length;
  if (covariances.length < count * count) covariances = new Float64Array(count * count);
  for (let i = 0; i < count; i++)
    for (let k = 0; k <= i; k++) {
      const a = parts[i];
      const b = parts[k];
      covariances[i * count + k] = covariances[k * count + i] =
        a.weight * a.sigma * b.weight * b.sigma * (i === k ? 1 : (correlation?.(a, b) ?? 0));
    }
  return covariances;
}

/** The weighted mean of all parts but the one at this index, its sigma, and the sum of their inverse variances. */
function meanWithout(
  index: number,
  parts: readonly Part[],
  covariances: Float64Array,
): { value: number; sigma: number; information: number } {
  let total = 0,
    residuals = 0,
    sigmas = 0,
    squares = 0,
    information = 0;
  for (let i = 0; i < parts.length; i++) {
    if (i === index) continue;
    const { weight, sigma, residual } = parts[i];
    total += weight;
    residuals += weight * residual;
    sigmas += weight * sigma;
    information += 1 / (sigma * sigma);
    for (let k = 0; k < parts.length; k++) if (k !== index) squares += covariances[i * parts.length + k];
  }
  return { value: residuals / total, sigma: sigmaOfMean(sigmas, squares) / total, information };
}

/** It keeps the odds finite. */
const LEAST_DENSITY = Math.sqrt(Number.MIN_VALUE);

/**
 * The probability that the published value is beyond the limit now. Either all centers are sound, or one has a fault that
 * was too small to be found; then the others' mean is the truth, up to its own error (solution separation).
 */
export function momentaryRisk<P extends Part>(
  parts: readonly P[],
  correlation?: (a: P, b: P) => number,
  prior = Math.exp(-FAULT_PENALTY),
): number {
  const covariances = covariancesOf(parts, correlation);
  const all = meanWithout(-1, parts, covariances);
  let risk = exceedance(all.value, all.sigma);
  if (parts.length < 2) return risk;
  let total = 1;
  for (let i = 0; i < parts.length; i++) {
    const { residual, sigma } = parts[i];
    const others = meanWithout(i, parts, covariances);
    const spread = Math.sqrt(sigma * sigma + 1 / others.information);
    // A fault is of any size within a cycle.
    const odds = prior / Math.max(LEAST_DENSITY, normalDensity(residual - others.value, spread));
    risk += odds * exceedance(others.value, others.sigma);
    total += odds;
  }
  return risk / total;
}

/** So many independent values has an error in a day, and so many chances to pass the limit. */
export const CHANCES_A_DAY = (2 * DAY_SECONDS) / CORRELATION_SECONDS;
