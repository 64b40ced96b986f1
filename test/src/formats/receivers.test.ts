// Observations and station tables as receivers, converters and scripts leave them.
import { expect, test } from 'vitest';
import { parseDay, readProduct } from '../../../pipeline/index.js';
import { coordinatesOn } from '../../../src/products/coordinates.js';
import { entriesOf, stationNameOf } from '../../../src/products/station-names.js';
import { BLQ, COMPACT, COORDINATES, OBSERVATIONS, OBSERVATIONS_2 } from '../../support/samples.js';

const read = (text) => readProduct(Buffer.from(text), 'sample');
const valuesOf = (text, signal = 'C1C') => [...read(text).observations.signals.get('G07').get(signal).values];
const anHourLater = (text) => text.replace(/(24 +0?1 +0?1 +0?)0/g, '$11');
const [HEADER] = OBSERVATIONS.split('>');
const TYPES = `${'G    2 L1C C1C'.padEnd(60)}SYS / # / OBS TYPES\n`;

test.each([OBSERVATIONS, OBSERVATIONS_2, COMPACT])(
  'files joined in any order, or twice, are one series: %#',
  (text) => {
    const [once, later] = [valuesOf(text), anHourLater(text)];
    expect(valuesOf(text + later)).toEqual([...once, ...once]);
    expect(read(later + text + text).observations).toEqual(read(text + later).observations);
  },
);

test.each([HEADER.replace(/G +3 C1C.*\n/, TYPES), `>${'4  1'.padStart(34)}\n${TYPES}`])(
  'new observables hold for what follows: %#',
  (change) => {
    const text = `${OBSERVATIONS}${change}> 2024 01 01 01 00  0.0000000  0  1\nG07 100000099.000    20000099.000\n`;
    expect([valuesOf(text).at(-1), valuesOf(text, 'L1C').at(-1)]).toEqual([20_000_099, 100_000_099]);
  },
);

test.each([
  ['height', OBSERVATIONS + OBSERVATIONS.replace('0.3000', '1.5000')],
  ['monument', OBSERVATIONS + OBSERVATIONS.replace('ABCD00', 'ABCD10')],
  ['header without its first line', OBSERVATIONS + OBSERVATIONS.replace(/.*\n/, '')],
])('another %s in a joined file is refused', (_, text) => {
  expect(() => read(text)).toThrow(expect.objectContaining({ code: 'malformed' }));
});

test('of the epochs around a mark the nearest is kept, and moved there', () => {
  const epochs = ['29.7', '29.9', '30.2'].map(
    (at, i) => `> 2024 01 01 00 00 ${at}000000  0  1\nG07  2000000${i}.000\n`,
  );
  expect(valuesOf(HEADER + epochs.join(''))).toEqual([expect.closeTo(20_000_001 + 29_979_245.8, 3)]);
});

test.each([
  ['TRM59800.00     NONE', 'TRM59800.00 SCIS    ', { antenna: 'TRM59800.00     SCIS' }],
  [
    '        0.3000        0.2000        0.1000   ',
    '         0.3001         0.2001         0.1001',
    { eccentricityMeters: [0.1001, 0.2001, 0.3001] },
  ],
  ['        0.3000        0.2000        0.1000', '         0.3001'.padEnd(42), { eccentricityMeters: [0, 0, 0.3001] }],
])('a header with "%s" as "%s"', (from, to, site) => {
  expect(read(OBSERVATIONS.replace(from, to)).observations).toMatchObject(site);
});

test('RINEX 2 may have lost its last, blank line', () => {
  const text = OBSERVATIONS_2.replace(' 100000005.5001\n', '');
  expect(valuesOf(text + anHourLater(text))).toEqual([20_000_000, 20_000_001, 20_000_000, 20_000_001]);
});

test.each([
  ['bor1', 'BOR100POL_R_20240350000_01D_30S_MO.crx', 'BOR100POL'],
  ['BOR100POL', 'bor1035a15.24o', 'BOR100POL'],
  ['Borowiec', 'bor10350.24d.Z', 'BOR1'],
  ['Pillar  2', 'day.rnx', 'PILLAR 2'],
])('the marker %s in %s is %s', (marker, file, name) => {
  expect(stationNameOf(marker, file)).toBe(name);
});

test.each([
  ['BOR100POL', ['BOR1', 'BOR100AUS', 'BOR110POL'], ['BOR1']],
  ['BOR100POL', ['BOR1', 'BOR100POL'], ['BOR100POL']],
  ['BOR1', ['BOR100POL', 'BOR100AUS'], ['BOR100POL', 'BOR100AUS']],
  ['ONSA00SWE', ['ONSALA'], ['ONSALA']],
  ['PILLAR 1', ['PILLAR 10', 'PILLAR 2'], []],
])('%s among %j may be %j', (station, names, found) => {
  expect(entriesOf(station, names, String)).toEqual(found);
});

test('BLQ entries keep their names, and a repeated one does not replace the first', () => {
  const other = BLQ.replace('.01000', '.06000');
  const { oceanLoading, oddities } = read(
    `${BLQ.replace('AAAA', 'BBBB00POL')}Errors:\nNone\n${other.replace('AAAA', 'BBBB00AUS')}${BLQ}${other}`,
  );
  expect(Array.from(oceanLoading, ([name, { amplitudesMeters }]) => [name, amplitudesMeters[0][0]])).toEqual([
    ['BBBB00POL', 0.01],
    ['BBBB00AUS', 0.06],
    ['AAAA', 0.01],
  ]);
  expect(oddities).toMatchObject([{ skipped: true, count: 1 }]);
});

test('a BLQ file needs no header, and may have a comment behind a row', () => {
  for (const text of [BLQ.replace(/\$\$.*\n/g, ''), BLQ.replace('1.9\n', () => '1.9 $$ next\n')])
    expect(read(text).oceanLoading).toEqual(read(BLQ).oceanLoading);
});

test('of solutions without spans the nearest is taken, and that or an old one is in doubt', () => {
  const two = COORDINATES.replaceAll('EFGH  A    1 24:001', 'ABCD  A    2 24:200');
  const on = (day, text) => {
    const doubted: string[] = [];
    return [coordinatesOn(parseDay(day), read(text).solutions, (site) => doubted.push(site)).get('ABCD')?.[0], doubted];
  };
  expect([on('2024-002', two), on('2024-199', two), on('2024-002', COORDINATES), on('2027-001', COORDINATES)]).toEqual([
    [3e6, ['ABCD']],
    [3e6 + 1, ['ABCD']],
    [3e6, []],
    [3e6, ['ABCD', 'EFGH']],
  ]);
});
