import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readProduct, writeBiasSinex, writeRinexClock, writeSp3 } from '../../../pipeline/index.js';
import { writeFcb } from '../../../src/formats/fcb/write.js';
import { longName } from '../../../src/formats/long-name.js';
import { DAY, PROVENANCE, simulated } from '../../support/scenarios.js';

const RUNS = { seed: 1, numRuns: 50 };
const EPOCHS = Float64Array.of(0, 43_200, 86_400);
const satellite = fc
  .tuple(fc.constantFrom(...'CEGJR'), fc.integer({ min: 1, max: 63 }))
  .map(([system, prn]) => system + `${prn}`.padStart(2, '0'));
const real = (min, max) => fc.double({ min, max, noNaN: true });
/** The first value is always there. */
const series = (value) =>
  fc.tuple(value, ...[1, 2].map(() => fc.oneof(value, fc.constant(NaN)))).map((values) => Float64Array.from(values));
const bySatellite = (value) =>
  fc
    .uniqueArray(fc.tuple(satellite, value), { minLength: 1, selector: ([name]) => name })
    .map((entries) => new Map(entries));

function expectClose(actual, expected, tolerance) {
  expect(Array.from(actual, Number.isNaN)).toEqual(Array.from(expected, Number.isNaN));
  expected.forEach((value, i) => expect(Math.abs(actual[i] - value) || 0).toBeLessThanOrEqual(tolerance));
}

describe('round trips', () => {
  test.each(['3.00', '3.04'])('RINEX clock %s', (version) => {
    fc.assert(
      fc.property(bySatellite(series(real(-0.009, 0.009))), (clockSeconds) => {
        clockSeconds.set('S99', Float64Array.of(1e-3, 2e-3, 3e-3));
        const sigmaSeconds = new Map([['S99', Float64Array.of(2.5e-12, NaN, 1e-10)]]);
        const file = readProduct(
          writeRinexClock(
            { day: DAY, epochs: EPOCHS, clockSeconds, sigmaSeconds, antennaModel: 'igs20_2317' },
            PROVENANCE,
            { version },
          ),
        );
        expect(file).toMatchObject({
          version,
          oddities: [],
          clock: { day: DAY, epochs: EPOCHS, antennaModel: 'igs20_2317' },
        });
        for (const [name, values] of clockSeconds) expectClose(file.clock.clockSeconds.get(name), values, 0.51e-14);
        expectClose(file.clock.sigmaSeconds.get('S99'), sigmaSeconds.get('S99'), 1e-24);
      }),
      RUNS,
    );
  });

  test('SP3', () => {
    const orbits = bySatellite(fc.tuple(series(real(1e7, 3e7)), real(-3e7, 3e7), series(real(-0.009, 0.009))));
    fc.assert(
      fc.property(orbits, (drawn) => {
        const [first] = drawn.keys();
        const positions = new Map(
          Array.from(drawn, ([name, [x, y]]) => [name, [x, x.map((value) => 0 * value + y), x.map((value) => -value)]]),
        );
        const orbit = {
          day: DAY,
          epochs: EPOCHS,
          frame: 'IGS20',
          positions,
          maneuvers: new Map([[first, [43_200]]]),
          accuracyMeters: new Map([[first, 0.016]]),
        };
        const clock = {
          day: DAY,
          epochs: EPOCHS,
          clockSeconds: new Map(Array.from(drawn, ([name, [, , values]]) => [name, values])),
          events: new Map([[first, [86_400]]]),
        };
        const file = readProduct(writeSp3(orbit, clock, PROVENANCE));
        expect(file.orbit).toMatchObject({ ...orbit, positions: expect.any(Map) });
        expect(file.clock.events).toEqual(clock.events);
        for (const [name, axes] of positions) {
          // Zero is written as a millimeter, since it would mean a missing position.
          const written = (meters) => (Math.abs(meters) < 1e-3 ? (meters / 1e3 < 0 ? -1e-3 : 1e-3) : meters);
          axes.forEach((axis, i) => expectClose(file.orbit.positions.get(name)[i], axis.map(written), 0.51e-3));
          expectClose(file.clock.clockSeconds.get(name), clock.clockSeconds.get(name), 1.01e-12);
        }
      }),
      RUNS,
    );
  });

  test('Bias-SINEX', () => {
    const record = fc.record({
      satellite,
      svn: fc.constantFrom('G048', undefined),
      signal: fc.constantFrom('C1W', 'L5Q'),
      start: fc.constantFrom(0, 900, -Infinity),
      end: fc.constantFrom(1800, 86_400),
      valueSeconds: real(-1e-6, 1e-6),
      sigmaSeconds: real(0, 1e-8),
      slope: fc.constantFrom(undefined, -1.25e-14),
    });
    fc.assert(
      fc.property(
        fc.uniqueArray(record, { minLength: 1, selector: (row) => row.satellite + row.signal }),
        (records) => {
          const biases = {
            day: DAY,
            records,
            clockReferences: new Map([['E', ['C1C', 'C5Q']]]),
            antennaModel: 'igs20',
          };
          const near = ({ valueSeconds, sigmaSeconds, slope, ...rest }) => ({
            ...rest,
            valueSeconds: expect.closeTo(valueSeconds, 14.9),
            sigmaSeconds: expect.closeTo(sigmaSeconds, 14.9),
            slope: slope && expect.closeTo(slope, 24),
          });
          expect(readProduct(writeBiasSinex(biases, PROVENANCE))).toMatchObject({
            oddities: [],
            biases: { ...biases, records: records.map(near) },
          });
        },
      ),
      RUNS,
    );
  });

  test('widelanes in a clock header, and FCB', () => {
    const [, , header, fcb] = simulated({ satellitesPerGroup: 2 }).centers;
    const cycles = ({ records }) =>
      records
        .toSorted((a, b) => a.start - b.start || `${a.lane}${a.satellite}`.localeCompare(`${b.lane}${b.satellite}`))
        .map((record) => record.cycles);
    expectClose(
      cycles(readProduct(writeRinexClock(header.clock, PROVENANCE, { lanes: header.lanes[0] })).lanes),
      cycles(header.lanes[0]),
      0.51e-6,
    );
    expectClose(cycles(readProduct(writeFcb(fcb.lanes[0], PROVENANCE)).lanes), cycles(fcb.lanes[0]), 0.51e-3);
  });
});

