/** The centers' time scales: value = clock(satellite, epoch) + offset(center, epoch) + constant(center, satellite). */

import { getOrCreate, groupBy, sumBy } from '../../math/collections.js';
import {
  addConstant,
  countPresent,
  countsOf,
  differences,
  everyNth,
  fillGaps,
  missing,
  multiply,
  occupiedIndices,
  pick,
  presentIndices,
  sampleOf,
  subtract,
} from '../../math/series.js';
import {
  circularMedian,
  mean,
  median,
  medianOfPresent,
  mediansAcross,
  robustSigma,
  wrap,
} from '../../math/statistics.js';
import { withoutOffsets } from '../adjustment/pair-differences.js';
import type { GivenClock } from './series.js';

export interface AlignedClock extends Omit<GivenClock, 'values'> {
  /** In cycles, less the center's offset and the constant. */
  values: Float64Array;
  /** In cycles: its usual distance from the first center that has the satellite. */
  constant: number;
}

export interface Alignment {
  /** In the order in which they were given. */
  clocks: AlignedClock[];
  /** Each center's time scale less the first one's, in cycles. */
  offsets: Map<string, Float64Array>;
  /** By satellite, the values of the first center that has them. */
  reference: Map<string, Float64Array>;
  /** By center, the epochs that are lost since it shares no satellite with the others there. */
  unlinkedEpochs: Map<string, number>;
}

/** So many epochs tell a constant or a scatter well enough. */
const SAMPLES = 96;
const MIN_SATELLITES = 4;
/** Tukey's biweight keeps 95 % efficiency on Gaussian noise (Beaton and Tukey 1974). */
const BIWEIGHT_SIGMAS = 4.685;
const BIWEIGHT_FACTOR = BIWEIGHT_SIGMAS ** -2;
/** SP3 gives clocks to a picosecond. */
const MIN_SIGMA_CYCLES = 0.003;

/** Joins one center after another to those before it, the most agreeable first, by a robust mean over the satellites at each epoch. */
export function alignCenters(given: readonly GivenClock[], cycleSeconds: number): Alignment {
  const clocks = given.map(({ center, votes, satellite, breaks, values }): AlignedClock => {
    return { center, votes, satellite, breaks, values: multiply(values.slice(), 1 / cycleSeconds), constant: 0 };
  });
  const length = given[0].values.length;
  const alignment: Alignment = { clocks, offsets: new Map(), reference: new Map(), unlinkedEpochs: new Map() };
  const { reference } = alignment;
  const sharedOf = (center: readonly AlignedClock[]): AlignedClock[] =>
    center.filter(({ satellite, values }) =>
      reference.get(satellite)?.some((value, t) => !Number.isNaN(value + values[t])),
    );

  const pending = ranked([...groupBy(clocks, ({ center }) => center).values()]);
  while (pending.length > 0) {
    const next = pending.findIndex((center) => isVoter(center) && sharedOf(center).length > 0);
    const [center] = pending.splice(Math.max(0, next), 1);
    const shared = sharedOf(center);
    const offsets = offsetsOf(
      shared,
      shared.map(({ satellite }) => reference.get(satellite) ?? missing(length)),
      length,
    );
    const unlinked = fillOffsets(offsets, center, [...reference.values()]);
    for (const clock of center) {
      addConstant(subtract(clock.values, offsets), -clock.constant);
      if (clock.votes)
        fillGaps(
          getOrCreate(reference, clock.satellite, () => missing(length)),
          clock.values,
        );
    }
    alignment.offsets.set(center[0].center, offsets);
    alignment.unlinkedEpochs.set(center[0].center, unlinked);
  }
  return alignment;
}

const isVoter = (center: readonly AlignedClock[]): boolean => center.some(({ votes }) => votes);

