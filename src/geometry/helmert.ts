import { Matrix, pseudoInverse } from 'ml-matrix';
import { positionsFrom, type Positions } from '../products/orbit.js';

/** Rotations and scale are solved for as meters at this distance, which keeps the normal equations well scaled. */
export const HELMERT_RADIUS_METERS = 26_560_000;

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

/** Weighted least squares over the epochs at which both orbits have a position. */
export function fitHelmert(samples: readonly HelmertSample[]): Helmert {
  const normal = new Float64Array(49);
  const right = new Float64Array(7);
  const columns = new Int32Array(4);
  const row = new Float64Array(4).fill(1);
  for (const { from, to, weight } of samples) {
    for (let axis = 0; axis < 3; axis++) {
      const [j, k] = [(axis + 1) % 3, (axis + 2) % 3];
      columns.set([axis, 3 + j, 3 + k, 6]);
      for (let t = 0; t < from[0].length; t++) {
        const difference = to[axis][t] - from[axis][t];
        if (Number.isNaN(difference)) continue;
        row[1] = from[k][t] / HELMERT_RADIUS_METERS;
        row[2] = -from[j][t] / HELMERT_RADIUS_METERS;
        row[3] = from[axis][t] / HELMERT_RADIUS_METERS;
        for (let a = 0; a < 4; a++) {
          right[columns[a]] += weight * row[a] * difference;
          for (let b = 0; b < 4; b++) normal[7 * columns[a] + columns[b]] += weight * row[a] * row[b];
        }
      }
    }
  }
  if (normal[0] === 0) return IDENTITY;
  // A few satellites, or geostationary ones alone, leave some parameters open; those stay zero.
  return pseudoInverse(Matrix.from1DArray(7, 7, normal), 1e-6)
    .mmul(Matrix.columnVector(right))
    .to1DArray();
}
