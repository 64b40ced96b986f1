import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { crc24q, Deframer, framed } from '../../../src/formats/rtcm/frames.js';
import { RtcmReader } from '../../../src/formats/rtcm/read.js';
import { writeRtcm } from '../../../src/formats/rtcm/write.js';
import { unpacked } from '../../../src/formats/text/unpack.js';
import { broadcastPosition } from '../../../src/geometry/broadcast.js';
import { gpsSecondsOf, parseDay } from '../../../src/gnss/time.js';
import { sumBy } from '../../../src/math/collections.js';
import { DEGREE, plus } from '../../../src/math/vector.js';
import { Random } from '../../../src/simulation/random.js';
import { simulate } from '../../../src/simulation/simulate.js';
import { simulatedStates } from '../../../src/simulation/stream.js';
import { StreamCombiner } from '../../../src/streams/combine/combiner.js';
import { Corrections } from '../../../src/streams/ssr/corrections.js';
import { Ephemerides, issueOf, placed } from '../../../src/streams/ssr/ephemerides.js';
import { DATA, lacksData } from '../../support/machine.js';
import { largest } from '../../support/receiver.js';
import { DAY, find } from '../../support/scenarios.js';
import { bytesOf, encoderOf, OPTIONS, receiver, streamCenters } from '../../support/streams.js';

const messagesIn = (bytes) => [...new RtcmReader().messages(bytes, true)];
const simulation = simulate(
  { seed: 1, groups: ['GPS', 'Galileo', 'BDS-3'], allSignals: true, centers: streamCenters([6]) },
  DAY,
);
const [{ time, states }] = simulatedStates(simulation.centers[0], simulation.truth, { hours: 0.01, fromSeconds: 600 });
const sample = bytesOf(encoderOf(), time, states);

test("the CRC has the standard's check values", () => {
  expect([crc24q(Buffer.from('123456789')), framed(Buffer.alloc(0)).toString('hex')]).toEqual([
    0xcde703,
    'd3000047ea4b',
  ]);
});

test.each(['rtcm', 'igs'])('states come back from %s messages, as finely as those can tell', (format) => {
  const back = receiver('', time)(time, bytesOf(encoderOf(30, { format }), time, states));
  expect([...back.keys()].sort()).toEqual([...states.keys()].sort());
  for (const [name, state] of back) {
    const given = states.get(name);
    expect(largest(state.positions.flatMap((position, i) => plus(position, given.positions[i], -1)))).toBeLessThan(
      0.0004,
    );
    expect(Math.abs(state.clockSeconds - given.clockSeconds)).toBeLessThan(0.2e-12);
    expect(state.counters.size).toBeGreaterThan(2);
    for (const [signal, seconds] of state.osbSeconds)
      expect(Math.abs(seconds - given.osbSeconds.get(signal))).toBeLessThan(signal[0] === 'C' ? 17e-12 : 0.2e-12);
  }
});

test('a system that does not fit into a frame is split, and a value beyond its field costs only its satellite', () => {
  const message = encoderOf()
    .messagesAt(time, states)
    .find(({ kind, system }) => kind === 'phaseBias' && system === 'G');
  message.satellites[0].biases[0].meters = 53;
  const lost = [];
  const bytes = writeRtcm(message, (satellite) => lost.push(satellite));
  const parts = messagesIn(bytes);
  expect([lost, parts.length > 0, sumBy(parts, ({ satellites }) => satellites.length)]).toEqual([['G01'], true, 31]);
  const many = {
    ...message,
    satellites: message.satellites
      .slice(1)
      .map((satellite) => ({ ...satellite, biases: [...satellite.biases, ...satellite.biases] })),
  };
  const flags = [...new Deframer().payloads(writeRtcm(many), true)].map((payload) => (payload[4] >> 3) & 1);
  expect(flags).toEqual([1, 0]);
});

