import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { uncompress } from '../../../src/formats/text/lzw.js';
import { parseNumber, readExponential, viewOf, writeExponential } from '../../../src/formats/text/numbers.js';
import { Random } from '../../../src/simulation/random.js';
import { lacks } from '../../support/machine.js';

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
  fc.assert(
    fc.property(
      fc.double({ min: 1e-30, max: 1e6, noNaN: true }),
      (value) => /^ 0\.[1-9]\d{11}E[-+]\d\d$/.test(written(value)) && Math.abs(written(value) / value - 1) < 5.01e-12,
    ),
    RUNS,
  );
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
