import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { describeRecording } from '../../../src/formats/rtcm/describe.js';
import { Deframer, framed } from '../../../src/formats/rtcm/frames.js';
import { RtcmReader } from '../../../src/formats/rtcm/read.js';
import { writeRtcm } from '../../../src/formats/rtcm/write.js';
import { unpacked } from '../../../src/formats/text/unpack.js';
import { Random } from '../../../src/simulation/random.js';
import { IonosphereModels, ionosphereSource } from '../../../src/streams/ssr/ionosphere.js';
import { DATA, lacksData } from '../../support/machine.js';
import { encoderOf, ionosphereOf } from '../../support/streams.js';

const messagesIn = (bytes) => [...new RtcmReader().messages(bytes, true)];
const payloadsIn = (bytes) => [...new Deframer().payloads(bytes, true)];
const layerOf = (heightMeters, degree, order, cosines, sines) => ({
  heightMeters,
  degree,
  order,
  cosinesTecu: Array(cosines).fill(1),
  sinesTecu: Array(sines).fill(-1),
});

describe.each([
  ['rtcm', [[12, 1264]]],
  [
    'igs',
    [
      [12, 4076],
      [3, 1],
      [8, 201],
    ],
  ],
])('a message of %s', (format, type) => {
  const header = [
    [20, 3600],
    [4, 6],
    [1, 0],
    [4, 3],
    [16, 258],
    [4, 1],
    [9, 30],
    [2, 0],
  ];
  const layer = [
    [8, 45],
    [4, 1],
    [4, 0],
    ...[4000, 200, 100, -400, 600, -800, 1000].map((count) => [16, count & 0xffff]),
  ];
  const bits = [...type, ...header, ...layer].map(([width, count]) => count.toString(2).padStart(width, '0')).join('');
  const payload = Buffer.from(bits.match(/.{1,8}/g).map((byte) => parseInt(byte.padEnd(8, '0'), 2)));
  const message = ionosphereOf(3600, 20, { format, iodSsr: 3, provider: 258, solution: 1 });

  test('is read, written and described', () => {
    expect(messagesIn(framed(payload))).toEqual([message]);
    expect(writeRtcm(message)).toEqual(framed(payload));
    expect(describeRecording(framed(payload), 'none').parts).toMatchObject([
      { kind: 'ionosphere', records: 1, samplingSeconds: 60 },
    ]);
  });

  test('is skipped if it is cut', () => {
    for (let end = 3; end < payload.length; end++) expect(messagesIn(framed(payload.subarray(0, end)))).toEqual([]);
  });

  test('is skipped if it is spoiled, or passed on as it came', () => {
    const random = new Random(1);
    const below = (count) => Math.floor(random.uniform() * count);
    let read = 0;
    for (let run = Number(process.env.PHASECOMB_FUZZ_RUNS ?? 1000); run > 0; run--) {
      const spoiled = Buffer.concat([
        payload,
        Buffer.from(Array.from({ length: below(2) * below(990) }, () => below(256))),
      ]);
      for (let k = 0; k < 2; k++) spoiled[3 + below(payload.length - 3)] = below(256);
      for (const found of messagesIn(framed(spoiled))) {
        read++;
        const [again] = payloadsIn(writeRtcm(found));
        // The last byte may have padding.
        expect(again.subarray(0, -1).equals(spoiled.subarray(0, again.length - 1))).toBe(true);
      }
    }
    expect(read).toBeGreaterThan(0);
  });
});

test("a model that fills RTCM's frame takes several of the IGS's, and serves once it is whole", () => {
  const layers = [layerOf(350e3, 16, 16, 153, 136), layerOf(450e3, 13, 13, 105, 91), layerOf(550e3, 6, 1, 13, 6)];
  const [one, parts] = ['rtcm', 'igs'].map((format) => messagesIn(writeRtcm(ionosphereOf(0, 1, { format, layers }))));
  expect([one.length, parts.flatMap((part) => part.layers)]).toEqual([1, layers]);
  const models = new IonosphereModels(10);
  expect(parts.map((part) => (models.take(part, 0), models.at(0)?.length))).toEqual([undefined, undefined, 3]);
});

test('the next center stands in for one whose model is stale, but not for one that is named', () => {
  const passedOn = (named) => {
    const centers = [[], [60], [0, 600, 1200]].map((times, i) => {
      const ionosphere = new IonosphereModels(10);
      for (const time of times) ionosphere.take(ionosphereOf(time, i), time);
      return { name: `AC${i}`, ionosphere };
    });
    const reasons = [];
    const at = ionosphereSource(centers, named, (reason) => reasons.push(reason));
    return [[0, 60, 660, 690].map((time) => at(time)?.[0].layers[0].cosinesTecu[0]), reasons];
  };
  expect([passedOn(), passedOn('AC1')]).toEqual([
    [[2, 1, 1, 2], []],
    [[undefined, 1, 1, undefined], ['records-skipped']],
  ]);
});

test('a model is sent once, and again for a new receiver', () => {
  const [encoder, model] = [encoderOf(), [ionosphereOf(0, 1)]];
  const count = () => encoder.messagesAt(0, new Map(), model).length;
  const before = [count(), count()];
  encoder.startOver();
  expect([...before, count()]).toEqual([1, 0, 1]);
});

test.skipIf(lacksData)('real messages are written as they were read', () => {
  const frames = payloadsIn(unpacked(readFileSync(join(DATA, 'streams/bds-clk.rtcm.gz')), ''))
    .filter((payload) => payload.readUInt16BE() >> 4 === 1264)
    .map(framed);
  const messages = messagesIn(Buffer.concat(frames));
  expect([messages.length, messages[0].layers]).toMatchObject([10, [{ heightMeters: 450e3, degree: 12, order: 12 }]]);
  expect(messages.map((message) => writeRtcm(message))).toEqual(frames);
});
