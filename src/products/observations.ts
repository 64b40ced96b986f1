import type { Satellite } from '../gnss/satellites.js';
import type { Signal } from '../gnss/signals.js';
import { DAY_SECONDS, type Day } from '../gnss/time.js';
import { groupBy } from '../math/collections.js';
import { vectorFrom, type Vector } from '../math/vector.js';
import type { Interval } from './bias.js';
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
  receiver?: string;
  /** With its radome, as in ANTEX. */
  antenna: string;
  antennaSerial?: string;
  /** From the marker to the antenna: north, east and up. */
  eccentricityMeters: Vector;
  approximate?: Vector;
  signals: Map<Satellite, Map<Signal, Tracked>>;
}

/** Earth-fixed, by the stations' four-letter codes. */
export type Coordinates = Map<string, Vector>;

/** A station's position between two of its jumps. The interval is that of the data behind it. */
export interface StationSolution extends Interval {
  site: string;
  position: Vector;
  /** With the epoch of the position. */
  motion?: { seconds: number; metersPerYear: Vector };
}

export interface StationSolutions {
  day: Day;
  records: StationSolution[];
}

const YEAR_SECONDS = 365.25 * DAY_SECONDS;

/** Where the stations are at noon. Between two solutions of a station, the file cannot tell. */
export function coordinatesOn(day: Day, solutions: StationSolutions): Coordinates {
  const noon = (day - solutions.day + 0.5) * DAY_SECONDS;
  const coordinates: Coordinates = new Map();
  for (const [site, own] of groupBy(solutions.records, (record) => record.site)) {
    const inOrder = own.toSorted((a, b) => a.start - b.start);
    const valid = inOrder.findLast(
      ({ start, end }, i) => (i === 0 || start <= noon) && (i === own.length - 1 || noon < end),
    );
    if (!valid) continue;
    const { position, motion } = valid;
    coordinates.set(
      site,
      motion
        ? vectorFrom((i) => position[i] + (motion.metersPerYear[i] * (noon - motion.seconds)) / YEAR_SECONDS)
        : position,
    );
  }
  return coordinates;
}
