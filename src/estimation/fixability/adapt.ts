/** Adaptation: a center that may have a fault loses those epochs, and begins a new arc after them. The arcs then give the clock. */

import { sumBy } from '../../math/collections.js';
import { anyPresent, type Series } from '../../math/series.js';
import { median } from '../../math/statistics.js';
import type { ArcCause, LogOdds } from '../../results/summary.js';
import type { Span } from '../clocks/series.js';
import { sumOf, type Fault } from './identify.js';
import { exceedance, FAULT_PRIOR, MIN_SIGMA_CYCLES, probabilityOf, SIGNIFICANCE, SLOT_SECONDS } from './model.js';
import type { Member } from './scales.js';
import type { SolvedSatellite } from './solve.js';

export interface Arc extends Span {
  member: Member;
  cause: ArcCause;
  /** In cycles, from the combined clock to the member's values. */
  constant: number;
  /** Arcs that overlap keep one count of cycles. Such a set has a number. */
  part: number;
}

export interface DecidedFault extends Fault {
  /** That it is the first member's. */
  probability: number;
  /** The members that lose its epochs. */
  dropped: Member[];
}

export interface Adapted {
  faults: DecidedFault[];
  /** The values that are left. */
  kept: Map<Member, Float64Array>;
  arcs: Arc[];
  /** The faults that a member may have had all the same, with the probability that they have put the clock beyond the limit. */
  doubts: (Span & { risk: number })[];
}

export interface AdaptOptions {
  intervalSeconds: number;
  risk: number;
  /** What else is known of a fault. Each source in turn is asked only if those before it leave the fault undecided. */
  sources: readonly ((fault: Fault) => LogOdds)[];
}

/** The probability that a fault of this size, with the member's own error, is beyond the limit. */
export const harmOf = (cycles: number, { sigmas }: Member): number =>
  exceedance(cycles, Math.SQRT2 * Math.max(MIN_SIGMA_CYCLES, Math.min(...sigmas)));

export function adapt(
  { members, faults: found, loneExcursions }: SolvedSatellite,
  { intervalSeconds, risk, sources }: AdaptOptions,
): Adapted {
  const budget = risk / 2;
  const faults = found.map((fault): DecidedFault => {
    const logOdds = { ...fault.logOdds };
    const harm = Math.max(...fault.members.map((member) => harmOf(fault.cycles, member)));
    for (const source of sources)
      if (harm * probabilityOf(-Math.abs(sumOf(logOdds))) > budget) Object.assign(logOdds, source(fault));
    return { ...fault, logOdds, probability: probabilityOf(sumOf(logOdds)), dropped: [] };
  });

  // Where one center is plainly the faulty one, it is dropped. Else both are, or the fault is borne, the smallest first and as far as the budget goes.
  const doubts: Adapted['doubts'] = [];
  const borne = new Map<string, number>();
  for (const fault of faults.toSorted((a, b) => a.cycles - b.cycles)) {
    const { first, last, probability } = fault;
    const [suspect, other] = probability > 0.5 ? fault.members : fault.members.toReversed();
    const chance = Math.min(probability, 1 - probability);
    const isPlain = chance <= Math.max(FAULT_PRIOR, budget);
    const pair = fault.members.map(({ center }) => center).join();
    const share = 1 / (1 + median(other.weights) / median(suspect.weights));
    const cycles = fault.cycles + (borne.get(pair) ?? 0);
    const doubt = isPlain
      ? chance * harmOf(fault.cycles, other)
      : Math.max(harmOf(cycles * share, suspect), harmOf(cycles * (1 - share), other));
    const isBorne = sumBy(doubts, (earlier) => earlier.risk) + doubt <= budget;
    fault.dropped = !isBorne ? [suspect, other] : isPlain ? [suspect] : [];
    if (isBorne) doubts.push({ first, last, risk: doubt });
    if (fault.dropped.length === 0 && fault.kind !== 'excursion') borne.set(pair, cycles);
  }

  const kept = new Map<Member, Float64Array>();
  const arcs = members.flatMap((member) => {
    const theirs = faults.filter(({ dropped }) => dropped.includes(member));
    const lone = loneExcursions.get(member) ?? [];
    const values = theirs.length + lone.length > 0 ? member.values.slice() : member.values;
    for (const { first, last } of theirs) values.fill(NaN, first + 1, last);
    for (const t of lone) values[t] = NaN;
    kept.set(member, values);
    const cuts = theirs
      .filter(({ shift }) => Math.abs(shift) > SIGNIFICANCE * Math.min(...member.sigmas))
      .map(({ first, last, kind }) => ({
        at: last,
        cause: causeOf(kind, member.values.subarray(first + 1, last), intervalSeconds),
      }));
    return arcsOf(member, values, [...member.breaks.map((at) => ({ at, cause: 'flag' as const })), ...cuts]);
  });
  return { faults, kept, arcs, doubts };
}

const causeOf = (kind: Fault['kind'], within: Float64Array, intervalSeconds: number): ArcCause =>
  within.length * intervalSeconds > SLOT_SECONDS && !anyPresent(within) ? 'gap' : kind === 'drift' ? 'drift' : 'jump';

function arcsOf(member: Member, values: Series, cuts: readonly { at: number; cause: ArcCause }[]): Arc[] {
  const starts = [{ at: 0, cause: 'start' as const }, ...cuts.toSorted((a, b) => a.at - b.at)];
  const arcs: Arc[] = [];
  let cause: ArcCause | undefined;
  starts.forEach((start, k) => {
    cause ??= arcs.length === 0 ? 'start' : start.cause;
    let [first, last] = [start.at, (starts[k + 1]?.at ?? values.length) - 1];
    while (first <= last && Number.isNaN(values[first])) first++;
    while (first <= last && Number.isNaN(values[last])) last--;
    if (first > last || first < 0) return;
    arcs.push({ member, first, last, cause, constant: NaN, part: -1 });
    cause = undefined;
  });
  return arcs;
}
