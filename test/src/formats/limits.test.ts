import { execFileSync, spawnSync } from 'node:child_process';
import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readProduct } from '../../../pipeline/index.js';
import { ENV, lacks, MAIN } from '../../support/machine.js';
import { CLOCK_200, DRAFT, OBSERVATIONS, ORBEX, SP3_A } from '../../support/samples.js';
import { scratch } from '../../support/scenarios.js';

const folder = scratch();
const lines = (count, line) => Array.from({ length: count }, (_, i) => `${line(i)}\n`).join('');
const nameOf = (i) => String.fromCharCode(65 + Math.floor(i / 99)) + `${1 + (i % 99)}`.padStart(2, '0');
const timeOf = (seconds) =>
  new Date(Date.UTC(2024, 0, 1, 0, 0, seconds)).toISOString().slice(0, 19).replace(/\D/g, ' ');
const before = (text, mark) => text.slice(0, text.indexOf(mark));

const clocks = (epochs, satellites) =>
  before(CLOCK_200, 'AS ') + lines(epochs, (t) => `AS ${nameOf(t % satellites)}  ${timeOf(t)} 1 0.1E-03`);

/** One epoch has every signal of 99 satellites, and the others are empty. */
function observations(epochs) {
  const epoch = (t, count) => `> ${timeOf(30 * t)}.0000000  0${`${count}`.padStart(3)}`;
  const types = (band) => lines(13, (i) => ` C${band}${String.fromCharCode(65 + i)}`).replaceAll('\n', '');
  return (
    OBSERVATIONS.slice(0, 81) +
    lines(3, (k) => `${k ? '      ' : 'A   39'}${types(k + 1)}  SYS / # / OBS TYPES`) +
    `${' '.repeat(60)}END OF HEADER\n${epoch(0, 99)}\n` +
    lines(99, (i) => nameOf(i) + '  20000000.000  '.repeat(39)) +
    lines(epochs, (t) => epoch(t + 1, 0))
  );
}

/** Each of 3000 records stands for 2000 signals. */
const widened = (draft) =>
  draft
    .replace('C2W  C2L', lines(2000, (i) => `S${i}`).replaceAll('\n', ' '))
    .replace(/ {6}G048.*\n/, (line) =>
      lines(3000, (i) =>
        line.trimEnd().replace('24:001:00000 24:002:00000', `24:001:${10000 + i} 24:001:${10001 + i}`),
      ),
    );

const REPORT_PEAK = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';

function expectRefusal(content, message, maxMegabytes, size = 0) {
  writeFileSync(join(folder, 'large'), content);
  if (size) truncateSync(join(folder, 'large'), size);
  // A process inherits its parent's peak of memory, so a small shell stands between the two.
  const words = ['-c', '"$@"; exit $?', 'sh', process.execPath, MAIN, 'inspect', 'large'];
  const { status, stdout, stderr } = spawnSync('sh', words, {
    cwd: folder,
    encoding: 'utf8',
    env: { ...ENV, NODE_OPTIONS: `--max-old-space-size=256 --import=${encodeURI(REPORT_PEAK)}` },
  });
  expect([status, stdout + stderr]).toEqual([1, expect.stringContaining(message)]);
  expect(Number(stdout.trim().split('\n').at(-1)) / 1000).toBeLessThan(maxMegabytes);
}

const VALUES = 'it has over 30,000,000 values';

test.each([
  [
    'unpacked bytes',
    () => Buffer.concat(Array(100).fill(gzipSync(Buffer.alloc(1e7)))),
    'large: it has over 100 times its packed size',
    300,
  ],
  [
    'bytes in a file that packs as usual',
    () => {
      // Stored blocks between the packed ones keep the ratio under its limit.
      const members = [gzipSync(Buffer.alloc(1e7)), gzipSync(Buffer.alloc(2e5), { level: 0 })];
      return Buffer.concat(Array(120).fill(members).flat());
    },
    'large: it has over 1,000,000,000 bytes',
    250,
  ],
  ['lines', () => before(DRAFT, '      G048') + 'x\n'.repeat(5e6), 'large: it has over 5,000,000 lines', 300],
  ['signals in a group', () => widened(DRAFT), 'it has over 5,000,000 records', 300],
  ['a line', () => CLOCK_200 + 'x'.repeat(20_001), 'large:4: it has over 20,000 characters in a line', 300],
  ['epochs', () => clocks(500_001, 1), 'large:500003: it has over 500,000 epochs', 400],
  ['satellites', () => clocks(501, 501), 'large:503: it has over 500 satellites', 300],
  ['sparse clocks', () => clocks(100_000, 500), `large:30003: ${VALUES}`, 900],
  ['sparse observations', () => observations(28_000), VALUES, 300],
  ['records', () => before(SP3_A, '%c') + '++\n'.repeat(300_000), 'it has over 5,000,000 records', 500],
])(
  'too many %s are refused in little memory',
  (_, content, message, maxMegabytes) => {
    expectRefusal(content(), message, maxMegabytes);
  },
  120_000,
);

test('a file that is too large is refused unread', () => {
  expectRefusal(CLOCK_200, 'large: it has over 1,000,000,000 bytes', 300, 1e9 + 1);
});

test.skipIf(lacks('compress'))('a .Z file is held to the same limits', () => {
  expectRefusal(execFileSync('compress', ['-cf'], { input: clocks(501, 501) }), 'over 500 satellites', 300);
});

test('the limit itself is allowed, and the code is too-large', () => {
  expect(readProduct(Buffer.from(clocks(500, 500))).clock.clockSeconds.size).toBe(500);
  const attitudes = ORBEX.replace(/ ATT.*\n/, (line) => lines(501, (i) => line.trimEnd().replace('G07', nameOf(i))));
  expect(() => readProduct(Buffer.from(attitudes))).toThrow(expect.objectContaining({ code: 'too-large' }));
});
