import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readCampaign, study } from '../../../pipeline/index.js';
import { writeSimulation } from '../../../pipeline/tools/simulate.js';
import { levelSteps } from '../../../src/math/steps.js';
import { designCenters } from '../../../src/simulation/simulate.js';
import { persistentFailures } from '../../../stages/study/pairs.js';
import { editFile } from '../../support/campaigns.js';
import { phasecomb } from '../../support/machine.js';
import { DAY, find, scratch } from '../../support/scenarios.js';

// Ten days of four centers. AC2 has G03 wrong throughout, AC3 gets noisy on day 6, day 3 lacks AC4, and day 9 is missing.
const folder = scratch();
const scenario = (noise) => ({
  seed: 1,
  groups: ['GPS'],
  satellitesPerGroup: 10,
  centers: designCenters(noise, [300]).map((design) => ({ ...design, strategy: 'code-clock' })),
  faults: [{ kind: 'wrong-bias', center: 'AC2', satellite: 'G03' }],
});
await writeSimulation(
  scenario([5, 6, 6, 8]),
  [0, 1, 2, 3, 4].map((i) => DAY + i),
  folder,
);
const config = await writeSimulation(
  scenario([5, 6, 25, 8]),
  [5, 6, 7, 9].map((i) => DAY + i),
  folder,
);
rmSync(find(join(folder, '2024-003'), /^AC4.*SP3/));
editFile(find(join(folder, '2024-010'), /^AC1.*SP3/), (text) => text.replace(/ORBIT \w{5}/, 'ORBIT IGc20'));
const result = await study(await readCampaign(config), DAY, DAY + 9, { jobs: 1 });

test('a missing day or center costs only itself', () => {
  expect(result.days.map(({ pairs, error }) => (error ? 'failed' : pairs.length))).toEqual([
    6,
    6,
    3,
    6,
    6,
    6,
    6,
    6,
    'failed',
    6,
  ]);
  expect(result.pairs[0]).toMatchObject({
    first: 'AC1',
    second: 'AC2',
    days: 9,
    interoperableDays: 9,
    interoperableShare: 0.9,
  });
  expect(result.pairs[0].scatterPs).toBeCloseTo(Math.hypot(5, 6), -0.3);
});

test('the satellite that keeps failing is put down to its center', () => {
  expect(result.failures).toMatchObject([{ centers: ['AC2'], satellites: ['G03'], failed: 9, tested: 9 }]);
});

test('the day on which a center changed is found, and no other', () => {
  expect(result.changes.map(({ day, centers, what }) => `${day} ${centers} ${what}`)).toEqual([
    '2024-006 AC3 clock scatter',
    '2024-006 AC3 radial orbit differences',
    '2024-010 AC1 frame',
  ]);
});

test("a wrong bias that changes from day to day shows in that center's jumps at midnight", () => {
  const jumping = result.dayToDay.filter(
    ({ center, narrowlaneCycles }) => center !== 'AC3' && Math.abs(narrowlaneCycles) > 0.15,
  );
  expect([...new Set(jumping.map(({ center, satellite }) => `${center} ${satellite}`))]).toEqual(['AC2 G03']);
  expect(result.centers[0]).toMatchObject({
    center: 'AC1',
    jumps: 70,
    jumpingShare: 0,
    widelaneCycles: expect.closeTo(0, 1),
  });
});

test('the command gives the same on threads, as JSON, CSV and text, and each day as it does alone', () => {
  const compared = (...flags) => phasecomb(['compare', '--config', config, ...flags]);
  const range = ['--from', '2024-001', '--to', '2024-010', '--jobs', '2'];
  const { status, stdout, stderr } = compared(...range, '--json');
  expect([status, JSON.parse(stdout), stderr]).toEqual([
    3,
    JSON.parse(JSON.stringify(result)),
    expect.stringContaining('10 of 10'),
  ]);
  expect(JSON.parse(compared('--day', '2024-002', '--json').stdout)).toEqual(JSON.parse(stdout).days[1]);
  expect(
    compared(...range, '--csv')
      .stdout.trimEnd()
      .split('\n'),
  ).toHaveLength(1 + 10 * (8 * 6 + 3));
  expect(compared(...range).stdout).toMatch(/2024-009 failed[^]*2024-006 +AC3 +GPS +clock scatter/);
});

test('a block that fails as a whole is named', () => {
  const satellites = ['G01', 'G02', 'G03', 'G04', 'G05', 'G06'].map((satellite, i) => ({
    satellite,
    verdict: i < 2 ? 'not-interoperable' : 'interoperable',
    cause: i < 2 ? 'axis-convention' : undefined,
  }));
  const blocks = new Map(satellites.map(({ satellite }, i) => [satellite, i < 2 ? 'GPS-IIR-M' : 'GPS-IIF']));
  expect(
    persistentFailures(
      [{ blocks, comparison: { pairs: [{ first: 'A', second: 'B', group: 'GPS', satellites }] } }],
      0.25,
    ),
  ).toMatchObject([{ centers: ['A', 'B'], block: 'GPS-IIR-M', satellites: ['G01', 'G02'], cause: 'axis-convention' }]);
});

test('days with two centers count with those on which a third shows whose fault it is', () => {
  const dayOf = (names, faulty) => ({
    blocks: new Map(),
    comparison: {
      pairs: names.flatMap((first, i) =>
        names.slice(i + 1).map((second) => ({
          first,
          second,
          group: 'GPS',
          satellites: [
            { satellite: 'G01', verdict: [first, second].includes(faulty) ? 'not-interoperable' : 'interoperable' },
          ],
        })),
      ),
    },
  });
  const ofTwo = Array(2).fill(dayOf(['A', 'B'], 'B'));
  expect(persistentFailures([...ofTwo, ...Array(30).fill(dayOf(['A', 'B', 'C'], 'B'))], 0.25)).toMatchObject([
    { centers: ['B'], failed: 32, tested: 32, identified: 30 },
  ]);
  expect(persistentFailures([...ofTwo, ...Array(30).fill(dayOf(['A', 'B', 'C']))], 0.25)).toEqual([]);
});

test('a level that steps is found where it does, and neither one wild day nor a trend is a step', () => {
  const indices = (sizes) => levelSteps(sizes, 1).map(({ index }) => index);
  expect(
    [
      [8, 9, 8, 9, 20, 21, 19, 20, 8, 9, 8],
      [8, 9, 8, 9, 40, 8, 9, 8],
      [8, 9, 10, 11, 12, 13, 14, 15, 16, 17],
    ].map(indices),
  ).toEqual([[4, 8], [], []]);
});
