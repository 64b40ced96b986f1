/** One satellite's combined clock: the weighted mean of its arcs, each less its constant. A center that enters, leaves or jumps cannot move it. */

import { DAY_SECONDS } from '../../gnss/time.js';
import { groupBy } from '../../math/collections.js';
import { interpolateLinearly } from '../../math/interpolation.js';
import { addConstant, addWeighted, divide, subtract, type Series } from '../../math/series.js';
import { median } from '../../math/statistics.js';
import { zeros } from '../../math/symmetric.js';
import { bridgeAbsences } from '../adjustment/bridge-absences.js';
import { lengthOf, type Span } from '../clocks/series.js';
import { adapt, type Adapted, type AdaptOptions, type Arc } from './adapt.js';
import { hourOf, HOURS } from './difference.js';
import { sigmaOf } from './model.js';
import type { Member } from './scales.js';
import type { SolvedClocks, SolvedSatellite } from './solve.js';

export interface MeanClock {
  /** In cycles. Where every center has lost its epochs to a drift, it is their plain mean, which serves a float user. */
  clock: Float64Array;
  /** At each epoch, the number of the set of arcs that gives the clock; −1 where none does. */
  parts: Int16Array;
  /** Each member's values less the clock and its arcs' constants. */
  residuals: Map<Member, Float64Array>;
}

export type CombinedClock = Adapted & MeanClock & { satellite: string };

export function combineSeries(solved: SolvedSatellite, options: AdaptOptions): CombinedClock {
  const adapted = adapt(solved, options);
  return { satellite: solved.satellite, ...adapted, ...meanClock(adapted, options.intervalSeconds) };
}

/** It sets the arcs' constants and parts. */
function meanClock({ kept, arcs, faults }: Adapted, intervalSeconds: number): MeanClock {
  const members = [...kept.keys()];
  const length = members[0].values.length;
  const [sums, totals] = zeros(2, length);
  const parts = new Int16Array(length).fill(-1);
  const valuesOf = ({ member }: Arc): Series => kept.get(member) ?? member.values;

  // Each arc is tied to those before it where they overlap, the best tied first.
  const pending = arcs.filter(({ member }) => member.votes).sort((a, b) => lengthOf(b) - lengthOf(a));
  let part = -1;
  while (pending.length > 0) {
    // They are sorted by length, so none can do better than the first if that overlaps whole.
    const best = overlapOf(pending[0], parts, part);
    const overlaps = best === lengthOf(pending[0]) ? [best] : pending.map((arc) => overlapOf(arc, parts, part));
    const [arc] = pending.splice(overlaps.indexOf(Math.max(...overlaps)), 1);
    arc.constant = distanceOf(arc, valuesOf(arc), sums, totals);
    if (Number.isNaN(arc.constant)) [arc.constant, part] = [0, part + 1];
    arc.part = part;
    addArc(arc, valuesOf(arc), intervalSeconds, sums, totals, parts);
  }
  const clock = divide(sums, totals);

  const drifts = faults.filter(({ kind, dropped }) => kind === 'drift' && dropped.length > 1);
  if (arcs.length > members.length || drifts.length > 0) join(clock, parts, arcs, members, drifts, intervalSeconds);
  const ones = totals.fill(1);
  const residuals = new Map(
    members.map((member) => [member, subtract((kept.get(member) ?? member.values).slice(), clock)]),
  );
  for (const arc of arcs) {
    if (!arc.member.votes) [arc.constant, arc.part] = [distanceOf(arc, valuesOf(arc), clock, ones), parts[arc.first]];
    addConstant(residuals.get(arc.member)?.subarray(arc.first, arc.last + 1) ?? ones, -arc.constant);
  }
  bridgeAbsences(
    clock,
    Array.from(residuals, ([member, values]) => ({
      residuals: values,
      weight: median(member.weights),
      breaks: arcs.filter((arc) => arc.member === member && arc.cause !== 'start').map(({ first }) => first),
    })),
    intervalSeconds,
  );
  return { clock, parts, residuals };
}

