import type { Group, Satellite } from '../gnss/satellites.js';
import type { Signal } from '../gnss/signals.js';
import { DAY_SECONDS, type Day } from '../gnss/time.js';
import { getOrCreate, groupBy } from '../math/collections.js';
import { matchEpochs, missing } from '../math/series.js';
import { vectorFrom, type Vector } from '../math/vector.js';
import type { Interval } from './bias.js';
import type { Timeline } from './clock.js';
import { epochsFrom } from './timeline.js';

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
  for (const [site, ofSite] of groupBy(solutions.records, (record) => record.site)) {
    const inOrder = ofSite.toSorted((a, b) => a.start - b.start);
    const valid = inOrder.findLast(
      ({ start, end }, i) => (i === 0 || start <= noon) && (i === ofSite.length - 1 || noon < end),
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

/** For up, west and south, the eleven main tides. */
export interface OceanLoading {
  amplitudesMeters: number[][];
  lagsDegrees: number[][];
}

/** The station's four-letter code in an IGS file name. */
export const stationCodeIn = (fileName: string): string | undefined =>
  /^(\w{4})(\d\d[a-z]{3}_[rsu]_|\d{3}[0a-x]\.\d\d[od])/i.exec(fileName)?.[1].toUpperCase();

/** That, or else the start of its marker's name. */
export const stationCodeOf = (marker: string, fileName = ''): string =>
  stationCodeIn(fileName) ?? (marker.trim() || fileName).slice(0, 4).toUpperCase();

/** An ambiguity with its residuals, at some epochs of a grid. */
export interface ArcSeries {
  epochs: Int32Array;
  meters: Float64Array;
  /** One at the zenith. */
  weights: Float64Array;
}

/** A station's float ambiguities of one pass. They hold the station's and the satellite's phase biases. */
export interface NetworkArc {
  station: string;
  /** Arcs of one session share the receiver's phase biases. */
  session: number;
  position: Vector;
  satellite: Satellite;
  group: Group;
  widelaneCycles: number;
  /** Ionosphere-free. */
  phase: ArcSeries;
  /** Each further phase, less what the base pair predicts for it. */
  further: (ArcSeries & { band: string })[];
}

/** One station's files as one, on a day's timeline. Where they overlap, the earlier file counts. */
export function joinObservations(day: Day, files: readonly Observations[]): Observations {
  const inOrder = files
    .map((observations) => ({ ...observations, day, epochs: epochsFrom(day, observations) }))
    .sort((a, b) => a.epochs[0] - b.epochs[0]);
  if (inOrder.length === 1) return inOrder[0];
  const epochs = Float64Array.from(new Set(inOrder.flatMap((piece) => [...piece.epochs]))).sort();
  const signals: Observations['signals'] = new Map();
  for (const file of inOrder.toReversed()) {
    const places = matchEpochs(epochs, file.epochs);
    for (const [satellite, tracked] of file.signals)
      for (const [signal, { values, slips }] of tracked) {
        const joined = getOrCreate(
          getOrCreate(signals, satellite, () => new Map<Signal, Tracked>()),
          signal,
          () => ({ values: missing(epochs.length), slips: [] }),
        );
        values.forEach((value, t) => (joined.values[places[t]] = value));
        joined.slips.push(...slips.map((t) => places[Math.min(t, places.length - 1)]));
      }
  }
  return { ...inOrder[0], epochs, signals };
}
