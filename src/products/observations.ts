import type { Satellite } from '../gnss/satellites.js';
import type { Signal } from '../gnss/signals.js';
import type { Vector } from '../math/vector.js';
import type { Timeline } from './clock.js';

export interface Tracked {
  /** Codes in meters and phases in cycles, one value per epoch. Missing is NaN. */
  values: Float64Array;
  /** Epoch indices at which the receiver says that it lost lock. */
  slips: number[];
}

/** One station's codes and phases. */
export interface Observations extends Timeline {
  station: string;
  /** With its radome, as in ANTEX. */
  antenna: string;
  /** From the marker to the antenna: north, east and up. */
  eccentricityMeters: Vector;
  approximate?: Vector;
  signals: Map<Satellite, Map<Signal, Tracked>>;
}

/** Earth-fixed, by the stations' four-letter codes. */
export type Coordinates = Map<string, Vector>;
