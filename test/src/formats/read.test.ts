import { describe, expect, test } from 'vitest';
import { parseDay, readProduct } from '../../../pipeline/index.js';
import { satelliteAntenna } from '../../../src/products/antenna.js';
import { osbAt } from '../../../src/products/bias.js';
import { recordsOn } from '../../../src/products/timeline.js';
import {
  ANTEX,
  BIAS,
  CLOCK_200,
  CLOCK_300,
  CLOCK_304,
  COMPACT,
  DCB,
  DRAFT,
  ELIMSAT,
  FCB,
  IONEX,
  METADATA,
  OBSERVATIONS,
  ORBEX,
  SP3_A,
  SP3_D,
  TABLE,
  WLPB,
  wsb,
} from '../../support/samples.js';

const DAY = parseDay('2024-001');
const read = (content) => readProduct(Buffer.from(content), 'sample');
const close = (values) =>
  values.map((value) => (Number.isNaN(value) ? NaN : expect.closeTo(value, 14 - Math.log10(Math.abs(value)))));
const series = (map, satellite) => [...map.get(satellite)];
const skipped = ({ oddities }) => oddities.filter((oddity) => oddity.skipped);

describe('RINEX clock', () => {
  test('3.00, with station records, continuation lines, no sigma and every spelling of an exponent', () => {
    const file = read(CLOCK_300);
    expect(file).toMatchObject({
      format: 'RINEX clock',
      version: '3.00',
      oddities: [],
      clock: { day: DAY, antennaModel: 'igs20_2300' },
    });
    expect([...file.clock.epochs]).toEqual([0, 30, 60]);
    expect(series(file.clock.clockSeconds, 'G07')).toEqual([
      -0.123456789012e-3, -0.123456799012e-3, -0.123456809012e-3,
    ]);
    expect(series(file.clock.clockSeconds, 'E05')).toEqual([0.222222222222e-2, 0.222222233333e-2, 0.222222244444e-2]);
    expect(series(file.clock.sigmaSeconds, 'G07')).toEqual(close([5e-12, NaN, NaN]));
  });

  test('WL lines have the opposite sign to ours', () => {
    expect(read(CLOCK_300).lanes).toEqual({
      day: DAY,
      clock: 'phase',
      records: [
        { satellite: 'E05', lane: 'widelane', cycles: 0.25, bands: '15', start: 0, end: 86_400 },
        { satellite: 'G07', lane: 'widelane', cycles: -1.25, bands: '12', start: 0, end: 86_400 },
      ],
    });
  });

  test.each([
    ['2.00', CLOCK_200, undefined],
    ['3.04', CLOCK_304, 'igs20'],
  ])('%s', (version, text, antennaModel) => {
    const file = read(text);
    expect([file, skipped(file)]).toMatchObject([{ version, clock: { antennaModel } }, []]);
    expect([...file.clock.clockSeconds]).toEqual([['G07', Float64Array.of(-0.123456789012e-3)]]);
  });

  test.each(['NaN', '*******************', '0.12345x789012E-03', '0.999999999999E+06'])(
    'a value of %s is skipped and counted',
    (value) => {
      const file = read(CLOCK_300.replace('0.222222233333E-02', value));
      expect(series(file.clock.clockSeconds, 'E05')).toEqual([0.222222222222e-2, NaN, 0.222222244444e-2]);
      expect(skipped(file)).toMatchObject([{ line: 13, count: 1 }]);
    },
  );

  test('records in any order, and a repeated one', () => {
    const lines = CLOCK_300.trimEnd().split('\n');
    const file = read(
      [...lines.slice(0, 6), ...lines.slice(13), ...lines.slice(6, 13), lines[12].replace('333E', '999E'), ''].join(
        '\n',
      ),
    );
    expect(file.clock).toEqual(read(CLOCK_300).clock);
    expect(skipped(file)).toMatchObject([{ what: expect.stringContaining('repeated') }]);
  });

  test('a last epoch that breaks off is a cut', () => {
    expect(() => read(CLOCK_300.replace(/AS E05.*\n$/, ''))).toThrow(
      'sample:14: the file is cut in its last epoch, after 1 of 2 satellites',
    );
    expect(() => read(CLOCK_300.replace(/AS G0(\d.*\n)AS E05.*\n$/, 'AS G $1'))).toThrow('after 1 of 2 satellites');
  });
});

