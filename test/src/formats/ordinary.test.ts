// Files as centers, receivers and users write them.
import { gzipSync } from 'node:zlib';
import AdmZip from 'adm-zip';
import { describe, expect, test } from 'vitest';
import { readProduct } from '../../../pipeline/index.js';
import { validate } from '../../../pipeline/stations/validate.js';
import { convertClockVersion } from '../../../src/formats/rinex-clock/convert.js';
import { Scanner } from '../../../src/formats/text/scanner.js';
import { formatDay, parseDay } from '../../../src/gnss/time.js';
import { coordinatesOn } from '../../../src/products/coordinates.js';
import {
  ANTEX,
  CLOCK_300,
  COMPACT_1,
  DCB,
  FCB,
  IONEX,
  OBSERVATIONS,
  OBSERVATIONS_2,
  SP3_D,
} from '../../support/samples.js';

const read = (content) => readProduct(Buffer.from(content), 'sample');
const line = (text, label) => `${text.padEnd(60)}${label}\n`;
const beforeEnd = (text, lines) => text.replace(/^ +END OF HEADER/m, (end) => lines + end);
const said = (file) => file.oddities.map(({ what }) => what).join('; ');
const dsbs = ({ biases }) =>
  biases.others.map(
    ({ satellite, signal, second, valueSeconds }) =>
      `${satellite} ${signal}-${second} ${(1e9 * valueSeconds).toFixed(3)}`,
  );

describe('SP3', () => {
  test('a position with one zero coordinate is missing, and its clock is kept', () => {
    const { orbit, clock } = read(SP3_D.replace('   9000.000001', '      0.000000'));
    expect([orbit.positions.get('G07').map(([x]) => x), clock.clockSeconds.get('G07')[0]]).toEqual([
      [NaN, NaN, NaN],
      expect.closeTo(-123.456789e-6, 15),
    ]);
  });

  test.each([
    ['no EOF line', 'EOF\n', ''],
    ['END OF FILE for EOF', 'EOF\n', 'END OF FILE'],
    ['six nines alone', ' 999999.999999', ' 999999.'],
    ['second 60', '*  2024  1  1  0 15  0.', '*  2024  1  1  0 14 60.'],
  ])('%s changes nothing', (_, from, to) => {
    const { orbit, clock } = read(SP3_D.replace(from, to));
    expect({ orbit, clock }).toEqual({ orbit: read(SP3_D).orbit, clock: read(SP3_D).clock });
  });

  test('predictions and broadcast clocks are marked', () => {
    const { orbit, clock } = read(SP3_D.replace('E   M', ' P   P').replace('OL/AL:NONE', 'CLK:BRD'));
    expect([orbit.predicted, clock.predicted, clock.broadcast]).toEqual([
      new Map([['E05', [900]]]),
      new Map([['E05', [900]]]),
      true,
    ]);
  });
});

describe('RINEX clock', () => {
  const clocks = (records, header = '') =>
    line('     3.00           C', 'RINEX VERSION / TYPE') +
    header +
    line('', 'END OF HEADER') +
    records.map((record) => `${record}  1    0.100000000000E-03\n`).join('');

  test('minute 60 is the next hour, and a last END OF FILE does no harm', () => {
    expect([...read(clocks(['AS G01  2024 01 02 00 60  0.000000'])).clock.epochs]).toEqual([3600]);
    expect(read(`${CLOCK_300}END OF FILE`).clock).toEqual(read(CLOCK_300).clock);
  });

  test.each([`G ${' '.repeat(18)}`, 'G PROGRAM 1.0 01/02/2024    ', 'G GINS2 V11.1       '])(
    'the antenna model after "%s" is whole',
    (program) => {
      const header = line(`${program}igs14_2000.atx`, 'SYS / PCVS APPLIED');
      const text = Buffer.from(clocks(['AS G01  2024 01 02 00 00  0.000000'], header));
      const converted = convertClockVersion(new Scanner(text, 'sample'), '3.04');
      expect([text, converted].map((version) => read(version).clock.antennaModel)).toEqual([
        'igs14_2000',
        'igs14_2000',
      ]);
    },
  );

  test('a sparse satellite is named, and so is a file of stations alone', () => {
    const minutes = Array.from({ length: 11 }, (_, i) => i);
    const records = minutes.flatMap((i) =>
      ['G01', ...(i % 5 ? [] : ['G07'])].map((name) => `AS ${name}  2024 01 02 00 ${i}  0.000000`),
    );
    expect(said(read(clocks(records)))).toBe('G07 is sparse: it has a clock only every 300 s');
    expect(() => read(clocks(['AR ABCD 2024 01 02 00 00  0.000000']))).toThrow(
      'station clocks, and no satellite clock',
    );
  });
});

