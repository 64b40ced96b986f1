import { bodyAxes, steeringOf, yawSeries, type Axes } from '../../geometry/attitude.js';
import { interpolateOrbit } from '../../geometry/interpolation.js';
import { EARTH_GM, EARTH_RATE, turnWithEarth } from '../../geometry/kepler.js';
import type { Satellite } from '../../gnss/satellites.js';
import { SPEED_OF_LIGHT } from '../../gnss/signals.js';
import { dayGrid, type Day } from '../../gnss/time.js';
import { matchEpochs, missing, pick } from '../../math/series.js';
import { cross, dot, norm, plus, scaled, vectorFrom, type Vector } from '../../math/vector.js';
import type { AttitudeProduct } from '../../products/attitude.js';
import type { ClockProduct } from '../../products/clock.js';
import type { OrbitProduct } from '../../products/orbit.js';
import { epochsFrom, flagsFrom } from '../../products/timeline.js';
/** A product's satellites at regular epochs, worked out once for all stations. */

export interface Ephemeris {
  intervalSeconds: number;
  /** `SIZE` numbers an epoch from 00:00 on, in memory that threads share. */
  states: Map<Satellite, Float64Array>;
}

/** Where the position, the velocity, the body's x axis, the clock and the mark of an unknown yaw begin. */
const POSITION = 0,
  VELOCITY = 3,
  X_AXIS = 6,
  CLOCK = 9,
  HIDDEN = 10,
  SIZE = 11;
/** The velocity is a forward difference, since nothing is extrapolated before 00:00. */
const STEP_SECONDS = 0.02;

export function tabulate(
  { orbit, clock, attitude }: { orbit: OrbitProduct; clock: ClockProduct; attitude?: AttitudeProduct },
  satellites: readonly Satellite[],
  day: Day,
  intervalSeconds: number,
): Ephemeris {
  const epochs = dayGrid(intervalSeconds);
  const targets = Float64Array.from({ length: 2 * epochs.length }, (_, i) => epochs[i >> 1] + (i % 2) * STEP_SECONDS);
  const indices = matchEpochs(epochsFrom(day, clock), epochs);
  const states = new Map<Satellite, Float64Array>();
  for (const satellite of satellites) {
    const [positions, clocks] = [orbit.positions.get(satellite), clock.clockSeconds.get(satellite)];
    if (!positions || !clocks) continue;
    const path = interpolateOrbit(
      epochsFrom(day, orbit),
      positions,
      targets,
      flagsFrom(day, orbit, orbit.maneuvers?.get(satellite)),
    );
    const steeringAt = steeringOf(orbit, satellite, day);
    const yaws = attitude ? yawSeries(attitude, satellite, steeringAt, { day, epochs }) : missing(epochs.length);
    const table = new Float64Array(new SharedArrayBuffer(8 * SIZE * epochs.length)).fill(NaN);
    pick(clocks, indices).forEach((seconds, t) => {
      const [position, next] = [0, 1].map((step) => vectorFrom((axis) => path[axis][2 * t + step]));
      const steering = steeringAt(epochs[t]);
      // Nominal yaw would be wrong in a turn.
      if (steering?.turning && Number.isNaN(yaws[t])) table[SIZE * t + HIDDEN] = 1;
      else if (steering) {
        const velocity = scaled(plus(next, position, -1), 1 / STEP_SECONDS);
        const [x] = bodyAxes(steering, Number.isNaN(yaws[t]) ? steering.nominalYaw : yaws[t]);
        table.set(
          [...position, ...velocity, ...x, seconds - (2 * dot(position, velocity)) / SPEED_OF_LIGHT ** 2],
          SIZE * t,
        );
      }
    });
    states.set(satellite, table);
  }
  return { intervalSeconds, states };
}

/** Whether the satellite is in a turn whose yaw is not known. Its whole cycles may differ after that. */
export const isHidden = (table: Float64Array, t: number): boolean => table[SIZE * t + HIDDEN] === 1;

/** With relativity. Not finite where the satellite has no state. */
export const clockSecondsAt = (table: Float64Array, t: number): number => table[SIZE * t + CLOCK];

const vectorAt = (table: Float64Array, at: number): Vector => [table[at], table[at + 1], table[at + 2]];

export function bodyAxesAt(table: Float64Array, t: number): Axes {
  const position = vectorAt(table, SIZE * t + POSITION);
  const x = vectorAt(table, SIZE * t + X_AXIS);
  const down = scaled(position, -1 / norm(position));
  return [x, cross(down, x), down];
}

/** The code tells when the signal left, whatever the receiver's clock says. That may be half a second from the epoch, so the path's bend counts. */
export function positionWhenSent(table: Float64Array, t: number, codeMeters: number): Vector {
  const position = vectorAt(table, SIZE * t + POSITION);
  const velocity = vectorAt(table, SIZE * t + VELOCITY);
  const seconds = -codeMeters / SPEED_OF_LIGHT - clockSecondsAt(table, t);
  const radius = norm(position);
  const gravity = -EARTH_GM / (radius * radius * radius);
  const outward = gravity + EARTH_RATE * EARTH_RATE;
  const acceleration: Vector = [
    outward * position[0] + 2 * EARTH_RATE * velocity[1],
    outward * position[1] - 2 * EARTH_RATE * velocity[0],
    gravity * position[2],
  ];
  return plus(plus(position, velocity, seconds), acceleration, (seconds * (seconds - STEP_SECONDS)) / 2);
}

/** From a place to where the signal left. The Earth turns while it travels. */
export function lineOfSight(sent: Vector, place: Vector): Vector {
  const x = sent[0] - place[0],
    y = sent[1] - place[1],
    z = sent[2] - place[2];
  const turned = turnWithEarth(sent, -Math.sqrt(x * x + y * y + z * z) / SPEED_OF_LIGHT);
  return [turned[0] - place[0], turned[1] - place[1], z];
}
