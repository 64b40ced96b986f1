/** Identification: which of two centers has the fault that their difference shows. Every source adds its log odds against the first. */

import { remembering, sumBy } from '../../math/collections.js';
import {
  add,
  differences,
  multiply,
  pick,
  presentIndices,
  sampleOf,
  type Series,
  subtract,
  withoutOutliers,
} from '../../math/series.js';
import { mean, median, robustSigma } from '../../math/statistics.js';
import { samplingSeconds } from '../../products/timeline.js';
import type { LogOdds } from '../../results/summary.js';
import type { Span } from '../clocks/series.js';
import type { Break } from './detect.js';
import { hourOf, STEP_SECONDS } from './difference.js';
import {
  agreement,
  BRIEF_SECONDS,
  COINCIDENCE,
  CORRELATION_SECONDS,
  LIMIT_CYCLES,
  SIGNIFICANCE,
  SLOT_SECONDS,
  STEP_RATIO,
} from './model.js';
import type { GroupErrors, Member, Pair } from './scales.js';

export interface Fault extends Break {
  members: readonly [Member, Member];
  /** The range of their difference over the break. */
  cycles: number;
  logOdds: LogOdds;
}

export const sumOf = (terms: LogOdds): number => sumBy(Object.values(terms), (term) => term);

export interface Context {
  members: readonly Member[];
  errors: GroupErrors;
  intervalSeconds: number;
  /** What all of the group's clocks do together, beyond their rates. */
  timeScale: () => Series;
  /** Whether the satellite may be in a yaw maneuver for which no center's attitude is known. */
  isManeuvering: (span: Span) => boolean;
}

export function identify(breaks: readonly Break[], pair: Pair, context: Context): Fault[] {
  if (breaks.length === 0) return [];
  const bySatelliteClock = satelliteClockOf(pair.members[0].values, pair.members[1].values, context);
  return breaks.map((found) => faultOf(found, pair, bySatelliteClock, context));
}

function faultOf(found: Break, pair: Pair, bySatelliteClock: (span: Span) => number, context: Context): Fault {
  const { members } = pair;
  const [a, b] = members;
  const { span, cycles } = extremesOf(a.values, b.values, found);
  if (!a.votes || !b.votes) return { ...found, members, cycles, logOdds: { centers: a.votes ? -Infinity : Infinity } };

  const hasFlag = ({ breaks }: Member): number => Number(breaks.some((t) => t > found.first && t <= found.last));
  // Centers share their attitude models, so no majority can tell which way a satellite turned.
  const others = isInTurn(a.values, b.values, found, context)
    ? []
    : context.members.filter((member) => member.votes && member !== a && member !== b);
  const logOdds = {
    centers: sumBy(others, (other) => byThirdCenter(other, pair, span, context)),
    'satellite-clock': bySatelliteClock(span),
    flag: (hasFlag(b) - hasFlag(a)) * Math.log(COINCIDENCE),
  };
  return { ...found, members, cycles, logOdds };
}

/** Whether the centers part by half a cycle within an hour of a yaw maneuver. */
function isInTurn(a: Series, b: Series, { first, last }: Span, { intervalSeconds, isManeuvering }: Context): boolean {
  const [slot, hour] = [SLOT_SECONDS, BRIEF_SECONDS].map((seconds) => Math.ceil(seconds / intervalSeconds));
  for (let t = first; t < last; t += slot) {
    const within = { first: t, last: Math.min(last, t + hour) };
    if (isManeuvering(within) && extremesOf(a, b, within).cycles > 2 * LIMIT_CYCLES) return true;
  }
  return false;
}

/** The two epochs of a break between which the difference changes most. */
function extremesOf(a: Series, b: Series, { first, last }: Span): { span: Span; cycles: number } {
  let [low, high, lowAt, highAt] = [Infinity, -Infinity, 0, 0];
  for (let t = Math.max(0, first); t <= last && t < a.length; t++) {
    const value = a[t] - b[t];
    if (value < low) [low, lowAt] = [value, t];
    if (value > high) [high, highAt] = [value, t];
  }
  return { span: { first: Math.min(lowAt, highAt), last: Math.max(lowAt, highAt) }, cycles: high - low };
}

