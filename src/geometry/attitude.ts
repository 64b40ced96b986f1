/** Body axes are the IGS's: z to the Earth, and x to the Sun's side (Montenbruck et al. 2015). Yaw turns about z. */
import type { Satellite } from '../gnss/satellites.js';
import type { Day } from '../gnss/time.js';
import { remembering } from '../math/collections.js';
import { missing, pick, presentIndices } from '../math/series.js';
import { cross, DEGREE, dot, norm, plus, scaled, unit, vectorFrom, type Vector } from '../math/vector.js';
import type { AttitudeProduct, Quaternion } from '../products/attitude.js';
import type { OrbitProduct } from '../products/orbit.js';
import { epochsFrom } from '../products/timeline.js';
import { turnWithEarth } from './kepler.js';
import { sunOn } from './sun.js';

const EARTH_RADIUS_METERS = 6_378_137;
/** Below this Sun elevation, nominal steering outruns the slowest GPS satellites, and Galileo's and BeiDou's laws differ. */
const TURN_ELEVATION = 4.5 * DEGREE;
/** Half a revolution at 0.11°/s takes a GPS satellite 14° along its orbit. */
const TURN_REACH = 15 * DEGREE;
/** Geostationary orbits are inclined by under 10°, and the other geosynchronous ones by 29° or more. */
const GEOSTATIONARY = { minRadiusMeters: 40e6, maxInclination: 20 * DEGREE };
/** A direction is good to 0.1° this far from the nearest position. */
const ORBIT_REACH_SECONDS = 900;
/** No satellite yaws by more than 60° in this time, so records that are closer can be joined through a turn. */
const MAX_TURN_SPACING_SECONDS = 300;
const MAX_SPACING_SECONDS = 1800;

/** Earth-fixed unit vectors. */
export type Axes = readonly [Vector, Vector, Vector];

export interface Steering {
  /** The body axes at zero yaw: along the track, against the orbit's normal, and down. */
  orbital: Axes;
  nominalYaw: number;
  /** Above the orbit's plane. */
  sunElevation: number;
  /** In the Earth's shadow or in a noon or midnight turn, where satellites and models leave nominal yaw. */
  turning: boolean;
}

export type SteeringAt = (seconds: number) => Steering | undefined;

export const wrapAngle = (angle: number): number => angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));

/** A satellite's geometry at the seconds of `day`. Only directions count, so a chord between positions serves. */
export function steeringOf(orbit: OrbitProduct, satellite: Satellite, day: Day, sunAt = sunOn(day)): SteeringAt {
  const positions = orbit.positions.get(satellite);
  if (!positions) return () => undefined;
  const present = presentIndices(positions[0]);
  const times = pick(epochsFrom(day, orbit), present);
  const inertialAt = (node: number): Vector =>
    turnWithEarth(
      vectorFrom((axis) => positions[axis][present[node]]),
      times[node],
    );
  const chordAt = remembering((node: number) => {
    const from = inertialAt(node);
    const to = inertialAt(node + 1);
    return { from, way: plus(to, from, -1), across: unit(cross(to, from)) };
  });
  let i = 0;
  return (seconds) => {
    while (i > 0 && times[i] > seconds) i--;
    while (i < times.length - 2 && times[i + 1] <= seconds) i++;
    const since = seconds - times[i];
    const span = times[i + 1] - times[i];
    if (!(span <= MAX_SPACING_SECONDS && Math.max(-since, since - span) <= ORBIT_REACH_SECONDS)) return undefined;
    const { from, way, across } = chordAt(i);
    const position = turnWithEarth(plus(from, way, since / span), -seconds);
    return steeringFrom(position, turnWithEarth(across, -seconds), sunAt(seconds));
  };
}

/** All Earth-fixed. `across` is the unit vector against the orbit's normal. */
export function steeringFrom(position: Vector, across: Vector, sunPosition: Vector): Steering {
  const down = scaled(position, -1 / norm(position));
  const along = cross(across, down);
  const sun = unit(plus(sunPosition, position, -1));
  const x = dot(sun, along);
  const y = dot(sun, across);
  const inShadow = dot(sun, down) > 0 && Math.sqrt(x * x + y * y) * norm(position) < EARTH_RADIUS_METERS;
  const inTurn = Math.abs(y) < Math.sin(TURN_ELEVATION) && Math.abs(x) < Math.sin(TURN_REACH);
  // These keep their panels' axis along the orbit's normal, in the shadow too.
  const isGeostationary =
    Math.abs(across[2]) > Math.cos(GEOSTATIONARY.maxInclination) && norm(position) > GEOSTATIONARY.minRadiusMeters;
  return {
    orbital: [along, across, down],
    nominalYaw: isGeostationary ? 0 : Math.atan2(y, x),
    sunElevation: -Math.asin(y),
    turning: !isGeostationary && (inShadow || inTurn),
  };
}

