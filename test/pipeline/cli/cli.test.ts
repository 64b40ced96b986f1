import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { readProduct } from '../../../pipeline/index.js';
import { hashes, phasecomb } from '../../support/machine.js';
import { column, judge, largest } from '../../support/receiver.js';
import { find, productIn, scratch } from '../../support/scenarios.js';

const inputs = scratch();
const combineArguments = (folder, out) => [
  'combine',
  '--config',
  join(folder, 'campaign.yaml'),
  '--day',
  '2024-01-01',
  '--out',
  out,
];

/** Runs on a copy of the inputs, after `spoil` has had its way with it. */
function combine(spoil = () => undefined, extra = '') {
  const [folder, out] = [scratch(), scratch()];
  cpSync(inputs, folder, { recursive: true });
  spoil(join(folder, '2024-001'));
  writeFileSync(join(folder, 'campaign.yaml'), extra, { flag: 'a' });
  const run = phasecomb([...combineArguments(folder, out), '--json', '--no-report']);
  return { ...run, out, ...(run.status === 0 ? JSON.parse(run.stdout) : {}) };
}

beforeAll(() => {
  expect(
    phasecomb(['simulate', '--out', inputs, '--noise', '5,6,8,10', '--groups', 'Galileo', '--interval', '300']).status,
  ).toBe(0);
});

test('demo combines a day, and says that it is simulated', () => {
  const cwd = scratch();
  const { status, stdout } = phasecomb(['demo'], { cwd });
  expect(status).toBe(0);
  expect(stdout).toContain('SIMULATED');
  expect(stdout).toContain('GPS: 32 of 32 satellites fixable');
  const [product, truth] = [
    productIn(join(cwd, 'phasecomb-demo/products/2024-001'), 'CMB'),
    productIn(join(cwd, 'phasecomb-demo/inputs/2024-001'), 'TRU'),
  ];
  for (const system of 'GE') expect(largest(column(judge(product, truth, system), 'rmsPs'))).toBeLessThan(4.5);
});

test('combine writes the long names, and a summary with the inputs and the options', () => {
  const { folder, summary, stderr } = combine();
  expect(
    readdirSync(folder)
      .filter((name) => name[0] !== '.')
      .sort(),
  ).toEqual(
    [
      '01D_OSB.BIA',
      '01D_REV.manifest',
      '01D_REV.sha256',
      '01D_SUM.SUM',
      '01D_SUM.json',
      '05M_CLK.CLK',
      '05M_ORB.SP3',
    ].map((end) => `CMB0OPSFIN_20240010000_01D_${end}`),
  );
  expect(JSON.parse(readFileSync(find(folder, /json/), 'utf8'))).toEqual(summary);
  expect(summary).toMatchObject({
    schemaVersion: 1,
    day: '2024-001',
    created: '2023-11-14T22:13:20Z',
    options: { narrowlaneGateCycles: 0.15, clockIntervalSeconds: 300 },
  });
  expect(summary.inputs).toHaveLength(11);
  for (const { file, sha256 } of summary.inputs) expect(sha256).toBe(hashes(join(inputs, '2024-001'))[file]);
  expect(readFileSync(find(folder, /SUM\.SUM/), 'utf8')).toMatch(/AC3 +integer +24 .* 24\/24/);
  expect(stderr).toBe('combining 2024-001 from 4 centers\n');
});

test('the same inputs give the same bytes, in any time zone', () => {
  const [first, second] = ['UTC', 'Pacific/Kiritimati'].map((TZ) => {
    const out = scratch();
    phasecomb(combineArguments(inputs, out), { env: { TZ, LC_ALL: 'de_DE.UTF-8' } });
    return hashes(join(out, '2024-001'));
  });
  expect(second).toEqual(first);
});

test('the prefix, the clock version and gzip are options', () => {
  const { folder } = combine(undefined, 'output: { prefix: XYZ0MGXRAP, clockVersion: 3.04, gzip: true }\n');
  expect(readProduct(readFileSync(join(folder, 'XYZ0MGXRAP_20240010000_01D_05M_CLK.CLK.gz')))).toMatchObject({
    version: '3.04',
    compression: 'gzip',
  });
});