describe('SP3', () => {
  test('d, with missing positions, missing clocks and flags', () => {
    const { orbit, clock, version } = read(SP3_D);
    expect([version, orbit.frame, orbit.day, ...orbit.epochs]).toEqual(['d', 'IGS20', DAY, 0, 900, 1800]);
    expect(orbit.positions.get('G07').map((axis) => axis[0])).toEqual(
      close([15_000_123.456, -20_000_654.321, 9_000_000.001]),
    );
    expect([...orbit.positions.get('E05')[2]]).toEqual([NaN, 2e6, 4e6]);
    expect(series(clock.clockSeconds, 'G07')).toEqual(close([-123.456789e-6, NaN, NaN]));
    expect(series(clock.clockSeconds, 'E05')).toEqual(close([2222.222222e-6, 2222.222333e-6, 2222.222444e-6]));
    expect([[...orbit.maneuvers], [...clock.events], [...orbit.accuracyMeters]]).toEqual([
      [['E05', [900]]],
      [['E05', [900]]],
      [['G07', 0.008]],
    ]);
    expect(skipped(read(SP3_D))).toEqual([]);
  });

  test('a, whose satellites have no letter', () => {
    const { orbit, clock } = read(SP3_A);
    expect([[...orbit.positions.keys()], [...clock.clockSeconds.keys()]]).toEqual([['G07', 'G23'], ['G07']]);
  });

  test.each([
    ['UTC', 18],
    ['TAI', -19],
    ['BDT', 14],
    ['GAL', 0],
  ])('epochs in %s move by %d s', (system, seconds) => {
    const { orbit } = read(SP3_D.replace('cc GPS', `cc ${system}`));
    expect([orbit.epochs[0], orbit.maneuvers.get('E05')[0]]).toEqual([seconds, 900 + seconds]);
  });

  test('an unknown time system is refused', () => {
    expect(() => read(SP3_D.replace('cc GPS', 'cc XYZ'))).toThrow('sample:5: the time system "XYZ" is not supported');
  });

  test('a clock of exactly zero is missing, and a placeholder is no antenna model', () => {
    const { clock } = read(SP3_D.replace('2222.222333', '   0.000000').replace('IGS20_2300', 'N/A       '));
    expect([clock.clockSeconds.get('E05')[1], clock.antennaModel]).toEqual([NaN, undefined]);
  });

  test('positions under an unreadable epoch go to no other epoch', () => {
    const file = read(SP3_D.replace('1  0 15', '1  0 xx'));
    expect([...file.orbit.positions.get('G07')[0]]).toEqual(close([15_000_123.456, 15_200_000]));
    expect(skipped(file)).toMatchObject([{ count: 2 }]);
  });
});