export function bodyAxes({ orbital }: Steering, yaw: number): Axes {
  const x = plus(scaled(orbital[0], Math.cos(yaw)), orbital[1], Math.sin(yaw));
  return [x, cross(orbital[2], x), orbital[2]];
}

/** The body axes are the rows of the quaternion's rotation matrix. The largest component is found first (Shepperd 1978). */
export function quaternionOf({ 0: x, 1: y, 2: z }: Axes): Quaternion {
  const products = [
    [1 + x[0] + y[1] + z[2], z[1] - y[2], x[2] - z[0], y[0] - x[1]],
    [z[1] - y[2], 1 + x[0] - y[1] - z[2], x[1] + y[0], x[2] + z[0]],
    [x[2] - z[0], x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1]],
    [y[0] - x[1], x[2] + z[0], y[2] + z[1], 1 - x[0] - y[1] + z[2]],
  ];
  let largest = 0;
  for (let i = 1; i < 4; i++) if (products[i][i] > products[largest][largest]) largest = i;
  const row = products[largest];
  const divisor = 2 * Math.sqrt(row[largest]);
  return [row[0] / divisor, row[1] / divisor, row[2] / divisor, row[3] / divisor];
}

function yawOf({ orbital }: Steering, w: number, x: number, y: number, z: number): number {
  const axis: Vector = [w * w + x * x - y * y - z * z, 2 * (x * y - w * z), 2 * (x * z + w * y)];
  return Math.atan2(dot(axis, orbital[1]), dot(axis, orbital[0]));
}

/** Takes the jumps of a full turn out of a series of angles. */
export function unwrap(angles: Float64Array): Float64Array {
  const result = angles.slice();
  for (let t = 0, last = NaN; t < result.length; t++)
    if (!Number.isNaN(result[t]))
      last = result[t] = Number.isNaN(last) ? result[t] : last + wrapAngle(result[t] - last);
  return result;
}

/** A product's yaw at the seconds of `day`, unwrapped. NaN where its records do not tell, as sparse ones in a turn. */
export function yawSeries(
  attitude: AttitudeProduct,
  satellite: Satellite,
  steeringAt: SteeringAt,
  { day, epochs: targets }: { day: Day; epochs: Float64Array },
): Float64Array {
  const result = missing(targets.length);
  const series = attitude.quaternions.get(satellite);
  if (!series) return result;
  const epochs = epochsFrom(day, attitude);
  const nodes: YawNode[] = [];
  for (let t = 0; t < epochs.length; t++) {
    const steering = Number.isNaN(series[0][t]) ? undefined : steeringAt(epochs[t]);
    if (!steering) continue;
    const yaw = yawOf(steering, series[0][t], series[1][t], series[2][t], series[3][t]);
    nodes.push({ seconds: epochs[t], yaw, offNominal: yaw - steering.nominalYaw });
  }
  for (let t = 0, i = 0; t < targets.length && nodes.length > 0; t++) {
    while (i + 1 < nodes.length && nodes[i + 1].seconds <= targets[t]) i++;
    // The last record's departure from nominal yaw is held to the day's end.
    if (nodes[i].seconds <= targets[t])
      result[t] = yawBetween(nodes[i], nodes[Math.min(i + 1, nodes.length - 1)], targets[t], steeringAt);
  }
  return unwrap(result);
}

interface YawNode {
  seconds: number;
  yaw: number;
  offNominal: number;
}

function yawBetween(before: YawNode, after: YawNode, seconds: number, steeringAt: SteeringAt): number {
  const since = seconds - before.seconds;
  const span = after.seconds - before.seconds;
  if (since === 0) return before.yaw;
  const between = (from: number, to: number): number => from + (wrapAngle(to - from) * since) / (span || 1);
  if (span > 0 && span <= MAX_TURN_SPACING_SECONDS) return between(before.yaw, after.yaw);
  const steering = Math.max(span, since) <= MAX_SPACING_SECONDS ? steeringAt(seconds) : undefined;
  if (!steering || steering.turning) return NaN;
  const keepsYaw = span > 0 && Math.abs(wrapAngle(after.yaw - before.yaw)) < DEGREE / 10;
  return keepsYaw ? before.yaw : steering.nominalYaw + between(before.offNominal, after.offNominal);
}