/** Those that vote on most satellites first, then by how far they are from the others in triple differences: an order that owes nothing to their names. */
function ranked(centers: AlignedClock[][]): AlignedClock[][] {
  const stride = Math.ceil(centers[0][0].values.length / 25);
  const steps = centers.map(
    (center) => new Map(center.map(({ satellite, values }) => [satellite, differences(everyNth(values, stride))])),
  );
  const distance = (i: number, j: number): number => {
    const rows = [...steps[i]].flatMap(([satellite, row]) => {
      const other = steps[j].get(satellite);
      return other ? [subtract(row.slice(), other)] : [];
    });
    const triple = rows.slice(1).map((row, s) => subtract(rows[s], row).map(Math.abs));
    return mean(mediansAcross(triple, rows.at(0)?.length ?? 0));
  };
  const discord = centers.map((_, i) =>
    mean(Float64Array.from(centers, (other, j) => (i !== j && isVoter(other) ? distance(i, j) : NaN))),
  );
  const sizes = centers.map((center) => sumBy(center, ({ values }) => countPresent(values)));
  const counts = centers.map((center) => center.filter(({ votes }) => votes).length);
  const standing = counts.map((count) => Math.ceil((2 * count) / Math.max(...counts)));
  return [...centers.keys()]
    .sort((i, j) => standing[j] - standing[i] || discord[i] - discord[j] || sizes[j] - sizes[i])
    .map((i) => centers[i]);
}

/** One center's offset from the reference at each epoch at which they share a satellite. It sets the clocks' constants. */
function offsetsOf(clocks: readonly AlignedClock[], references: readonly Float64Array[], length: number): Float64Array {
  const offsets = missing(length);
  const all = clocks.map(({ values }, s) => subtract(values.slice(), references[s]));
  const rows = isVoter(clocks) ? all.filter((_, s) => clocks[s].votes) : all;
  const sessions = sessionsOf(rows, occupiedIndices(rows, length)).sort((a, b) => b.length - a.length);
  let main: readonly number[] | undefined;
  for (const epochs of sessions) {
    const sampled = Int32Array.from(sampleOf(epochs, SAMPLES));
    const levels = levelsOf(rows.map((row) => pick(row, sampled)));
    const { constants } = levels;
    // The longest session's constants are about zero, which then serves for a satellite that the centers never share. The others keep to its whole cycles.
    const apart = constants.map((constant, s) => constant - (main?.[s] ?? 0));
    const middle = median(apart) || 0;
    const common = main ? middle + (wrap(circularMedian(apart) - middle) || 0) : middle;
    main ??= constants.map((constant) => constant - common);
    setOffsets(offsets, epochs, rows, levels, common);
  }
  const sampled = Int32Array.from(sampleOf(presentIndices(offsets), SAMPLES));
  for (const [s, clock] of clocks.entries())
    clock.constant =
      median(subtract(pick(all[s], sampled), pick(offsets, sampled))) || median(subtract(all[s], offsets)) || 0;
  return offsets;
}

interface Levels {
  constants: number[];
  sigmas: Float64Array;
  good: Int32Array;
}

/** At each of the epochs, the rows' robust mean about their constants, from the median of the good ones. */
function setOffsets(
  offsets: Float64Array,
  epochs: Int32Array,
  rows: readonly Float64Array[],
  { constants, sigmas, good }: Levels,
  common: number,
): void {
  const column = new Float64Array(rows.length);
  const chosen = new Float64Array(good.length);
  const weights = sigmas.map((sigma) => sigma ** -2);
  for (let i = 0; i < epochs.length; i++) {
    const t = epochs[i];
    for (let s = 0; s < rows.length; s++) column[s] = rows[s][t] - constants[s];
    for (let k = 0; k < good.length; k++) chosen[k] = column[good[k]];
    offsets[t] = common + biweightMean(column, weights, medianOfPresent(chosen, good.length) || median(column));
  }
}

