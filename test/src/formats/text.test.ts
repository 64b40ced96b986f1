import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readProduct } from '../../../pipeline/index.js';
import { uncompress } from '../../../src/formats/text/unpack.js';
import { parseNumber, readExponential, viewOf } from '../../../src/formats/text/numbers.js';
import { writeExponential, writeFixed } from '../../../src/formats/text/write-numbers.js';
import { Random } from '../../../src/simulation/random.js';
import { lacks } from '../../support/machine.js';
import { CLOCK_200 } from '../../support/samples.js';

const RUNS = { seed: 1, numRuns: 2000 };

test('numbers read as Number reads them', () => {
  fc.assert(
    fc.property(fc.stringMatching(/^ {0,2}[-+]?\d{0,7}\.\d{1,8} ?$/), (text) => parseNumber(text) === Number(text)),
    RUNS,
  );
  fc.assert(
    fc.property(fc.stringMatching(/^-?\d?\.\d{1,17}[EeDd][-+]?[0-3]?\d$/), (text) => {
      const expected = Number(text.replace(/d/i, 'e'));
      return Math.abs(parseNumber(text) - expected) <= 6e-16 * Math.abs(expected);
    }),
    RUNS,
  );
});

test.each(['', '   ', '-', '.', 'NaN', 'Infinity', '1e999', '1.2.3', '1 2', '1e', '1e+', '0x10', '1,5', '--1'])(
  '%j is no number',
  (text) => {
    expect(parseNumber(text)).toBeNaN();
  },
);

test('E19.12 has a mantissa below one and twelve right digits', () => {
  const written = (value) => {
    const bytes = Buffer.alloc(19);
    writeExponential(viewOf(bytes), 0, value);
    return bytes.toString();
  };
  expect([0, 1e-3, -0.99999999999996e-3].map(written)).toEqual([
    ' 0.000000000000E+00',
    ' 0.100000000000E-02',
    '-0.100000000000E-02',
  ]);
  for (const value of [1e99, -Infinity]) expect(() => written(value)).toThrow('does not fit');
  fc.assert(
    fc.property(
      fc.double({ min: 1e-30, max: 1e6, noNaN: true }),
      (value) => /^ 0\.[1-9]\d{11}E[-+]\d\d$/.test(written(value)) && Math.abs(written(value) / value - 1) < 5.01e-12,
    ),
    RUNS,
  );
});

test('the quick reader of E19.12 gives what the general one does, or nothing', () => {
  const quick = (text) => readExponential(viewOf(Buffer.from(text, 'latin1')), 0);
  const sound = fc.stringMatching(/^[ -]\d\.\d{12}[Ee][-+]\d\d$/);
  fc.assert(
    fc.property(sound, (text) => Object.is(quick(text), parseNumber(text))),
    RUNS,
  );
  for (let at = 0; at < 19; at++)
    for (let byte = 0; byte < 256; byte++) {
      const text = [...'-0.190947075168E-03'].with(at, String.fromCharCode(byte)).join('');
      if (!Number.isNaN(quick(text))) expect(quick(text), text).toBe(parseNumber(text));
    }
});

test('clock records read alike whether or not they match the one before', () => {
  const header = CLOCK_200.slice(0, CLOCK_200.indexOf('AS '));
  const records = ['1    0.123456789012E-03', '2   -0.123456789012E-03  0.500000000000E-10'].flatMap((values, minute) =>
    ['G01', 'G02', 'G03', 'E01'].map((name) => `AS ${name}  2024  1  1  0  ${minute}  0.000000  ${values}`),
  );
  const outcome = (lines) => {
    try {
      return readProduct(Buffer.from(`${header}${lines.join('\n')}\n`, 'latin1'));
    } catch (error) {
      return error.message;
    }
  };
  const change = fc.tuple(fc.nat(7), fc.nat(78), fc.constantFrom(...'0129 -+.EDGx\n\r\0'));
  fc.assert(
    fc.property(fc.array(change, { maxLength: 3 }), (changes) => {
      const lines = [...records];
      for (const [i, at, text] of changes) lines[i] = lines[i].slice(0, at) + text + lines[i].slice(at + 1);
      // Trailing blanks mean nothing, but make each line unlike the others.
      const unlike = lines
        .join('\n')
        .split('\n')
        .map((line, i) => line + ' '.repeat(i + 1));
      expect(outcome(lines)).toEqual(outcome(unlike));
    }),
    RUNS,
  );
});

test('a sign that touches the count spoils a clock record, also after one that has a blank there', () => {
  const record = (name, value) => `AS ${name}  2024  1  1  0  0  0.000000  1${value}\n`;
  const header = CLOCK_200.slice(0, CLOCK_200.indexOf('AS '));
  const text = header + record('G01', ' 0.123456789012E-03') + record('G02', '-0.123456789012E-03');
  const { clock, oddities } = readProduct(Buffer.from(text));
  expect([[...clock.clockSeconds.keys()], oddities.length]).toEqual([['G01'], 1]);
});

describe.skipIf(lacks('compress'))('.Z', () => {
  const random = new Random(1);
  // The alphabet changes along the way, which makes `compress` clear its dictionary.
  const text = Buffer.from(
    Array.from({ length: 900_000 }, (_, i) => 40 * Math.floor(i / 150_000) + Math.floor(12 * random.uniform() ** 2)),
  );
  const packed = (input, bits = 16) =>
    execFileSync('compress', ['-cf', '-b', `${bits}`], { input, maxBuffer: 2 ** 24 });

  test.each([10, 12, 16])('decodes what compress writes with %d bits', (bits) => {
    for (const input of [text, Buffer.alloc(100_000, 'a'), Buffer.from('a')])
      expect(uncompress(packed(input, bits), 1e7).equals(input)).toBe(true);
  });

  test('stops at the size limit, and at a code that cannot be', () => {
    expect(() => uncompress(packed(Buffer.alloc(100_000)), 1000)).toThrow(RangeError);
    expect(() => uncompress(Buffer.from([0x1f, 0x9d, 0x90, 0xff, 0xff]), 1000)).toThrow('invalid code');
  });
});

test('Fw.d is written as toFixed writes it, and never spills over its field', () => {
  const written = (value, width, decimals) => {
    const bytes = Buffer.alloc(width, ' ');
    writeFixed(bytes, 0, value, width, decimals);
    return bytes.toString();
  };
  expect([0.9999996, -0.0000014, 999999.999999].map((value) => written(value, 14, 6))).toEqual([
    '      1.000000',
    '     -0.000001',
    ' 999999.999999',
  ]);
  for (const value of [-1e6, 1e7, NaN]) expect(() => written(value, 14, 6)).toThrow('does not fit');
  fc.assert(
    fc.property(fc.integer({ min: -2e9, max: 2e9 }), (n) => {
      expect(written(n / 4321, 14, 6)).toBe((n / 4321).toFixed(6).padStart(14));
      expect(Math.abs(written(n / 2e9, 20, 16) - n / 2e9)).toBeLessThan(3e-16);
    }),
    RUNS,
  );
});