describe('Bias-SINEX', () => {
  const file = read(BIAS);
  const [c1w, c2w, l1w, l5q, galileo] = file.biases.records;

  test('satellite OSBs in ns and cycles, with every way to end a day', () => {
    expect(file.biases).toMatchObject({
      day: DAY,
      antennaModel: 'igs20_2300',
      clockReferences: new Map([['G', ['C1W', 'C2W']]]),
    });
    expect(file.biases.records).toHaveLength(5);
    for (const record of [c1w, c2w, l1w])
      expect(record).toMatchObject({ satellite: 'G07', svn: 'G048', start: 0, end: 86_400 });
    expect([c1w, c2w, l1w].map(({ valueSeconds }) => valueSeconds)).toEqual(
      close([-1.5e-9, -2.47e-9, 0.5 / 1575.42e6]),
    );
    expect(l1w.sigmaSeconds).toBeUndefined();
    expect(galileo).toMatchObject({ svn: undefined, start: 43_200, end: Infinity, valueSeconds: 0 });
  });

  test('a slope turns about the middle of its interval', () => {
    expect([0, 450, 900].map((seconds) => 1e9 * osbAt(l5q, seconds))).toEqual(
      [0.055, 0.1, 0.145].map((ns) => expect.closeTo(ns, 12)),
    );
  });

  test('station, link and relative records are kept apart', () => {
    expect(file.oddities).toEqual([]);
    expect(file.biases.others).toMatchObject([
      { type: 'OSB', satellite: 'G', station: 'G07' },
      { type: 'OSB', satellite: 'G07', station: 'ABCD00XYZ' },
      {
        type: 'DSB',
        satellite: 'G07',
        station: undefined,
        signal: 'C1C',
        second: 'C1W',
        valueSeconds: expect.closeTo(9e-9, 20),
      },
    ]);
  });

  test.each(['    NaN', '       '])('a value of "%s" is skipped, not read as zero', (value) => {
    const spoiled = read(BIAS.replace('-1.5000', value));
    expect(spoiled.biases.records).toEqual(file.biases.records.slice(1));
    expect(skipped(spoiled)[0]).toMatchObject({ what: 'record skipped: unreadable value', line: 13 });
  });

  test('a second record for the same time is skipped', () => {
    const twice = read(BIAS.replace(/ OSB .*C1W.*\n/, (line) => line + line.replace('-1.5', '-9.5')));
    expect(twice.biases.records).toEqual(file.biases.records);
    expect(skipped(twice)[0]).toMatchObject({ what: expect.stringContaining('overlaps'), line: 14 });
  });

  test.each(['UTC', 'R'])('in time system %s a day stays a day, and other times move', (system) => {
    const { records } = read(BIAS.replace('TIME_SYSTEM G', `TIME_SYSTEM ${system}`)).biases;
    expect([records[0], records[3]]).toMatchObject([
      { start: 0, end: 86_400 },
      { start: 0, end: 918 },
    ]);
  });

  test.each([
    ' DOCB G048 G07           L1W       2024:001:00000 ns                -0.00590     0.00000',
    ' DOCB G048 G07           L1W       2023:365:86400 2024:001:00000 ns                -0.00590     0.00000',
  ])('either layout of the day boundary block: %s', (line) => {
    const block = 'SOLUTION/DAY_BOUNDARY_DISCONTINUITY';
    const { discontinuities } = read(BIAS.replace('+BIAS/SOLUTION', `+${block}\n${line}\n-${block}\n$&`)).biases;
    expect(discontinuities).toEqual([
      { satellite: 'G07', svn: 'G048', signal: 'L1W', atSeconds: 0, valueSeconds: expect.closeTo(-5.9e-12, 20) },
    ]);
  });

  test.each(['1.00', '0.01'])('the columns and words of the draft and of 0.01: %s', (version) => {
    const { biases, oddities } = read(DRAFT.replace('1.00', version));
    expect(oddities).toMatchObject([{ what: expect.stringContaining('IFB'), skipped: true }]);
    expect(biases.clockReferences).toEqual(new Map([['G', ['C1W', 'C2W']]]));
    expect(
      biases.others.map(({ type, satellite, station, signal, second, valueSeconds }) => [
        type,
        satellite,
        station,
        signal,
        second,
        +(1e9 * valueSeconds).toFixed(9),
      ]),
    ).toEqual([
      ['DSB', 'G07', undefined, 'C1W', 'C2W', -5],
      ['DSB', 'C06', undefined, 'C2I', 'C7I', 2.5],
      ['ISB', 'E', 'ABCD', 'C1C', 'C7Q', -157.25],
      ['DSB', 'G07', undefined, 'C2W', 'C2L', 0],
    ]);
  });

  test("the draft's epochs become intervals with slopes", () => {
    const row = (start, value) =>
      `      G048 G07                C1P       ${start}              ns   ${value.padStart(21)}\n`;
    const text = DRAFT.replace('DIFFERENTIAL', 'OBSERVABLE')
      .replace('WINDOWS', 'EPOCHS')
      .replace(/^ {6}G048[^]*(?=-BIAS\/SOL)/m, row('24:001:00000', '1.0') + row('24:002:00000', '3.0'));
    const [record, ...more] = read(text).biases.records;
    expect([record.signal, more, ...[0, 21_600, 86_400].map((seconds) => 1e9 * osbAt(record, seconds))]).toEqual([
      'C1W',
      [],
      ...close([1, 1.5, 3]),
    ]);
  });

  test('a hybrid header, with a short year and DCB for DSB', () => {
    expect(
      read(BIAS.replace('TST 2024:003:00000 TST', 'TST 24:003:00000   TST').replace(' DSB ', ' DCB ')).biases,
    ).toEqual(file.biases);
  });
});

