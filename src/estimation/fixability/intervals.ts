/** The intervals over which a satellite is claimed to be fixable, and the risk of each. */

import { DAY_SECONDS } from '../../gnss/time.js';
import { sumBy } from '../../math/collections.js';
import { meanWithin, percentile } from '../../math/statistics.js';
import type { FloatCause } from '../../results/causes.js';
import { lengthOf, runsOf, type Span } from '../clocks/series.js';
import type { Adapted, Arc } from './adapt.js';
import { hourOf } from './difference.js';
import type { MeanClock } from './mean.js';
import {
  BRIEF_SECONDS,
  CHANCES_A_DAY,
  detectableCycles,
  exceedance,
  LIMIT_CYCLES,
  MIN_SIGMA_CYCLES,
  momentaryRisk,
  sigmaOf,
  SIGNIFICANCE,
  SLOT_SECONDS,
  type Part,
} from './model.js';
import type { Member } from './scales.js';
import type { GroupErrors } from './scales.js';

export interface ValidityInterval extends Span {
  /** The probability of an error beyond the limit somewhere in it. */
  risk: number;
  /** The smallest lasting step that a second center would have shown in nine tenths of it; infinite if none would. */
  detectableCycles: number;
  /** Whether a smaller one would leave the mean within the limit. */
  isReliable: boolean;
  part: number;
}

export interface Withheld extends Span {
  because: FloatCause;
}

/** What is known of a set of arcs that keeps one count of cycles. */
export type PartStatus = { risk: number; cause?: never } | { cause: FloatCause };

export interface IntervalOptions {
  intervalSeconds: number;
  risk: number;
  errors: GroupErrors;
  /** The range error, in cycles, that the combined orbit may have beyond what a clock takes up. */
  orbitErrorIn: (span: Span) => number;
  /** Why no arc gives the clock at an epoch. */
  causeAt: (t: number) => FloatCause;
  /** Each fixed arc's distance from whole cycles. */
  residualOf: (arc: Arc) => number;
}

interface Slot extends Span {
  part: number;
  risk: number;
  detectableCycles: number;
  /** Of the center with the most weight. */
  share: number;
  because?: FloatCause;
}

export function intervalsOf(
  mean: MeanClock,
  { arcs, doubts }: Adapted,
  statuses: ReadonlyMap<number, PartStatus>,
  options: IntervalOptions,
): { intervals: ValidityInterval[]; withheld: Withheld[] } {
  const { intervalSeconds, risk } = options;
  const slots = slotsOf(mean, arcs, options);
  const secondsOf = (some: readonly Span[]): number => intervalSeconds * sumBy(some, lengthOf);
  const intervals: ValidityInterval[] = [];
  for (const run of runsOf(slots.length, (k) => (slots[k].part < 0 ? undefined : slots[k].part))) {
    const same = slots.slice(run.first, run.last + 1).filter(({ part }) => part === run.label);
    const status = statuses.get(run.label) ?? { cause: 'untied' };
    const span = { first: same[0].first, last: same[same.length - 1].last };
    const fixedRisk = status.cause
      ? 1
      : status.risk + sumBy(doubts, (doubt) => (doubt.first < span.last && doubt.last > span.first ? doubt.risk : 0));

    // The worst slots go until a whole day like the rest would be within the risk.
    const kept = status.cause ? [] : same.toSorted((a, b) => a.risk - b.risk);
    let sum = sumBy(kept, (slot) => slot.risk * lengthOf(slot));
    for (
      let worst;
      (worst = kept.at(-1)) && fixedRisk + (CHANCES_A_DAY * sum) / sumBy(kept, lengthOf) > risk;
      kept.pop()
    )
      sum -= worst.risk * lengthOf(worst);
    const isBrief = secondsOf(kept) < Math.min(BRIEF_SECONDS, secondsOf(slots) / 2);
    for (const slot of same)
      slot.because = kept.includes(slot) ? (isBrief ? 'brief-arcs' : undefined) : (status.cause ?? slot.because);
    if (isBrief) continue;
    intervals.push({
      first: Math.min(...kept.map(({ first }) => first)),
      last: Math.max(...kept.map(({ last }) => last)),
      part: run.label,
      risk:
        fixedRisk + (CHANCES_A_DAY * intervalSeconds * sumBy(kept, (slot) => slot.risk * lengthOf(slot))) / DAY_SECONDS,
      detectableCycles: percentile(
        kept.map((slot) => slot.detectableCycles),
        0.9,
      ),
      isReliable:
        percentile(
          kept.map((slot) => slot.detectableCycles * slot.share),
          0.9,
        ) <= LIMIT_CYCLES,
    });
  }
  const withheld = runsOf(slots.length, (k) => slots[k].because ?? 'kept').flatMap(({ first, last, label }) =>
    label === 'kept' ? [] : { first: slots[first].first, last: slots[last].last, because: label },
  );
  return { intervals, withheld };
}

/** The epochs that have a clock, in slots of one part each, with the risk of the moment and what would be its cause. */
function slotsOf({ clock, parts, residuals }: MeanClock, arcs: readonly Arc[], options: IntervalOptions): Slot[] {
  const { intervalSeconds, errors } = options;
  const size = SLOT_SECONDS / intervalSeconds;
  const voters = arcs
    .filter(({ member }) => member.votes)
    .map((arc) => ({ arc, values: residuals.get(arc.member) ?? clock, offset: options.residualOf(arc) }));
  const labelAt = (t: number): number | undefined =>
    Number.isNaN(clock[t]) ? undefined : Math.floor(t / size) + (parts[t] + 1) * clock.length;
  return runsOf(clock.length, labelAt).map(({ first, last }): Slot => {
    const part = parts[first];
    if (part < 0)
      return { first, last, part, risk: 1, detectableCycles: Infinity, share: 1, because: options.causeAt(first) };
    const hour = hourOf(first, intervalSeconds);
    const present: (Part & { member: Member })[] = [];
    for (const { arc, values, offset } of voters) {
      if (arc.part !== part || arc.first > last || arc.last < first) continue;
      const { member } = arc;
      const residual = meanWithin(values, Math.max(first, arc.first), Math.min(last, arc.last)) + offset;
      if (Number.isNaN(residual)) continue;
      present.push({ member, residual, sigma: errors.riskFactor * member.sigmas[hour], weight: member.weights[hour] });
    }
    const ofClocks = momentaryRisk(present, (a, b) => errors.correlation(a.member, b.member));
    const ofOrbit = exceedance(options.orbitErrorIn({ first, last }), MIN_SIGMA_CYCLES);
    let best = Infinity,
      second = Infinity,
      heaviest = 0,
      total = 0;
    for (const { sigma, weight } of present) {
      second = Math.min(second, Math.max(best, sigma));
      best = Math.min(best, sigma);
      heaviest = Math.max(heaviest, weight);
      total += weight;
    }
    const isApart = ofClocks > 2 * exceedance(0, sigmaOf(present));
    const because = ofOrbit > ofClocks ? 'orbit' : isApart && best < LIMIT_CYCLES / SIGNIFICANCE ? 'dispute' : 'noisy';

    return {
      first,
      last,
      part,
      share: heaviest / total,
      risk: ofClocks + ofOrbit,
      detectableCycles: detectableCycles(Math.hypot(best, second) / Math.max(1, errors.riskFactor)),
      because,
    };
  });
}
