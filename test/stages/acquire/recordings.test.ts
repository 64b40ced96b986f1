import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { readNavigation } from '../../../src/formats/rinex-nav/read.js';
import { writeRtcm } from '../../../src/formats/rtcm/write.js';
import { broadcastPosition } from '../../../src/geometry/broadcast.js';
import { DAY_SECONDS, WEEK_SECONDS } from '../../../src/gnss/time.js';
import { placedRecently } from '../../../src/streams/ssr/ephemerides.js';
import { readRecordings } from '../../../stages/acquire/recordings.js';
import { header, record } from '../../support/navigation.js';

const folder = mkdtempSync(join(tmpdir(), 'recordings-'));
afterAll(() => {
  rmSync(folder, { recursive: true });
});

async function read(...contents) {
  const files = contents.map((_, i) => join(folder, String(i)));
  contents.forEach((content, i) => {
    writeFileSync(files[i], Array.isArray(content) ? Buffer.concat(content) : content);
  });
  const findings = [];
  const { corrections, ...recordings } = await readRecordings(files, (finding) => findings.push(finding));
  const messages = [...corrections()];
  return { ...recordings, findings, messages, times: messages.map(({ secondsOfWeek }) => secondsOfWeek) };
}

const navigation = (...clocks) => header(3) + clocks.map((af0) => record(3, 'G05', { af0 })).join('');
const [sample] = readNavigation(Buffer.from(navigation(0)), '').ephemerides;
const ephemeris = (changes) => writeRtcm({ ...sample, elements: { ...sample.elements, week: 247, ...changes } });
const clock = (seconds, c0 = 0, satellite = 'G05') =>
  writeRtcm({
    ...{ kind: 'clock', system: 'G', format: 'rtcm', provider: 1, solution: 0, iodSsr: 0, intervalSeconds: 30 },
    secondsOfWeek: seconds % WEEK_SECONDS,
    satellites: [{ satellite, values: { c0, c1: 0, c2: 0 }, biases: [] }],
  });
const times = (from, count) => Array.from({ length: count }, (_, i) => from + 60 * i);
const clocks = (from, count, c0) => times(from, count).map((seconds) => clock(seconds, c0));

test('pieces come in time order across the end of a week, as files or within one', async () => {
  const start = WEEK_SECONDS - 300;
  const pieces = [0, 1, 2, 3].map((i) => clocks(start + 180 * i, 4));
  const right = times(start, 13).map((seconds) => seconds % WEEK_SECONDS);
  await fc.assert(
    fc.asyncProperty(fc.shuffledSubarray(pieces, { minLength: 4 }), async (shuffled) => {
      expect(await read(...shuffled)).toMatchObject({ times: right, first: { secondsOfWeek: start } });
      expect([...new Set((await read(shuffled.flat())).times)]).toEqual(right);
    }),
    { seed: 1, numRuns: 20 },
  );
});

test('of recordings that overlap the earlier counts, and the later gives what that lacks', async () => {
  const { messages } = await read(
    [...clocks(60, 3, 2), clock(180, 3, 'G06')],
    [clock(0, 1), clock(60, 1), clock(180, 1)],
  );
  expect(messages.map(({ satellites }) => Math.round(satellites[0].values.c0))).toEqual([1, 1, 2, 1, 3]);
});

test('the ephemerides tell the order of recordings that are over half a week apart', async () => {
  const onDay = (day) => [ephemeris({ toe: day * DAY_SECONDS, toc: day * DAY_SECONDS }), clock(day * DAY_SECONDS)];
  expect((await read(onDay(6), onDay(1), onDay(3))).times).toEqual([1, 3, 6].map((day) => day * DAY_SECONDS));
});

test('damage to a recording neither invents nor repeats a message', async () => {
  const bytes = Buffer.concat([...clocks(600, 5), ...clocks(0, 5)]);
  await fc.assert(
    fc.asyncProperty(fc.nat({ max: bytes.length }), fc.uint8Array({ maxLength: 9 }), async (at, noise) => {
      const found = (await read([bytes.subarray(0, at), noise, bytes.subarray(at + 1)])).times;
      expect(found).toEqual([...times(0, 5), ...times(600, 5)].filter((seconds) => found.includes(seconds)));
      expect(found.length).toBeGreaterThanOrEqual(9);
    }),
    { seed: 1, numRuns: 100 },
  );
});

test.each([
  ['that agree give one', [navigation(1e-4, 1e-4 + 1e-15)], [1e-4], 0],
  ['that differ give none', [navigation(1e-4, 2e-4)], [], 1],
  ['give the one that is repeated', [navigation(2e-4, 1e-4), navigation(1e-4)], [1e-4], 1],
  ['give the one that was received', [navigation(2e-4, 2e-4), [ephemeris({ af0: 2 ** -13 })]], [2 ** -13], 1],
])('copies of an ephemeris %s', async (_, contents, right, warnings) => {
  const { ephemerides, findings } = await read(...contents);
  expect(ephemerides.map(({ elements }) => elements.af0)).toEqual(right.map((af0) => expect.closeTo(af0, 12)));
  expect(findings.map(({ reason }) => reason)).toEqual(Array(warnings).fill('records-skipped'));
});

test.each([
  ['the week of transmission', 597_600, 247, 248],
  ['the week of its toe', 597_600, 248, 248],
  ['the week that it began, when that is young', 21_600, 247, 247],
])("a week's first ephemeris may have %s", async (_, toeBefore, sent, right) => {
  const { ephemerides } = await read([ephemeris({ toe: toeBefore }), ephemeris({ toe: 0, toc: 0, week: sent })]);
  expect(ephemerides[1].elements.week).toBe(right);
});

test("BeiDou's orbit, and not its number, tells whether it is given in the tilted frame", () => {
  const heightOf = (satellite, inclination) => {
    const flat = { toe: 0, node: 0, perigee: 0, meanAnomaly: Math.PI / 2, eccentricity: 0, inclination };
    const broadcast = placedRecently({ satellite, system: 'C', elements: { ...sample.elements, ...flat } });
    const position = broadcastPosition(broadcast, broadcast.toe);
    return Math.asin(position[2] / Math.hypot(...position));
  };
  expect(heightOf('C05', 0.96)).toBeCloseTo(0.96, 5);
  expect(heightOf('C30', 0.1)).toBeCloseTo(heightOf('C01', 0.1), 9);
  expect(Math.abs(heightOf('C30', 0.1) - 0.1)).toBeCloseTo((5 * Math.PI) / 180, 5);
});
