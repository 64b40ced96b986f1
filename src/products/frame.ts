import type { Day } from '../gnss/time.js';
import type { Vector } from '../math/vector.js';
import type { Interval } from './bias.js';

/** How each center's daily station solution was rotated into the IGS's frame. */
export interface FrameRotations {
  day: Day;
  /** The center by its three letters, in capitals. A position r becomes r + rotation × r. */
  records: (Interval & { center: string; microarcseconds: Vector })[];
}
