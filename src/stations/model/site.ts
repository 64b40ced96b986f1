import type { Axes } from '../../geometry/attitude.js';
import { cross, plus, type Vector } from '../../math/vector.js';

/** GRS 80. */
export const EQUATOR_METERS = 6_378_137;
const ECCENTRICITY_SQUARED = 0.0066943800229;
export interface Site {
  position: Vector;
  latitude: number;
  heightMeters: number;
  /** North, east and up. */
  axes: Axes;
}

export function siteAt(position: Vector): Site {
  const [x, y, z] = position;
  let [latitude, heightMeters] = [0, 0];
  for (let i = 0; i < 6; i++) {
    const normal = EQUATOR_METERS / Math.sqrt(1 - ECCENTRICITY_SQUARED * Math.sin(latitude) ** 2);
    const lifted = z + normal * ECCENTRICITY_SQUARED * Math.sin(latitude);
    [latitude, heightMeters] = [Math.atan2(lifted, Math.hypot(x, y)), Math.hypot(x, y, lifted) - normal];
  }
  const longitude = Math.atan2(y, x);
  const east: Vector = [-Math.sin(longitude), Math.cos(longitude), 0];
  const up: Vector = [Math.cos(latitude) * east[1], -Math.cos(latitude) * east[0], Math.sin(latitude)];
  return { position, latitude, heightMeters, axes: [cross(up, east), east, up] };
}

/** The site's position, moved north, east and up. */
export const movedBy = ({ position, axes }: Site, offset: Vector): Vector =>
  axes.reduce((sum, axis, i) => plus(sum, axis, offset[i]), position);
