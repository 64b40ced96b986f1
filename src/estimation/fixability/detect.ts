/** Detection: where two centers' difference is not one constant and colored error. */

import { DAY_SECONDS } from '../../gnss/time.js';
import { maxBy } from '../../math/collections.js';
import { zeros } from '../../math/symmetric.js';
import { lengthOf, type Span } from '../clocks/series.js';
import { type Difference, hourOf, levelOf, runsIn, type Sample, STEP_SECONDS } from './difference.js';
import { BRIEF_SECONDS, CORRELATION_SECONDS, FAULT_PENALTY, MIN_SIGMA_CYCLES } from './model.js';

/** Something happened to one of two centers, between the last sound epoch `first` and the next one `last`. Either may lie outside the day. */
export interface Break extends Span {
  kind: 'excursion' | 'step' | 'drift';
  /** The cycles by which the difference has changed afterward; NaN if the day has only one side of it. */
  shift: number;
}

export interface Detection {
  breaks: Break[];
  /** The samples of each time in which the difference is constant. */
  levels: Sample[][];
}

/** `sigmas` are the difference's, by hour. */
export function detectBreaks(
  difference: Difference,
  sigmas: readonly number[],
  intervalSeconds: number,
  epochCount: number,
): Detection {
  const { samples, excursions } = difference;
  const constant = runsIn(difference).flatMap((run) =>
    constantPieces(run, sigmas, difference.roughness, intervalSeconds),
  );
  const secondsOf = (piece: readonly Sample[]): number =>
    (piece[piece.length - 1].last - piece[0].first + 1) * intervalSeconds;
  const longest = maxBy(constant, secondsOf);
  const levels = constant.filter((piece) => piece === longest || secondsOf(piece) >= BRIEF_SECONDS);

  const breaks = excursions.map((span): Break => ({ ...span, kind: 'excursion', shift: 0 }));
  for (let k = 0; k <= levels.length && samples.length > 0; k++) {
    const [before, after] = [levels[k - 1], levels[k]] as (Sample[] | undefined)[];
    let from = before ? samples.indexOf(before[before.length - 1]) : -1;
    let to = after ? samples.indexOf(after[0]) : samples.length;
    const kind = to - from > 1 ? 'drift' : 'step';
    if (kind === 'step' && !(before && after)) continue;
    // A step that was too small for a jump lies somewhere in these two samples.
    if (kind === 'step' && samples[from].run === samples[to].run) [from, to] = [from - 1, to + 1];
    const shift = before && after ? levelOf(after) - levelOf(before) : NaN;
    breaks.push({ kind, shift, first: samples[from]?.last ?? -1, last: samples[to]?.first ?? epochCount });
  }
  return { breaks, levels };
}

/**
 * Cuts samples into pieces that are constant or drift, by the greatest posterior probability, and returns the constant ones. All
 * cuts are tried, by dynamic programming over the whitened sums (Jackson et al. 2005).
 */
function constantPieces(
  samples: Sample[],
  hourly: readonly number[],
  roughness: readonly number[],
  intervalSeconds: number,
): Sample[][] {
  if (isFlat(samples, hourly, intervalSeconds)) return [samples];
  const count = samples.length;
  const hours = samples.map(({ first }) => hourOf(first, intervalSeconds));
  const values = Float64Array.from(samples, ({ value }) => value - samples[0].value);
  const sigmas = Float64Array.from(hours, (hour) => Math.max(MIN_SIGMA_CYCLES, hourly[hour]));
  const days = Float64Array.from(samples, ({ first, last }) => ((first + last) * intervalSeconds) / 2 / DAY_SECONDS);
  const white = samples.map(
    (sample, i) =>
      (roughness[hours[i]] || 0) ** 2 /
      2 /
      Math.min(sample.count, Math.ceil((lengthOf(sample) * intervalSeconds) / STEP_SECONDS)),
  );
  const memory = days.map((day, i) => Math.exp(((days[i - 1] - day) * DAY_SECONDS) / CORRELATION_SECONDS));
  const innovations = sigmas.map((sigma, i) => Math.sqrt(sigma ** 2 * (1 - memory[i] ** 2) + white[i] + white[i - 1]));

  // For the first so many samples, the least cost if they end constant or in a drift, and where that piece begins.
  const best = [0, 1].map(() => ({
    costs: new Float64Array(count + 1).fill(Infinity),
    starts: new Int32Array(count + 1),
  }));
  const [level, drift] = best;
  drift.costs[0] = 0;
  const costs = zeros(2, count);
  for (let start = 0; start < count; start++) {
    pieceCosts(start, { values, days, sigmas, memory, innovations }, costs[0], costs[1]);
    // The end of a drift is no further fault.
    const entries = [
      Math.min(level.costs[start] + FAULT_PENALTY, drift.costs[start]),
      Math.min(level.costs[start], drift.costs[start]) + FAULT_PENALTY,
    ];
    best.forEach((kind, k) => {
      for (let i = start; i < count; i++)
        if (entries[k] + costs[k][i] < kind.costs[i + 1])
          [kind.costs[i + 1], kind.starts[i + 1]] = [entries[k] + costs[k][i], start];
    });
  }

  const pieces: Sample[][] = [];
  for (let end = count, penalty = 0; end > 0;) {
    const isLevel = level.costs[end] + penalty <= drift.costs[end];
    const start = (isLevel ? level : drift).starts[end];
    if (isLevel) pieces.unshift(samples.slice(start, end));
    [end, penalty] = [start, isLevel ? FAULT_PENALTY : 0];
  }
  return pieces;
}

/** Whether the samples' range is too small to pay for any cut, as it mostly is. */
function isFlat(samples: readonly Sample[], hourly: readonly number[], intervalSeconds: number): boolean {
  let low = Infinity,
    high = -Infinity,
    sigma = Infinity;
  for (const { first, value } of samples) {
    low = Math.min(low, value);
    high = Math.max(high, value);
    sigma = Math.min(sigma, hourly[hourOf(first, intervalSeconds)]);
  }
  return high - low <= Math.sqrt(2 * FAULT_PENALTY) * Math.max(MIN_SIGMA_CYCLES, sigma);
}

type Whitening = Record<'values' | 'days' | 'sigmas' | 'memory' | 'innovations', Float64Array>;

/** The negative log likelihood of a piece from `start` to each later sample, with a free constant, and with a free rate too. */
function pieceCosts(
  start: number,
  { values, days, sigmas, memory, innovations }: Whitening,
  constant: Float64Array,
  drifting: Float64Array,
): void {
  // The normal equations. Their priors are a sigma of one cycle, and of ten cycles a day.
  let [cc, cr, rr, cy, ry, yy, scale] = [1, 0, 0.01, 0, 0, 0, 0];
  for (let i = start; i < values.length; i++) {
    const kept = i === start ? 0 : memory[i];
    const sigma = i === start ? sigmas[i] : innovations[i];
    const before = Math.max(start, i - 1);
    const c = (1 - kept) / sigma;
    const r = (days[i] - days[start] - kept * (days[before] - days[start])) / sigma;
    const y = (values[i] - values[start] - kept * (values[before] - values[start])) / sigma;
    cc += c * c;
    cr += c * r;
    rr += r * r;
    cy += c * y;
    ry += r * y;
    yy += y * y;
    scale += Math.log(sigma);
    const rest = rr - (cr * cr) / cc;
    constant[i] = scale + (yy - (cy * cy) / cc + Math.log(cc)) / 2;
    drifting[i] = constant[i] + (Math.log(rest / 0.01) - (ry - (cr * cy) / cc) ** 2 / rest) / 2;
  }
}