test('frames are found however the bytes are cut, and after noise', () => {
  const random = new Random(1);
  const noisy = Buffer.concat([Buffer.from('ICY 200 OK\r\n\xd3\x00\x20', 'latin1'), sample]);
  const reader = new RtcmReader();
  const found = [];
  for (let at = 0, end; at < noisy.length; at = end)
    found.push(...reader.messages(noisy.subarray(at, (end = at + 1 + Math.abs(random.integer(40))))));
  expect([found, reader.strayBytes, [...reader.skipped]]).toEqual([
    messagesIn(sample),
    15,
    [['a damaged or cut frame', 1]],
  ]);
});

test('a spoiled byte or a cut costs its own frame alone', () => {
  const [random, whole] = [new Random(2), messagesIn(sample).map((message) => JSON.stringify(message))];
  for (let i = 0; i < 40; i++) {
    const [spoiled, at] = [Buffer.from(sample), Math.floor(random.uniform() * sample.length)];
    spoiled[at] ^= 1 << (i % 8);
    const left = messagesIn(spoiled).map((message) => JSON.stringify(message));
    expect([left.length, left.every((item) => whole.includes(item))]).toEqual([whole.length - 1, true]);
    const before = messagesIn(sample.subarray(0, at)).map((message) => JSON.stringify(message));
    expect(before).toEqual(whole.slice(0, before.length));
  }
});

test('no payload with a sound CRC breaks the decoder or the combination, or gives a value that is no number', () => {
  const random = new Random(3);
  const few = new Map([...states].filter((_, i) => i % 12 === 0));
  const payloads = [
    ...new Deframer().payloads(
      Buffer.concat(['rtcm', 'igs'].map((format) => bytesOf(encoderOf(30, { format }), time, few))),
      true,
    ),
  ];
  const below = (count) => Math.floor(random.uniform() * count);
  for (let run = Number(process.env.PHASECOMB_FUZZ_RUNS ?? 500); run > 0; run--) {
    const spoiled = payloads.map((payload) => {
      const copy = Buffer.from(payload.subarray(0, below(20) ? undefined : below(payload.length)));
      if (below(3) === 0) copy[below(copy.length)] = below(256);
      return framed(copy);
    });
    const centers = [
      { name: 'A', states: receiver('A', time)(time, Buffer.concat(spoiled)) },
      { name: 'B', states: few },
    ];
    const result = new StreamCombiner(OPTIONS, () => undefined).step(time, centers);
    const numbers = [...result.values()].flatMap((state) => [
      state.clockSeconds,
      ...state.positions.flat(),
      ...state.osbSeconds.values(),
    ]);
    expect(numbers.every(Number.isFinite)).toBe(true);
    expect(() => bytesOf(encoderOf(), time, result)).not.toThrow();
  }
});

test('a clock goes only with an orbit of its IOD SSR and its ephemeris, and neither serves for long', () => {
  const [broadcast, , , combined] = encoderOf(5).messagesAt(time, new Map([['G01', states.get('G01')]]));
  const other = { ...broadcast, elements: { ...broadcast.elements, issue: 255 } };
  const part = (kind, seconds, iodSsr, values = {}) =>
    writeRtcm({
      ...combined,
      kind,
      iodSsr,
      secondsOfWeek: combined.secondsOfWeek + seconds,
      satellites: [{ ...combined.satellites[0], values: { ...combined.satellites[0].values, ...values } }],
    });
  const take = receiver('', time);
  const steps = [
    [0, [writeRtcm(broadcast), writeRtcm(other), part('orbit', 0, 1)], 0],
    [0, [part('clock', 0, 1)], 1],
    [5, [part('orbit', 5, 2)], 1],
    [10, [part('clock', 10, 3)], 0],
    [15, [part('clock', 15, 2)], 1],
    [20, [part('orbit', 20, 2, { issue: 255 })], 0],
    [25, [part('clock', 25, 2)], 1],
    [45, [], 0],
    [120, [part('clock', 120, 2)], 0],
  ];
  expect(steps.map(([seconds, frames]) => take(time + seconds, Buffer.concat(frames)).size)).toEqual(
    steps.map((step) => step[2]),
  );
});

