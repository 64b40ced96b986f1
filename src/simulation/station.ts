import { sampled } from '../biases/code-sets.js';
import { bodyAxes, steeringOf } from '../geometry/attitude.js';
import { interpolateOrbit } from '../geometry/interpolation.js';
import { antennaAxes, windUpCycles } from '../geometry/wind-up.js';
import { systemOf, type Satellite } from '../gnss/satellites.js';
import { frequencyHz, SPEED_OF_LIGHT, type Signal } from '../gnss/signals.js';
import { zeroPad } from '../gnss/time.js';
import { groupBy } from '../math/collections.js';
import { interpolateLinearly } from '../math/interpolation.js';
import { at, missing } from '../math/series.js';
import { cross, dot, norm, plus, scaled, unit, vectorFrom, type Vector } from '../math/vector.js';
import type { Antenna, AntennaModel } from '../products/antenna.js';
import type { Observations, Tracked } from '../products/observations.js';
import { positionsFrom } from '../products/orbit.js';
import { siteAt, type Site } from '../stations/model/site.js';
import { tideAt } from '../stations/model/tides.js';
import { troposphereAt } from '../stations/model/troposphere.js';
import type { Published } from './publish.js';
import { Random } from './random.js';
import { secondsSinceOrigin } from './truth.js';
/** What a receiver sees of the true satellites. Light time, Sagnac and relativity are worked out here anew, so that an error of the positioning cannot cancel. */

const EARTH_RATE = 7.2921151467e-5;
/** 2·GM/c². */
const SHAPIRO_METERS = 0.00887;
const MIN_SINE = 0.1;
const ANTENNA = { heightMeters: 0.5, phaseCenterMeters: 0.1 };
/** At the zenith. */
const NOISE_METERS = { code: 0.08, phase: 0.001 };
const SIGNALS: Partial<Record<string, string[]>> = {
  G: ['1C', '2W', '5Q'],
  E: ['1C', '5Q', '7Q', '6C'],
  C: ['2I', '6I'],
};
const RECEIVERS = ['SIMULATED A', 'SIMULATED B', 'SIMULATED C'];

export const RECEIVER_ANTENNA: Antenna = {
  type: 'SIMULATED       NONE',
  start: -Infinity,
  end: Infinity,
  angles: { firstDegrees: 0, stepDegrees: 90 },
  frequencies: new Map(
    ['G1', 'G2'].map((band) => [band, { offsetMeters: [0, 0, ANTENNA.phaseCenterMeters], variationMeters: [0, 0] }]),
  ),
};

export interface SimulatedStation {
  name: string;
  marker: Vector;
  receiver?: string;
}

/** SI01, SI02 and so on, spread evenly over the Earth. The first lies in central Europe. */
export const designStations = (count: number): SimulatedStation[] =>
  Array.from({ length: count }, (_, i) => {
    const [sine, longitude] = [2 * ((0.88 + 0.618034 * i) % 1) - 1, 0.25 + (2 * Math.PI * i) / count];
    const across = 6_378_400 * Math.sqrt(1 - sine * sine);
    const marker = vectorFrom((axis) =>
      Math.round([across * Math.cos(longitude), across * Math.sin(longitude), 6_357_000 * sine][axis]),
    );
    return { name: `SI${zeroPad(i + 1, 2)}`, marker, receiver: RECEIVERS[i % RECEIVERS.length] };
  });

export interface ObserveOptions {
  hours?: number;
  intervalSeconds?: number;
  /** From then on, this satellite's phases have these further cycles, without a flag. */
  slip?: { satellite: Satellite; seconds: number; cycles: readonly number[] };
  /** What the receiver adds to all codes of a satellite, as a distorted signal makes it do. */
  codeErrorMeters?: Partial<Record<Satellite, number>>;
}

export function observe(
  ideal: Published,
  antennas: AntennaModel,
  station: SimulatedStation,
  options: ObserveOptions = {},
): Observations {
  const { hours = 24, intervalSeconds = 30 } = options;
  const { day } = ideal.orbit;
  const site = siteAt(station.marker);
  const epochs = Float64Array.from({ length: (3600 * hours) / intervalSeconds }, (_, t) => intervalSeconds * t);
  const phaseCenter = plus(station.marker, site.axes[2], ANTENNA.heightMeters + ANTENNA.phaseCenterMeters);
  const places = Array.from(epochs, (seconds) => plus(phaseCenter, tideAt(site, day, seconds)));
  const signals: Observations['signals'] = new Map();
  for (const antenna of antennas.records) {
    const { satellite } = antenna;
    if (satellite && SIGNALS[satellite[0]] && ideal.orbit.positions.has(satellite))
      signals.set(
        satellite,
        trackedOf(satellite, antenna, sightPaths(ideal, satellite, site, places, epochs), ideal, epochs, {
          ...options,
          name: station.name,
        }),
      );
  }
  return {
    day,
    epochs,
    signals,
    station: station.name,
    receiver: station.receiver,
    antenna: RECEIVER_ANTENNA.type,
    eccentricityMeters: [0, 0, ANTENNA.heightMeters],
    approximate: plus(station.marker, [30, 30, 30]),
  };
}

/** All that the frequencies share. */
interface Path {
  meters: number;
  sine: number;
  /** The cosine of the nadir angle. */
  nadir: number;
  windUp: number;
}

