import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { campaignOn, excludedOn } from '../../../pipeline/campaign/dated-changes.js';
import { needsOf } from '../../../pipeline/campaign/day-files.js';
import { parseDay, readCampaign } from '../../../pipeline/index.js';
import { scratch } from '../../support/scenarios.js';

const HEAD =
  'centers:\n  A: { orbit: a.sp3, exclude: [E14] }\n  B: { orbit: b.sp3 }\nexclude: [R]\ntimeCenter: B\nchanges:\n';
const DAY = parseDay('2024-040');

function campaignWith(...changes) {
  const file = join(scratch(), 'campaign.yaml');
  writeFileSync(file, HEAD + changes.map((change) => `  - { ${change} }\n`).join(''));
  return readCampaign(file);
}

test('a change holds on both of its days, and adds to the exclusions', async () => {
  const campaign = await campaignWith(
    'from: 2024-040, until: 2024-02-10, why: a, centers: { A: { exclude: [G14] } }',
    'from: 2024041, why: b, exclude: [G01]',
    'until: 2024-039, why: c, exclude: []',
  );
  expect([-1, 0, 1, 2].map((k) => excludedOn(campaign, 'A', DAY + k).join())).toEqual([
    'E14',
    'R,E14,G14',
    'R,G01,E14,G14',
    'R,G01,E14',
  ]);
});

test('null takes a key or a center away, a later change wins, and a weight that is given is strict', async () => {
  const campaign = await campaignWith(
    'from: 2024-040, why: a, centers: { B: null }, timeCenter: null, maxWeight: 0.4',
    'from: 2024-040, why: b, maxWeight: 0.6',
  );
  const { centers, timeCenter, maxWeight, strictMaxWeight } = campaignOn(campaign, DAY).settings;
  expect([Object.keys(centers), timeCenter, maxWeight, strictMaxWeight]).toEqual([['A'], undefined, 0.6, true]);
});

test.each([
  ['from: 2024-040, until: 2024-040', [0, 0.25, 0.5, 0.75]],
  ['from: 2024-040T06, until: 2024-040T12', [0.25, 0.5]],
])('%s reaches these ultra-rapid products: %j', async (days, reached) => {
  const campaign = await campaignWith(`${days}, why: a, risk: 0.01`);
  const starts = [-0.25, 0, 0.25, 0.5, 0.75, 1];
  expect(starts.filter((start) => campaignOn(campaign, DAY + start).settings.risk === 0.01)).toEqual(reached);
});

test('a center that a change adds is looked up in the catalog, on its days alone', async () => {
  const campaign = await campaignWith('from: 2024-040, why: a, centers: { COD: { product: COD0OPSFIN } }');
  expect([DAY - 1, DAY].map((day) => needsOf(campaign, day).map(({ user }) => user))).toEqual([[], ['COD']]);
});

test.each([
  ['exclude: [G01]', 'why'],
  ['why: a', 'nothing'],
  ['why: a, from: 2024-400, risk: 0.01', 'from'],
  ['why: a, from: 2024-040T05, risk: 0.01', 'from'],
  ['why: a, from: 2024-041, until: 2024-040, risk: 0.01', 'until'],
  ['why: a, to: 2024-040, risk: 0.01', '"until"'],
  ['why: a, output: { gzip: true }', 'output'],
  ['why: a, narrowlaneGateCycles: 2', 'narrowlaneGateCycles'],
  ['why: a, centers: { C: { exclude: [G01] } }', 'center C'],
  ['why: a, centers: { A: { exclud: [G01] } }', '"exclude"'],
  ['why: a, centers: { B: null }', 'timeCenter'],
  ['why: a, centers: { A: { product: NONE } }', 'NONE'],
])('{ %s } is refused at its line', async (change, word) => {
  await expect(campaignWith('why: sound, until: 2020-001, exclude: [G02]', change)).rejects.toMatchObject({
    code: 'campaign',
    details: { line: 8 },
    message: expect.stringContaining(word),
  });
});
