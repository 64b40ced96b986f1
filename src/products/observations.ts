import type { Group, Satellite } from '../gnss/satellites.js';
import type { Signal } from '../gnss/signals.js';
import { type Day } from '../gnss/time.js';
import { getOrCreate } from '../math/collections.js';
import { matchEpochs, missing, presentIndices } from '../math/series.js';
import { type Vector } from '../math/vector.js';
import type { Timeline } from './clock.js';
import { mayBeSameStation, stationNameOf } from './station-names.js';
import { epochsFrom, inTimeOrder } from './timeline.js';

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
  /** Whether the file says that the antenna moves. */
  isMoving?: boolean;
  signals: Map<Satellite, Map<Signal, Tracked>>;
}

/** For up, west and south, the eleven main tides. */
export interface OceanLoading {
  /** The whole name, where its key is only the code. */
  station?: string;
  amplitudesMeters: number[][];
  lagsDegrees: number[][];
}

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
  receiver?: string;
  /** Arcs of one session share the receiver's phase biases. */
  session: number;
  position: Vector;
  satellite: Satellite;
  group: Group;
  widelaneCycles: number;
  /** Ionosphere-free. */
  phase: ArcSeries;
  /** Of that ambiguity with each of the station's, in square meters, and its own place among them. */
  covariance: { index: number; row: Float64Array };
  /** Each further phase, less what the base pair predicts for it. */
  further: (ArcSeries & { band: string })[];
}

/** One station's files as one, on a day's timeline. Where they overlap, the one that begins first counts, and the other fills its gaps. */
export function joinObservations(day: Day, files: readonly Observations[]): Observations {
  const inOrder = inTimeOrder(
    files.map((observations) => ({ ...observations, day, epochs: epochsFrom(day, observations) })),
    ({ epochs }) => epochs[0],
  );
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
        for (const t of presentIndices(values)) joined.values[places[t]] = values[t];
        // Lock may be lost after a file's last epoch.
        const lost = slips.map((t) => places.at(t) ?? places[places.length - 1] + 1);
        joined.slips = [...new Set([...joined.slips, ...lost])].sort((a, b) => a - b);
      }
  }
  return { ...inOrder[0], ...(files.some(({ isMoving }) => isMoving) && { isMoving: true }), epochs, signals };
}

type SetUp = Pick<Observations, 'station' | 'antenna' | 'eccentricityMeters'>;

/** Whether two pieces can have one position. */
export const haveSameSetUp = (a: SetUp, b: SetUp): boolean =>
  mayBeSameStation(stationNameOf(a.station), stationNameOf(b.station)) &&
  a.antenna === b.antenna &&
  a.eccentricityMeters.join() === b.eccentricityMeters.join();