function overlapOf({ first, last }: Span, parts: Int16Array, part: number): number {
  let count = 0;
  for (let t = first; t <= last && part >= 0; t++) if (parts[t] === part) count++;
  return count;
}

function distanceOf({ first, last }: Span, values: Series, sums: Series, totals: Series): number {
  let sum = 0;
  let count = 0;
  for (let t = first; t <= last; t++) {
    const distance = values[t] - sums[t] / totals[t];
    if (Number.isNaN(distance)) continue;
    sum += distance;
    count++;
  }
  return sum / count;
}

function addArc(
  arc: Arc,
  values: Series,
  intervalSeconds: number,
  sums: Float64Array,
  totals: Float64Array,
  parts: Int16Array,
): void {
  const {
    constant,
    part,
    member: { weights },
  } = arc;
  for (let t = arc.first; t <= arc.last; t++) {
    if (Number.isNaN(values[t])) continue;
    const weight = weights[hourOf(t, intervalSeconds)];
    sums[t] += weight * (values[t] - constant);
    totals[t] += weight;
    parts[t] = part;
  }
}

/** Puts each part on the level that the centers' clocks have there, and fills what lies between them. */
function join(
  clock: Float64Array,
  parts: Int16Array,
  arcs: readonly Arc[],
  members: readonly Member[],
  drifts: readonly Span[],
  intervalSeconds: number,
): void {
  const [sums, totals] = zeros(2, clock.length);
  for (const { values, weights } of members) addWeighted(values, median(weights), sums, totals);
  const plain = divide(sums, totals);
  for (const [part, same] of groupBy(arcs, (arc) => arc.part)) {
    const shift = part < 0 ? 0 : median(plain.map((value, t) => (parts[t] === part ? value - clock[t] : NaN)));
    for (let t = 0; t < clock.length; t++) if (parts[t] === part) clock[t] += shift;
    for (const arc of same) arc.constant -= shift;
  }
  const epochs = clock.map((_, t) => t * intervalSeconds);
  const apart = interpolateLinearly(epochs, subtract(clock.slice(), plain), epochs, DAY_SECONDS);
  for (const { first, last } of drifts)
    for (let t = first + 1; t < last; t++) if (parts[t] < 0) clock[t] = plain[t] + (apart[t] || 0);
}

/** The sigma of the combined clock at each epoch, in cycles, from the centers that have a value there. */
export function combinedSigmas(
  { clock, residuals }: MeanClock,
  { errors, intervalSeconds }: SolvedClocks,
): Float64Array {
  const voters = [...residuals].filter(([{ votes }]) => votes);
  const known = new Map<number, number>();
  const sigmaAt = (t: number): number => {
    const hour = hourOf(t, intervalSeconds);
    const present = voters.filter(([, values]) => !Number.isNaN(values[t]));
    const parts = (present.length > 0 ? present : voters).map(([member]) => ({
      member,
      residual: 0,
      sigma: member.sigmas[hour],
      weight: member.weights[hour],
    }));
    return sigmaOf(parts, (a, b) => errors.correlation(a.member, b.member));
  };
  // A number for each set of centers and hour, and then in its place the sigma.
  const sigmas = new Float64Array(clock.length);
  for (const [, values] of voters) markGaps(sigmas, values);
  for (let t = 0, keyBefore = -1, sigma = NaN; t < clock.length; t++) {
    const key = sigmas[t] * HOURS + hourOf(t, intervalSeconds);
    if (key !== keyBefore) known.set(key, (sigma = known.get(key) ?? sigmaAt(t)));
    keyBefore = key;
    sigmas[t] = Number.isNaN(clock[t]) ? NaN : sigma;
  }
  return sigmas;
}

/** Appends a binary digit to each key: one where the series has no value. */
function markGaps(keys: Float64Array, values: Series): void {
  for (let t = 0; t < keys.length; t++) keys[t] = 2 * keys[t] + +Number.isNaN(values[t]);
}
