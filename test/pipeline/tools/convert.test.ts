import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { readProduct } from '../../../pipeline/index.js';
import { toAbsolute, toRelative } from '../../../src/biases/relative.js';
import { simulatedDays } from '../../support/campaigns.js';
import { DATA, lacksData, phasecomb } from '../../support/machine.js';
import { clockDifference, column, judge, largest, osbAt, osbOf } from '../../support/receiver.js';
import { CLOCK_300, CLOCK_304, DCB, wsb } from '../../support/samples.js';
import { find, productIn, scratch } from '../../support/scenarios.js';

let folder;
let input;
beforeAll(async () => {
  folder = join((await simulatedDays(1, { noise: [5], allSignals: true, satellitesPerGroup: 5 })).folder, '2024-001');
  input = productIn(folder, 'AC1');
});

function convert(files, ...flags) {
  const run = phasecomb(['convert', ...files, '--out', scratch(), '--json', ...flags]);
  const paths = run.status === 0 ? (JSON.parse(run.stdout).files ?? []) : [];
  const read = paths.map((path) => readProduct(readFileSync(path)));
  return {
    ...run,
    paths,
    orbit: input.orbit,
    ...Object.fromEntries(['biases', 'clock', 'lanes'].map((part) => [part, read.find((file) => file[part])?.[part]])),
  };
}
function typed(text) {
  const file = join(scratch(), 'typed');
  writeFileSync(file, text);
  return file;
}
const pair = () => [/AC1.*BIA/, /AC1.*CLK/].map((pattern) => find(folder, pattern));
const ionosphereFree = (product, first, second) =>
  1e9 * (2.54572778 * osbOf(product, 'G03', first) - 1.54572778 * osbOf(product, 'G03', second));

function expectSameToAReceiver(product) {
  for (const { satellite, signal } of input.biases.records.filter(({ start }) => start === 0)) {
    const change = osbAt(product, satellite, signal, 30_000) - osbAt(input, satellite, signal, 30_000);
    expect(1e12 * (clockDifference(product, input, satellite)[100] - change), satellite + signal).toBeCloseTo(0, 1.5);
  }
}

test('OSBs to DSBs and back, slopes included', () => {
  const relative = convert(pair().slice(0, 1), '--to', 'dsb');
  expect(relative.biases.records).toEqual([]);
  expect(readFileSync(relative.paths[0], 'latin1')).toMatch(/^%=BIA.* R \d+\n[^]*RELATIVE/);
  expectSameToAReceiver({ ...convert(relative.paths, '--to', 'osb'), clock: input.clock });
});

test('to the phase datum and back', () => {
  const phase = convert(pair(), '--to', 'osb', '--datum', 'phase');
  const code = convert(phase.paths, '--to', 'osb', '--datum', 'code');
  for (const product of [phase, code]) expectSameToAReceiver(product);
  expect([ionosphereFree(phase, 'L1W', 'L2W'), ionosphereFree(code, 'C1W', 'C2W')]).toEqual([
    expect.closeTo(0, 4),
    expect.closeTo(0, 4),
  ]);
  expect([phase, code].map(({ biases }) => biases.clockReferences.get('G'))).toEqual([
    ['L1W', 'L2W'],
    ['C1W', 'C2W'],
  ]);
});

test('to other reference codes, with a warning if the clock is not given', () => {
  const product = convert(pair(), '--to', 'osb', '--reference', 'G:C1C,C2L');
  expectSameToAReceiver(product);
  expect(ionosphereFree(product, 'C1C', 'C2L')).toBeCloseTo(0, 4);
  expect(osbOf(product, 'E03', 'C1C')).toBe(osbOf(input, 'E03', 'C1C'));
  expect(convert(pair().slice(0, 1), '--to', 'osb', '--reference', 'G:C1C,C2L').stderr).toContain(
    'do not fit the old clocks',
  );
});

test('to the header form and back', () => {
  const header = convert(pair(), '--to', 'header');
  const back = { ...convert(header.paths, '--to', 'osb'), clock: header.clock };
  for (const verdicts of ['G', 'E'].map((system) => judge(back, input, system))) {
    expect(verdicts.size).toBe(5);
    expect(
      largest([
        ...column(verdicts, 'errorsPs').flat(),
        ...column(verdicts, 'widelaneCycles').map((cycles) => 2875 * cycles),
      ]),
    ).toBeLessThan(0.05);
  }
});