describe('the messages of one satellite', () => {
  const [broadcast, codes, , combined] = encoderOf(10).messagesAt(time, new Map([['G01', states.get('G01')]]));
  const withValues = (kind, values) =>
    writeRtcm({
      ...combined,
      kind,
      satellites: [{ ...combined.satellites[0], values: { ...combined.satellites[0].values, ...values } }],
    });
  const clockAt = (seconds, ...frames) =>
    receiver('', time)(time + seconds, Buffer.concat([writeRtcm(broadcast), ...frames])).get('G01')?.clockSeconds *
    299792458;
  /** Changes the payload's bits from this one on. */
  function withBits(frame, at, bits) {
    const payload = Buffer.from(frame.subarray(3, -3));
    [...bits].forEach(
      (bit, i) =>
        (payload[(at + i) >> 3] =
          (payload[(at + i) >> 3] & ~(0x80 >> ((at + i) & 7))) | (bit === '1' ? 0x80 >> ((at + i) & 7) : 0)),
    );
    return framed(payload);
  }

  test('a rate counts from the middle of the interval, and a high-rate clock is added', () => {
    const plain = clockAt(2, withValues('combined', {}));
    expect(clockAt(2, withValues('combined', { c1: 0.01 })) - plain).toBeCloseTo(-0.03, 6);
    expect(clockAt(2, withValues('combined', {}), withValues('highRate', { highRate: 0.5 })) - plain).toBeCloseTo(
      0.5,
      6,
    );
  });

  test('a regional frame gives nothing, nor does the mark of a missing value', () => {
    const frame = withValues('combined', {});
    expect(
      [withBits(frame, 37, '0'), withBits(frame, 37, '1'), withBits(frame, 82, '1'.padEnd(22, '0'))].map((changed) =>
        Number.isNaN(clockAt(0, changed)),
      ),
    ).toEqual([false, true, true]);
  });

  test('biases are added to the observations, unless they are declared reversed', () => {
    const biasWith = (isReversed) => {
      const ephemerides = new Ephemerides();
      ephemerides.add(broadcast, time);
      const corrections = new Corrections(ephemerides, isReversed);
      for (const message of [
        ...messagesIn(writeRtcm(combined)),
        { ...codes, satellites: [{ satellite: 'G01', values: {}, biases: [{ signal: 'C1C', meters: 3 }] }] },
      ])
        corrections.take({ ...message, time });
      return corrections.statesAt(time).get('G01').osbSeconds.get('C1C') * 299792458;
    };
    expect([biasWith(false), biasWith(true)]).toEqual([expect.closeTo(-3, 9), expect.closeTo(3, 9)]);
  });
});

test("BeiDou's issue follows from the time of ephemeris", () => {
  expect(issueOf({ system: 'C', elements: { toe: 327_600, issue: 1 } }, 'rtcm')).toBe(215);
});

test('appended bytes and reserved bits cost nothing', () => {
  const frames = [...new Deframer().payloads(bytesOf(encoderOf(30, { format: 'igs' }), time, states), true)];
  const odd = frames.map((payload, i) => {
    const frame = framed(Buffer.concat([payload, Buffer.of(0)]));
    frame[1] |= i > 0 ? 0x80 : 0;
    frame.writeUIntBE(crc24q(frame.subarray(0, -3)), frame.length - 3, 3);
    return frame;
  });
  expect(messagesIn(Buffer.concat(odd))).toEqual(messagesIn(Buffer.concat(frames.map(framed))));
});

test('an ephemeris follows its health, and is of its own week alone', () => {
  const [store, { broadcast }] = [new Ephemerides(), states.get('G01')];
  for (const health of [0, 18]) store.add({ ...broadcast, elements: { ...broadcast.elements, health } }, time);
  expect(
    [0, 604_800].map((later) => store.find('G01', broadcast.elements.issue, 'rtcm', time + later)?.elements.health),
  ).toEqual([18, undefined]);
});

