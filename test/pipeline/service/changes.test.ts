// Dated changes, dry runs, and what `explain` tells of them.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { loadDay } from '../../../pipeline/campaign/load-day.js';
import { explain, readCampaign, readProduct, study, writeBiasSinex } from '../../../pipeline/index.js';
import { processDays } from '../../../pipeline/service/days.js';
import { makeDraft } from '../../../pipeline/service/draft.js';
import { planRun } from '../../../pipeline/service/plan.js';
import { revisionsText } from '../../../src/report/revisions.js';
import { satelliteText } from '../../../src/report/satellite.js';
import { valueChanges } from '../../../stages/summarize/revision-differences.js';
import { simulatedDays } from '../../support/campaigns.js';
import { ENV, hashes, MAIN, ROOT } from '../../support/machine.js';
import { hertzOf } from '../../support/receiver.js';
import { addToOsbs, DAY, find, productIn, PROVENANCE, scratch } from '../../support/scenarios.js';

const SMALL = { groups: ['GPS'], satellitesPerGroup: 8, interval: [900] };
const onSecondDay = (keys, why = 'a maneuver') => ({
  changes: [{ from: '2024-002', until: '2024-002', why, ...keys }],
});
let inputs;
let published;

async function run(out, settings, { from = inputs, days = [DAY, DAY + 1, DAY + 2], ...options } = {}) {
  const statuses = [];
  const onDay = ({ status }) => statuses.push(status);
  await processDays(await readCampaign(from.campaign(settings)), days, out, {
    execute: makeDraft,
    report: false,
    onDay,
    ...options,
  });
  return statuses;
}

/** Runs, after a dry run that must foretell it and write nothing. */
async function foretold(out, settings, options = {}) {
  const before = hashes(out);
  const plan = await planRun(await readCampaign(inputs.campaign(settings)), DAY, DAY + 2, out, {
    report: false,
    ...options,
  });
  expect(hashes(out)).toEqual(before);
  const statuses = await run(out, settings, options);
  expect(plan.map(({ status }) => status)).toEqual(statuses);
  return statuses;
}

function copyOf(folder = published) {
  const copy = scratch();
  cpSync(folder, copy, { recursive: true });
  return copy;
}

beforeAll(async () => {
  inputs = await simulatedDays(3, SMALL);
  published = scratch();
  await foretold(published);
});

test('a change revises its days alone, is explained, and its reason can be edited', async () => {
  const out = copyOf();
  const keys = { centers: { AC1: { exclude: ['G04'] } } };
  expect(await foretold(out, onSecondDay(keys))).toEqual(['unchanged', 'combined', 'unchanged']);
  const { changes } = onSecondDay(keys, 'other words');
  const edited = { changes: [...changes, { from: '2024-100', why: 'later', risk: 0.01 }] };
  expect(await foretold(out, edited)).toEqual(Array(3).fill('unchanged'));

  const [, { datedChanges, differences }] = (await explain(out, DAY + 1)).revisions;
  expect([datedChanges[0].why, differences]).toMatchObject([
    'a maneuver',
    {
      settings: [{ key: 'centers.AC1.exclude', before: [], after: ['G04'] }],
      satellites: [
        { satellite: 'G04', before: { centers: ['AC1', 'AC2', 'AC3'] }, after: { centers: ['AC2', 'AC3'] } },
      ],
      inputs: [],
    },
  ]);
  expect(differences.values.toSorted((a, b) => (b.clockPs ?? 0) - (a.clockPs ?? 0))[0].satellite).toBe('G04');
  const { centers } = (await explain(out, DAY + 1, { satellite: 'g4' })).satellite;
  expect(centers.map(({ role }) => role)).toEqual(['excluded', 'integer', 'integer']);

  rmSync(join(out, 'revisions'), { recursive: true });
  expect(revisionsText(await explain(out, DAY + 1)).join(' ')).toMatch(/G04.*maneuver/);
  expect(await foretold(out)).toEqual(['unchanged', 'combined', 'unchanged']);
});

describe('a revision that is clearly worse', () => {
  const float = { role: 'float' };
  const HALF = ['G01', 'G02', 'G03', 'G04'];

  test('is kept on every day, with its claims, until --replace', async () => {
    const out = copyOf();
    const mistake = { narrowlaneGateCycles: 0.0015 };
    expect(await foretold(out, mistake)).toEqual(Array(3).fill('kept'));
    expect(hashes(out)).toMatchObject(hashes(published));
    expect(await foretold(out, mistake, { replace: true })).toEqual(Array(3).fill('combined'));
  });

  test.each([
    ['kept', onSecondDay({ narrowlaneGateCycles: 0.0015 })],
    ['kept', onSecondDay({ exclude: ['G01'], narrowlaneGateCycles: 0.0015 })],
    ['kept', onSecondDay({ centers: { AC1: float }, narrowlaneGateCycles: 0.0015 })],
    ['kept', { exclude: HALF }],
    ['combined', { exclude: ['G01'] }],
    ['combined', onSecondDay({ exclude: HALF })],
    ['combined', onSecondDay({ centers: { AC1: float, AC2: float, AC3: float } })],
    ['combined', onSecondDay({ centers: { AC3: null } })],
  ])('is %s with %j', async (status, settings) => {
    expect((await run(copyOf(), settings, { days: [DAY + 1] }))[0]).toBe(status);
  });
});

test('a satellite that is left out costs the day after its claim, as the dry run foretells', async () => {
  const settings = { changes: [{ until: '2024-001', why: 'a maneuver', exclude: ['G04'] }] };
  expect(await foretold(copyOf(), settings)).toEqual(['combined', 'realigned', 'unchanged']);
});

