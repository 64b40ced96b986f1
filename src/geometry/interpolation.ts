import { lagrange } from '../math/interpolation.js';
import { countPresent, matchEpochs, pick, presentIndices } from '../math/series.js';
import { vectorFrom, type Vector } from '../math/vector.js';
import { positionsFrom, type Positions } from '../products/orbit.js';
import { keplerOrbit, turnWithEarth } from './kepler.js';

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
