/** Broadcast orbits and clocks, by the systems' interface documents. */

import type { Satellite } from '../gnss/satellites.js';
import type { GpsSeconds } from '../gnss/time.js';
import { cross, DEGREE, plus, unit, type Vector } from '../math/vector.js';
import type { Broadcast } from '../products/stream.js';
import type { Axes } from './attitude.js';
import { EARTH_GM, EARTH_RATE } from './kepler.js';

const CONSTANTS = {
  G: { gm: 3.986005e14, earthRate: EARTH_RATE },
  E: { gm: EARTH_GM, earthRate: EARTH_RATE },
  C: { gm: EARTH_GM, earthRate: 7.292115e-5 },
};
/** BeiDou gives its geostationary orbits in a frame that is tilted by this. */
const GEO_TILT = -5 * DEGREE;
/** BeiDou's other orbits are inclined by about 55°. */
const MAX_GEO_INCLINATION = 30 * DEGREE;

export const isGeostationary = (satellite: Satellite): boolean => /^C(0[1-5]|59|6\d)/.test(satellite);

export function broadcastPosition({ system, elements, toe }: Broadcast, time: GpsSeconds): Vector {
  const { gm, earthRate } = CONSTANTS[system];
  const [since, axis, { eccentricity }] = [time - toe, elements.rootA ** 2, elements];
  const mean = elements.meanAnomaly + (Math.sqrt(gm / axis ** 3) + elements.motionChange) * since;
  let eccentric = mean;
  for (let i = 0; i < 5; i++)
    eccentric -= (eccentric - eccentricity * Math.sin(eccentric) - mean) / (1 - eccentricity * Math.cos(eccentric));
  const argument =
    elements.perigee +
    Math.atan2(Math.sqrt(1 - eccentricity ** 2) * Math.sin(eccentric), Math.cos(eccentric) - eccentricity);
  const [sin, cos] = [Math.sin(2 * argument), Math.cos(2 * argument)];
  const latitude = argument + elements.cus * sin + elements.cuc * cos;
  const radius = axis * (1 - eccentricity * Math.cos(eccentric)) + elements.crs * sin + elements.crc * cos;
  const inclination = elements.inclination + elements.inclinationRate * since + elements.cis * sin + elements.cic * cos;
  const node = elements.node + elements.nodeRate * since - earthRate * elements.toe;
  const still = aboutZ(aboutX([radius * Math.cos(latitude), radius * Math.sin(latitude), 0], inclination), node);
  // The orbit tells it, since BeiDou's numbers pass from one kind of satellite to another.
  const isTilted = system === 'C' && Math.abs(elements.inclination) < MAX_GEO_INCLINATION;
  return aboutZ(isTilted ? aboutX(still, -GEO_TILT) : still, -earthRate * since);
}

const aboutX = ([x, y, z]: Vector, angle: number): Vector => [
  x,
  y * Math.cos(angle) - z * Math.sin(angle),
  y * Math.sin(angle) + z * Math.cos(angle),
];
const aboutZ = ([x, y, z]: Vector, angle: number): Vector => [
  x * Math.cos(angle) - y * Math.sin(angle),
  x * Math.sin(angle) + y * Math.cos(angle),
  z,
];

export const broadcastClock = ({ elements: { af0, af1, af2 }, toc }: Broadcast, time: GpsSeconds): number =>
  af0 + af1 * (time - toc) + af2 * (time - toc) ** 2;

/** A broadcast position with the directions of its corrections: radial, along and across the Earth-fixed track. */
export interface CorrectionFrame {
  position: Vector;
  axes: Axes;
}

/** Every center asks for the same ones. */
const latest = new WeakMap<Broadcast, { time: GpsSeconds; frames: CorrectionFrame[] }>();

/** At the epoch, and a second later. */
export function correctionFrames(broadcast: Broadcast, time: GpsSeconds): CorrectionFrame[] {
  const known = latest.get(broadcast);
  if (known?.time === time) return known.frames;
  const path = [-1, 0, 1, 2].map((seconds) => broadcastPosition(broadcast, time + seconds));
  const frames = [1, 2].map((i): CorrectionFrame => {
    const along = unit(plus(path[i + 1], path[i - 1], -1));
    const across = unit(cross(path[i], along));
    return { position: path[i], axes: [cross(along, across), along, across] };
  });
  latest.set(broadcast, { time, frames });
  return frames;
}
