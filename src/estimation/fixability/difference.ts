/** Two centers' difference of one satellite, which is free of the clock: its roughness, its jumps, and its means by slot. */

import { groupBy, sumBy } from '../../math/collections.js';
import { addConstant, type Series } from '../../math/series.js';
import { meanWithin, median, robustSigma } from '../../math/statistics.js';
import { jumpLimit } from '../adjustment/jump-limit.js';
import type { Span } from '../clocks/series.js';
import { BRIEF_SECONDS, SIGNIFICANCE, SLOT_SECONDS } from './model.js';

/** A mean of the difference over a slot, or over the part of one that lies between jumps. */
export interface Sample extends Span {
  value: number;
  count: number;
  /** It counts the jumps before the sample. */
  run: number;
}

export interface Difference {
  /** By hour, the sigma of its changes over 5 min. */
  roughness: number[];
  /** Where it leaves and soon comes back, from the last sound epoch before to the first after. */
  excursions: Span[];
  samples: Sample[];
}

export const HOURS = 24;
export const hourOf = (t: number, intervalSeconds: number): number =>
  Math.min(HOURS - 1, Math.floor((t * intervalSeconds) / 3600));

/** Over shorter times a center may have smoothed or interpolated its clocks. */
export const STEP_SECONDS = 300;

/** The values of a series at the epochs at which it has one. */
export interface Compact {
  epochs: Int32Array;
  values: Float64Array;
}

let room: Compact = { epochs: new Int32Array(), values: new Float64Array() };

let steps = new Float64Array();

/** It holds until the next call. */
function compactDifference(a: Series, b: Series): Compact {
  if (room.epochs.length < a.length) room = { epochs: new Int32Array(a.length), values: new Float64Array(a.length) };
  const { epochs, values } = room;
  let count = 0;
  for (let t = 0; t < a.length; t++) {
    const value = a[t] - b[t];
    if (Number.isNaN(value)) continue;
    epochs[count] = t;
    values[count++] = value;
  }
  return { epochs: epochs.subarray(0, count), values: values.subarray(0, count) };
}

export function differenceOf(a: Series, b: Series, intervalSeconds: number, cycleSeconds: number): Difference {
  const series = compactDifference(a, b);
  const roughness = roughnessOf(series, intervalSeconds);
  const limits = roughness.map((sigma) => jumpLimit((sigma || 0) * cycleSeconds) / cycleSeconds);
  const { jumps, excursions } = findJumps(series, limits, intervalSeconds);
  for (const { first, last } of excursions) series.values.fill(NaN, first + 1, last);
  const epochAt = (i: number): number => series.epochs[i] ?? (i < 0 ? -1 : a.length);
  return {
    roughness,
    excursions: excursions.map(({ first, last }) => ({ first: epochAt(first), last: epochAt(last) })),
    samples: samplesOf(series, jumps, SLOT_SECONDS / intervalSeconds),
  };
}

/** The day's, and for an hour that of the two hours around either of its ends, where that is significantly larger. */
function roughnessOf({ epochs, values }: Compact, intervalSeconds: number): number[] {
  if (steps.length < epochs.length) steps = new Float64Array(epochs.length);
  let count = 0;
  const starts = [0];
  const lag = Math.ceil(STEP_SECONDS / intervalSeconds);
  for (let from = 0, i; from < epochs.length - 1; from = i) {
    // The first value that is a step later: without gaps, it is `lag` places on.
    i = Math.min(from + lag, epochs.length - 1);
    while (epochs[i - 1] - epochs[from] >= lag) i--;
    const seconds = (epochs[i] - epochs[from]) * intervalSeconds;
    if (seconds < STEP_SECONDS || seconds > SLOT_SECONDS) continue;
    while (starts.length <= hourOf(epochs[i], intervalSeconds)) starts.push(count);
    steps[count++] = values[i] - values[from];
  }
  while (starts.length <= HOURS) starts.push(count);
  const daily = robustSigma(steps.subarray(0, count));
  const around = starts.map((_, hour) => {
    const from = starts[Math.max(0, hour - 1)];
    const to = starts[Math.min(HOURS, hour + 1)];
    const limit = daily * scatterLimit(to - from);
    let squares = 0;
    for (let i = from; i < to; i++) squares += steps[i] * steps[i];
    const local = Math.sqrt(squares / (to - from)) > limit ? robustSigma(steps.subarray(from, to)) : 0;
    return local > limit ? local : daily;
  });
  return around.slice(1).map((sigma, hour) => Math.max(around[hour], sigma));
}

