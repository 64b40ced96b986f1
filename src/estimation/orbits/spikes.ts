import { interpolateOrbit } from '../../geometry/interpolation.js';
import { pairsOf } from '../../math/collections.js';
import { largest, pick, presentIndices } from '../../math/series.js';
import { median } from '../../math/statistics.js';
import { positionsFrom, type Positions } from '../../products/orbit.js';

/** Two centers' distance is a spike if it is this many times that at the neighboring epochs, and over the floor. */
const SPIKE = { ratio: 5, floorMeters: 0.1 };
const NEIGHBORS = 3;

function distancesBetween(a: Positions, b: Positions, distances: Float64Array): Float64Array {
  for (let t = 0; t < distances.length; t++) {
    const x = a[0][t] - b[0][t];
    const y = a[1][t] - b[1][t];
    const z = a[2][t] - b[2][t];
    distances[t] = Math.sqrt(x * x + y * y + z * z);
  }
  return distances;
}

/**
 * Finds single bad positions among the centers' orbits of one satellite, and returns their epoch indices for each.
 * Where two centers suddenly differ, the one that leaves its own path is wrong. At an orbit's end, where that cannot
 * be told, a position is wrong if no other center confirms it.
 */
export function orbitSpikes(orbits: readonly Positions[], epochs: Float64Array): number[][] {
  const suspects = orbits.map(() => new Map<number, number[]>());
  const room = new Float64Array(epochs.length);
  for (const [i, j] of pairsOf([...orbits.keys()])) {
    const all = distancesBetween(orbits[i], orbits[j], room);
    if (largest(all) <= SPIKE.floorMeters) continue;
    const common = presentIndices(all);
    const distances = pick(all, common);
    distances.forEach((distance, k) => {
      if (
        distance <= SPIKE.floorMeters ||
        distance <= SPIKE.ratio * median(distances.subarray(Math.max(0, k - NEIGHBORS), k + NEIGHBORS + 1))
      )
        return;
      for (const byEpoch of [suspects[i], suspects[j]])
        byEpoch.set(common[k], [...(byEpoch.get(common[k]) ?? []), distance]);
    });
  }

  return orbits.map((positions, i) => {
    if (suspects[i].size === 0) return [];
    const without = positionsFrom((axis) => positions[axis].map((meters, t) => (suspects[i].has(t) ? NaN : meters)));
    const departures = distancesBetween(positions, interpolateOrbit(epochs, without, epochs), room);
    return [...suspects[i]].flatMap(([t, distances]) => {
      const departure = departures[t];
      const others = orbits.filter(([x]) => !Number.isNaN(x[t])).length - 1;
      return (Number.isNaN(departure) ? distances.length === others : departure > Math.min(...distances) / 2)
        ? [t]
        : [];
    });
  });
}
