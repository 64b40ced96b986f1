import { choleskyFactor, solveFactored, zeros } from '../math/symmetric.js';
import { type Positions, positionsFrom } from '../products/orbit.js';

/** Rotations and scale are solved for as meters at this distance, which keeps the normal equations well scaled. */
export const HELMERT_RADIUS_METERS = 26_560_000;

export const MICROARCSECONDS_PER_METER = (180 * 3600e6) / Math.PI / HELMERT_RADIUS_METERS;

/** Translations in x, y and z, rotations about them, and scale; all in meters at `HELMERT_RADIUS_METERS`. */
export type Helmert = readonly number[];

export const IDENTITY: Helmert = [0, 0, 0, 0, 0, 0, 0];

/** to = from + translation + rotation × from + scale · from */
export function applyHelmert(helmert: Helmert, from: Positions): Positions {
  const scale = helmert[6] / HELMERT_RADIUS_METERS;
  return positionsFrom((axis) => {
    const [j, k] = [(axis + 1) % 3, (axis + 2) % 3];
    const [aboutJ, aboutK] = [helmert[3 + j] / HELMERT_RADIUS_METERS, helmert[3 + k] / HELMERT_RADIUS_METERS];
    const [own, alongJ, alongK] = [from[axis], from[j], from[k]];
    const to = new Float64Array(own.length);
    for (let t = 0; t < to.length; t++)
      to[t] = own[t] + (helmert[axis] + aboutJ * alongK[t] - aboutK * alongJ[t] + scale * own[t]);
    return to;
  });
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
  const point = new Float64Array(4).fill(1);
  for (let t = 0; t < from[0].length; t++) {
    if (Number.isNaN(to[0][t] - from[0][t])) continue;
    for (let axis = 0; axis < 3; axis++) point[axis] = from[axis][t] / HELMERT_RADIUS_METERS;
    for (let a = 0; a < 4; a++) {
      const weighted = weight * point[a];
      for (let b = 0; b <= a; b++) moments[4 * a + b] += weighted * point[b];
      for (let axis = 0; axis < 3; axis++) misfits[3 * a + axis] += weighted * (to[axis][t] - from[axis][t]);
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
