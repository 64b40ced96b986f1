import { DAY_SECONDS, type Day } from '../gnss/time.js';
import { groupBy, maxBy } from '../math/collections.js';
import { vectorFrom, type Vector } from '../math/vector.js';
import type { Interval } from './bias.js';

/** Earth-fixed, by the stations' four-character codes or long names. */
export type Coordinates = Map<string, Vector>;

/** A station's position between two of its jumps. The interval is that of the data behind it. */
export interface StationSolution extends Interval {
  site: string;
  position: Vector;
  /** The epoch of the position. */
  seconds?: number;
  /** With the epoch of the position. */
  motion?: { seconds: number; metersPerYear: Vector };
}

export interface StationSolutions {
  day: Day;
  records: StationSolution[];
}

const YEAR_SECONDS = 365.25 * DAY_SECONDS;
/** The fastest plates move a centimeter in this time. */
const MAX_AGE_DAYS = 50;

/** Where the stations are at noon, and why some of that is in doubt. Between two solutions of a station, the file cannot tell. */
export function coordinatesOn(
  day: Day,
  solutions: StationSolutions,
  onDoubt?: (site: string, why: string) => void,
): Coordinates {
  const noon = (day - solutions.day + 0.5) * DAY_SECONDS;
  const daysFrom = ({ seconds = noon }: StationSolution): number => Math.abs(noon - seconds) / DAY_SECONDS;
  const coordinates: Coordinates = new Map();
  for (const [site, ofSite] of groupBy(solutions.records, (record) => record.site)) {
    // The first solution also holds before its data, and the last after them.
    const [first, last] = [maxBy(ofSite, ({ start }) => -start), maxBy(ofSite, ({ end }) => end)];
    const covering = ofSite.filter(({ start, end }) => start <= noon && noon < end);
    const valid =
      covering.length > 0
        ? covering
        : ofSite.filter(
            ({ start, end }) => (start === first?.start && noon < start) || (end === last?.end && noon >= end),
          );
    const nearest = maxBy(valid.toReversed(), (solution) => -daysFrom(solution));
    if (!nearest) {
      onDoubt?.(site, 'the day lies between two of its solutions, so it has no reference position');
      continue;
    }
    const { position, motion } = nearest;
    const days = Math.round(daysFrom(nearest));
    if (!motion && days > MAX_AGE_DAYS)
      onDoubt?.(
        site,
        `its coordinates have no velocity, and their epoch is ${days} days away. Use a solution of the day`,
      );
    else if (valid.length > 1)
      onDoubt?.(site, `${valid.length} solutions may hold on the day, and the one with the nearest epoch is taken`);
    coordinates.set(
      site,
      motion
        ? vectorFrom((i) => position[i] + (motion.metersPerYear[i] * (noon - motion.seconds)) / YEAR_SECONDS)
        : position,
    );
  }
  return coordinates;
}
