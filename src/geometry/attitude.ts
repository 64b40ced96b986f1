/** Body axes are the IGS's: z to the Earth, and x to the Sun's side (Montenbruck et al. 2015). Yaw turns about z. */
import type { Satellite } from '../gnss/satellites.js';
import type { Day } from '../gnss/time.js';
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
export function steeringOf(orbit: OrbitProduct, satellite: Satellite, day: Day): SteeringAt {
  const positions = orbit.positions.get(satellite);
  if (!positions) return () => undefined;
  const [epochs, present, sunAt] = [epochsFrom(day, orbit), presentIndices(positions[0]), sunOn(day)];
  const times = pick(epochs, present);
  const inertialAt = (node: number): Vector =>
    turnWithEarth(
      vectorFrom((axis) => positions[axis][present[node]]),
      times[node],
    );
  let i = 0;
  return (seconds) => {
    while (i > 0 && times[i] > seconds) i--;
    while (i < times.length - 2 && times[i + 1] <= seconds) i++;
    const [since, span] = [seconds - times[i], times[i + 1] - times[i]];
    if (!(span <= MAX_SPACING_SECONDS && Math.max(-since, since - span) <= ORBIT_REACH_SECONDS)) return undefined;
    const before = inertialAt(i);
    const after = inertialAt(i + 1);
    const position = turnWithEarth(plus(before, plus(after, before, -1), since / span), -seconds);
    return steeringFrom(position, turnWithEarth(unit(cross(after, before)), -seconds), sunAt(seconds));
  };
}

/** All Earth-fixed. `across` is the unit vector against the orbit's normal. */
export function steeringFrom(position: Vector, across: Vector, sunPosition: Vector): Steering {
  const down = scaled(position, -1 / norm(position));
  const along = cross(across, down);
  const sun = unit(plus(sunPosition, position, -1));
  const [x, y, z] = [dot(sun, along), dot(sun, across), dot(sun, down)];
  const inShadow = z > 0 && Math.hypot(x, y) * norm(position) < EARTH_RADIUS_METERS;
  const inTurn = Math.abs(y) < Math.sin(TURN_ELEVATION) && Math.abs(x) < Math.sin(TURN_REACH);
  return {
    orbital: [along, across, down],
    nominalYaw: Math.atan2(y, x),
    sunElevation: -Math.asin(y),
    turning: inShadow || inTurn,
  };
}

export function bodyAxes({ orbital: [along, across, down] }: Steering, yaw: number): Axes {
  const x = plus(scaled(along, Math.cos(yaw)), across, Math.sin(yaw));
  return [x, cross(down, x), down];
}

/** The body axes are the rows of the quaternion's rotation matrix. The largest component is found first (Shepperd 1978). */
export function quaternionOf([x, y, z]: Axes): Quaternion {
  const products = [
    [1 + x[0] + y[1] + z[2], z[1] - y[2], x[2] - z[0], y[0] - x[1]],
    [z[1] - y[2], 1 + x[0] - y[1] - z[2], x[1] + y[0], x[2] + z[0]],
    [x[2] - z[0], x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1]],
    [y[0] - x[1], x[2] + z[0], y[2] + z[1], 1 - x[0] - y[1] + z[2]],
  ];
  const largest = products.reduce((best, row, i) => (row[i] > products[best][best] ? i : best), 0);
  const [q0, q1, q2, q3] = products[largest].map((value) => value / (2 * Math.sqrt(products[largest][largest])));
  return [q0, q1, q2, q3];
}

function yawOf({ orbital: [along, across] }: Steering, [w, x, y, z]: Quaternion): number {
  const axis: Vector = [w * w + x * x - y * y - z * z, 2 * (x * y - w * z), 2 * (x * z + w * y)];
  return Math.atan2(dot(axis, across), dot(axis, along));
}

/** Takes the jumps of a full turn out of a series of angles. */
export function unwrap(angles: Float64Array): Float64Array {
  let last = NaN;
  return angles.map((angle) =>
    Number.isNaN(angle) ? NaN : (last = Number.isNaN(last) ? angle : last + wrapAngle(angle - last)),
  );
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
  const nodes = Array.from(presentIndices(series[0])).flatMap((t) => {
    const steering = steeringAt(epochs[t]);
    const yaw = steering && yawOf(steering, [series[0][t], series[1][t], series[2][t], series[3][t]]);
    return steering && yaw !== undefined ? [{ seconds: epochs[t], yaw, offNominal: yaw - steering.nominalYaw }] : [];
  });
  let i = 0;
  targets.forEach((seconds, t) => {
    while (i + 1 < nodes.length && nodes[i + 1].seconds <= seconds) i++;
    if (!(nodes.at(i) && nodes[i].seconds <= seconds)) return;
    // The last record's departure from nominal yaw is held to the day's end.
    const [before, after = before] = [nodes[i], nodes.at(i + 1)];
    const [since, span] = [seconds - before.seconds, after.seconds - before.seconds];
    const between = (from: number, to: number): number => from + (wrapAngle(to - from) * since) / (span || 1);
    if (since === 0 || (span > 0 && span <= MAX_TURN_SPACING_SECONDS)) result[t] = between(before.yaw, after.yaw);
    else if (Math.max(span, since) <= MAX_SPACING_SECONDS) {
      const steering = steeringAt(seconds);
      const keepsYaw = span > 0 && Math.abs(wrapAngle(after.yaw - before.yaw)) < DEGREE / 10;
      if (steering && !steering.turning)
        result[t] = keepsYaw ? before.yaw : steering.nominalYaw + between(before.offNominal, after.offNominal);
    }
  });
  return unwrap(result);
}