/** A third center stays with the sound one. After a long gap of its own it may have any count of cycles, and says nothing. */
function byThirdCenter(third: Member, pair: Pair, span: Span, { errors, intervalSeconds }: Context): number {
  const [a, b] = pair.members;
  const reach = (2 * SLOT_SECONDS) / intervalSeconds;
  const isShared = (t: number): boolean => !Number.isNaN(a.values[t] + b.values[t] + third.values[t]);
  const nearest = (from: number, way: number): number => {
    for (let k = 0; k <= reach; k++) if (isShared(from + way * k)) return from + way * k;
    for (let k = 1; k <= reach; k++) if (isShared(from - way * k)) return from - way * k;
    return NaN;
  };
  const [first, last] = [nearest(span.first, -1), nearest(span.last, 1)];
  if (
    !(first < last) ||
    differences(Float64Array.from(presentIndices(third.values.subarray(first, last + 1)))).some((gap) => gap > reach)
  )
    return 0;

  const varianceAt = (t: number): number => {
    const hour = hourOf(t, intervalSeconds);
    return third.sigmas[hour] ** 2 + Math.min(a.sigmas[hour], b.sigmas[hour]) ** 2;
  };
  const usual = errors.usual(pair);
  const change =
    (usual.roughness / usual.sigma || STEP_RATIO) ** 2 +
    2 * (1 - Math.exp(((first - last) * intervalSeconds) / CORRELATION_SECONDS));
  const sigma = Math.sqrt((Math.min(2, change) * (varianceAt(first) + varianceAt(last))) / 2);
  // A step in which it leaves both is its own.
  const epochs = presentIndices(third.values.subarray(first, last + 1))
    .map((t) => first + t)
    .filter(isShared);
  const [stepsA, stepsB] = [a, b].map(({ values }) =>
    differences(subtract(pick(values, epochs), pick(third.values, epochs))),
  );
  const isOwn = (k: number): boolean =>
    Math.min(Math.abs(stepsA[k]), Math.abs(stepsB[k])) > LIMIT_CYCLES + Math.abs(stepsA[k] - stepsB[k]);
  const [fromA, fromB] = [stepsA, stepsB].map((steps) =>
    agreement(sumBy(steps.keys(), (k) => (isOwn(k) ? 0 : steps[k])) / sigma),
  );
  return (fromB - fromA) * (1 - errors.correlation(third, fromB > fromA ? b : a));
}

/**
 * The sound center's clock goes on at the rate that it has on either side. How well a clock does that is measured over the rest
 * of the day, and is no better than a random walk of its steps. A day cannot show it for more than the correlation time.
 */
function satelliteClockOf(a: Series, b: Series, { timeScale, intervalSeconds }: Context): (span: Span) => number {
  const scale = timeScale();
  const middle = multiply(add(a.slice(), b), 0.5);
  const shared = presentIndices(middle);
  subtract(middle, scale);
  const [sampling, starts] = [samplingSeconds(shared), sampleOf(shared, 96)];
  const change = (from: number, to: number): number =>
    from >= 0 && to < middle.length ? middle[to] - middle[from] : NaN;
  const rateAround = (from: number, to: number, spacing: number): number => {
    const flank = Math.round(CORRELATION_SECONDS / 2 / intervalSeconds / spacing);
    const steps = new Float64Array(2 * flank);
    for (let k = 0; k < flank; k++) {
      steps[k] = change(from - (k + 1) * spacing, from - k * spacing);
      steps[flank + k] = change(to + k * spacing, to + (k + 1) * spacing);
    }
    const usual = median(steps);
    return mean(withoutOutliers(steps, usual, SIGNIFICANCE * robustSigma(steps, usual))) / spacing;
  };
  // A center with outliers has hundreds of breaks, most of one length.
  const surprises = remembering((spacing: number) =>
    remembering((epochs: number) =>
      starts.map((t) => change(t, t + epochs) - epochs * rateAround(t, t + epochs, spacing)),
    ),
  );

  return ({ first, last }) => {
    const length = last - first;
    if (!(length > 0 && length * intervalSeconds <= CORRELATION_SECONDS)) return 0;
    const spacing = Math.max(sampling, Math.min(length, Math.ceil(STEP_SECONDS / intervalSeconds)));
    const sigmaOver = (epochs: number): number =>
      robustSigma(
        surprises(spacing)(epochs).filter((_, i) => starts[i] + epochs <= first || starts[i] >= last),
        0,
      );
    const sigma = Math.max(sigmaOver(length), sigmaOver(spacing) * Math.sqrt(length / spacing));
    const expected = length * rateAround(first, last, spacing) + scale[last] - scale[first];
    const [ofA, ofB] = [a, b].map((values) => agreement((values[last] - values[first] - expected) / sigma));
    return ofB - ofA || 0;
  };
}
