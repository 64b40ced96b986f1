/** Batch least squares for one station. Each epoch's clocks, and its position if that moves, are eliminated at once. */
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import type { Group } from '../gnss/satellites.js';
import { groupBy, sumBy } from '../math/collections.js';
import { huberWeight } from '../math/statistics.js';
import { vectorFrom, type Vector } from '../math/vector.js';
import type { Sample } from './model.js';

export interface PhaseArc {
  group: Group;
  samples: Sample[];
}

export interface Adjustment {
  /** The arcs' ambiguities in meters come first. */
  values: number[];
  covariance: number[][];
  /** Given such values: north, east and up of the position at each epoch, and every phase's residual. */
  evaluate: (values: readonly number[]) => { offsets: Vector[]; residuals: Map<Sample, number> };
}

/** Of the ionosphere-free combination, at the zenith. */
const SIGMA_METERS = { phase: 0.006, code: 0.9 };
/** The spacing of each troposphere parameter, how far it may be from zero, and how far from its neighbor. */
const WET = { seconds: 1800, sigma: 0.5, step: 0.005 };
const GRADIENT = { seconds: 14_400, sigma: 0.003, step: 0.001 };
/** Keeps an epoch with too few satellites from being singular. */
const LOOSE = 1e-12;
const MIN_SATELLITES = 5;

export const phaseSigma = ({ sight }: Sample): number => SIGMA_METERS.phase * Math.sqrt(0.5 + 0.5 / sight[2] ** 2);

type Term = [index: number, factor: number];

const inverse = (matrix: Matrix): Matrix =>
  new CholeskyDecomposition(Matrix.add(matrix, matrix.transpose()).div(2)).solve(Matrix.eye(matrix.rows));

/** `residuals` of an earlier pass give the phases Huber's weights. */
export function adjust(
  arcs: readonly PhaseArc[],
  epochs: Float64Array,
  kinematic: boolean,
  residuals?: ReadonlyMap<Sample, number>,
): Adjustment {
  let count = arcs.length + 3;
  const [wet, north, east] = [WET, GRADIENT, GRADIENT].map((model) => {
    const first = count;
    count += Math.floor(epochs[epochs.length - 1] / model.seconds) + 2;
    return { ...model, first, end: count };
  });
  const [normal, right] = [Matrix.eye(count).mul(LOOSE), new Float64Array(count)];
  const add = (i: number, j: number, value: number): void => void normal.set(i, j, normal.get(i, j) + value);
  for (const { first, end, sigma, step } of [wet, north, east])
    for (let i = first; i < end; i++) {
      add(i, i, sigma ** -2);
      for (const [j, k] of i > first
        ? [
            [i, i],
            [i - 1, i - 1],
            [i, i - 1],
            [i - 1, i],
          ]
        : [])
        add(j, k, (j === k ? 1 : -1) / step ** 2);
    }

  const entries = arcs.flatMap(({ group, samples }, arc) => samples.map((sample) => ({ arc, group, sample })));
  const blocks = Array.from(
    groupBy(entries, ({ sample }) => sample.t),
    ([t, own]) => {
      // An epoch's own unknowns come first among its columns: a clock for each group, and perhaps the position.
      const groups = [...new Set(own.map(({ group }) => group))];
      const local = groups.length + (kinematic ? 3 : 0);
      const between = ({ first, seconds }: typeof wet, factor: number): Term[] => {
        const place = epochs[t] / seconds;
        return [
          [first + Math.floor(place), factor * (1 - (place % 1))],
          [first + Math.floor(place) + 1, factor * (place % 1)],
        ];
      };
      const rows = own.flatMap(({ arc, group, sample }) => {
        const { sight, wetFactor, codeMeters, phaseMeters } = sample;
        // Chen and Herring (1997).
        const tilt = 1 / (sight[2] ** 2 + 0.0032 * Math.sqrt(1 - sight[2] ** 2));
        const terms: Term[] = [
          [-1 - groups.indexOf(group), 1],
          ...sight.map((part, axis): Term => [kinematic ? -1 - groups.length - axis : arcs.length + axis, -part]),
          ...between(wet, wetFactor),
          ...between(north, tilt * sight[0]),
          ...between(east, tilt * sight[1]),
        ];
        const sigma = phaseSigma(sample);
        return [
          { terms, value: codeMeters, weight: (SIGMA_METERS.phase / SIGMA_METERS.code / sigma) ** 2 },
          {
            terms: [...terms, [arc, 1] as Term],
            value: phaseMeters,
            weight: huberWeight(residuals?.get(sample) ?? 0, sigma) / sigma ** 2,
            sample,
          },
        ];
      });
      const globals = [
        ...new Set(rows.flatMap(({ terms }) => terms.map(([index]) => index)).filter((index) => index >= 0)),
      ];
      const size = local + globals.length;
      const columnOf = (index: number): number => (index < 0 ? -1 - index : local + globals.indexOf(index));
      const system = Array.from({ length: size }, () => new Float64Array(size + 1));
      // The receiver's clock may be a millisecond, which is taken out so that the sums keep their digits.
      const clock = rows[0].value;
      const placed = rows.map((row) => ({
        ...row,
        value: row.value - clock,
        terms: row.terms.map(([index, factor]): Term => [columnOf(index), factor]),
      }));
      for (const { terms, value, weight } of placed)
        for (const [i, a] of terms) {
          for (const term of terms) system[i][term[0]] += weight * a * term[1];
          system[i][size] += weight * a * value;
        }
      for (let k = 0; k < local; k++) {
        system[k][k] += LOOSE;
        for (let i = k + 1; i < size; i++)
          for (let j = size; j >= k; j--) system[i][j] -= (system[i][k] / system[k][k]) * system[k][j];
      }
      globals.forEach((index, i) => {
        globals.forEach((other, j) => {
          add(index, other, system[local + i][local + j]);
        });
        right[index] += system[local + i][size];
      });
      return {
        globals,
        placed,
        pivots: system.slice(0, local),
        isSolid: own.length - groups.length >= MIN_SATELLITES - 1,
      };
    },
  );

  const covariance = inverse(normal);
  const evaluate: Adjustment['evaluate'] = (values) => {
    const result: ReturnType<Adjustment['evaluate']> = {
      offsets: kinematic ? [] : [vectorFrom((axis) => values[arcs.length + axis])],
      residuals: new Map(),
    };
    for (const { globals, placed, pivots, isSolid } of blocks) {
      const all = [...pivots.map(() => 0), ...globals.map((index) => values[index])];
      for (let k = pivots.length - 1; k >= 0; k--)
        all[k] = (pivots[k][all.length] - sumBy(all.keys(), (j) => pivots[k][j] * all[j])) / pivots[k][k];
      if (kinematic && isSolid) result.offsets.push(vectorFrom((axis) => all[pivots.length - 3 + axis]));
      for (const { sample, terms, value } of placed)
        if (sample) result.residuals.set(sample, value - sumBy(terms, ([j, factor]) => factor * all[j]));
    }
    return result;
  };
  return {
    values: covariance.mmul(Matrix.columnVector(right)).to1DArray(),
    covariance: covariance.to2DArray(),
    evaluate,
  };
}
