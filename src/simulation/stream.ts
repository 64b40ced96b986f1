/** What a simulated center would send in real time. */

import { RtcmReader } from '../formats/rtcm/read.js';
import { writeRtcm } from '../formats/rtcm/write.js';
import { steeringOf, wrapAngle, yawSeries } from '../geometry/attitude.js';
import { isGeostationary } from '../geometry/broadcast.js';
import { interpolateOrbit } from '../geometry/interpolation.js';
import { EARTH_RATE } from '../geometry/kepler.js';
import { FrequencyPair } from '../gnss/combinations.js';
import { BASE_PAIRS, isPhase } from '../gnss/signals.js';
import { DAY_SECONDS, type GpsSeconds, gpsSecondsOf, WEEK_SECONDS } from '../gnss/time.js';
import { getOrCreate, groupBy, mapValues } from '../math/collections.js';
import { pick } from '../math/series.js';
import { vectorFrom } from '../math/vector.js';
import { osbAt } from '../products/bias.js';
import {
  type Broadcast,
  type Elements,
  type EphemerisMessage,
  type Sender,
  type States,
  type StreamSystem,
  TIME_ORIGINS,
} from '../products/stream.js';
import { StreamEncoder } from '../streams/ssr/encode.js';
import { placed } from '../streams/ssr/ephemerides.js';
import type { Published } from './publish.js';
import { Random } from './random.js';
import { secondsSinceOrigin, type TrueSatellite, type Truth } from './truth.js';

const EPHEMERIS_SECONDS = 7200;
const MAX_DELAY_SECONDS = 300;

export interface StreamDesign {
  hours: number;
  /** From which second of the simulated day. */
  fromSeconds?: number;
  /** The time that its 00:00 is said to be, so that a midnight or a week's end can fall within it. */
  startsAt?: GpsSeconds;
}

/** The center's states at its clock's epochs. Its counters and issue change with the day, as its whole cycles do. */
export function* simulatedStates(
  center: Published,
  truth: Truth,
  design: StreamDesign,
): Generator<{ time: GpsSeconds; states: States }> {
  const { name, orbit, clock, biases = [], attitude } = center;
  const { day } = truth;
  const { hours, fromSeconds = 0, startsAt = gpsSecondsOf(day) } = design;
  const indices = Int32Array.from(clock.epochs.keys()).filter(
    (t) => clock.epochs[t] >= fromSeconds && clock.epochs[t] < Math.min(DAY_SECONDS, fromSeconds + 3600 * hours),
  );
  const epochs = pick(clock.epochs, indices);
  const records = groupBy(
    biases.flatMap((product) => product.records),
    ({ satellite }) => satellite,
  );
  // Each center goes over to a new ephemeris in its own time.
  const delay = MAX_DELAY_SECONDS * new Random(name, 'delay').uniform();

  // The simulated orbits of those numbers are not geostationary.
  const satellites = truth.satellites
    .filter(({ satellite }) => /^[GEC]/.test(satellite) && !isGeostationary(satellite))
    .map((real) => {
      const { satellite } = real;
      const paths = [0, 1].map((ahead) =>
        interpolateOrbit(
          orbit.epochs,
          orbit.positions.get(satellite) ?? real.positions,
          epochs.map((seconds) => seconds + ahead),
        ),
      );
      const yaws = attitude && yawSeries(attitude, satellite, steeringOf(orbit, satellite, day), { day, epochs });
      return {
        real,
        paths,
        yaws,
        bySignal: groupBy(records.get(satellite) ?? [], ({ signal }) => signal),
        broadcasts: new Map<number, Broadcast>(),
      };
    });

  for (const [i, seconds] of epochs.entries()) {
    const time = startsAt + seconds;
    const states: States = new Map();
    for (const { real, paths, yaws, bySignal, broadcasts } of satellites) {
      const clockSeconds = clock.clockSeconds.get(real.satellite)?.[indices[i]] ?? NaN;
      if (Number.isNaN(clockSeconds)) continue;
      // Only GPS's time of ephemeris may lie ahead.
      const toe = EPHEMERIS_SECONDS * Math[real.system === 'G' ? 'round' : 'floor']((time - delay) / EPHEMERIS_SECONDS);
      const [now, later] = paths.map((path) => vectorFrom((axis) => path[axis][i]));
      const osbSeconds = mapValues(bySignal, (pieces) =>
        osbAt(pieces.find(({ end }) => seconds < end) ?? pieces[0], seconds),
      );
      states.set(real.satellite, {
        clockSeconds,
        osbSeconds,
        positions: [now, later],
        issue: '',
        yaw: yaws && { radians: yaws[i], rate: 0 },
        broadcast: getOrCreate(broadcasts, toe, () => broadcastOf(real, truth, toe, toe - startsAt)),
        counters: new Map([...osbSeconds.keys()].filter(isPhase).map((signal) => [signal, day])),
      });
    }
    yield { time, states };
  }
}

/** An ephemeris that is a meter or so off, and has been through its message. `seconds` is its time in the simulated day. */
function broadcastOf(truth: TrueSatellite, { day, epochs }: Truth, time: GpsSeconds, seconds: number): Broadcast {
  const { satellite, biasSeconds, clockSeconds } = truth;
  const system = truth.system as StreamSystem;
  const random = new Random(satellite, time);
  const [orbit, toe] = [
    truth.elementsAt(secondsSinceOrigin(day, seconds + TIME_ORIGINS[system].seconds)),
    time % WEEK_SECONDS,
  ];
  const af1 = (clockSeconds[epochs.length - 1] - clockSeconds[0]) / DAY_SECONDS;
  const { f1, f2 } = FrequencyPair.of(system);
  const [first = NaN, second = NaN] = BASE_PAIRS[system].codes.map((code) => biasSeconds.get(code));
  const elements: Elements = {
    ...orbit,
    toe,
    toc: toe,
    af1,
    af2: 0,
    af0: clockSeconds[0] + af1 * seconds + random.normal(2e-9),
    motionChange: 0,
    inclinationRate: 0,
    crs: random.normal(1),
    cus: 0,
    cuc: 0,
    cis: random.normal(4e-8),
    cic: 0,
    week: Math.floor(time / WEEK_SECONDS) - TIME_ORIGINS[system].week,
    issue: (time / EPHEMERIS_SECONDS) % (system === 'C' ? 32 : 256),
    clockIssue: (time / EPHEMERIS_SECONDS) % (system === 'C' ? 32 : 256),
    meanAnomaly: wrapAngle(orbit.meanAnomaly + random.normal(4e-8)),
    perigee: wrapAngle(orbit.perigee),
    node: wrapAngle(orbit.node + EARTH_RATE * toe),
    groupDelay: (first - second) / (system === 'C' ? 1 : 1 - (f1 / f2) ** 2),
  };
  const [sent] = new RtcmReader().messages(writeRtcm({ kind: 'ephemeris', system, satellite, elements }));
  return placed(sent as EphemerisMessage, time);
}

/** The bytes of each epoch. */
export function* simulatedStream(
  epochs: Iterable<{ time: GpsSeconds; states: States }>,
  sender: Partial<Sender>,
  intervalSeconds: number,
): Generator<Buffer> {
  const encoder = new StreamEncoder(
    { format: 'rtcm', provider: 0, solution: 0, iodSsr: 0, ...sender },
    intervalSeconds,
  );
  for (const { time, states } of epochs)
    yield Buffer.concat(encoder.messagesAt(time, states).map((message) => writeRtcm(message)));
}
