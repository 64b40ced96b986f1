import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PhasecombError } from '../../../src/errors.js';
import { readNavigation } from '../../../src/formats/rinex-nav/read.js';
import { header, record } from '../../support/navigation.js';

const read = (text) => readNavigation(Buffer.from(text), 'nav');
const ephemeridesIn = (text) => read(text).ephemerides;
const one = (satellite, changes, version = 3) => ephemeridesIn(header(version) + record(version, satellite, changes));
const mixed = (version) => header(version) + ['G05', 'E11', 'C20'].map((name) => record(version, name)).join('');
const plain = ephemeridesIn(mixed(3));
const [gps, galileo, beidou] = plain;
const linesSkipped = (text) => read(text).oddities.flatMap(({ skipped, line }) => (skipped ? line : []));

test('weeks, accuracy and health are as the messages have them', () => {
  expect(gps.elements).toMatchObject({ week: 2295, toe: 86_400, toc: 86_400, af0: 1e-4, crs: -11, clockIssue: 263 });
  expect(beidou.elements).toMatchObject({ week: 939, accuracy: 1, secondGroupDelay: 2e-9, clockIssue: 4 });
  expect(one('E11', { health: 448 })[0].elements).toMatchObject({ week: 1271, accuracy: 107, health: 56, issue: 7 });
});

test.each([
  ['N: GPS NAV DATA', gps],
  ['NAVIGATION DATA', gps],
  ['E: Galileo NAV DATA', galileo],
  ['N: GNSS NAV DATA    E: GAL NAV DATA', galileo],
  ['N: GNSS NAV DATA    C: BDS NAV DATA', beidou],
])('RINEX 2 of the type %s is read', (type, right) => {
  expect(ephemeridesIn(header(2.11, type) + record(2, right.satellite))).toEqual([right]);
});

test.each(['G: GLONASS NAV DATA', 'H: GEO NAV MSG DATA', 'N: GPS NAV DATA'])(
  'RINEX 2 of the type %s gives a warning, and no GPS ephemeris of another orbit',
  (type) => {
    const text = header(2.11, type) + record(2, 'E11');
    expect(ephemeridesIn(text)).toEqual([]);
    expect(linesSkipped(text)).toContain(1);
  },
);

const shorter = (text, count) => `${text.split('\n').slice(0, count).join('\n')}\n`;
const glonass = (count) => shorter(record(3, 'G05').replace('G', 'R'), count);
test.each(
  Object.entries({
    'RINEX 4': mixed(4),
    'other records of RINEX 4': mixed(4).replace(
      '> EPH E',
      `> STO G05 LNAV\n    2024 01 01 00 00 00 GPUT\n     1.0D+00\n> ION G05 LNAV\n    2024 01 01 00 00 00 1.0D-08\n${record(4, 'G05', { message: 'CNAV' })}> EPH E`,
    ),
    'GLONASS with four and five lines': mixed(3).replace('E11', `${glonass(4)}${glonass(5)}E11`),
    'joined files': `${header(2.1, 'N') + record(2, 'G05')}\ufeff${header(4) + record(4, 'E11') + header(3) + record(3, 'C20')}`,
    'small letters and CRLF': mixed(3)
      .replace(/D(?=[-+])/g, 'e')
      .replaceAll('\n', '\r\n'),
    'three-digit exponents': mixed(3).replace(/D([-+])/g, 'E$10'),
    'no zero before the point': mixed(3).replaceAll(' 1.000000000000D-04', '  .100000000000D-03'),
    'no zeros in names and dates': mixed(3).replace('G05 2024 01 01 00 00 00', 'G 5 2024  1  1  0  0  0'),
    'no last line': mixed(3).replace(/ {5}8\.60.*\n(?=E|C)/g, ''),
    'a line out of its columns': mixed(3).replace('\n     7.0', '\n 7.0'),
  }),
)('%s make no difference', (_, text) => {
  expect(ephemeridesIn(text)).toEqual(plain);
  expect(linesSkipped(text)).toEqual([]);
});

test('the week is that of the date, and an angle lies within ±π', () => {
  for (const week of [1271, 247, 2294, null]) expect(one('E11', { week })).toEqual([galileo]);
  expect(one('G05', { node: 4 })[0].elements.node).toBeCloseTo(4 - 2 * Math.PI, 12);
});

test('only I/NAV is taken of Galileo', () => {
  const isTaken = (source, last = 2e-9) => one('E11', { source, last }).length > 0;
  expect([1, 4, 5, 513, 516, 517, 519, 0].filter((source) => !isTaken(source))).toEqual([]);
  expect([2, 256, 258, 263, 3, 514, 769].filter((source) => isTaken(source))).toEqual([]);
  expect(isTaken(0, 0)).toBe(false);
  expect(one('E11', { source: 0, message: 'FNAV' }, 4)).toEqual([]);
});

test('a blank group delay is noted, and the ephemeris kept', () => {
  expect(read(header(3) + record(3, 'G05', { delay: null }))).toMatchObject({
    ephemerides: [{ elements: { groupDelay: 0, clockIssue: 263 } }],
    oddities: [{ line: 3, skipped: false }],
  });
});

test('a damaged record costs only itself, and its line is named', () => {
  const lines = record(3, 'G05').split(/^/m);
  for (const damaged of [
    ...[{ af0: null }, { af0: 1 }, { toe: 186_400 }, { health: null }].map((changes) => record(3, 'G05', changes)),
    ...[1, 2, 3, 4, 5, 6].flatMap((i) => [lines.toSpliced(i, 1).join(''), lines.toSpliced(i, 0, lines[i]).join('')]),
    record(3, 'G05').replace('2024 01', '2024 13'),
    record(3, 'G05').replace('5.1535', '5,1535'),
  ]) {
    const text = header(3) + damaged + record(3, 'E11');
    expect([ephemeridesIn(text), linesSkipped(text)]).toEqual([[galileo], [3]]);
  }
});

test('a cut file, and a version that is not known, are refused', () => {
  for (const size of [100, -60, -200])
    expect(() => read(mixed(3).slice(0, size))).toThrow(expect.objectContaining({ code: 'truncated' }));
  expect(() => read(mixed(5))).toThrow(expect.objectContaining({ code: 'unknown-format' }));
});

test('whatever is lost from a file or put into it, no other orbit or clock comes out', () => {
  const texts = [header(2.11, 'N') + record(2, 'G05').repeat(2), mixed(3), mixed(4)];
  const essence = ({ elements: { clockIssue, l2Code, flags, accuracy, ...elements } }) =>
    [clockIssue, l2Code, flags, accuracy].some(Number.isNaN) ? {} : elements;
  const right = plain.map(essence);
  const edit = [
    fc.constantFrom(...texts),
    fc.nat({ max: 2100 }),
    // Within a number's length, what is left may be another number.
    fc.constantFrom(0, 81, 162, 5000),
    fc.constantFrom('', '\n', ' ', '\t', '\0', '*', '>', 'NaN'),
  ];
  fc.assert(
    fc.property(...edit, (text, place, lost, put) => {
      const at = place % text.length;
      let found = [];
      try {
        found = ephemeridesIn(text.slice(0, at) + (lost > 0 ? '*' : put) + text.slice(at + lost));
      } catch (error) {
        expect(error).toBeInstanceOf(PhasecombError);
      }
      for (const ephemeris of found) expect(right).toContainEqual(essence(ephemeris));
    }),
    { seed: 1, numRuns: 3000 },
  );
});