describe.skipIf(lacksData)('real recordings', () => {
  const bytesIn = (pattern) => unpacked(readFileSync(find(join(DATA, 'streams'), pattern)), '');
  const first = (pattern, kind, satellite) => {
    for (const message of new RtcmReader().messages(bytesIn(pattern), true)) {
      const found =
        message.kind === kind && (message.satellites ?? [message]).find((each) => each.satellite === satellite);
      if (found)
        return {
          ...message,
          ...found.values,
          ...found.elements,
          ...Object.fromEntries(found.biases?.map((bias) => [bias.signal, bias.meters]) ?? []),
          counter: found.biases?.[0]?.counter,
        };
    }
  };

  test.each([
    [/^HAS/, 'combined', 'G01', { issue: 57, radial: -0.7868, along: 0.114, cross: -0.466, c0: -0.2211 }],
    [/^HAS/, 'codeBias', 'G01', { C1C: 1.06 }],
    [/^IGS_/, 'combined', 'C19', { secondsOfWeek: 329_586 + 14, issue: 215, c0: -11.2798 }],
    [
      /^bds/,
      'phaseBias',
      'G01',
      { yaw: (180.703125 * Math.PI) / 180, L1C: -0.003, L2W: -0.0393, L5I: -1.1144, counter: 4 },
    ],
    [/^bds/, 'phaseBias', 'E01', { L1X: 1.6162 }],
    [/^madoca/, 'orbit', 'G01', { issue: 33, radial: -0.0688, along: -0.5184, cross: -0.48 }],
    [/^madoca/, 'clock', 'G01', { c0: 0.7248 }],
    [/^madoca/, 'phaseBias', 'G01', { L1C: -0.065 }],
    [/NTRIP-4076/, 'combined', 'G02', { issue: 68, radial: -0.4242, along: 0.9264, cross: -0.0616, c0: -0.1775 }],
    [/NTRIP-4076/, 'codeBias', 'G02', { C1W: -3.87 }],
    [/^eph/, 'ephemeris', 'C01', { week: 656, toe: 486_000, rootA: 6493.35697174, af0: 4.2319635395e-4 }],
  ])('%s has the %s of %s that RTKLIB finds', (pattern, kind, satellite, values) => {
    expect(first(pattern, kind, satellite)).toMatchObject(
      Object.fromEntries(Object.entries(values).map(([key, value]) => [key, expect.closeTo(value, 7)])),
    );
  });

  test('ephemerides are written as they were read', () => {
    const payloads = [...new Deframer().payloads(bytesIn(/^eph/), true)]
      .map(framed)
      .filter((frame) => messagesIn(frame).length > 0);
    expect([
      payloads.length,
      payloads.filter((frame) => !writeRtcm(messagesIn(frame)[0]).equals(frame)).length,
    ]).toEqual([1264, 0]);
  });

  test("BeiDou's first satellite stands over the equator at 140° east", () => {
    const broadcast = placed(first(/^eph/, 'ephemeris', 'C01'), gpsSecondsOf(parseDay('2018-08-03')));
    const [x, y, z] = broadcastPosition(broadcast, broadcast.toe + 1800);
    expect([Math.abs(Math.atan2(y, x) / DEGREE - 140) < 1, Math.abs(z / 42_164e3 / DEGREE) < 2]).toEqual([true, true]);
  });

  test("IGS03's corrections on HAS's ephemerides give RTKLIB's positions and clocks", () => {
    const [at, ephemerides] = [gpsSecondsOf(parseDay('2026-189'), 329_610 % 86_400), new Ephemerides()];
    for (const message of messagesIn(bytesIn(/^HAS/).subarray(0, 99_999)))
      if (message.kind === 'ephemeris') ephemerides.add(message, at);
    const found = receiver('', at, [], ephemerides)(at, bytesIn(/^IGS_/).subarray(0, 99_999));
    expect(['G01', 'E02'].map((name) => [...found.get(name).positions[0], 1e9 * found.get(name).clockSeconds])).toEqual(
      [
        [-15533281.465, 19289681.832, 9465362.29, 227495.632],
        [-28755493.642, -4383331.605, -5523092.005, 53131.222],
      ].map((row) => row.map((value) => expect.toSatisfy((actual) => Math.abs(actual - value) < 0.001))),
    );
  });
});
