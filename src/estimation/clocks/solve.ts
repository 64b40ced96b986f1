import { bridgeAbsences } from '../adjustment/bridge-absences.js';
import { sigmaOfMean, type CenterWeight, type WeightOptions } from '../adjustment/variance-components.js';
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
  const voters = members.filter(({ center, votes }) => votes && weights.has(center));
  const parts = voters.map(({ center, sigma }) => {
    const usual = weights.get(center);
    return usual ? usual.ownSigma / usual.sigma / sigma : NaN;
  });
  return sigmasOfMean(
    voters.map(({ residuals }) => residuals),
    new Float64Array(voters.map(({ sigma }) => sigma ** -2)),
    new Float64Array(parts),
    combined.length,
  );
}

function sigmasOfMean(
  series: readonly Float64Array[],
  weights: Float64Array,
  parts: Float64Array,
  length: number,
): Float64Array {
  const sigmas = new Float64Array(length);
  for (let t = 0; t < length; t++) {
    let total = 0;
    let sum = 0;
    let squares = 0;
    for (let i = 0; i < series.length; i++) {
      if (Number.isNaN(series[i][t])) continue;
      total += weights[i];
      sum += parts[i];
      squares += parts[i] * parts[i];
    }
    sigmas[t] = sigmaOfMean(sum, squares) / total;
  }
  return sigmas;
}
