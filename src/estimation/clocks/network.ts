import { groupBy, sumBy } from '../../math/collections.js';
import { countPresent, countsOf, missing, presentIndices } from '../../math/series.js';
import { samplingSeconds } from '../../products/timeline.js';
import type { ArcCause } from '../../results/summary.js';
import type { Voter } from '../adjustment/variance-components.js';

export const PICOSECOND = 1e-12;

/** One center's clock for one satellite, in seconds on a regular grid. Missing is NaN. */
export interface GivenClock extends Voter {
  satellite: string;
  values: Float64Array;
  /** Grid indices at which the center itself declares a discontinuity. */
  breaks: readonly number[];

  /** What turns the values into a phase clock on the common widelane datum; absent for a float series. */
  phaseOffset?: number;
}

/** From one grid index to another, both included. */
export interface Span {
  first: number;
  last: number;
}

/** A stretch of a member without a gap or a jump. */
export interface Arc extends Span {
  cause: ArcCause;
  /** Counts the times at which all of the center's arcs have ended. Its offset from the others is free after each. */
  centerPart: number;
  /** The constant between the center's clock and the combined one. */
  constant: number;
}

/**
 * A member of a satellite's combination, which is one center's clock of it:
 * value = combined(satellite, epoch) + offset(center, epoch) + constant(arc) + residual.
 */
export interface ClockSeries extends Omit<GivenClock, 'values'> {
  /** Starts as the values; every part of the model is taken out of it as it is estimated. */
  residuals: Float64Array;
  /** The usual number of grid epochs from one value to the next. */
  step: number;
  arcs: Arc[];
  sigma: number;
  outliers: number;
  /** The scatter of its residuals from one epoch to the next. */
  noise: number;
  /** Grid indices at which its own clock shows that it was this center that jumped. */
  ownJumps: number[];
  /** Far from others that agree, and so not listened to at the start. */
  poor?: boolean;
}

export interface CenterSeries extends Voter {
  members: ClockSeries[];
  offsets: Float64Array;
  /** Epochs left out because the center shared no satellite with the others. */
  unlinkedEpochs: number;
}

export interface SatelliteSeries {
  satellite: string;
  members: ClockSeries[];
  combined: Float64Array;
}

/** The clocks of one group, reachable by center and by satellite. */
export interface ClockNetwork {
  epochCount: number;
  intervalSeconds: number;
  /** Voters first, then the fullest, then the smoothest: an order that owes nothing to their names. */
  centers: CenterSeries[];
  satellites: SatelliteSeries[];
}

export function clockNetworkOf(series: readonly GivenClock[], intervalSeconds: number): ClockNetwork {
  const epochCount = series[0].values.length;
  const members = series.map(({ center, votes, satellite, values, breaks, phaseOffset }): ClockSeries => {
    const step = stepOf(values);
    // Spelled out, so that all members have one hidden class and the loops over them stay compiled.
    return {
      center,
      votes,
      satellite,
      breaks,

      phaseOffset,
      residuals: values.slice(),
      step,
      arcs: [],
      sigma: NaN,
      outliers: 0,
      noise: NaN,
      ownJumps: [],
      poor: false,
    };
  });
  const centers = Array.from(
    groupBy(members, ({ center }) => center),
    ([center, own]) => ({
      center,
      votes: own.some(({ votes }) => votes),
      members: own,
      offsets: missing(epochCount),
      unlinkedEpochs: 0,
      size: sumBy(own, ({ residuals }) => countPresent(residuals)),
      roughness: sumBy(own, ({ residuals, step }) => roughnessOf(residuals, step)),
    }),
  );
  return {
    epochCount,
    intervalSeconds,
    centers: centers.sort((a, b) => Number(b.votes) - Number(a.votes) || b.size - a.size || a.roughness - b.roughness),
    satellites: Array.from(
      groupBy(members, ({ satellite }) => satellite),
      ([satellite, own]) => ({
        satellite,
        members: own,
        combined: missing(epochCount),
      }),
    ),
  };
}

export const lengthOf = ({ first, last }: Span): number => last - first + 1;

/** With under a quarter of the epochs missing, most values must be neighbors. */
export const stepOf = (values: Float64Array): number =>
  countPresent(values) > 0.75 * values.length ? 1 : Math.round(samplingSeconds(presentIndices(values))) || 1;

function roughnessOf(values: Float64Array, step: number): number {
  let sum = 0;
  for (let t = 2 * step; t < values.length; t++)
    sum += Math.abs(values[t] - 2 * values[t - step] + values[t - 2 * step]) || 0;
  return sum;
}

/** At each epoch, how many voting centers have the satellite. */
export const countVoters = ({ members, combined }: SatelliteSeries): Uint16Array =>
  countsOf(
    members.filter(({ votes }) => votes).map(({ residuals }) => residuals),
    combined.length,
  );
