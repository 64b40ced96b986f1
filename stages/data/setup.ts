import type { Day } from '../../src/gnss/time.js';
import type { AntennaModel } from '../../src/products/antenna.js';
import type { AttitudeProduct } from '../../src/products/attitude.js';
import type { SatelliteMetadata } from '../../src/products/bias.js';
import type { CenterProducts } from '../../src/products/center.js';
import type { ClockProduct, Timeline } from '../../src/products/clock.js';
import type { FrameRotations } from '../../src/products/frame.js';
import type { OrbitProduct } from '../../src/products/orbit.js';
import type { MethodOptions } from './options.js';

export interface Inputs {
  day: Day;
  centers: readonly CenterProducts[];
  /** An outside orbit, in place of a combined one. */
  referenceOrbit?: OrbitProduct;
  /** An outside attitude, to which the clocks are brought. */
  referenceAttitude?: AttitudeProduct;
  /** An outside clock product, whose time scale the product takes by offset and drift. */
  referenceClock?: ClockProduct;
  /** The product's antenna model. A later one wins. */
  antennas?: readonly AntennaModel[];
  metadata?: SatelliteMetadata;
  /** For the centers that have no rotation of their own. */
  frames?: FrameRotations;
}

/** All that is given for a day. Every step may read it. */
export interface Setup extends Readonly<Inputs>, Readonly<MethodOptions> {
  readonly clockIntervalSeconds: number;
  /** The epochs of the combined clocks. */
  readonly timeline: Timeline;
}

/** The options that name a center, with that name. */
export const namedCenters = (options: MethodOptions): [string, string][] =>
  (['orbitCenter', 'codeCenter', 'clockCenter', 'timeCenter', 'attitudeCenter'] as const).flatMap((key) => {
    const name = options[key];
    return name === undefined || (key === 'attitudeCenter' && name === 'nominal') ? [] : [[key, name]];
  });
