import { execFileSync } from 'node:child_process';
import { setImmediate } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import AdmZip from 'adm-zip';
import { afterEach, describe, expect, test } from 'vitest';
import { PhasecombError, readProduct } from '../../../pipeline/index.js';
import { describe as describeFile } from '../../../src/formats/describe.js';
import { Random } from '../../../src/simulation/random.js';
import { lacks } from '../../support/machine.js';
import { SAMPLES } from '../../support/samples.js';

const RUNS = Number(process.env.PHASECOMB_FUZZ_RUNS ?? 500);
const WITH_END_MARK = ['SP3_A', 'SP3_D', 'BIAS', 'DRAFT', 'IONEX', 'METADATA', 'COORDINATES', 'ORBEX'];
/** Any first digits of their last number would be readable. */
const NEED_LAST_NEWLINE = ['WLPB', 'COMPACT', 'COMPACT_1'];

const read = (content) => readProduct(Buffer.from(content), 'sample');
const compress = (input) => execFileSync('compress', ['-cf'], { input });

// Node.js keeps the buffer of a failed gunzip until the event loop turns, and a long run has thousands.
afterEach(() => setImmediate());

/** Undefined for a clear refusal. Any other error is thrown on. */
function outcome(content) {
  try {
    const file = read(content);
    const { parts } = describeFile(file);
    if (parts.some(({ span }) => span.includes('NaN'))) throw new Error('a time is NaN');
    return file;
  } catch (error) {
    if (error instanceof PhasecombError && error.details.file === 'sample' && error.details.hint) return undefined;
    throw new Error(`${String(error)} in ${JSON.stringify(Buffer.from(content).toString('latin1'))}`, { cause: error });
  }
}

/** One to three changes of bytes or lines. */
function spoiled(bytes, random) {
  const below = (count) => Math.floor(count * random.uniform());
  let text = bytes.toString('latin1');
  for (let left = 1 + below(3); left > 0; left--) {
    const lines = text.split('\n');
    const [at, one, other] = [text, lines, lines].map(({ length }) => below(length));
    const character = below(4) ? '\n\0 -.0123469EPx*+&>'[below(19)] : String.fromCharCode(below(256));
    const changes = [
      () => text.slice(0, at) + character + text.slice(at + 1),
      () => text.slice(0, at) + character + text.slice(at),
      () => text.slice(0, at) + text.slice(at + 1 + below(9)),
      () => lines.toSpliced(one, 1 + below(3)).join('\n'),
      () => lines.toSpliced(one, 0, lines[other]).join('\n'),
      () => lines.with(one, lines[other]).with(other, lines[one]).join('\n'),
    ];
    text = changes[below(changes.length)]();
  }
  return Buffer.from(text, 'latin1');
}

function fuzz(bytes, runs, check: (file) => void = () => undefined) {
  const random = new Random(1);
  for (let i = 0; i < runs; i++) check(outcome(spoiled(bytes, random)));
}

/** Every number in a result, with its place. */
function numbersIn(value, place = '') {
  if (typeof value === 'number') return Number.isNaN(value) ? [] : [`${place}=${value}`];
  if (typeof value !== 'object') return [];
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  // A record without an end holds until the next, so it holds longer when that is lost.
  return entries.flatMap(([key, item]) =>
    ['end', 'oddities'].includes(key) ? [] : numbersIn(item, `${place}/${key}`),
  );
}

test.each(['OBSERVATIONS', 'OBSERVATIONS_2', 'COMPACT', 'BLQ'] as const)(
  'joined files of %s give a result or a clear error when spoiled',
  (name) => {
    const text = SAMPLES[name];
    fuzz(Buffer.from(text.replace(/(24 +0?1 +0?1 +0?)0/g, '$11') + text), RUNS, (file) => {
      const epochs = [...(file?.observations?.epochs ?? [])];
      expect(epochs).toEqual([...new Set(epochs)].sort((a, b) => a - b));
    });
  },
);

describe.each(Object.entries(SAMPLES))('%s', (name, text) => {
  const plain = read(text);

  test('reads the same gzipped, with other line endings, with a byte-order mark, in UTF-16 or padded', () => {
    expect(read(gzipSync(text))).toEqual({ ...plain, compression: 'gzip' });
    for (const variant of [
      text.replaceAll('\n', '\r\n'),
      text.replaceAll('\n', '\r'),
      text.replaceAll(' ', '\u00a0'),
      `\ufeff${text}`,
      Buffer.from(`\ufeff${text}`, 'utf16le'),
      Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
      text.replaceAll('\n', ' \t \n'),
      NEED_LAST_NEWLINE.includes(name) ? text : text.trimEnd(),
    ])
      expect(read(variant)).toEqual(plain);
  });

  test('a cut is refused; without an end mark it may be noted, or lose only whole values', () => {
    const whole = numbersIn(plain);
    for (let length = 0; length < text.length - 1; length++) {
      const file = outcome(text.slice(0, length));
      // A file may lose its end mark, if it is provably whole without it.
      if (WITH_END_MARK.includes(name) && file)
        expect([numbersIn(file), file.oddities.at(-1).what], `${length}`).toEqual([
          whole,
          expect.stringMatching(/^no E/),
        ]);
      else if (file) expect(whole, `${length}`).toEqual(expect.arrayContaining(numbersIn(file)));
    }
  });

  test('gives a result or a clear error when spoiled', () => {
    expect(() => {
      fuzz(Buffer.from(text), RUNS);
    }).not.toThrow();
  });

  test('spoiled or cut gzip data are refused, unless the text is whole', () => {
    const packed = gzipSync(text);
    fuzz(packed, RUNS / 10, (file) => {
      if (file) expect(file).toEqual({ ...plain, compression: 'gzip' });
    });
    for (let length = 2; length < packed.length; length += 7)
      expect(() => read(packed.subarray(0, length))).toThrow('the gzip data are cut');
  });

  test('reads the same zipped or packed twice, and a spoiled archive gives nothing else', () => {
    expect(read(gzipSync(gzipSync(text)))).toEqual({ ...plain, compression: 'gzip' });
    const archive = new AdmZip();
    archive.addFile('sample', Buffer.from(text)).header.time = new Date(0);
    expect(read(archive.toBuffer())).toEqual({ ...plain, compression: 'zip' });
    fuzz(archive.toBuffer(), RUNS / 10, (file) => {
      if (file) expect(file).toEqual({ ...plain, compression: 'zip' });
    });
  });

  test.skipIf(lacks('bzip2'))('reads the same as bzip2, unless that is spoiled or cut', () => {
    const packed = execFileSync('bzip2', { input: text });
    expect(read(packed)).toEqual({ ...plain, compression: 'bzip2' });
    fuzz(packed, RUNS / 25, (file) => {
      if (file) expect(file).toEqual({ ...plain, compression: 'bzip2' });
    });
    for (const length of [4, packed.length >> 1, packed.length - 9])
      expect(() => read(packed.subarray(0, length))).toThrow('the bzip2 data are cut');
  });

  test.skipIf(lacks('compress'))('reads the same as .Z, which may be spoiled too', () => {
    const packed = compress(text);
    expect(read(packed)).toEqual({ ...plain, compression: 'compress' });
    fuzz(packed, RUNS / 10);
  });
});
