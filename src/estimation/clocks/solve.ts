import { addWherePresent } from '../../math/series.js';
import { bridgeAbsences } from '../bridge-absences.js';
import { sigmaOfMean, type CenterWeight, type WeightOptions } from '../variance-components.js';
import { adjustClocks } from './adjust.js';
import { findArcs } from './arcs.js';
import {
  clockNetworkOf,
  PICOSECOND,
  type ClockNetwork,
  type ClockSeries,
  type GivenClock,
  type SatelliteSeries,
} from './network.js';
import { dropLoneSpikes, poorSeries } from './screen.js';
import { startClocks } from './start.js';

/** SP3 gives clocks to a picosecond. */
const MIN_SIGMA = PICOSECOND;

export interface SolvedNetwork extends ClockNetwork {
  weights: Map<string, CenterWeight>;
}

/**
 * Combines the clocks of one group with a real constant for every arc. That settles how each combined clock changes
 * through the day, and leaves one constant per satellite, on which the integers then decide. A center that enters,
 * leaves or jumps cannot move it.
 */
export function solveClocks(
  series: readonly GivenClock[],
  intervalSeconds: number,
  options: Omit<WeightOptions, 'minSigma'>,
): SolvedNetwork {
  let network = started(series, intervalSeconds, []);
  const poor = poorSeries(network);
  if (poor.length > 0) network = started(series, intervalSeconds, poor);
  findArcs(network);
  const weights = adjustClocks(network, { ...options, minSigma: MIN_SIGMA });
  for (const { combined, members } of network.satellites) {
    const weighted = members.map(({ residuals, sigma, votes, arcs }) => ({
      residuals,
      weight: votes ? sigma ** -2 : 0,
      breaks: arcs.slice(1).map(({ first }) => first),
    }));
    bridgeAbsences(combined, weighted, intervalSeconds);
  }
  return { ...network, weights };
}

function started(series: readonly GivenClock[], intervalSeconds: number, poor: readonly ClockSeries[]): ClockNetwork {
  const network = clockNetworkOf(series, intervalSeconds);
  for (const member of network.centers.flatMap(({ members }) => members))
    member.poor = poor.some(({ center, satellite }) => center === member.center && satellite === member.satellite);
  dropLoneSpikes(network);
  startClocks(network);
  return network;
}

/** The sigma of the combined clock, from the centers that have a value at each epoch. */
export function combinedSigmas(
  { combined, members }: SatelliteSeries,
  weights: SolvedNetwork['weights'],
): Float64Array {
  const [totals, sums, squares] = [0, 1, 2].map(() => new Float64Array(combined.length));
  for (const { center, residuals, sigma, votes } of members) {
    const usual = weights.get(center);
    if (!votes || !usual) continue;
    const part = usual.ownSigma / usual.sigma / sigma;
    addWherePresent(totals, residuals, sigma ** -2);
    addWherePresent(sums, residuals, part);
    addWherePresent(squares, residuals, part * part);
  }
  return totals.map((total, t) => sigmaOfMean(sums[t], squares[t]) / total);
}