test('a widelane table with a P1 − C1 file: C1C is minus the DCB', () => {
  const product = convert([typed(wsb('GPS')), typed(DCB.replace('G07', 'G01'))], '--to', 'osb', '--day', '2024-002');
  expect(['C1W', 'C1C', 'L1W'].map((signal) => 1e9 * osbOf(product, 'G01', signal))).toEqual(
    [0, -1.25, 0.26 * 2.240299].map((ns) => expect.closeTo(ns, 5)),
  );
  expect(product.stderr).toMatch(/left out.*R C1C, R C1P/);
});

test('group delays', () => {
  const { delays } = JSON.parse(convert(pair().slice(0, 1), '--to', 'tgd').stdout);
  expect(delays.find(({ satellite }) => satellite === 'G03').tgdNs).toBeCloseTo(1e9 * osbOf(input, 'G03', 'C1W'), 3);
});

test('between RINEX clock versions nothing is lost, and a clash of names is refused', () => {
  const wide = convert([typed(CLOCK_300)], '--to', 'clock', '--clock-version', '3.04');
  expect(readProduct(readFileSync(wide.paths[0]))).toEqual({ ...readProduct(Buffer.from(CLOCK_300)), version: '3.04' });
  const narrow = readFileSync(convert(wide.paths, '--to', 'clock').paths[0], 'latin1');
  expect(narrow.split('\n').slice(1)).toEqual(CLOCK_300.split('\n').slice(1));
  const clash = CLOCK_304.replace(/^AR .*\n/m, (line) => line + line.replace('00XYZ', '01XYZ'));
  expect(convert([typed(clash)], '--to', 'clock')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('would both be ABCD'),
  });
});

