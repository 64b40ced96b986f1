import { median, rms, select } from '../math/statistics.js';
import { dot, vectorFrom } from '../math/vector.js';
import type { Positions } from '../products/orbit.js';
import type { SteeringAt } from './attitude.js';
import { applyHelmert, fitHelmert, IDENTITY, type Helmert, type HelmertSample } from './helmert.js';

/** The RMS of one orbit less another, in meters: radial, along the track and across it. */
export function orbitRms(first: Positions, second: Positions, epochs: Float64Array, steeringAt: SteeringAt): number[] {
  const axes = Array.from(epochs, (seconds) => steeringAt(seconds)?.orbital);
  return [2, 0, 1].map((which) =>
    rms(
      epochs.map((_, t) => {
        const axis = axes[t]?.[which];
        return axis
          ? dot(
              axis,
              vectorFrom((i) => first[i][t] - second[i][t]),
            )
          : NaN;
      }),
    ),
  );
}

/** Weighted by each satellite's own misfit, so that a geostationary or maneuvering one does not bend the others. */
export function robustHelmert(orbits: readonly Pick<HelmertSample, 'from' | 'to'>[]): Helmert {
  let helmert = IDENTITY;
  for (let i = 0; i < 3; i++) {
    const misfits = orbits.map(({ from, to }) => meanSquareDifference(applyHelmert(helmert, from), to));
    const floor = Math.max(4 * median(misfits), 1e-8);
    helmert = fitHelmert(orbits.map((orbit, s) => ({ ...orbit, weight: floor / Math.max(floor, misfits[s]) || 0 })));
  }
  return helmert;
}

/** The mean square of one coordinate's differences; NaN without common epochs. */
export function meanSquareDifference(a: Positions, b: Positions): number {
  let sum = 0;
  let count = 0;
  for (let axis = 0; axis < 3; axis++) {
    const first = a[axis];
    const second = b[axis];
    for (let t = 0; t < first.length; t++) {
      const difference = first[t] - second[t];
      if (Number.isNaN(difference)) continue;
      sum += difference * difference;
      count++;
    }
  }
  return sum / count;
}

const EARTH_RADIUS_METERS = 6371e3;

/**
 * At each epoch, the range error over the Earth's disk, as an RMS, that an orbit has if the nearest majority of the
 * others is right. Only what lies along and across the track counts, since a clock takes up the radial part.
 */
export function transverseErrors(orbit: Positions, others: readonly Positions[]): Float64Array {
  const errors = new Float64Array(orbit[0].length);
  const distances = new Float64Array(others.length);
  for (let t = 0; t < errors.length; t++) {
    const x = orbit[0][t];
    const y = orbit[1][t];
    const z = orbit[2][t];
    const radius = Math.sqrt(x * x + y * y + z * z);
    let count = 0;
    for (let i = 0; i < others.length; i++) {
      const dx = others[i][0][t] - x;
      const dy = others[i][1][t] - y;
      const dz = others[i][2][t] - z;
      const radial = (dx * x + dy * y + dz * z) / radius;
      if (!Number.isNaN(radial))
        distances[count++] = Math.sqrt(Math.max(0, dx * dx + dy * dy + dz * dz - radial * radial));
    }
    select(distances, count, count >> 1);
    errors[t] = count === 0 ? NaN : (distances[count >> 1] * EARTH_RADIUS_METERS) / (2 * radius);
  }
  return errors;
}
