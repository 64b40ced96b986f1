import { choleskyFactor, solveFactored, zeros } from '../math/symmetric.js';
import { type Positions, positionsFrom } from '../products/orbit.js';

/** Rotations and scale are solved for as meters at this distance, which keeps the normal equations well scaled. */
export const HELMERT_RADIUS_METERS = 26_560_000;

export const MICROARCSECONDS_PER_METER = (180 * 3600e6) / Math.PI / HELMERT_RADIUS_METERS;

/** Translations in x, y and z, rotations about them, and scale; all in meters at `HELMERT_RADIUS_METERS`. */
export type Helmert = readonly number[];

export const IDENTITY: Helmert = [0, 0, 0, 0, 0, 0, 0];

/** to = from + translation + rotation × from + scale · from. The result is written into `room`, if that is given. */
export function applyHelmert(helmert: Helmert, from: Positions, room?: Positions): Positions {
  const perMeter = (parameter: number): number => helmert[parameter] / HELMERT_RADIUS_METERS;
  return positionsFrom((axis) => {
    const j = (axis + 1) % 3;
    const k = (axis + 2) % 3;
    const to = room?.[axis] ?? new Float64Array(from[axis].length);
    return transformed(to, from[axis], from[j], from[k], helmert[axis], perMeter(3 + j), perMeter(3 + k), perMeter(6));
  });
}

/** The first of three axes in their cyclic order. */
function transformed(
  to: Float64Array,
  x: Float64Array,
  y: Float64Array,
  z: Float64Array,
  shift: number,
  aboutY: number,
  aboutZ: number,
  scale: number,
): Float64Array {
  for (let t = 0; t < to.length; t++) to[t] = x[t] + (shift + aboutY * z[t] - aboutZ * y[t] + scale * x[t]);
  return to;
}

export interface HelmertSample {
  from: Positions;
  to: Positions;
  weight: number;
}

/** The normal equations hold only the sums of x, y, z and 1 times one another, and times the differences. */
function accumulate(
  from: Positions,
  to: Positions,
  weight: number,
  moments: Float64Array,
  misfits: Float64Array,
): void {
  for (let t = 0; t < from[0].length; t++) {
    const dx = to[0][t] - from[0][t];
    const dy = to[1][t] - from[1][t];
    const dz = to[2][t] - from[2][t];
    if (Number.isNaN(dx)) continue;
    const x = from[0][t] / HELMERT_RADIUS_METERS;
    const y = from[1][t] / HELMERT_RADIUS_METERS;
    const z = from[2][t] / HELMERT_RADIUS_METERS;
    for (let a = 0; a < 4; a++) {
      const weighted = weight * (a === 0 ? x : a === 1 ? y : a === 2 ? z : 1);
      moments[4 * a] += weighted * x;
      moments[4 * a + 1] += weighted * y;
      moments[4 * a + 2] += weighted * z;
      moments[4 * a + 3] += weighted;
      misfits[3 * a] += weighted * dx;
      misfits[3 * a + 1] += weighted * dy;
      misfits[3 * a + 2] += weighted * dz;
    }
  }
}

/** Weighted least squares over the epochs at which both orbits have a position. */
export function fitHelmert(samples: readonly HelmertSample[]): Helmert {
  const [moments, misfits] = [new Float64Array(16), new Float64Array(12)];
  for (const { from, to, weight } of samples) accumulate(from, to, weight, moments, misfits);
  const [normal, right] = [zeros(7), new Float64Array(7)];
  for (let axis = 0; axis < 3; axis++) {
    const [j, k] = [(axis + 1) % 3, (axis + 2) % 3];
    // Each parameter that moves this axis, the part of the point that it multiplies, and the sign.
    const terms = [
      [axis, 3, 1],
      [3 + j, k, 1],
      [3 + k, j, -1],
      [6, axis, 1],
    ];
    for (const [row, a, sign] of terms) {
      right[row] += sign * misfits[3 * a + axis];
      for (const [column, b, other] of terms)
        normal[row][column] += sign * other * moments[4 * Math.max(a, b) + Math.min(a, b)];
    }
  }
  const total = normal[0][0];
  if (total === 0) return IDENTITY;
  // A few satellites, or geostationary ones alone, leave some parameters open; those stay zero.
  for (const [i, row] of normal.entries()) row[i] += 1e-10 * total;
  return [...solveFactored(choleskyFactor(normal), right)];
}