function sightPaths(
  { orbit, clock }: Published,
  satellite: Satellite,
  site: Site,
  places: readonly Vector[],
  epochs: Float64Array,
): (Path | undefined)[] {
  const { day } = orbit;
  const positions = orbit.positions.get(satellite) ?? positionsFrom(() => missing(orbit.epochs.length));
  const [now, later] = [0, 0.15].map((ahead) =>
    interpolateOrbit(
      orbit.epochs,
      positions,
      epochs.map((seconds) => seconds + ahead),
    ),
  );
  const clocks = interpolateLinearly(
    clock.epochs,
    clock.clockSeconds.get(satellite) ?? missing(clock.epochs.length),
    epochs,
    900,
  );
  const [steeringAt, troposphere, receiverAxes] = [
    steeringOf(orbit, satellite, day),
    troposphereAt(site, day),
    antennaAxes(site.position),
  ];
  let windUp = 0;
  return Array.from(epochs, (seconds, t) => {
    const [position, next] = [now, later].map((path) => vectorFrom((axis) => path[axis][t]));
    const velocity = scaled(plus(next, position, -1), 1 / 0.15);
    const sinceOrigin = secondsSinceOrigin(day, seconds);
    const receiverClock = 2e-4 + 5e-5 * Math.sin(sinceOrigin / 50_000);
    let [range, sent] = [0, position];
    for (let i = 0; i < 3; i++) {
      sent = plus(position, velocity, -range / SPEED_OF_LIGHT - receiverClock);
      range = norm(plus(sent, places[t], -1)) + (EARTH_RATE * cross(sent, places[t])[2]) / SPEED_OF_LIGHT;
    }
    const down = unit(plus(places[t], sent, -1));
    const [sine, steering] = [-dot(down, site.axes[2]), steeringAt(seconds)];
    if (!(sine >= MIN_SINE) || !steering) {
      windUp = 0;
      return undefined;
    }
    windUp = windUpCycles(down, bodyAxes(steering, steering.nominalYaw), receiverAxes, windUp);
    const satelliteClock = clocks[t] - dot(plus(position, next), velocity) / SPEED_OF_LIGHT ** 2;
    const { dryMeters, wetFactor } = troposphere(sine);
    const radii = norm(sent) + norm(site.position);
    const delays =
      SHAPIRO_METERS * Math.log((radii + range) / (radii - range)) +
      dryMeters +
      wetFactor * (0.1 + 0.02 * Math.sin(sinceOrigin / 9000));
    return {
      meters: range + delays + SPEED_OF_LIGHT * (receiverClock - satelliteClock),
      sine,
      nadir: dot(down, steering.orbital[2]),
      windUp,
    };
  });
}

function trackedOf(
  satellite: Satellite,
  { frequencies }: Antenna,
  paths: readonly (Path | undefined)[],
  ideal: Published,
  epochs: Float64Array,
  { name, slip, codeErrorMeters }: ObserveOptions & { name: string },
): Map<Signal, Tracked> {
  const system = systemOf(satellite) ?? 'G';
  const { day } = ideal.orbit;
  const osbs = groupBy(
    (ideal.biases ?? []).flatMap(({ records }) => records.filter((record) => record.satellite === satellite)),
    ({ signal }) => signal,
  );
  const names = (SIGNALS[system] ?? []).filter((signal) => osbs.has(`L${signal}`));
  const hzOf = (signal: string): number => frequencyHz(system, `L${signal}`);
  const zOf = (signal: string): number => frequencies.get(system + signal[0])?.offsetMeters[2] ?? NaN;
  const [f1, f2] = names.map(hzOf);
  // The truth's biases are without antenna offsets, and so hold each frequency's difference from the ionosphere-free one.
  const zFree = (f1 ** 2 * zOf(names[0]) - f2 ** 2 * zOf(names[1])) / (f1 ** 2 - f2 ** 2);
  const [lasting, noise] = [new Random(name, satellite), new Random(name, satellite, day)];
  const tracked = new Map<Signal, Tracked>();
  names.forEach((signal, k) => {
    const [hz, z, cycles] = [hzOf(signal), zOf(signal), lasting.integer(1000)];
    const [codeBias, phaseBias] = ['C', 'L'].map(
      (kind) => sampled([osbs.get(kind + signal) ?? osbs.get(`${kind}${signal[0]}W`) ?? []], epochs)[0],
    );
    const [code, phase] = [missing(epochs.length), missing(epochs.length)];
    paths.forEach((path, t) => {
      if (!path) return;
      const meters = path.meters - z * path.nadir + z - zFree;
      const ionosphere =
        ((2 + Math.sin(secondsSinceOrigin(day, epochs[t]) / 13_751)) / (0.3 + path.sine)) * (1575.42e6 / hz) ** 2;
      const slipped = slip?.satellite === satellite && epochs[t] >= slip.seconds ? slip.cycles[k] : 0;
      const scale = Math.sqrt(0.5 + 0.5 / path.sine ** 2);
      code[t] = meters + ionosphere + SPEED_OF_LIGHT * at(codeBias, t) + k + noise.normal(scale * NOISE_METERS.code);
      code[t] += codeErrorMeters?.[satellite] ?? 0;
      const phaseMeters =
        meters - ionosphere + SPEED_OF_LIGHT * at(phaseBias, t) + noise.normal(scale * NOISE_METERS.phase);
      phase[t] = (phaseMeters * hz) / SPEED_OF_LIGHT + path.windUp + cycles + 0.37 * k + slipped;
    });
    tracked.set(`C${signal}`, { values: code, slips: [] }).set(`L${signal}`, { values: phase, slips: [] });
  });
  return tracked;
}