describe('the columns that PPP clients rely on', () => {
  const linesOf = (bytes) => bytes.toString().trimEnd().split('\n');
  const one = (value) => new Map([['G07', Float64Array.of(value)]]);
  const clock = {
    day: DAY,
    epochs: Float64Array.of(3630),
    clockSeconds: one(-1.23456789012e-4),
    sigmaSeconds: one(5e-12),
    antennaModel: 'igs20_2317',
  };

  test('RINEX clock 3.00', () => {
    const lines = linesOf(writeRinexClock(clock, PROVENANCE));
    expect(lines[0]).toBe('     3.00           C                   G                   RINEX VERSION / TYPE');
    expect(lines.find((line) => line.slice(60) === 'SYS / PCVS APPLIED').slice(20, 34)).toBe('igs20_2317.atx');
    expect(lines.slice(-2)).toEqual([
      `${' '.repeat(60)}END OF HEADER`,
      'AS G07  2024  1  1  1  0 30.000000  2   -0.123456789012E-03  0.500000000000E-11',
    ]);
  });

  test('RINEX clock 3.04', () => {
    const lines = linesOf(writeRinexClock(clock, PROVENANCE, { version: '3.04' }));
    expect(lines[0]).toBe('3.04                 C                    G                      RINEX VERSION / TYPE');
    expect(lines.find((line) => line.slice(65) === 'SYS / PCVS APPLIED').slice(20, 34)).toBe('  igs20_2317  ');
    expect(lines.at(-1)).toBe('AS G07       2024  1  1  1  0 30.000000  2   -0.123456789012E-03  0.500000000000E-11');
  });

  test.each([
    [['QZSS'], 4, 5],
    [['GPS', 'Galileo', 'BDS-2', 'BDS-3', 'QZSS', 'GLONASS'], 130, 8],
  ])('SP3-d of %j', (groups, count, listLines) => {
    const { ideal } = simulated({ noise: [5], groups, satellitesPerGroup: undefined });
    const bytes = writeSp3(ideal.orbit, ideal.clock, PROVENANCE);
    const lines = linesOf(bytes);
    expect(lines.slice(0, 2)).toEqual([
      '#dP2024  1  1  0  0  0.00000000     289 ORBIT SIMUL HLM  TST',
      '## 2295  86400.00000000   300.00000000 60310 0.0000000000000',
    ]);
    expect(Number(lines[2].slice(3, 6))).toBe(count);
    expect(
      ['+ ', '++', '%c', '%f', '%i', '/*'].map((type) => lines.filter((line) => line.startsWith(type)).length),
    ).toEqual([listLines, listLines, 2, 2, 2, 4]);
    expect(lines[2 + 2 * listLines].slice(9, 12)).toBe('GPS');
    expect(readProduct(bytes).orbit.positions.size).toBe(count);
  });

  test('Bias-SINEX', () => {
    const records = [{ satellite: 'G07', svn: 'G048', signal: 'L1W', start: 0, end: 86_400, valueSeconds: -1.25e-9 }];
    const lines = linesOf(
      writeBiasSinex({ day: DAY, records, clockReferences: new Map([['G', ['C1W', 'C2W']]]) }, PROVENANCE),
    );
    expect(lines[0]).toBe('%=BIA 1.00 TST 1970:001:00000 TST 2024:001:00000 2024:002:00000 A 00000001');
    expect(lines.find((line) => line.startsWith(' TIME_SYSTEM'))[41]).toBe('G');
    expect(
      lines
        .find((line) => line.startsWith(' SATELLITE_CLOCK'))
        .slice(41)
        .trimEnd(),
    ).toBe('G  C1W  C2W');
    expect(lines.slice(-3)).toEqual([
      ' OSB  G048 G07           L1W       2024:001:00000 2024:002:00000 ns               -1.250000    0.000000',
      '-BIAS/SOLUTION',
      '%=ENDBIA',
    ]);
  });

  test('the day boundary block has two dates, and is absent when empty', () => {
    const written = (discontinuities) =>
      writeBiasSinex({ day: DAY, records: [], clockReferences: new Map(), discontinuities }, PROVENANCE);
    const rows = [{ satellite: 'G07', svn: 'G048', signal: 'L1W', atSeconds: 0, valueSeconds: 1e-9 * 0.25 }];
    expect(linesOf(written(rows))).toContain(
      ' DOCB G048 G07           L1W       2023:365:86400 2024:001:00000 ns                0.250000    0.000000',
    );
    expect(readProduct(written(rows)).biases.discontinuities).toEqual(rows);
    expect(written([]).toString()).not.toMatch(/DOCB|BOUNDARY/);
  });

  test('text from outside can neither add a line nor shift a label', () => {
    const lines = linesOf(writeRinexClock(clock, { ...PROVENANCE, comments: [`é\nEND OF HEADER${'x'.repeat(80)}`] }));
    expect(lines[2]).toMatch(/^\?\?END OF HEADERx{45}COMMENT$/);
  });
});

