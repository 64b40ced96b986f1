import { bridgeAbsences } from '../bridge.js';
import { addWherePresent } from '../series.js';
import type { CenterWeight } from '../variance-components.js';
import { adjustShape } from './adjust.js';
import { findArcs } from './arcs.js';
import { dropLoneSpikes, poorTracks } from './screen.js';
import { startShape } from './start.js';
import { networkOf, PICOSECOND, type ClockSeries, type Network, type SatelliteTracks, type Track } from './tracks.js';

/** SP3 gives clocks to a picosecond. */
const MIN_SIGMA = PICOSECOND;

export interface Shape extends Network {
  weights: Map<string, CenterWeight>;
}

/**
 * Combines the clocks of one group with a real constant for every arc. That settles their shape, and leaves one level
 * per satellite, on which the integers then decide. Since every arc has its own constant, a center that enters, leaves
 * or jumps cannot move the combined clock.
 */
export function solveShape(series: readonly ClockSeries[], intervalSeconds: number, maxShare: number): Shape {
  let network = started(series, intervalSeconds, []);
  const poor = poorTracks(network);
  if (poor.length > 0) network = started(series, intervalSeconds, poor);
  findArcs(network);
  const weights = adjustShape(network, { minSigma: MIN_SIGMA, maxShare });
  for (const { shape, tracks } of network.satellites) {
    const members = tracks.map(({ residuals, sigma, votes, arcs }) => ({
      residuals,
      weight: votes ? sigma ** -2 : 0,
      breaks: arcs.slice(1).map(({ first }) => first),
    }));
    bridgeAbsences(shape, members, intervalSeconds);
  }
  return { ...network, weights };
}

function started(series: readonly ClockSeries[], intervalSeconds: number, poor: readonly Track[]): Network {
  const network = networkOf(series, intervalSeconds);
  for (const track of network.centers.flatMap(({ tracks }) => tracks))
    track.poor = poor.some(({ center, satellite }) => center === track.center && satellite === track.satellite);
  dropLoneSpikes(network);
  startShape(network);
  return network;
}

const sigmaOfWeight = (weight: number): number => (weight > 0 ? 1 / Math.sqrt(weight) : NaN);

/** The formal sigma of the shape, from the centers that have a value at each epoch. */
export function shapeSigmas({ shape, tracks }: SatelliteTracks): Float64Array {
  const totals = new Float64Array(shape.length);
  for (const { residuals, sigma, votes } of tracks) if (votes) addWherePresent(totals, residuals, 1 / (sigma * sigma));
  return totals.map(sigmaOfWeight);
}
