import { RtcmReader } from '../../src/formats/rtcm/read.js';
import { writeRtcm } from '../../src/formats/rtcm/write.js';
import { interpolateOrbit } from '../../src/geometry/interpolation.js';
import { gpsSecondsOf } from '../../src/gnss/time.js';
import { groupBy, mapValues } from '../../src/math/collections.js';
import { designCenters } from '../../src/simulation/simulate.js';
import { simulatedStates } from '../../src/simulation/stream.js';
import { StreamCombiner } from '../../src/streams/combine/combiner.js';
import { StreamEncoder } from '../../src/streams/ssr/encode.js';
import { Ephemerides } from '../../src/streams/ssr/ephemerides.js';
import { Feed } from '../../src/streams/ssr/feed.js';
import { PointMover } from '../../src/streams/ssr/reference-point.js';
import { commonFraction, hertzOf, median, osbAt } from './receiver.js';

export const OPTIONS = {
  intervalSeconds: 30,
  widelaneGateCycles: 0.25,
  narrowlaneGateCycles: 0.15,
  risk: 0.001,
  maxWeight: 0.5,
  strictMaxWeight: false,
};

/** Centers with OSBs, on a code clock and a phase clock in turn. */
export const streamCenters = (noise, interval = 30) =>
  designCenters(noise, [interval]).map((design, i) => ({ ...design, strategy: i % 2 ? 'phase-clock' : 'code-clock' }));

/** Takes bytes as they come, and gives the states that they mean. */
export function receiver(name, near, notices = [], ephemerides = new Ephemerides()) {
  const notice = (reason, message, about) => notices.push({ reason, message, ...about });
  const [reader, feed] = [
    new RtcmReader(),
    new Feed({
      name,
      near,
      ephemerides,
      notice,
      mover: new PointMover('antenna', 'antenna', { antennas: [] }, notice),
    }),
  ];
  return (time, bytes) => {
    for (const message of reader.messages(bytes))
      if (message.kind === 'ephemeris') ephemerides.add(message, time);
      else feed.receive(message);
    ephemerides.forgetBefore(time);
    return feed.statesAt(time);
  };
}

export const bytesOf = (encoder, time, states) =>
  Buffer.concat(encoder.messagesAt(time, states).map((message) => writeRtcm(message)));
export const encoderOf = (intervalSeconds = 30, sender = {}) =>
  new StreamEncoder({ format: 'rtcm', provider: 0, solution: 0, iodSsr: 0, ...sender }, intervalSeconds);

/**
 * Sends a simulation's centers through their messages, combines them, and sends the result through its own.
 * `change(center, seconds of day, states)` may spoil what a center sends.
 */
export function streamed({ centers, truth }, design, { change = () => undefined, format = 'rtcm' } = {}) {
  const start = design.startsAt ?? gpsSecondsOf(truth.day);
  const intervalSeconds = centers[0].clock.epochs[1];
  const [notices, ephemerides] = [[], new Ephemerides()];
  const combiner = new StreamCombiner({ ...OPTIONS, intervalSeconds }, (reason, message, about) =>
    notices.push({ reason, message, ...about }),
  );
  const sources = centers.map((center) => ({
    name: center.name,
    epochs: simulatedStates(center, truth, design),
    encoder: encoderOf(intervalSeconds, { format }),
    take: receiver(center.name, start, notices, ephemerides),
  }));
  const [encoder, take] = [encoderOf(intervalSeconds, { format }), receiver('client', start)];
  const epochs = [];
  for (;;) {
    const sent = sources.map((source) => source.epochs.next().value);
    if (!sent[0]) return { epochs, notices };
    const { time } = sent[0];
    const given = sources.map((source, i) => {
      change(source.name, time - start, sent[i].states);
      return { name: source.name, states: source.take(time, bytesOf(source.encoder, time, sent[i].states)) };
    });
    epochs.push({ seconds: time - start, states: take(time, bytesOf(encoder, time, combiner.step(time, given))) });
  }
}

const C = 299792458;

/**
 * What a receiver has left of each integer satellite on two signals, in widelane and narrowlane cycles. It keeps its
 * whole cycles for as long as the counters stay, and its clock takes up what all satellites share.
 */