/** By how much a robust sigma of so many values may exceed the true one. Its own sigma is 1.17/√n (Huber 1981). */
export const scatterLimit = (count: number): number => 1 + (SIGNIFICANCE * 1.17) / Math.sqrt(count);

/**
 * The steps that are beyond the hour's limit, as places in the series. Steps that soon cancel are an excursion, which
 * is given by its sound neighbors; so is a single value at either end, or one that is half the limit from both neighbors.
 */
export function findJumps(
  { epochs, values }: Compact,
  limits: readonly number[],
  intervalSeconds: number,
  soonSeconds = BRIEF_SECONDS,
): { jumps: number[]; excursions: Span[] } {
  const [jumps, excursions]: [number[], Span[]] = [[], []];
  const limitAt = (i: number): number =>
    limits[hourOf(epochs[i], intervalSeconds)] *
    Math.sqrt(Math.max(1, ((epochs[i] - epochs[i - 1]) * intervalSeconds) / SLOT_SECONDS));
  const least = Math.min(...limits) / 2;
  for (let i = nextStep(values, 1, least); i < values.length; i = nextStep(values, i + 1, least)) {
    const limit = limitAt(i);
    let sum = values[i] - values[i - 1];
    const next = values[i + 1] - values[i];
    const isSpike =
      sum * next < 0 && Math.min(Math.abs(sum), Math.abs(next)) > limit / 2 && Math.abs(sum + next) <= limit;
    if (isSpike) excursions.push({ first: i - 1, last: ++i });
    if (isSpike || Math.abs(sum) <= limit) continue;
    let back = i;
    while (Math.abs(sum) > limit && (epochs[++back] - epochs[i]) * intervalSeconds < soonSeconds) {
      const step = values[back] - values[back - 1];
      if (Math.abs(step) > limit / 2) sum += step;
    }
    if (Math.abs(sum) <= limit) excursions.push({ first: i - 1, last: (i = back) });
    else if (i === 1) excursions.push({ first: -1, last: 1 });
    else if (i === values.length - 1) excursions.push({ first: i - 1, last: i + 1 });
    else jumps.push(i);
  }
  return { jumps, excursions };
}

function nextStep(values: Float64Array, from: number, limit: number): number {
  let i = from;
  while (i < values.length && Math.abs(values[i] - values[i - 1]) <= limit) i++;
  return i;
}

function samplesOf({ epochs, values }: Compact, jumps: readonly number[], slotEpochs: number): Sample[] {
  const samples: Sample[] = [];
  for (let i = 0, run = 0; i < epochs.length;) {
    if (i === jumps[run]) run++;
    const from = i;
    const end = (Math.floor(epochs[i] / slotEpochs) + 1) * slotEpochs;
    do i++;
    while (i < epochs.length && epochs[i] < end && i !== jumps[run]);
    const value = meanWithin(values, from, i - 1);
    if (!Number.isNaN(value)) samples.push({ first: epochs[from], last: epochs[i - 1], value, count: i - from, run });
  }
  return samples;
}

/** The samples less the median of their set. A brief set would seem too good. */
export function deviationsOf(sets: readonly (readonly Sample[])[]): Float64Array {
  const lasting = sets.filter(({ length }) => length * SLOT_SECONDS > BRIEF_SECONDS);
  const deviations = new Float64Array(sumBy(lasting, ({ length }) => length));
  let at = 0;
  for (const samples of lasting) {
    const values = deviations.subarray(at, (at += samples.length));
    for (let i = 0; i < samples.length; i++) values[i] = samples[i].value;
    addConstant(values, -median(values));
  }
  return deviations;
}

/** The samples from one jump to the next. */
export const runsIn = ({ samples }: Difference): Sample[][] =>
  samples.length > 0 && samples[0].run === samples.at(-1)?.run
    ? [samples]
    : [...groupBy(samples, ({ run }) => run).values()];

export const levelOf = (samples: readonly Sample[]): number => sumBy(samples, ({ value }) => value) / samples.length;