describe('biases', () => {
  test('each block of an IONEX header has its own codes', () => {
    const block =
      line('Differential code biases [P1-C1]', 'START OF AUX DATA') +
      line('   G07     1.500     0.010', 'PRN / BIAS / RMS');
    expect(dsbs(read(beforeEnd(IONEX, block))).filter((line) => line.startsWith('G07'))).toEqual([
      'G07 C1W-C2W -7.250',
      'G07 C1W-C1C 1.500',
    ]);
  });

  test('a value that is wider than its columns keeps its sign and digits', () => {
    expect(dsbs(read(DCB.replace('      1.250', '-123456.789')))[0]).toBe('G07 C1W-C1C -123456.789');
  });

  test("a title's year that is cut comes from its date, and a table without a period is refused", () => {
    const titled = (title) => read(DCB.replace(/.*/, title));
    const title = (day) => `TST'S 30-DAY GNSS P1-C1 DCB SOLUTION, ENDING DAY ${day}, YEAR 2 05-JAN-24 06:00`;
    expect(['003', '364'].map((day) => formatDay(titled(title(day)).biases.day + 29))).toEqual([
      '2024-003',
      '2023-364',
    ]);
    expect(() => titled('#SAT:  54 #STA:  40')).toThrow('no month or period');
  });

  test('an FCB title needs no blank after its version', () => {
    expect(read(FCB.replace(/(\d) +FCB DATA/, '$1FCB DATA')).lanes).toEqual(read(FCB).lanes);
  });
});

describe('observations', () => {
  const signals = (text) => read(text).observations.signals;
  const event = (flag, ...lines) => `>${`${flag}`.padStart(31)}${`${lines.length}`.padStart(3)}\n${lines.join('')}`;
  const [first, second] = ['> 2024 01 01 00 00  0.0000000  0  2\n', '> 2024 01 01 00 00 30.0000000  0  2\n'];
  const height = (meters) => line(`        ${meters}        0.2000        0.1000`, 'ANTENNA: DELTA H/E/N');

  test('RINEX 2 is the same as RINEX 3, plain and compact', () => {
    const expected = signals(OBSERVATIONS.slice(0, OBSERVATIONS.indexOf('> 2024 01 01 00 01')));
    expect([signals(OBSERVATIONS_2), signals(COMPACT_1), signals(OBSERVATIONS_2.replace('2.11', '2   '))]).toEqual(
      Array(3).fill(expected),
    );
  });

  test('the phases of a squaring receiver are skipped', () => {
    expect([
      ...signals(beforeEnd(OBSERVATIONS_2, line('     2     1', 'WAVELENGTH FACT L1/2')))
        .get('G07')
        .keys(),
    ]).toEqual(['C1C']);
  });

  test.each([
    ['an occupation before the first epoch', first, event(2) + event(3, line('ABCD00XYZ', 'MARKER NAME')) + first],
    ['the antenna stated again', second, event(4, height('0.3000')) + second],
    ['a satellite R00', second, `${second.replace(' 2\n', ' 3\n')}R00  21000000.000\n`],
    ['an unreadable record', 'G09\n', 'G09  2100x000.000\n'],
    ['a bare END OF FILE', /$/, line('', 'END OF FILE')],
    ["another system's DCBs", /^ +END OF HEADER/m, `${line('R PROGRAM           table.dcb', 'SYS / DCBS APPLIED')}$&`],
  ])('%s changes nothing', (_, from, to) => {
    expect(signals(OBSERVATIONS.replace(from, to))).toEqual(signals(OBSERVATIONS));
  });

  test('an antenna that changes is refused, one that moves is marked, and one that is turned is warned of', () => {
    expect(() => read(OBSERVATIONS.replace(second, event(4, height('1.5000')) + second))).toThrow('its height changes');
    expect(read(OBSERVATIONS.replace(second, event(2) + second)).observations.isMoving).toBe(true);
    expect(read(beforeEnd(OBSERVATIONS, line('      180.0000', 'ANTENNA: ZERODIR AZI'))).oddities).toMatchObject([
      { what: expect.stringContaining('turned'), skipped: true },
    ]);
  });

  test('a tag a millisecond late is moved to its mark, with its code and phase', () => {
    const late = OBSERVATIONS.replace(
      `${first}G07  20000000.000   100000000.500`,
      `${first.replace('0.000', '0.001')}G07  20299792.458   101575420.500`,
    );
    expect([...signals(late).get('G07').values()].map(({ values }) => values[0])).toEqual([
      expect.closeTo(2e7, 5),
      expect.closeTo(100_000_000.5, 5),
    ]);
  });

  test('a scale factor divides the types that it names', () => {
    const scaled = signals(beforeEnd(OBSERVATIONS, line('G   10   1 C1C', 'SYS / SCALE FACTOR'))).get('G07');
    expect([...scaled.values()].map(({ values }) => values[0])).toEqual([2e6, 100_000_000.5]);
  });
});

