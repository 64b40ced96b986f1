import { pairsOf } from '../collections.js';
import { interpolateOrbit } from '../geometry/interpolation.js';
import { positionsFrom, type Positions } from '../products/orbit.js';
import { median } from './statistics.js';

/** Two centers' distance is a spike if it is this many times that at the neighboring epochs, and over the floor. */
const SPIKE = { ratio: 5, floorMeters: 0.1 };
const NEIGHBORS = 3;

function distanceAt(a: Positions, b: Positions, t: number): number {
  return Math.sqrt((a[0][t] - b[0][t]) ** 2 + (a[1][t] - b[1][t]) ** 2 + (a[2][t] - b[2][t]) ** 2);
}

/**
 * Finds single bad positions among the centers' orbits of one satellite, and returns their epoch indices for each.
 * Where two centers suddenly differ, the one that leaves its own path is wrong. At an orbit's end, where that cannot
 * be told, a position is wrong if no other center confirms it.
 */
export function orbitSpikes(orbits: readonly Positions[], epochs: Float64Array): number[][] {
  const suspects = orbits.map(() => new Map<number, number[]>());
  for (const [i, j] of pairsOf([...orbits.keys()])) {
    const common: number[] = [];
    const distances: number[] = [];
    for (let t = 0; t < epochs.length; t++) {
      const distance = distanceAt(orbits[i], orbits[j], t);
      if (!Number.isNaN(distance)) common[distances.push(distance) - 1] = t;
    }
    distances.forEach((distance, k) => {
      if (
        distance <= SPIKE.floorMeters ||
        distance <= SPIKE.ratio * median(distances.slice(Math.max(0, k - NEIGHBORS), k + NEIGHBORS + 1))
      )
        return;
      for (const own of [suspects[i], suspects[j]]) own.set(common[k], [...(own.get(common[k]) ?? []), distance]);
    });
  }

  return orbits.map((positions, i) => {
    if (suspects[i].size === 0) return [];
    const without = positionsFrom((axis) => positions[axis].map((meters, t) => (suspects[i].has(t) ? NaN : meters)));
    const expected = interpolateOrbit(epochs, without, epochs);
    return [...suspects[i]].flatMap(([t, distances]) => {
      const departure = distanceAt(positions, expected, t);
      const others = orbits.filter(([x]) => !Number.isNaN(x[t])).length - 1;
      return (Number.isNaN(departure) ? distances.length === others : departure > Math.min(...distances) / 2)
        ? [t]
        : [];
    });
  });
}