test.each([
  [['--to', 'sinex'], '--to: Invalid option'],
  [['--to', 'osb', '--reference', 'G:C1C,C1W'], 'two bands'],
  [['--to', 'tgd', '--datum', 'code'], '--datum and --reference go with'],
  [['--to', 'header'], 'needs the clock file too'],
])('%j is wrong usage', (flags, message) => {
  expect(convert(pair().slice(0, 1), ...flags)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test('an existing file is never overwritten', () => {
  const args = ['convert', pair()[0], '--to', 'osb', '--out', scratch()];
  expect([phasecomb(args), phasecomb(args)]).toMatchObject([
    { status: 0 },
    { status: 1, stderr: expect.stringContaining('this name is taken') },
  ]);
});

// Values from the examples of Schaer (2016), in nanoseconds.
describe('absolute against relative, to 0.0003 ns', () => {
  const record = (scope, type, [signal, second], ns) => ({
    ...scope,
    type,
    signal,
    second,
    start: 0,
    end: 1,
    valueSeconds: 1e-9 * ns,
  });
  const table = (records) =>
    Object.fromEntries(
      records.map(({ type, signal, second, valueSeconds }) => [
        [type, signal, second].join(' ').trim(),
        1e9 * valueSeconds,
      ]),
    );
  const near = (values) =>
    Object.fromEntries(Object.entries(values).map(([key, ns]) => [key, expect.closeTo(ns, -Math.log10(0.0006))]));
  const records = (scope, values) =>
    Object.entries(values).map(([key, ns]) => record(scope, key.slice(0, 3), key.split(' ').slice(1), ns));

  test.each([
    [
      { satellite: 'G01' },
      { 'OSB C1C': 10.2472, 'OSB C1W': 11.6848, 'OSB C2C': 10.4707, 'OSB C2W': 19.2442 },
      { 'ISB C1W C2W': 0, 'DSB C1W C1C': 1.4376, 'DSB C2W C2C': 8.7736, 'DSB C1W C2W': -7.5594 },
    ],
    [{ satellite: 'R01' }, { 'OSB C1P': 9.0864, 'OSB C2P': 15.0203 }, { 'ISB C1P C2P': 0, 'DSB C1P C2P': -5.9339 }],
    [{ satellite: 'E08' }, { 'OSB C1C': -9.9791, 'OSB C5Q': -17.8953 }, { 'ISB C1C C5Q': 0, 'DSB C1C C5Q': 7.9161 }],
    [{ satellite: 'C06' }, { 'OSB C2I': -8.5994, 'OSB C7I': -14.3818 }, { 'ISB C2I C7I': 0, 'DSB C2I C7I': 5.7824 }],
    [
      { satellite: 'R', station: 'ADIS' },
      { 'OSB C1P': -77.0195, 'OSB C2P': -66.857 },
      { 'ISB C1P C2P': -92.5808, 'DSB C1P C2P': -10.1625 },
    ],
    [
      { satellite: 'R01', station: 'ADIS' },
      { 'OSB C1P': -68.5694, 'OSB C2P': -52.5603 },
      { 'ISB C1P C2P': -93.0832, 'DSB C1P C2P': -16.0091 },
    ],
    [
      { satellite: 'G', station: 'MORP' },
      { 'OSB C1C': 32.5085, 'OSB C2W': 53.5396 },
      { 'ISB C1C C2W': 0, 'DSB C1C C2W': -21.0312 },
    ],
  ])('%j', (scope, absolute, relative) => {
    const references = new Map([['C', ['C2I', 'C7I']]]);
    expect(table(toRelative(records(scope, absolute), references).records)).toEqual(near(relative));
    expect(table(toAbsolute(records(scope, relative), references).osbs)).toEqual(near(absolute));
  });

  test('the reference DSB may be a path, a loop is adjusted, and a station without an ISB has no anchor', () => {
    const path = { 'DSB C1C C1W': -1.2623, 'DSB C1C C2W': -9.0228 };
    const dcbOf = (values) =>
      table(toRelative(toAbsolute(records({ satellite: 'G01' }, values), new Map()).osbs, new Map()).records)[
        'DSB C1W C2W'
      ];
    expect([dcbOf(path), dcbOf({ ...path, 'DSB C1W C2W': -7.4605 })]).toEqual([
      expect.closeTo(-7.7605, 6),
      expect.closeTo(-7.5605, 6),
    ]);
    expect(toAbsolute(records({ satellite: 'G', station: 'ABCD' }, path), new Map())).toMatchObject({
      osbs: [],
      unanchored: [{ length: 3 }],
    });
  });
});

describe.skipIf(lacksData)('real files', () => {
  test("CODE's stations and links survive a conversion", () => {
    const path = find(join(DATA, '2024-035'), /COD.*OSB/);
    const [before, after] = [readProduct(readFileSync(path)).biases, convert([path], '--to', 'osb').biases];
    expect([after.records.length, after.others.length]).toEqual([before.records.length, before.others.length]);
  });

  test("CAS's DSBs give its own OSBs", () => {
    const day = join(DATA, '2024-035');
    const [original, converted] = [
      { biases: readProduct(readFileSync(find(day, /CAS.*OSB/))).biases },
      convert([find(day, /CAS.*BSX/)], '--to', 'osb'),
    ];
    const dcbs = (product) =>
      ['E02', 'E03', 'E04', 'E05'].map(
        (satellite) => 1e9 * (osbOf(product, satellite, 'C1C') - osbOf(product, satellite, 'C5Q')),
      );
    expect(dcbs(converted)).toEqual(dcbs(original).map((ns) => expect.closeTo(ns, 1)));
  });

  test("CODE's clock in 3.04 goes to 3.00 with every line", () => {
    const path = find(join(DATA, 'samples'), /COD.*CLK/);
    const [before, after] = [path, convert([path], '--to', 'clock').paths[0]].map((file) =>
      readProduct(readFileSync(file)),
    );
    const shortened = (byName) => new Map(Array.from(byName, ([name, series]) => [name.slice(0, 4), series]));
    const { stations, ...clock } = before.clock;
    expect(after).toMatchObject({ version: '3.00', clock });
    for (const key of ['clockSeconds', 'sites']) expect(after.clock.stations[key]).toEqual(shortened(stations[key]));
  });
});
