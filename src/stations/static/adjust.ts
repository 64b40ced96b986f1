/** Batch least squares for one station, on the ionosphere-free combination. Each epoch's clocks, and its position if that moves, are eliminated at once. */
import { DAY_SECONDS } from '../../gnss/time.js';
import { groupBy } from '../../math/collections.js';
import { huberWeight } from '../../math/statistics.js';
import {
  addScaled,
  choleskyFactor,
  inner,
  invertFactored,
  solveFactored,
  zeros,
  type Rows,
} from '../../math/symmetric.js';
import { vectorFrom, type Vector } from '../../math/vector.js';
import type { Sample, Source } from '../model/samples.js';
import { gradientFactor } from '../model/troposphere.js';

export interface SampledArc {
  source: Source;
  samples: Sample[];
}

/** The arcs' ambiguities in meters come first among its values. */
export interface Adjustment {
  values: Float64Array;
  /** It costs more than all the rest, and is needed only for fixing. */
  covariance: () => Rows;
  /** Given such values: north, east and up of the position at each epoch, and every phase's residual. */
  evaluate: (values: Float64Array) => { offsets: Vector[]; residuals: Map<Sample, number> };
}

/** At the zenith. */
const SIGMA_METERS = { phase: 0.006, code: 0.9 };
/** The spacing of each troposphere parameter, how far it may be from zero, and how far from its neighbor. */
const WET = { seconds: 1800, sigma: 0.5, step: 0.005 };
const GRADIENT = { seconds: 14_400, sigma: 0.003, step: 0.001 };
/** Keeps an epoch with too few satellites from being singular. */
const LOOSE = 1e-12;
const MIN_SATELLITES = 5;

/** How much noisier an observation is than at the zenith. */
export const elevationFactor = ({ sight }: Sample): number => Math.sqrt(0.5 + 0.5 / sight[2] ** 2);
export const phaseSigma = (sample: Sample): number => SIGMA_METERS.phase * elevationFactor(sample);

export const ionosphereFree = ({ bands: [a, b] }: Source, [first, second]: readonly number[]): number =>
  (a.hz ** 2 * first - b.hz ** 2 * second) / (a.hz ** 2 - b.hz ** 2);

interface Entry {
  arc: number;
  source: Source;
  sample: Sample;
}

/** One epoch. Its columns are its own unknowns, then the shared ones in `globals`, then observed less computed. */
interface Block {
  globals: number[];
  /** The rows of its own unknowns, once they are eliminated. */
  pivots: Rows;
  phases: { sample: Sample; row: Float64Array }[];
  isSolid: boolean;
}

/** `residuals` of an earlier pass give the phases Huber's weights. */
export function adjust(
  arcs: readonly SampledArc[],
  intervalSeconds: number,
  kinematic: boolean,
  residuals?: ReadonlyMap<Sample, number>,
): Adjustment {
  let count = arcs.length + 3;
  const delays = [WET, GRADIENT, GRADIENT].map((model) => {
    const first = count;
    count += DAY_SECONDS / model.seconds + 2;
    return { ...model, first, end: count };
  });
  const [normal, right] = [zeros(count), new Float64Array(count)];
  normal.forEach((row, i) => (row[i] = LOOSE));
  for (const { first, end, sigma, step } of delays)
    for (let i = first; i < end; i++) {
      normal[i][i] += sigma ** -2 + (Number(i > first) + Number(i < end - 1)) / step ** 2;
      if (i > first) normal[i][i - 1] -= step ** -2;
    }

  const entries = arcs.flatMap(({ source, samples }, arc) => samples.map((sample) => ({ arc, source, sample })));
  const blocks = Array.from(
    groupBy(entries, ({ sample }) => sample.t),
    ([t, inView]): Block => {
      const places = delays.map(({ first, seconds }) => first + (t * intervalSeconds) / seconds);
      const globals = [
        ...(kinematic ? [] : [0, 1, 2].map((axis) => arcs.length + axis)),
        ...places.flatMap((place) => [Math.floor(place), Math.floor(place) + 1]),
        ...inView.map(({ arc }) => arc),
      ];
      const { system, local, phases } = epochSystem(inView, places, kinematic, residuals);
      globals.forEach((index, i) => {
        const row = system[local + i];
        for (let j = 0; j < globals.length; j++) normal[index][globals[j]] += row[local + j];
        right[index] += row[row.length - 1];
      });
      return {
        globals,
        phases,
        pivots: system.slice(0, local),
        isSolid: inView.length - local + 3 >= MIN_SATELLITES - 1,
      };
    },
  );

  const factor = choleskyFactor(normal);
  const evaluate: Adjustment['evaluate'] = (values) => {
    const offsets = kinematic ? [] : [vectorFrom((axis) => values[arcs.length + axis])];
    const misfits = new Map<Sample, number>();
    for (const { globals, phases, pivots, isSolid } of blocks) {
      const all = new Float64Array(pivots.length + globals.length + 1);
      globals.forEach((index, i) => (all[pivots.length + i] = values[index]));
      all[all.length - 1] = -1;
      for (let k = pivots.length - 1; k >= 0; k--) all[k] = -inner(pivots[k], all) / pivots[k][k];
      if (kinematic && isSolid) offsets.push(vectorFrom((axis) => all[pivots.length - 3 + axis]));
      for (const { sample, row } of phases) misfits.set(sample, -inner(row, all));
    }
    return { offsets, residuals: misfits };
  };
  return { values: solveFactored(factor, right), covariance: () => invertFactored(factor), evaluate };
}

/** An epoch's normal equations, with a clock for each group, and perhaps the position, eliminated from the other rows. */
function epochSystem(
  entries: readonly Entry[],
  places: readonly number[],
  kinematic: boolean,
  residuals?: ReadonlyMap<Sample, number>,
): { system: Rows; local: number; phases: Block['phases'] } {
  const groups = [...new Set(entries.map(({ source }) => source.group))];
  const [position, delay, ambiguities] = [0, 3, 9].map((column) => groups.length + column);
  const size = ambiguities + entries.length;
  const system = zeros(size, size + 1);
  const take = (row: Float64Array, weight: number): void => {
    for (let i = 0; i < size; i++) if (row[i] !== 0) addScaled(system[i], row, weight * row[i]);
  };
  // The receiver's clock may be a millisecond, which is taken out so that the sums keep their digits.
  const clock = entries[0].sample.codes[0];
  const phases = entries.map(({ source, sample }, i) => {
    const { sight, wetFactor } = sample;
    const row = new Float64Array(size + 1);
    const tilt = gradientFactor(sight[2]);
    row[groups.indexOf(source.group)] = 1;
    for (let k = 0; k < 3; k++) {
      const factor = k === 0 ? wetFactor : tilt * sight[k - 1];
      row[position + k] = -sight[k];
      row[delay + 2 * k] = factor * (1 - (places[k] % 1));
      row[delay + 2 * k + 1] = factor * (places[k] % 1);
    }
    row[size] = ionosphereFree(source, sample.codes) - clock;
    take(row, (SIGMA_METERS.code * elevationFactor(sample)) ** -2);
    row[ambiguities + i] = 1;
    row[size] = ionosphereFree(source, sample.phases) - clock;
    take(row, huberWeight(residuals?.get(sample) ?? 0, phaseSigma(sample)));
    return { sample, row };
  });
  const local = groups.length + (kinematic ? 3 : 0);
  for (let k = 0; k < local; k++) {
    system[k][k] += LOOSE;
    for (let i = k + 1; i < size; i++) addScaled(system[i], system[k], -system[i][k] / system[k][k]);
  }
  return { system, local, phases };
}