/** Each satellite's constant and scatter, about what the good ones share. Those may be a minority, as among BDS-2. */
function levelsOf(rows: readonly Float64Array[]): Levels {
  for (let good = Int32Array.from(rows.keys()); ;) {
    const chosen = Array.from(good, (s) => rows[s]);
    const start = withoutOffsets(chosen).constants;
    const offsets = mediansAcross(
      chosen.map((row, k) => addConstant(row.slice(), -start[k])),
      rows[0].length,
    );
    const leveled = rows.map((row) => subtract(row.slice(), offsets));
    const scatters = leveled.map((row) => robustSigma(row));
    const usual = Math.max(MIN_SIGMA_CYCLES, median(Array.from(good, (s) => scatters[s])));
    const better = good.filter((s) => scatters[s] <= 2 * usual);
    if (better.length === good.length || better.length < MIN_SATELLITES)
      return {
        good,
        constants: leveled.map((row) => median(row)),
        sigmas: Float64Array.from(scatters, (scatter) => Math.max(usual, scatter || 0)),
      };
    good = better;
  }
}

/** Cuts the epochs where most satellites jump against one another, as when a center starts anew with other ambiguities. */
function sessionsOf(rows: readonly Float64Array[], epochs: Int32Array): Int32Array[] {
  const steps = new Float64Array(Math.max(0, rows.length - 1));
  const stepsAt = (i: number): Float64Array => {
    const now = epochs[i];
    const before = epochs[i - 1];
    for (let s = 0; s < steps.length; s++)
      steps[s] = Math.abs(rows[s][now] - rows[s][before] - rows[s + 1][now] + rows[s + 1][before]);
    return steps;
  };
  const usual = median(
    Array.from({ length: SAMPLES }, (_, k) => median(stepsAt(1 + Math.floor((k * (epochs.length - 1)) / SAMPLES)))),
  );
  const limit = Math.max(0.25, BIWEIGHT_SIGMAS * usual);
  const leads = new Int16Array(epochs.length);
  for (let s = 0; s < steps.length; s++) voteOnJumps(leads, rows[s], rows[s + 1], epochs, limit);
  const starts = [0];
  for (let i = 1; i < leads.length; i++) if (leads[i] > 1) starts.push(i);
  return epochs.length > 0 ? starts.map((start, k) => epochs.subarray(start, starts[k + 1])) : [];
}

/** Adds one at each epoch at which two rows jump against one another, and takes one off where they do not. */
function voteOnJumps(leads: Int16Array, a: Float64Array, b: Float64Array, epochs: Int32Array, limit: number): void {
  for (let i = 1; i < epochs.length; i++) {
    const step = Math.abs(a[epochs[i]] - a[epochs[i - 1]] - b[epochs[i]] + b[epochs[i - 1]]);
    leads[i] += +(step > limit) - +(step <= limit);
  }
}

/** One step from `start`. The weights are the inverse variances. */
function biweightMean(values: Float64Array, weights: Float64Array, start: number): number {
  let sum = 0;
  let total = 0;
  for (let s = 0; s < values.length; s++) {
    const residual = values[s] - start;
    const closeness = 1 - residual * residual * weights[s] * BIWEIGHT_FACTOR;

    if (!(closeness > 0)) continue;
    const weight = closeness * closeness * weights[s];
    sum += weight * residual;
    total += weight;
  }
  return total > 0 ? start + sum / total : start;
}

/** Where no center before it has a clock, a voter sets the time scale. Returns at how many other epochs it has no offset. */
function fillOffsets(
  offsets: Float64Array,
  center: readonly AlignedClock[],
  references: readonly Float64Array[],
): number {
  const has = countsOf(
    center.map(({ values }) => values),
    offsets.length,
  );
  const taken = countsOf(references, offsets.length);
  const leads = isVoter(center);
  let last = offsets.find(Number.isFinite) ?? 0;
  let unlinked = 0;
  for (let t = 0; t < offsets.length; t++)
    if (!Number.isNaN(offsets[t])) last = offsets[t];
    else if (has[t] > 0 && taken[t] > 0) unlinked++;
    else if (has[t] > 0 && leads) offsets[t] = last;
  return unlinked;
}
