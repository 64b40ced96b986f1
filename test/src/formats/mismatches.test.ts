import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readProduct } from '../../../pipeline/index.js';
import { ANTEX, COMPACT, COORDINATES, DRAFT, ELIMSAT, OBSERVATIONS, TABLE, WLPB } from '../../support/samples.js';

const read = (text) => readProduct(Buffer.from(text), 'sample');
const withFirstEpoch = (text, system) =>
  text.replace(/ +END OF HEADER/, `${system.padStart(51).padEnd(60)}TIME OF FIRST OBS\n$&`);

test.each([
  ['C', '', '16', 30],
  ['R', '', '12', 30],
  ['M', 'GLO', '12', 30],
])('observations of system %s in time "%s" are moved to GPS time', (system, time, second, expected) => {
  const text = OBSERVATIONS.replace('DATA    M', `DATA    ${system}`).replace('00 00  0.0', `00 00 ${second}.0`);
  expect([...read(withFirstEpoch(text, time)).observations.epochs]).toEqual([expected]);
});

test.each([
  ['3.03', 'C2X'],
  ['3.04', 'C1X'],
])("BeiDou's band 1 in version %s", (version, signal) => {
  const text = OBSERVATIONS.replace('3.05', version).replace('G    3 C1C', 'C    3 C1X').replaceAll('G0', 'C0');
  expect([...read(text).observations.signals.get('C09').keys()]).toEqual([signal]);
});

test('a phase that may be off by half a cycle is skipped, and its loss of lock is kept', () => {
  const { observations, oddities } = read(OBSERVATIONS.replace('5.5001', '5.5003'));
  expect(observations.signals.get('G07').get('L1C')).toEqual({
    values: Float64Array.of(100_000_000.5, NaN, 100_000_015.5, NaN, NaN),
    slips: [1],
  });
  expect(oddities).toMatchObject([{ line: 11, skipped: true }]);
});

test("compact RINEX's escape lines make no difference", () => {
  expect(read(COMPACT.replace('> 2024', '&reserved\n$&')).observations).toEqual(read(COMPACT).observations);
});

test.each([
  [OBSERVATIONS.replace('C1C L1C', 'L1C    '), 'sample:5: the observation types are repeated, or not as many'],
  [withFirstEpoch(OBSERVATIONS, 'BDT'), 'no epoch is on a 30 s mark'],
  [TABLE.replaceAll('2024-01-01', '1.1.2024'), 'line 3, record skipped: a time is not written as'],
  [COMPACT.slice(0, -3), 'cut in the middle of a record'],
  [ANTEX.slice(0, 162), 'cut before its first antenna'],
])('refusal %#', (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test.each([
  ['a variation too few', ANTEX.replace('    4.00', '')],
  ['no start', ANTEX.replace(/.*START OF ANTENNA\n/, '')],
])('an antenna with %s is skipped and counted', (_, text) => {
  const { antennas, oddities } = read(text);
  expect([antennas.records, oddities]).toMatchObject([read(ANTEX).antennas.records.slice(1), [{ skipped: true }]]);
});

test('a spoiled label in an antenna is counted', () => {
  expect(read(ANTEX.replace('VALID FROM', 'VALID FRM')).oddities).toMatchObject([{ line: 7, skipped: true }]);
});

test('an arc that ends beyond any calendar is skipped and counted', () => {
  const { stationArcs, oddities } = read(WLPB.replace('757346400', '33e200'));
  expect([stationArcs.records, oddities]).toMatchObject([[{ svn: 'G063' }], [{ line: 2, skipped: true }]]);
});

test('a station that lacks a coordinate is skipped and counted', () => {
  const { coordinates, oddities } = read(COORDINATES.replace(/.*STAY.*\n/, ''));
  expect([[...coordinates], oddities]).toMatchObject([
    [['EFGH', [3_000_001, 4_000_001, 5_000_001]]],
    [{ count: 1, skipped: true }],
  ]);
});

test.each([
  ['G07,UPD_WL,2024-01-01,,0.75,cycles', 'repeated'],
  ['G08,UPD_WL,2024-01-02,2024-01-01,0.75,cycles', 'does not end after'],
])('the row %s is skipped and counted', (row, why) => {
  const { lanes, oddities } = read(`${TABLE}${row}\n`);
  expect([lanes, oddities]).toMatchObject([read(TABLE).lanes, [{ line: 8, what: expect.stringContaining(why) }]]);
});

test('a table that stops in a number may be cut, and a comment is no header', () => {
  const { lanes, oddities } = read(
    '# satellite, quantity and value\nsatellite,quantity,start,unit,value\nG07,W,2024-01-01,cycles,0.25',
  );
  expect([lanes.records, oddities]).toMatchObject([
    [{ cycles: 0.25 }],
    [{ what: expect.stringContaining('may be cut') }],
  ]);
});

test('of overlapping biases the first in the file is kept, in any order of time', () => {
  const tag = (hour) => `24:001:${10000 + 3600 * hour}`;
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(15), fc.integer({ min: 1, max: 4 })), { minLength: 1 }), (spans) => {
      const { biases, oddities } = read(
        DRAFT.replace(/ {6}G048.*\n/, (line) =>
          spans
            .map(([from, hours]) => line.replace(/24:001:\d+ 24:002:\d+/, `${tag(from)} ${tag(from + hours)}`))
            .join(''),
        ),
      );
      const kept = [];
      for (const [from, hours] of spans)
        if (!kept.some(([other, length]) => from < other + length && other < from + hours)) kept.push([from, hours]);
      const records = biases.others.filter(({ satellite, signal }) => satellite === 'G07' && signal === 'C1W');
      expect(records.map(({ start }) => (start - 10000) / 3600)).toEqual(kept.map(([from]) => from));
      expect(oddities.find(({ what }) => what.includes('overlaps'))?.count ?? 0).toBe(spans.length - kept.length);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test.each([
  ['UPDs per satellite, from start to end of day', TABLE],
  ['Eliminated satellite list: satellite, start day', ELIMSAT],
  ['List for GPS 2024', ELIMSAT],
])('the title "%s" changes nothing', (title, text) => {
  expect(read(`${title}\n${text}`)).toEqual(read(text));
});

test('an event that restates no correction is passed over', () => {
  const event = (text) =>
    OBSERVATIONS.replace(/^> /m, `>${'4  1'.padStart(34)}\n${text.padEnd(60)}SYS / DCBS APPLIED\n$&`);
  expect(read(event('G')).observations).toEqual(read(OBSERVATIONS).observations);
  expect(() => read(event('G CC2NONCC'))).toThrow('already applied');
});

test("BeiDou's two names of B1I stay apart in a file that has both", () => {
  const text = OBSERVATIONS.replace('G    3 C1C L1C', 'C    3 C2I C1I').replaceAll('G0', 'C0');
  expect([...read(text).observations.signals.get('C07').keys()]).toEqual(expect.arrayContaining(['C2I', 'C1I']));
});

test("a spoiled first row of unfixed satellites is not taken for the list's title", () => {
  expect(read(ELIMSAT).oddities).toEqual([]);
  expect(read(ELIMSAT.replace('2024 001', '2024 0x1')).oddities).toMatchObject([{ line: 2, skipped: true }]);
});

test.each(['satellite', 'quantity', 'start', 'value', 'unit'])('a table without the column %s names it', (name) => {
  expect(() => read(TABLE.replace(name, 'other'))).toThrow(`sample:2: the table has no column ${name}`);
});
