import type { Satellite } from '../gnss/satellites.js';
import type { Day } from '../gnss/time.js';
import type { Vector } from '../math/vector.js';

/** The epochs of a product: seconds of GPS time from the start of `day`, ascending. */
export interface Timeline {
  day: Day;
  epochs: Float64Array;
}

export interface ListedStation {
  /** The DOMES number, as a rule. */
  identifier: string;
  meters: Vector;
}

/** Receiver clocks, by the station's name in capitals, of four or nine characters. Missing is NaN. */
export interface StationClocks extends Timeline {
  clockSeconds: Map<string, Float64Array>;
  sigmaSeconds?: Map<string, Float64Array>;
  /** Of those that the header lists. */
  sites: Map<string, ListedStation>;
}

/** Satellite clocks, one value per epoch. Missing is NaN. */
export interface ClockProduct extends Timeline {
  clockSeconds: Map<Satellite, Float64Array>;
  sigmaSeconds?: Map<Satellite, Float64Array>;
  /** Epochs flagged as following a discontinuity of the satellite's clock. */
  events?: Map<Satellite, number[]>;
  /** Epochs flagged as predicted. */
  predicted?: Map<Satellite, number[]>;
  /** Whether the file says that they are the broadcast clocks. */
  broadcast?: boolean;
  /** The ANTEX model that the clocks were estimated with, such as `igs20_2317`. */
  antennaModel?: string;
  /** The terrestrial frame of the orbits that go with them. */
  frame?: string;
  /** On the same time scale, at epochs of their own. */
  stations?: StationClocks;
}
