import type { Satellite } from '../gnss/satellites.js';
import { mapValues } from '../math/collections.js';
import { occupiedIndices, pick } from '../math/series.js';
import type { Timeline } from './clock.js';

/** Earth-fixed x, y and z in meters, each with one value per epoch. Missing is NaN in all three. */
export type Positions = readonly [Float64Array, Float64Array, Float64Array];

export const positionsFrom = (component: (axis: number) => Float64Array): Positions => [
  component(0),
  component(1),
  component(2),
];

export interface OrbitProduct extends Timeline {
  positions: Map<Satellite, Positions>;
  /** The terrestrial frame, such as `IGS20`. */
  frame: string;
  /** The positions are of the antenna's phase center, as a stream gives them, and not of the center of mass. */
  ofAntenna?: boolean;
  /** In one coordinate, over the whole file. */
  accuracyMeters?: Map<Satellite, number>;
  /** Of each coordinate and epoch. Unknown is NaN. */
  sigmaMeters?: Map<Satellite, Positions>;
  /** Epochs flagged as following a maneuver. */
  maneuvers?: Map<Satellite, number[]>;
  /** Epochs flagged as predicted. */
  predicted?: Map<Satellite, number[]>;
}

/** The orbit with each of its series changed in the same way, as by picking epochs. */
export function mapOrbit(
  orbit: OrbitProduct,
  change: (values: Float64Array, satellite: Satellite) => Float64Array,
): OrbitProduct {
  const changed = (all: Map<Satellite, Positions>): Map<Satellite, Positions> =>
    mapValues(all, (xyz, satellite) => positionsFrom((axis) => change(xyz[axis], satellite)));
  return {
    ...orbit,
    positions: changed(orbit.positions),
    sigmaMeters: orbit.sigmaMeters && changed(orbit.sigmaMeters),
  };
}

/** SP3 has no holes in its epochs, so only the ends are trimmed. */
export function trimOrbit(orbit: OrbitProduct, intervalSeconds: number): OrbitProduct {
  const occupied = occupiedIndices(
    Array.from(orbit.positions.values(), ([x]) => x),
    orbit.epochs.length,
  );
  const indices = Int32Array.from(orbit.epochs.keys()).filter(
    (i) => orbit.epochs[i] % intervalSeconds === 0 && i >= occupied[0] && i <= occupied[occupied.length - 1],
  );
  return { ...mapOrbit(orbit, (values) => pick(values, indices)), epochs: pick(orbit.epochs, indices) };
}