test('a dry run foretells a realignment and a failure, and makes no folder', async () => {
  const out = scratch();
  await run(out, {}, { days: [DAY + 1, DAY + 2] });
  expect(await foretold(out)).toEqual(['combined', 'realigned', 'realigned']);
  const absent = join(scratch(), 'absent');
  const plan = await planRun(await readCampaign(inputs.campaign()), DAY + 2, DAY + 3, absent);
  expect([plan.map(({ status }) => status), existsSync(absent)]).toEqual([['combined', 'failed'], false]);
});

test('a study, and a day that is loaded for stations, follow the changes', async () => {
  const config = inputs.campaign({ exclude: ['G01'], ...onSecondDay({ centers: { AC1: { exclude: ['G04'] } } }) });
  const { days } = await study(await readCampaign(config), DAY, DAY + 1, { jobs: 1 });
  expect(days.map(({ pairs }) => pairs.map(({ satellites }) => satellites.length))).toEqual([
    [7, 7, 7],
    [6, 6, 7],
  ]);
  const { centers } = await loadDay({ files: [], config, day: DAY + 1 }, () => undefined);
  expect(centers.map(({ exclude }) => exclude.join())).toEqual(['G01,G04', 'G01', 'G01']);
});

test('a tie is explained with its fraction and its remedies', async () => {
  const [out, from] = [scratch(), await simulatedDays(1, { ...SMALL, noise: [5, 6] })];
  const file = find(join(from.folder, '2024-001'), /AC1.*BIA/);
  const center = { biases: [readProduct(readFileSync(file)).biases] };
  addToOsbs(center, ({ satellite, signal }) =>
    satellite === 'G03' && signal[0] === 'L' ? 0.4 / hertzOf(satellite, signal) : 0,
  );
  writeFileSync(file, writeBiasSinex(center.biases[0], PROVENANCE));
  await run(out, {}, { from, days: [DAY] });
  const { status, disputes, remedies } = (await explain(out, DAY, { satellite: 'G03' })).satellite;
  expect([status, disputes]).toMatchObject([
    'float',
    [{ kind: 'narrowlane', cycles: expect.closeTo(0.4, 1), settled: false }],
  ]);
  expect(remedies.map(({ kind }) => kind)).toEqual(['third-center', 'stations', 'correction', 'preferred-center']);
  expect((await explain(out, DAY, { satellite: 'E01' })).satellite.status).toBe('absent');
  await expect(explain(out, DAY, { satellite: 'sun' })).rejects.toMatchObject({ code: 'usage' });
  await expect(explain(out, DAY + 1)).rejects.toMatchObject({ code: 'unreadable-file' });
});

test('values are compared without the time scale', () => {
  const [before, after] = [0, 1].map(() => productIn(join(published, '2024-001')));
  for (const [satellite, values] of after.clock.clockSeconds)
    values.set(values.map((value) => value + 1e-9 + (satellite === 'G02' ? 2e-11 : 0)));
  const [x] = after.orbit.positions.get('G05');
  x.set(x.map((meters) => meters + 0.01));
  expect(valueChanges(before, after)).toEqual([
    { satellite: 'G02', clockPs: 20 },
    { satellite: 'G05', orbitMm: 10 },
  ]);
});

test.each([1, 2])('a day of release %i is explained, and left as it is', async (release) => {
  const out = copyOf(`${ROOT}test/fixtures/release-${release}/products`);
  const before = hashes(out);
  const [day, result] = [await explain(out, DAY), await explain(out, DAY + 1, { satellite: 'J01' })];
  expect(result.satellite).toMatchObject({ status: 'fixable', continuous: true, fixableHours: expect.closeTo(24, 0) });
  expect([day.revisions.length, hashes(out)]).toEqual([release, before]);
  expect([...revisionsText(day), ...satelliteText(result, result.satellite)].join()).not.toMatch(/undefined|NaN/);
});

describe('what cannot be written', () => {
  /** Root may write anywhere, unless it gives that up. */
  const asUser = process.getuid() === 0 ? ['setpriv', '--bounding-set=-dac_override', '--inh-caps=-dac_override'] : [];

  test.each([
    ["a day's folder", (out) => join(out, '2024-002')],
    [
      'what an interrupted revision left',
      (out) => {
        renameSync(join(out, '2024-002'), join(out, '.2024-002.old'));
        cpSync(join(out, '.2024-002.old'), join(out, '2024-002'), { recursive: true });
        return join(out, '.2024-002.old');
      },
    ],
    [
      "a day's earlier revisions",
      (out) => mkdirSync(join(out, 'revisions', '2024-002'), { recursive: true }) && join(out, 'revisions', '2024-002'),
    ],
  ])('%s costs that day its revision, and no other day', (_, prepare) => {
    const out = copyOf();
    const folder = prepare(out);
    chmodSync(folder, 0o555);
    const flags = ['--from', '2024-001', '--to', '2024-003', '--out', out, '--no-report', '--json', '--jobs', '1'];
    const [program, ...words] = [
      ...asUser,
      process.execPath,
      MAIN,
      'run',
      '--config',
      inputs.campaign({ maxWeight: 0.4 }),
      ...flags,
    ];
    const { status, stdout } = spawnSync(program, words, { encoding: 'utf8', env: ENV });
    chmodSync(folder, 0o755);
    expect([status, ...JSON.parse(stdout).days.map((day) => day.code ?? day.status)]).toEqual([
      1,
      'combined',
      'write-failed',
      'combined',
    ]);
    expect(hashes(join(out, '2024-002'))).toEqual(hashes(join(published, '2024-002')));
  });
});