export function receiverErrors(epochs, { ideal }, [a, b] = ['L1W', 'L2W'], system = 'G') {
  const targets = Float64Array.from(epochs, ({ seconds }) => seconds);
  const paths = mapValues(ideal.orbit.positions, (positions) =>
    interpolateOrbit(ideal.orbit.epochs, positions, targets),
  );
  const records = groupBy(ideal.biases[0].records, ({ satellite }) => satellite);
  const held = new Map();
  return epochs.map(({ seconds, states }, t) => {
    const rows = [...states]
      .filter(([name, { counters }]) => name[0] === system && counters.has(a) && counters.has(b))
      .map(([satellite, state]) => {
        const [fa, fb] = [a, b].map((signal) => hertzOf(satellite, signal));
        const radial = Math.hypot(...state.positions[0]) - Math.hypot(...paths.get(satellite).map((axis) => axis[t]));
        const clock =
          state.clockSeconds - ideal.clock.clockSeconds.get(satellite)[seconds / ideal.clock.epochs[1]] - radial / C;
        const left = (signal) =>
          clock -
          state.osbSeconds.get(signal) +
          osbAt({ biases: { records: records.get(satellite) } }, satellite, signal, seconds);
        const [ca, cb, la, lb] = [`C${a.slice(1)}`, `C${b.slice(1)}`, a, b].map(left);
        const key = `${satellite} ${state.counters.get(a)} ${state.counters.get(b)}`;
        return {
          satellite,
          key,
          earlier: held.get(satellite)?.key === key ? held.get(satellite) : undefined,
          ratio: fb / (fa - fb),
          wide: fa * la - fb * lb - ((fa - fb) * (fa * ca + fb * cb)) / (fa + fb),
          free: (fa * fa * la - fb * fb * lb) / (fa - fb),
        };
      });
    const lane = (name, valueOf) => {
      const known = rows.filter(({ earlier }) => earlier);
      const common =
        known.length > 0
          ? median(known.map((row) => valueOf(row) - row.earlier[name]))
          : commonFraction(rows.map(valueOf));
      for (const row of rows) {
        row[name] = row.earlier?.[name] ?? Math.round(valueOf(row) - common);
        row[`${name}Error`] = valueOf(row) - common - row[name];
      }
    };
    lane('widelane', ({ wide }) => wide);
    lane('narrowlane', ({ free, ratio, widelane }) => free - ratio * widelane);
    for (const row of rows)
      held.set(row.satellite, { key: row.key, widelane: row.widelane, narrowlane: row.narrowlane });
    return new Map(
      rows.map(({ satellite, key, widelaneError, narrowlaneError }) => [
        satellite,
        { key, wide: widelaneError, narrow: narrowlaneError },
      ]),
    );
  });
}

/** For how many epochs in a row some satellite was marked integer, and over a quarter cycle off. */
export function longestWrong(errors) {
  const runs = new Map();
  let longest = 0;
  for (const epoch of errors)
    for (const satellite of new Set([...runs.keys(), ...epoch.keys()])) {
      const state = epoch.get(satellite);
      runs.set(
        satellite,
        state && !(Math.max(Math.abs(state.wide), Math.abs(state.narrow)) <= 0.25) ? (runs.get(satellite) ?? 0) + 1 : 0,
      );
      longest = Math.max(longest, runs.get(satellite));
    }
  return longest;
}

export const countsOf = (errors, satellite) => new Set(errors.flatMap((epoch) => epoch.get(satellite)?.key ?? [])).size;
export const shareInteger = (errors, satellite) =>
  errors.filter((epoch) => epoch.has(satellite)).length / errors.length;

/** A model of degree 2 and order 1, whose mean is `meanTecu`. */
export const ionosphereOf = (secondsOfWeek, meanTecu, fields = {}) => ({
  kind: 'ionosphere',
  format: 'rtcm',
  provider: 0,
  solution: 0,
  iodSsr: 0,
  secondsOfWeek,
  intervalSeconds: 60,
  qualityTecu: 1.5,
  isContinued: false,
  layers: [{ heightMeters: 450e3, degree: 2, order: 1, cosinesTecu: [meanTecu, 1, 0.5, -2, 3], sinesTecu: [-4, 5] }],
  ...fields,
});
