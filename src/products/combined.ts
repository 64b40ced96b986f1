import type { AttitudeProduct } from './attitude.js';
import type { BiasProduct } from './bias.js';
import type { ClockProduct } from './clock.js';
import type { OrbitProduct } from './orbit.js';
import type { RotationProduct } from './rotation.js';

export interface CombinedProducts {
  orbit: OrbitProduct;
  /** Absent when no center has clocks. */
  clock?: ClockProduct;
  /** Absent when no center has biases. */
  biases?: BiasProduct;
  /** Absent when no attitude is given or asked for. */
  attitude?: AttitudeProduct;
  /** Absent when no center gives Earth rotation, or they disagree. */
  erp?: RotationProduct;
}

/** What the combination is called among its centers. */
export const COMBINED = 'combined';