describe('differential code biases', () => {
  const rows = (text) =>
    read(text).biases.others.map(
      ({ satellite, station = '', signal, second, valueSeconds, end }) =>
        `${satellite} ${station} ${signal}-${second} ${(1e9 * valueSeconds).toFixed(3)} ${end / 86_400}`,
    );

  test('in an IONEX header, with the codes that its comments name', () => {
    expect(rows(IONEX)).toEqual([
      'G07  C1W-C2W -7.250 1',
      'R02  C1P-C2P 1.500 1',
      'E05  C1X-C5X 0.125 1',
      'G ABCD C1C-C2W 13.750 1',
    ]);
    expect(skipped(read(IONEX.replace('GALILEO', 'nothing')))).toMatchObject([
      { what: expect.stringContaining('codes of system E') },
    ]);
  });

  test("in CODE's files, for a month or for 30 days", () => {
    expect(rows(DCB)).toEqual(['G07  C1W-C1C 1.250 31', 'R02  C1P-C1C -0.500 31', 'G ABCD C1W-C1C -2.125 31']);
    expect(
      read(DCB.replace('MONTHLY', '30-DAY').replace('YEAR 2024, MONTH 01', 'ENDING DAY 030, 2024')).biases.day,
    ).toBe(DAY);
  });
});

describe('lists and tables', () => {
  test("JPL's arcs count their seconds from noon", () => {
    expect(recordsOn(DAY, read(WLPB).stationArcs)).toEqual([
      {
        svn: 'G048',
        station: 'ABCD',
        bands: '12',
        start: 0,
        end: 7200,
        widelaneCycles: -3.25,
        sigmaCycles: undefined,
        phaseMeters: 1.5,
      },
    ]);
  });

  test('the days without an integer clock', () => {
    expect(recordsOn(DAY, read(ELIMSAT).unfixable).map(({ satellite }) => satellite)).toEqual(['G07', 'E05']);
  });

  test('our table has its signs, units and open ends', () => {
    const { lanes, biases } = read(TABLE);
    expect(lanes).toMatchObject({
      clock: 'code',
      records: [
        { lane: 'widelane', cycles: 0.25, end: 86_400 },
        { lane: 'narrowlane', cycles: -0.125, end: 43_200 },
        { cycles: expect.closeTo(-1, 5), start: 43_200 },
      ],
    });
    expect(biases.records.map(({ signal, valueSeconds }) => [signal, 1e9 * valueSeconds])).toEqual([
      ['C1C', expect.closeTo(-1, 9)],
      ['L1C', expect.closeTo(-0.634751, 6)],
    ]);
  });

  test('as a spreadsheet saves it, with semicolons and decimal commas', () => {
    expect(read(TABLE.replaceAll(',', ';').replaceAll('.', ',').replace('satellite', '"Satellite"')).lanes).toEqual(
      read(TABLE).lanes,
    );
    expect(() => read(TABLE.replace('2024-01-01', '01/02/2024'))).toThrow('sample:3: the date 01/02/2024 is ambiguous');
  });
});

test('ORBEX has its scalar first, and what is no rotation is skipped', () => {
  const { attitude } = read(ORBEX);
  expect([attitude.day, [...attitude.epochs]]).toEqual([DAY, [0, 30]]);
  expect(attitude.quaternions.get('G07').map((component) => component[1])).toEqual([0.6, 0, -0.8, 0]);
  expect(skipped(read(ORBEX.replace('0.6000', '0.7000')))).toMatchObject([{ line: 12 }]);
  expect(() => read(ORBEX.replace('ECEF', 'ECI'))).toThrow('sample:5: its frame type is ECI');
});

test('ANTEX is matched by vehicle and date, and a later file wins', () => {
  const { antennas } = read(ANTEX);
  const later = { ...antennas, records: read(ANTEX.replace('1600', '1700')).antennas.records.slice(2) };
  const zOf = (satellite, svn, day, models = [antennas]) =>
    satelliteAntenna(models, satellite, svn, parseDay(day))?.frequencies.get('G1').offsetMeters[2];
  expect(antennas.records[0].frequencies.get('G1').variationMeters).toEqual([0.006, 0.004, -0.002]);
  expect([zOf('G07', 'G063', '2021-001'), zOf('G07', 'G063', '2024-001'), zOf('G07', undefined, '2010-001')]).toEqual([
    1.5, 1.6, 1,
  ]);
  expect([zOf('G22', 'G048', '2024-001'), zOf('G07', 'G079', '2024-001')]).toEqual([1, undefined]);
  expect([
    zOf('G07', 'G063', '2024-001', [antennas, later]),
    zOf('G07', 'G048', '2010-001', [antennas, later]),
  ]).toEqual([1.7, 1]);
  expect(() => read(ANTEX.slice(0, -90))).toThrow('cut in the middle of an antenna');
});

