import type { Satellite } from '../gnss/satellites.js';
import type { Timeline } from './clock.js';

/** Scalar first. It maps Earth-fixed to body coordinates. */
export type Quaternion = readonly [number, number, number, number];

export interface AttitudeProduct extends Timeline {
  /** The four components, each with one value per epoch. Missing is NaN. */
  quaternions: Map<Satellite, Float64Array[]>;
  frame?: string;
}
