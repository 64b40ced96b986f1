import type { Satellite } from '../gnss/satellites.js';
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
  accuracyMeters?: Map<Satellite, number>;
  /** Epochs flagged as following a maneuver. */
  maneuvers?: Map<Satellite, number[]>;
  /** Epochs flagged as predicted. */
  predicted?: Map<Satellite, number[]>;
}