test.each([
  [' APC_MODEL   IGS20_2290.ATX', true],
  [' APC_MODEL   NONE', false],
  ['*SATELLITE_ANTENNA_PCC_APPLIED_TO_MW_LC  YES', true],
  [' SATELLITE_ANTENNA_PCC_APPLIED_TO_MW_LC  NO\n APC_MODEL   IGS20', false],
  ['* APC_MODEL   IGS20', undefined],
])('the antenna convention of %j', (lines, applied) => {
  const text = BIAS.replace(/.*APC_MODEL.*\n/, '').replace('-BIAS/DESCRIPTION', `${lines}\n$&`);
  expect(read(text).biases.antennaOffsets).toBe(applied);
});

test('observations are the same plain and compact, through gaps, flags and events', () => {
  const { observations } = read(OBSERVATIONS);
  expect(observations).toMatchObject({ station: 'ABCD00XYZ', day: DAY, eccentricityMeters: [0.1, 0.2, 0.3] });
  expect([...observations.signals.get('G07').get('C1C').values]).toEqual(
    [0, 1, 3, 6.5, 10].map((meters) => 2e7 + meters),
  );
  expect(observations.signals.get('G07').get('L1C').slips).toEqual([1]);
  expect(read(COMPACT).observations).toEqual(observations);
  expect(() => read(OBSERVATIONS.slice(0, -4))).toThrow('sample:20: the file is cut');
  expect(() => read(COMPACT.replace('3&45000', '45000'))).toThrow('sample:10: the observations are unreadable');
});

describe('the older bias forms', () => {
  const valuesOn = (text, day) =>
    Object.fromEntries(recordsOn(day, read(text).lanes).map(({ satellite, cycles }) => [satellite, cycles]));

  test('a GPS .wsb row holds for its day, and zero is unknown', () => {
    expect([DAY - 4, DAY, DAY + 1].map((day) => valuesOn(wsb('GPS'), day))).toEqual([
      { G01: -0.25, G02: 1.5 },
      {},
      { G01: -0.26, G03: -0.75 },
    ]);
  });

  test('a Galileo .wsb row holds until the next, and zero is a value', () => {
    expect(valuesOn(wsb('GALILEO'), DAY)).toMatchObject({ E01: -0.25, E02: 1.5, E03: 0 });
    expect(valuesOn(wsb('GALILEO'), DAY + 100)).toMatchObject({ E01: -0.26, E02: 0 });
    expect(valuesOn(wsb('GALILEO'), DAY - 5)).toEqual({});
  });

  test('.fcb values have our sign, and each narrowlane holds until the next epoch', () => {
    expect(read(FCB).lanes.records.map(({ lane, cycles, start, end }) => [lane, cycles, start, end])).toEqual([
      ['widelane', 0.25, 0, 86_400],
      ['narrowlane', -0.125, 0, 28_800],
      ['narrowlane', 0.125, 28_800, 57_600],
      ['narrowlane', 0.375, 57_600, 86_400],
    ]);
  });
});

test('satellite metadata give the vehicle of each day', () => {
  const vehicles = (day) => recordsOn(day, read(METADATA).metadata).map(({ satellite, svn }) => `${satellite} ${svn}`);
  expect([vehicles(DAY - 1), vehicles(DAY)]).toEqual([['G07 G901'], ['G07 G902']]);
});

test.each([
  ['', 'sample: the file is empty'],
  ['<!DOCTYPE html>\n<html>Log in</html>\n', 'sample:1: this is a web page'],
  ['hello\n', 'sample:1: the first line is of no known format'],
])('%j is no product', (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test("the calibration of one receiver antenna does not pass for its type's", () => {
  const typeOf = (name) =>
    read(ANTEX.replace('BLOCK IIR-M         G07                 G048', name.padEnd(44))).antennas.records[0].type;
  expect(typeOf('TRM59800.00     NONE')).toBe('TRM59800.00     NONE');
  expect(typeOf('TRM59800.00     NONE54213')).toBe('TRM59800.00     NONE 54213');
});
