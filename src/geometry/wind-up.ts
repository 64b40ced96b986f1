import { cross, dot, plus, unit, type Vector } from '../math/vector.js';
import type { Axes } from './attitude.js';

/** A level antenna that points north: north, west and up. Geocentric, which is within 0.2° of the plumb line. */
export function antennaAxes(station: Vector): Axes {
  const up = unit(station);
  const west = unit(cross(up, [0, 0, 1]));
  return [cross(west, up), west, up];
}

/**
 * The cycles that the two antennas' orientation adds to a carrier phase (Wu et al. 1993), as near to `previous` as whole
 * cycles allow. `sight` is the unit vector from the satellite to the receiver.
 */
export function windUpCycles(sight: Vector, satellite: Axes, receiver: Axes, previous = 0): number {
  const sent = dipole(sight, satellite, -1);
  const received = dipole(sight, receiver, 1);
  const cycles = Math.atan2(dot(sight, cross(sent, received)), dot(sent, received)) / (2 * Math.PI);
  return cycles + Math.round(previous - cycles);
}

const dipole = (sight: Vector, axes: Axes, sign: number): Vector =>
  plus(plus(axes[0], sight, -dot(sight, axes[0])), cross(sight, axes[1]), sign);