test.each([
  [30, '30S'],
  [300, '05M'],
  [86_400, '01D'],
  [150, '00U'],
])('a sampling of %d s is %s in a long name', (seconds, field) => {
  expect(longName({ prefix: 'CMB0OPSFIN', day: DAY }, seconds, 'CLK.CLK')).toBe(
    `CMB0OPSFIN_20240010000_01D_${field}_CLK.CLK`,
  );
});

test("SP3 has the IGS's exponents for its sigmas, and its prediction flags, and reads them back", () => {
  const epochs = Float64Array.of(0, 900);
  const both = (value) => Float64Array.of(value, value);
  const flags = new Map([['G02', [900]]]);
  const sigmaMeters = new Map([['G02', [0.0075, 0.0075, 0.0038].map((meters) => Float64Array.of(meters, NaN))]]);
  const orbit = {
    day: DAY,
    epochs,
    frame: 'IGS20',
    positions: new Map([['G02', [1.5e7, 1.6e7, 1.4e7].map(both)]]),
    sigmaMeters,
    predicted: flags,
  };
  const clock = {
    day: DAY,
    epochs,
    clockSeconds: new Map([['G02', both(1e-4)]]),
    sigmaSeconds: new Map([['G02', Float64Array.of(14.8e-12, NaN)]]),
    predicted: flags,
  };
  const bytes = writeSp3(orbit, clock, PROVENANCE);
  const ends = bytes
    .toString()
    .split('\n')
    .filter((line) => line.startsWith('PG02'))
    .map((line) => line.slice(60));
  expect(ends).toEqual(['  9  9  6 109', `${' '.repeat(15)}P   P`]);
  const read = readProduct(bytes);
  expect([read.orbit.sigmaMeters.get('G02')[2][0], 1e12 * read.clock.sigmaSeconds.get('G02')[0]]).toEqual([
    expect.closeTo(0.0038, 4),
    expect.closeTo(14.8, 1),
  ]);
  expect(writeSp3(read.orbit, read.clock, PROVENANCE)).toEqual(bytes);
});

test('what a file cannot hold is refused', () => {
  const values = Float64Array.of(2e7, 2e7, 2e7);
  const orbitOf = (name) => ({
    day: DAY,
    epochs: EPOCHS,
    frame: 'IGS20',
    positions: new Map([[name, [values, values, values]]]),
  });
  expect(() => writeSp3(orbitOf('G100'), undefined, PROVENANCE)).toThrow(`"G100" is no satellite's name`);
  const clockSeconds = new Map([['G01', Float64Array.of(1e-4, 2e-4, 3e-4)]]);
  for (const epochs of [Float64Array.of(300, 0, 600), Float64Array.of(0, 300, 300)])
    expect(() => writeRinexClock({ day: DAY, epochs, clockSeconds }, PROVENANCE)).toThrow('do not ascend');
});
