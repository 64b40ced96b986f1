import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { monitor, parseDay, readCampaign, run, validateRange } from '../../../pipeline/index.js';
import { hashes, phasecomb } from '../../support/machine.js';
import { find, scratch } from '../../support/scenarios.js';

const folder = scratch();
const [inputs, out, site] = ['in', 'out', 'site'].map((name) => join(folder, name));
const [first, last] = ['2024-001', '2024-002'].map(parseDay);
const stations = [join(inputs, 'stations/*.rnx')];
let campaign;

beforeAll(async () => {
  phasecomb([
    'simulate',
    '--out',
    inputs,
    ...'--days 2 --groups GPS --noise 5,6,15 --interval 300 --stations 1'.split(' '),
  ]);
  campaign = await readCampaign(join(inputs, 'campaign.yaml'));
});

test('a range of a folder gives CSV, and a day without files stops no other', () => {
  const html = join(folder, 'range.html');
  const { status, stdout } = phasecomb([
    'validate',
    inputs,
    '--from',
    '2024-002',
    '--to',
    '2024-003',
    '--csv',
    '--antex',
    find(join(inputs, '2024-002'), /ATX/),
    '--html',
    html,
  ]);
  const [names, ...lines] = stdout
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const rows = lines.map((cells) => Object.fromEntries(names.map((name, i) => [name, cells[i]])));
  const worst = rows.find(({ product }) => product === 'AC3');
  expect([status, worst.day, Number(worst.productMm) > Number(worst.combinedMm)]).toEqual([3, '2024-002', true]);
  expect(readFileSync(html, 'utf8')).toContain('2024-003');
});

test('a signal stops the range', async () => {
  const controller = new AbortController();
  const onDay = () => controller.abort(new Error('enough'));
  await expect(
    validateRange(campaign, last + 1, last + 5, { stations, signal: controller.signal, onDay }),
  ).rejects.toThrow('enough');
});

test("published days' results reach the period and the site, until a day is revised", async () => {
  const publish = async (given, options) => {
    const result = await run(given, first, last, out, { jobs: 1, ...options });
    await monitor(out, { site });
    const { validation } = JSON.parse(readFileSync(find(result.folder, /PER.json/), 'utf8'));
    const pages = [find(result.folder, /PER.html/), join(site, 'weeks/2295.html')];
    return { validation, shown: pages.map((page) => readFileSync(page, 'utf8').includes('against each center')) };
  };
  expect(await publish(campaign)).toEqual({ validation: undefined, shown: [false, false] });
  const before = hashes(join(out, '2024-001'));
  const result = await validateRange(campaign, first, last + 1, { stations, out });
  expect(result.days.map(({ revision, error }) => [revision, Boolean(error)])).toEqual([
    [1, false],
    [1, false],
    [undefined, true],
  ]);
  expect(result.days[0].findings.filter(({ reason }) => reason === 'station-skipped')).toEqual([]);
  expect(result.rates[0]).toMatchObject({ product: 'combined', narrowlaneFixed: expect.closeTo(1, 1) });
  expect(Math.max(...result.repeatability[0].scatterMm)).toBeLessThan(5);
  expect(hashes(join(out, '2024-001'))).toEqual(before);
  expect(await publish(campaign)).toMatchObject({
    validation: { days: ['2024-001', '2024-002'], superseded: [], paired: result.paired },
    shown: [true, true],
  });

  const stored = join(out, 'validations/2024-001/CMB0OPSFIN.json');
  writeFileSync(stored, JSON.stringify({ ...JSON.parse(readFileSync(stored, 'utf8')), hashes: ['of other files'] }));
  expect((await publish(campaign)).validation).toMatchObject({ days: ['2024-002'], superseded: ['2024-001'] });

  const revised = { ...campaign, settings: { ...campaign.settings, exclude: ['G05'] } };
  expect(await publish(revised, { replace: true })).toMatchObject({
    validation: { days: [], superseded: ['2024-001', '2024-002'], paired: [] },
    shown: [false, false],
  });
});
