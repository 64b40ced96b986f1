import { countPresent, groupBy, missing, sumBy } from '../../collections.js';
import { presentIndices, samplingSeconds } from '../../products/timeline.js';
import { countsOf } from '../series.js';
import type { Voter } from '../variance-components.js';

export const PICOSECOND = 1e-12;

/** One center's clock for one satellite, in seconds on a regular grid. Missing is NaN. */
export interface ClockSeries extends Voter {
  satellite: string;
  values: Float64Array;
  /** Grid indices at which the center itself declares a discontinuity. */
  breaks: readonly number[];
  doubted?: boolean;
  /** What turns the values into a phase clock on the common widelane datum; absent for a float series. */
  phaseOffset?: number;
}

/** A stretch of a track without a gap or a jump, as grid indices. */
export interface Arc {
  first: number;
  last: number;
  /** Why the arc before this one ended. */
  cause: 'start' | 'gap' | 'jump' | 'drift' | 'flag';
  /** The constant between the center's clock and the combined shape. */
  level: number;
}

/** value = shape(satellite, epoch) + offset(center, epoch) + level(arc) + residual. */
export interface Track extends Omit<ClockSeries, 'values'> {
  /** Starts as the values; every part of the model is taken out of it as it is estimated. */
  residuals: Float64Array;
  /** The usual number of grid epochs from one value to the next. */
  step: number;
  arcs: Arc[];
  sigma: number;
  outliers: number;
  /** Far from others that agree, and so not listened to at the start. */
  poor?: boolean;
}

export interface CenterTracks extends Voter {
  tracks: Track[];
  offsets: Float64Array;
  /** Epochs left out because the center shared no satellite with the others. */
  unlinkedEpochs: number;
}

export interface SatelliteTracks {
  satellite: string;
  tracks: Track[];
  shape: Float64Array;
}

/** The clocks of one group, reachable by center and by satellite. */
export interface Network {
  epochCount: number;
  intervalSeconds: number;
  /** Voters first, then the fullest, then the smoothest: an order that owes nothing to their names. */
  centers: CenterTracks[];
  satellites: SatelliteTracks[];
}

export function networkOf(series: readonly ClockSeries[], intervalSeconds: number): Network {
  const epochCount = series[0].values.length;
  const tracks = series.map(({ center, votes, satellite, values, breaks, doubted, phaseOffset }): Track => {
    const step = stepOf(values);
    // Spelled out, so that all tracks have one hidden class and the loops over them stay compiled.
    return {
      center,
      votes,
      satellite,
      breaks,
      doubted,
      phaseOffset,
      residuals: values.slice(),
      step,
      arcs: [],
      sigma: NaN,
      outliers: 0,
      poor: false,
    };
  });
  const centers = Array.from(
    groupBy(tracks, ({ center }) => center),
    ([center, own]) => ({
      center,
      votes: own[0].votes,
      tracks: own,
      offsets: missing(epochCount),
      unlinkedEpochs: 0,
      size: sumBy(own, ({ residuals }) => countPresent(residuals)),
      roughness: sumBy(own, roughnessOf),
    }),
  );
  return {
    epochCount,
    intervalSeconds,
    centers: centers.sort((a, b) => Number(b.votes) - Number(a.votes) || b.size - a.size || a.roughness - b.roughness),
    satellites: Array.from(
      groupBy(tracks, ({ satellite }) => satellite),
      ([satellite, own]) => ({
        satellite,
        tracks: own,
        shape: missing(epochCount),
      }),
    ),
  };
}

/** With under a quarter of the epochs missing, most values must be neighbors. */
const stepOf = (values: Float64Array): number =>
  countPresent(values) > 0.75 * values.length ? 1 : Math.round(samplingSeconds(presentIndices(values))) || 1;

function roughnessOf({ residuals: values, step }: Track): number {
  let sum = 0;
  for (let t = 2 * step; t < values.length; t++)
    sum += Math.abs(values[t] - 2 * values[t - step] + values[t - 2 * step]) || 0;
  return sum;
}

/** At each epoch, how many voting centers have the satellite. */
export const countVoters = ({ tracks, shape }: SatelliteTracks): Float64Array =>
  countsOf(
    tracks.filter(({ votes }) => votes).map(({ residuals }) => residuals),
    shape.length,
  );
