import { countPresent, missing, sumBy } from '../collections.js';
import { positionsFrom, type Positions } from '../products/orbit.js';
import { matchEpochs, pick, presentIndices } from '../products/timeline.js';
import { keplerOrbit, turnWithEarth } from './kepler.js';
import { vectorFrom, type Vector } from './vector.js';

/** More nodes would fit eccentric orbits better, but amplify the millimeter rounding next to the ends. */
const NODES = 8;
/** One missing position of a 15 min orbit is bridged; a longer gap stays a gap. */
const MAX_SPACING_SECONDS = 1800;

/**
 * An orbit at other epochs. The polynomial runs through what is left of the inertial positions after a Keplerian
 * orbit is taken out, which is so smooth that it holds next to the ends, in gaps and for eccentric orbits. Nothing is
 * extrapolated, and nothing is interpolated across a maneuver.
 */
export function interpolateOrbit(
  epochs: Float64Array,
  positions: Positions,
  targets: Float64Array,
  maneuvers: readonly number[] = [],
): Positions {
  const indices = matchEpochs(epochs, targets);
  const result = positionsFrom((axis) => pick(positions[axis], indices));
  if (countPresent(result[0]) === targets.length) return result;
  const present = presentIndices(positions[0]);
  const times = Array.from(present, (index) => epochs[index]);
  const at = (node: number): Vector => vectorFrom((axis) => positions[axis][present[node]]);
  const joined = (node: number): boolean =>
    times[node + 1] - times[node] <= MAX_SPACING_SECONDS &&
    !maneuvers.some((m) => m > times[node] && m <= times[node + 1]);

  let node = 0;
  let window: { first: number; orbit: (seconds: number) => Vector } | undefined;
  targets.forEach((seconds, target) => {
    while (times[node + 1] <= seconds) node++;
    if (!(times[node] < seconds && joined(node))) return;
    let [first, last] = [node, node + 1];
    for (let grown = true; grown && last - first + 1 < NODES;) {
      const [left, right] = [joined(first - 1), joined(last)];
      if (left && (!right || node - first <= last - node - 1)) first--;
      else if (right) last++;
      else grown = false;
    }
    if (last - first + 1 < NODES) return;
    const nodes = Array.from({ length: NODES }, (_, i) => first + i);
    if (window?.first !== first) window = { first, orbit: fitWindow(times.slice(first, last + 1), nodes.map(at)) };
    window.orbit(seconds).forEach((value, axis) => (result[axis][target] = value));
  });
  return result;
}

function fitWindow(times: readonly number[], earthFixed: readonly Vector[]): (seconds: number) => Vector {
  const middle = times[NODES / 2];
  const offsets = times.map((seconds) => seconds - middle);
  const inertial = earthFixed.map((position, i) => turnWithEarth(position, offsets[i]));
  const [before, after] = [-0.5, 0.5].map((offset) => lagrange(offsets, inertial, offset));
  const kepler = keplerOrbit(
    inertial[NODES / 2],
    vectorFrom((axis) => after[axis] - before[axis]),
  );
  const remainders = offsets
    .map(kepler)
    .map((reference, i) => vectorFrom((axis) => inertial[i][axis] - reference[axis]));
  return (seconds) => {
    const [reference, remainder] = [kepler(seconds - middle), lagrange(offsets, remainders, seconds - middle)];
    return turnWithEarth(
      vectorFrom((axis) => reference[axis] + remainder[axis]),
      middle - seconds,
    );
  };
}

function lagrange(nodes: readonly number[], values: readonly Vector[], at: number): Vector {
  const weights = nodes.map((own, i) =>
    nodes.reduce((w, other, j) => (i === j ? w : (w * (at - other)) / (own - other)), 1),
  );
  return vectorFrom((axis) => sumBy(weights.keys(), (i) => weights[i] * values[i][axis]));
}

/**
 * A slowly varying series at other epochs: linear between values up to twice `reachSeconds` apart, and otherwise
 * held for that long.
 */
export function interpolateLinearly(
  epochs: Float64Array,
  values: Float64Array,
  targets: Float64Array,
  reachSeconds: number,
): Float64Array {
  const result = missing(targets.length);
  const present = presentIndices(values);
  let target = 0;
  // Between each two values in turn; the first lacks one before it, and the last one after.
  for (let next = 0; next <= present.length; next++) {
    const start = next > 0 ? epochs[present[next - 1]] : -Infinity;
    const end = next < present.length ? epochs[present[next]] : Infinity;
    const before = next > 0 ? values[present[next - 1]] : NaN;
    const after = next < present.length ? values[present[next]] : NaN;
    for (; target < targets.length && targets[target] <= end; target++) {
      const since = targets[target] - start;
      const until = end - targets[target];
      if (since + until <= 2 * reachSeconds) result[target] = (until * before + since * after) / (since + until);
      else if (Math.min(since, until) <= reachSeconds) result[target] = since < until ? before : after;
    }
  }
  return result;
}
