import { describe, expect, test } from 'vitest';
import { RtcmReader } from '../../../src/formats/rtcm/read.js';
import { writeRtcm } from '../../../src/formats/rtcm/write.js';
import { gpsSecondsOf, parseDay } from '../../../src/gnss/time.js';
import { mapValues } from '../../../src/math/collections.js';
import { simulate } from '../../../src/simulation/simulate.js';
import { simulatedStates } from '../../../src/simulation/stream.js';
import { StreamCombiner } from '../../../src/streams/combine/combiner.js';
import { chooseSatellites } from '../../../stages/harmonize/choose-satellites.js';
import { DAY } from '../../support/scenarios.js';
import { encoderOf, OPTIONS, receiver, streamCenters } from '../../support/streams.js';

const { centers, truth } = simulate(
  { seed: 1, groups: ['GPS'], satellitesPerGroup: 4, centers: streamCenters([6]) },
  DAY,
);
const [{ time, states }] = simulatedStates(centers[0], truth, { hours: 0.01, fromSeconds: 600 });
const messages = encoderOf().messagesAt(time, states);

function combinedAlone(given, at = time) {
  const reasons = new Set();
  const combiner = new StreamCombiner(OPTIONS, (reason) => reasons.add(reason));
  const result = combiner.step(at, [{ name: 'AC1', states: given }]);
  return { result, reasons: [...reasons], groups: combiner.status().map(({ group }) => group) };
}

test.each([
  ['codeBias', 'C1C'],
  ['phaseBias', 'L1C'],
])('of a %s that is listed twice the first counts', (kind, signal) => {
  const satellites = [{ satellite: 'G10', values: {}, biases: [-2.83, -0.35].map((meters) => ({ signal, meters })) }];
  const reader = new RtcmReader();
  const [read] = reader.messages(writeRtcm({ ...messages.find((message) => message.kind === kind), satellites }));
  expect([read.satellites[0].biases.map(({ meters }) => meters), [...reader.skipped.values()]]).toEqual([
    [expect.closeTo(-2.83, 6)],
    [1],
  ]);
});

test.each([
  [false, true, []],
  [true, false, ['biases-unusable']],
])('phase biases that lack widelanes (%s) are integer: %s', (lacksWidelanes, isInteger, reasons) => {
  const notices = [];
  const bytes = Buffer.concat(messages.map((message) => writeRtcm({ ...message, lacksWidelanes })));
  const { counters } = receiver('AC1', time, notices)(time, bytes).get('G01');
  expect([counters.size > 0, notices.map(({ reason }) => reason)]).toEqual([isInteger, reasons]);
});

describe('GPS code biases without C2W', () => {
  const withCodes = (codes) =>
    combinedAlone(
      mapValues(states, (state) => ({ ...state, counters: new Map(), osbSeconds: new Map(Object.entries(codes)) })),
    );

  test('keep their differences if there is C2P', () => {
    const { result, reasons } = withCodes({ C1C: 1e-9, C2L: 5e-9, C2P: 3e-9 });
    const osbs = result.get('G01').osbSeconds;
    expect([['C2L', 'C2P'].map((code) => 1e9 * (osbs.get(code) - osbs.get('C1C'))), reasons]).toEqual([
      [expect.closeTo(4, 6), expect.closeTo(2, 6)],
      [],
    ]);
  });

  test('are else left out with a warning', () => {
    const { result, reasons } = withCodes({ C1C: 1e-9, C2L: 5e-9 });
    expect([result.get('G01').osbSeconds.size, reasons]).toEqual([0, ['biases-unusable']]);
  });
});

describe("BeiDou's C06", () => {
  test.each([
    ['2026-099', undefined, 'BDS-2', []],
    ['2026-099', 'C220', 'BDS-3', []],
    ['2026-200', undefined, 'BDS-3', ['no-svn']],
    ['2026-200', 'C005', 'BDS-2', []],
  ])('in a stream of %s with the vehicle %s is of %s', (day, svn, group, reasons) => {
    const given = new Map([['C06', { ...states.get('G01'), svn, osbSeconds: new Map(), counters: new Map() }]]);
    expect(combinedAlone(given, gpsSecondsOf(parseDay(day)))).toMatchObject({ groups: [group], reasons });
  });

  test.each([
    ['2026-099', '2024-001', 'BDS-2', 'C005', []],
    ['2026-200', '2024-001', 'BDS-3', undefined, ['no-svn']],
    ['2026-200', '2026-110', 'BDS-2', 'C005', []],
  ])('on %s, with metadata of %s that gives it to BDS-2, is of %s', (day, issued, group, svn, reasons) => {
    const records = [
      { satellite: 'C06', svn: 'C005', start: -1e8, end: Infinity },
      { satellite: 'C07', svn: 'C221', start: 0, end: Infinity },
    ];
    const found = [];
    const { groups, vehicles } = chooseSatellites(
      {
        day: parseDay(day),
        metadata: { day: parseDay(issued), records },
        centers: [{ name: 'AC1', clock: { clockSeconds: new Map([['C06', []]]) } }],
      },
      ({ reason }) => found.push(reason),
    );
    expect([[...groups.keys()], vehicles.get('C06'), found]).toEqual([[group], svn, reasons]);
  });
});
