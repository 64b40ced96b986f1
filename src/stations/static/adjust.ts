/** Batch least squares for one station, on the ionosphere-free combination. Each epoch's clocks, and its position if that moves, are eliminated at once. */
import type { Satellite } from '../../gnss/satellites.js';
import { DAY_SECONDS } from '../../gnss/time.js';
import { getOrCreate } from '../../math/collections.js';
import { choleskyFactor, invertFactored, solveFactored, zeros, type Rows } from '../../math/symmetric.js';
import { vectorFrom, type Vector } from '../../math/vector.js';
import { DESIGN_WIDTH, EpochEquations, type InView, LOOSE, type SampledArc } from './epoch-equations.js';

/** Of the phases, in meters: by satellite, and then by the ephemeris's epoch. NaN where there is none. */
export type Residuals = ReadonlyMap<Satellite, Float64Array>;

/** The arcs' ambiguities in meters come first among its values. */
export interface Adjustment {
  values: Float64Array;
  /** Of the ambiguities, with all values. It costs more than all the rest, and is needed only for fixing. */
  covariance: () => Rows;
  /** Given such values: north, east and up of the position at each epoch, and every phase's residual. */
  evaluate: (values: Float64Array) => { offsets: Vector[]; residuals: Residuals };
  /** The same without the residuals, which costs nothing if the station stands still. */
  offsetsOf: (values: Float64Array) => Vector[];
  /** The same arcs again, with Huber's weights from these residuals. */
  reweighted: (residuals: Residuals) => Adjustment;
}

/** The spacing of each troposphere parameter, how far it may be from zero, and how far from its neighbor. */
const WET = { seconds: 1800, sigma: 0.5, step: 0.005 };
const GRADIENT = { seconds: 14_400, sigma: 0.003, step: 0.001 };

/** No residual yet, for each of the arcs' satellites. */
export function emptyResiduals(arcs: readonly SampledArc[]): Residuals {
  const satellites = [...new Set(arcs.map(({ source }) => source.satellite))];
  const rows = zeros(satellites.length, 1 + Math.max(0, ...arcs.map(lastEpochOf)));
  return new Map(satellites.map((satellite, i) => [satellite, rows[i].fill(NaN)]));
}

const NONE = new Float64Array(0);

/** The residuals of an arc's satellite. */
export const residualsOf = (residuals: Residuals | undefined, { source }: SampledArc): Float64Array =>
  residuals?.get(source.satellite) ?? NONE;

const lastEpochOf = ({ samples }: SampledArc): number => samples[samples.length - 1].t;

/** A troposphere parameter's unknowns, which are `spacing` epochs apart. */
type Delay = typeof WET & { first: number; end: number; spacing: number };

/** All of an adjustment that does not depend on the weights. */
interface Problem {
  arcs: readonly SampledArc[];
  kinematic: boolean;
  delays: readonly Delay[];
  /** Each unknown's row in the normal equations. */
  rowOf: readonly number[];
  epochs: readonly EpochEquations[];
}

/** `earlier` residuals give the phases Huber's weights. */
export function adjust(
  arcs: readonly SampledArc[],
  intervalSeconds: number,
  kinematic: boolean,
  earlier?: Residuals,
): Adjustment {
  // Each unknown's last epoch: the ambiguities, the position, and the troposphere's parameters.
  const ends = [...arcs.map(lastEpochOf), Infinity, Infinity, Infinity];
  const delays = [WET, GRADIENT, GRADIENT].map((model): Delay => {
    const first = ends.length;
    const spacing = model.seconds / intervalSeconds;
    for (let i = 1; i <= DAY_SECONDS / model.seconds + 2; i++) ends.push(i * spacing);
    return { ...model, spacing, first, end: ends.length };
  });
  // In the order in which they end, each is tied only to those of its own hours, and the factor stays narrow.
  const rowOf = ends.map(() => 0);
  [...ends.keys()].sort((a, b) => ends[a] - ends[b] || 0).forEach((unknown, row) => (rowOf[unknown] = row));

  const views = [...byEpoch(arcs)];
  const designs = zeros(views.length, DESIGN_WIDTH * Math.max(0, ...views.map(([, { samples }]) => samples.length)));
  const epochs = views.map(([t, inView], i) => {
    const places = delays.map(({ first, spacing }) => first + t / spacing);
    return new EpochEquations(arcs, inView, places, kinematic, designs[i]);
  });
  return solve({ arcs, kinematic, delays, rowOf, epochs }, earlier);
}

function byEpoch(arcs: readonly SampledArc[]): Map<number, InView> {
  const epochs = new Map<number, InView>();
  const none = (): InView => ({ samples: [], arcIndices: [] });
  arcs.forEach(({ samples }, arc) => {
    for (const sample of samples) {
      const inView = getOrCreate(epochs, sample.t, none);
      inView.samples.push(sample);
      inView.arcIndices.push(arc);
    }
  });
  return epochs;
}

function solve(problem: Problem, earlier?: Residuals): Adjustment {
  const { arcs, kinematic, delays, rowOf, epochs } = problem;
  const size = rowOf.length;
  const [normal, right] = [zeros(size), new Float64Array(size)];
  normal.forEach((row, i) => (row[i] = LOOSE));
  for (const { first, end, sigma, step } of delays)
    for (let i = first; i < end; i++) {
      normal[rowOf[i]][rowOf[i]] += sigma ** -2 + (Number(i > first) + Number(i < end - 1)) / step ** 2;
      if (i > first) normal[rowOf[i]][rowOf[i - 1]] -= step ** -2;
    }
  const weighing = arcs.map((arc) => residualsOf(earlier, arc));
  const pivots = zeros(epochs.length, Math.max(0, ...epochs.map(({ pivotsLength }) => pivotsLength)));
  for (const [i, epoch] of epochs.entries()) epoch.addTo(normal, right, rowOf, weighing, pivots[i]);
  const factor = choleskyFactor(normal, normal);

  const byUnknown = (byRow: Float64Array, into: Float64Array): Float64Array => {
    for (let i = 0; i < size; i++) into[i] = byRow[rowOf[i]];
    return into;
  };
  const offsetsOf = (values: Float64Array): Vector[] =>
    kinematic ? evaluate(values).offsets : [vectorFrom((axis) => values[arcs.length + axis])];
  const evaluate: Adjustment['evaluate'] = (values) => {
    const residuals = emptyResiduals(arcs);
    const byArc = arcs.map((arc) => residualsOf(residuals, arc));
    const moving = epochs.map((epoch, i) => epoch.evaluate(pivots[i], values, byArc));
    return { offsets: kinematic ? moving.filter((offset) => offset !== undefined) : offsetsOf(values), residuals };
  };
  return {
    values: byUnknown(solveFactored(factor, right), new Float64Array(size)),
    covariance() {
      const inverse = invertFactored(factor);
      return zeros(arcs.length, size).map((row, i) => byUnknown(inverse[rowOf[i]], row));
    },
    evaluate,
    offsetsOf,
    reweighted: (residuals) => solve(problem, residuals),
  };
}
