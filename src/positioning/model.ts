/** Observed less computed, on the ionosphere-free combination. */
import { bodyAxes, steeringOf, yawSeries } from '../geometry/attitude.js';
import { interpolateOrbit } from '../geometry/interpolation.js';
import { EARTH_GM, turnWithEarth } from '../geometry/kepler.js';
import { antennaAxes, windUpCycles } from '../geometry/wind-up.js';
import type { Satellite } from '../gnss/satellites.js';
import { SPEED_OF_LIGHT } from '../gnss/signals.js';
import { matchEpochs, missing, pick } from '../math/series.js';
import { DEGREE, dot, norm, plus, scaled, vectorFrom, type Vector } from '../math/vector.js';
import type { Antenna, PhaseCenter } from '../products/antenna.js';
import type { AttitudeProduct } from '../products/attitude.js';
import type { ClockProduct, Timeline } from '../products/clock.js';
import type { OrbitProduct } from '../products/orbit.js';
import { epochsFrom, flagsFrom } from '../products/timeline.js';
import type { Band } from './signals.js';
import { troposphereAt, type Site } from './site.js';

export interface Ephemeris {
  orbit: OrbitProduct;
  clock: ClockProduct;
  attitude?: AttitudeProduct;
}

/** An antenna on the two base frequencies. */
export interface Pattern extends Pick<Antenna, 'angles'> {
  centers: readonly PhaseCenter[];
}

export type Patterns = Record<'satellite' | 'receiver', Pattern>;

export interface Receiver {
  site: Site;
  /** At each epoch, the antenna's reference point, tide included. */
  positions: readonly Vector[];
}

export interface Sample {
  /** The epoch's index. */
  t: number;
  /** Toward the satellite: north, east and up. */
  sight: Vector;
  wetFactor: number;
  codeMeters: number;
  phaseMeters: number;
}

const MIN_ELEVATION = 7 * DEGREE;

/** What a satellite's state is at the epochs, whatever the station. */
export function stateOf(
  { orbit, clock, attitude }: Ephemeris,
  satellite: Satellite,
  timeline: Timeline,
): (t: number) => State | undefined {
  const [positions, clocks] = [orbit.positions.get(satellite), clock.clockSeconds.get(satellite)];
  if (!positions || !clocks) return () => undefined;
  const { day, epochs } = timeline;
  // Forward differences, since nothing is extrapolated before 00:00.
  const targets = Float64Array.from({ length: 3 * epochs.length }, (_, i) => epochs[Math.floor(i / 3)] + (i % 3));
  const path = interpolateOrbit(
    epochsFrom(day, orbit),
    positions,
    targets,
    flagsFrom(day, orbit, orbit.maneuvers?.get(satellite)),
  );
  const clockSeconds = pick(clocks, matchEpochs(epochsFrom(day, clock), epochs));
  const steeringAt = steeringOf(orbit, satellite, day);
  const yaws = attitude ? yawSeries(attitude, satellite, steeringAt, timeline) : missing(epochs.length);
  return (t) => {
    const [position, next, last] = [0, 1, 2].map((step) => vectorFrom((axis) => path[axis][3 * t + step]));
    const steering = steeringAt(epochs[t]);
    // Nominal yaw would be wrong in a turn.
    if (
      !steering ||
      Number.isNaN(position[0] + last[0] + clockSeconds[t]) ||
      (steering.turning && Number.isNaN(yaws[t]))
    )
      return undefined;
    const velocity = vectorFrom((axis) => 2 * next[axis] - 1.5 * position[axis] - 0.5 * last[axis]);
    const relativity = (-2 * dot(position, velocity)) / SPEED_OF_LIGHT ** 2;
    return {
      position,
      velocity,
      clockSeconds: clockSeconds[t] + relativity,
      axes: bodyAxes(steering, Number.isNaN(yaws[t]) ? steering.nominalYaw : yaws[t]),
    };
  };
}

export interface State {
  position: Vector;
  velocity: Vector;
  clockSeconds: number;
  axes: ReturnType<typeof bodyAxes>;
}

/** What an antenna adds to the range on each frequency, for a direction in its own axes whose third is the boresight. */
function antennaMeters({ centers, angles }: Pattern, direction: Vector): number[] {
  const place = (Math.acos(Math.min(1, direction[2])) / DEGREE - angles.firstDegrees) / angles.stepDegrees;
  return centers.map(({ offsetMeters, variationMeters: values }) => {
    const within = Math.max(0, Math.min(values.length - 1, place));
    return (
      values[Math.floor(within)] +
      (within % 1) * (values[Math.ceil(within)] - values[Math.floor(within)]) -
      dot(offsetMeters, direction)
    );
  });
}

/** One satellite's samples above the cutoff, at those of the epochs that `indices` places among the observations. */
export function samplesOf(
  [a, b]: readonly Band[],
  indices: Int32Array,
  stateAt: (t: number) => State | undefined,
  patterns: Patterns,
  { site, positions }: Receiver,
  { day }: Timeline,
): Sample[] {
  const ionosphereFree = (first: number, second: number): number =>
    (a.hz ** 2 * first - b.hz ** 2 * second) / (a.hz ** 2 - b.hz ** 2);
  const [troposphere, receiverAxes] = [troposphereAt(site, day), antennaAxes(site.position)];
  let windUp = 0;
  return Array.from(indices).flatMap((i, t): Sample[] => {
    const [code, phase] = [ionosphereFree(a.code[i], b.code[i]), ionosphereFree(a.phase[i], b.phase[i])];
    const state = Number.isNaN(code + phase) ? undefined : stateAt(t);
    if (!state) return [];
    // The code tells when the signal left, whatever the receiver's clock says. The Earth turns while it travels.
    const sent = plus(state.position, state.velocity, -code / SPEED_OF_LIGHT - state.clockSeconds);
    const line = plus(turnWithEarth(sent, -norm(plus(sent, positions[t], -1)) / SPEED_OF_LIGHT), positions[t], -1);
    const [range, radii] = [norm(line), norm(sent) + norm(positions[t])];
    const [up, down] = [scaled(line, 1 / range), scaled(line, -1 / range)];
    const sight = vectorFrom((axis) => dot(site.axes[axis], up));
    if (sight[2] < Math.sin(MIN_ELEVATION)) return [];

    const { dryMeters, wetFactor } = troposphere(sight[2]);
    const [atSatellite, atReceiver] = [
      antennaMeters(
        patterns.satellite,
        vectorFrom((axis) => dot(state.axes[axis], down)),
      ),
      antennaMeters(patterns.receiver, sight),
    ];
    const shapiro = ((2 * EARTH_GM) / SPEED_OF_LIGHT ** 2) * Math.log((radii + range) / (radii - range));
    const computed =
      range +
      shapiro +
      dryMeters -
      SPEED_OF_LIGHT * state.clockSeconds +
      ionosphereFree(atSatellite[0] + atReceiver[0], atSatellite[1] + atReceiver[1]);
    windUp = windUpCycles(down, state.axes, receiverAxes, windUp);
    return [
      {
        t,
        sight,
        wetFactor,
        codeMeters: code - computed,
        phaseMeters: phase - computed - (windUp * SPEED_OF_LIGHT) / (a.hz + b.hz),
      },
    ];
  });
}