test("a serial number such as A12 is no satellite's", () => {
  const { records } = read(ANTEX.replace('G07                 G048', 'A12'.padEnd(24))).antennas;
  expect(records.map(({ satellite }) => satellite)).toEqual([undefined, 'G07', 'G07']);
});

test("of a station's solutions, the day's is taken and moved by its velocity", () => {
  const estimates = [1, 2].flatMap((n) =>
    ['STAX', 'STAY', 'STAZ', 'VELX'].map(
      (type) =>
        `     1 ${type}   ABCD  A    ${n} 16:001:43200 m    2 ${(type === 'VELX' ? 0.02 : 4e6 + n).toExponential(14).padStart(21)}`,
    ),
  );
  const spans = [' ABCD  A    1 P 10:001:00000 20:100:86370', ' ABCD  A    2 P 20:200:00000 23:365:86370'];
  const { solutions } = read(
    [
      '%=SNX 2.02',
      '+SOLUTION/EPOCHS',
      ...spans,
      '-SOLUTION/EPOCHS',
      '+SOLUTION/ESTIMATE',
      ...estimates,
      '-SOLUTION/ESTIMATE',
      '%ENDSNX\n',
    ].join('\n'),
  );
  expect(
    ['2020-001', '2020-150', '2024-001'].map((day) => coordinatesOn(parseDay(day), solutions).get('ABCD')?.[0]),
  ).toEqual([expect.closeTo(4_000_001.08, 6), undefined, expect.closeTo(4_000_002.16, 6)]);
});

test('a sound file of no use is named, with no advice to download it again', () => {
  const archive = new AdmZip();
  for (const name of ['a', 'b']) archive.addFile(name, Buffer.from(DCB));
  for (const [content, what] of [
    [line('     3.04           N: GNSS NAV DATA    M', 'RINEX VERSION / TYPE'), 'navigation'],
    ['%=TRO 2.00\n', 'troposphere'],
    [archive.toBuffer(), 'holds 2 files'],
    [gzipSync(gzipSync(gzipSync(gzipSync(DCB)))), 'packed more than'],
  ])
    expect(() => read(content)).toThrow(new RegExp(`${what}(?!.*download)`));
});

test('layers of compression share one limit on size', () => {
  expect(() => read(gzipSync(gzipSync(Buffer.alloc(6e7, 'x\n'), { level: 0 })))).toThrow('packed size');
});

test('a day may be written with slashes, or without a separator', () => {
  expect(['2024/01/02', '2024/002', '2024002', '2024-1-2'].map((text) => formatDay(parseDay(text)))).toEqual(
    Array(4).fill('2024-002'),
  );
});

test("a calibration with the station's serial number is used, and one with another is not", async () => {
  const { orbit, clock } = read(SP3_D);
  const lacksAntenna = async (serial) => {
    const name = `TRM59800.00     NONE${serial}`.padEnd(44);
    const { antennas } = read(ANTEX.replace('BLOCK IIR-M         G07                 G048', name));
    const inputs = { day: orbit.day, centers: [{ name: 'A', orbit, clock }], antennas: [antennas] };
    const { findings } = await validate(inputs, { observations: [read(OBSERVATIONS).observations] });
    return findings.some(({ message }) => message.includes('no ANTEX file has its antenna'));
  };
  expect([await lacksAntenna('1'), await lacksAntenna('2')]).toEqual([false, true]);
});