describe('a bad file costs its center, and the day goes on', () => {
  const edit = (pattern, change) => (folder) =>
    writeFileSync(find(folder, pattern), change(readFileSync(find(folder, pattern), 'latin1')));

  test.each([
    ['missing', (folder) => rmSync(find(folder, /AC2.*BIA/)), /AC20SIMFIN.*BIA: there is no such file/],
    ['cut', edit(/AC2.*CLK/, (text) => text.slice(0, 100_000)), /AC20SIMFIN.*CLK:\d+: the file is cut/],
    ['a login page', edit(/AC2.*SP3/, () => '<html>'), /SP3:1: this is a web page/],
    [
      'of the day before',
      edit(/AC2.*BIA/, (text) => text.replaceAll('2024:001', '2023:365').replaceAll('2024:002', '2024:001')),
      /nothing for 2024-001, but covers 2023-365 00:00:00 to 2024-001 00:00:00/,
    ],
    [
      'of another year',
      edit(/AC2.*CLK/, (text) => text.replaceAll(' 2024 ', ' 2023 ')),
      /nothing for 2024-001, but covers 2023-001/,
    ],
    [
      'of another kind',
      (folder) => cpSync(find(folder, /AC2.*CLK/), find(folder, /AC2.*SP3/)),
      /this RINEX clock file holds no orbits/,
    ],
  ])('%s', (_, spoil, message) => {
    const { status, stderr, summary } = combine(spoil);
    expect(status).toBe(0);
    expect(stderr).toMatch(message);
    expect(summary.groups[0].centers.map(({ center }) => center)).toEqual(['AC1', 'AC3', 'AC4']);
    expect(summary.findings).toContainEqual(
      expect.objectContaining({ reason: 'input-failed', center: 'AC2', message: expect.stringMatching(message) }),
    );
  });

  test('one unreadable record costs only itself', () => {
    const { summary } = combine(edit(/AC2.*CLK/, (text) => text.replace(/(AS E05 .{27} {2}1 ).*/, '$1 NaN')));
    expect(summary.groups[0].centers[1].satellites[4]).toMatchObject({
      satellite: 'E05',
      epochs: 288,
      role: 'integer',
    });
    expect(summary.findings).toContainEqual(
      expect.objectContaining({ reason: 'records-skipped', center: 'AC2', line: expect.any(Number) }),
    );
  });

  test('a clock file that stops early is used, with a warning', () => {
    const { stderr } = combine(edit(/AC2.*CLK/, (text) => text.slice(0, text.indexOf('AS E01  2024  1  1 18'))));
    expect(stderr).toMatch(/warning: AC2: .* covers only 00:00:00 to 17:55:00, and may be cut/);
  });

  test('but not below minCenters: exit status 1, and nothing is written', () => {
    const { status, stderr, stdout, out } = combine((folder) => rmSync(find(folder, /AC2.*BIA/)), 'minCenters: 4\n');
    expect([status, stdout, readdirSync(out)]).toEqual([1, '', []]);
    expect(stderr).toMatch(/no such file[^]*error: the day has 3 usable centers/);
  });
});

test.each([
  [['combine', '--out', 'x'], 'give either --config'],
  [['combine', '--config', 'nowhere.yaml', '--day', '2024-001', '--out', 'x'], 'nowhere.yaml: there is no such file'],
  [['combine', '--config', 'nowhere.yaml', '--day', '2023-366', '--out', 'x'], 'is not a day'],
  [['simulate', '--out', 'x', '--fault', 'gaps:AC1'], '--fault: Invalid option'],
  [['simulate', '--out', 'x', '--fault', 'gap:AC9'], 'a fault names AC9'],
  [['combin'], 'Did you mean combine?'],
])('%j is wrong usage', (args, message) => {
  expect(phasecomb(args, { cwd: scratch() })).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

test('logs are JSON lines on request', () => {
  const { stderr } = phasecomb(['inspect', 'nowhere', '--log-json']);
  expect(JSON.parse(stderr)).toMatchObject({ level: 'error', code: 'unreadable-file', file: 'nowhere' });
});

test('inspect tells what files hold, and goes on past a bad one', () => {
  const files = [/AC1.*BIA/, /AC3.*CLK/].map((pattern) => find(join(inputs, '2024-001'), pattern));
  const { status, stdout, stderr } = phasecomb(['inspect', files[0], join(inputs, 'campaign.yaml'), files[1]]);
  expect([status, stderr]).toEqual([1, expect.stringContaining('no known format')]);
  expect(stdout).toContain('E signals: C1C C1X C5Q C5X L1B L1C L5I L5Q');
  expect(stdout).toContain(
    'clocks: 2024-001 00:00:00 to 2024-002 00:00:00, every 300 s; 6936 records of 24 satellites',
  );
  expect(JSON.parse(phasecomb(['inspect', '--json', files[1]]).stdout).files).toMatchObject([
    { format: 'RINEX clock', parts: [{ kind: 'clocks' }, { kind: 'widelane biases' }] },
  ]);
});
