// A day that was verified is not read again, and yet no change is missed.
import { cpSync, existsSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeAll, expect, test, vi } from 'vitest';
import { freeze, readCampaign, run } from '../../../pipeline/index.js';
import { ProductFolder } from '../../../pipeline/service/product-folder.js';
import { editFile, simulatedDays } from '../../support/campaigns.js';
import { hashes } from '../../support/machine.js';
import { DAY, find, scratch } from '../../support/scenarios.js';

// Threads would only take time to start.
vi.mock('../../../pipeline/service/draft-pool.js', async (original) => {
  const { makeDraft } = await import('../../../pipeline/service/draft.js');
  return { ...(await original()), threadPool: () => ({ execute: makeDraft, close: () => Promise.resolve() }) };
});

const UNCHANGED = Array(3).fill('unchanged');
const RECORD = '.phasecomb/CMB0OPSFIN-2024.verified';
const realNow = Date.now;
const published = scratch();
let simulated;

beforeAll(async () => {
  simulated = await simulatedDays(3, { groups: ['GPS'], satellitesPerGroup: 8, interval: [900] });
  await run(await readCampaign(simulated.campaign()), DAY, DAY + 2, published, { report: false });
});
afterEach(() => vi.restoreAllMocks());

/** A copy of the inputs and products after one run, which comes `later` than their last change by so many seconds. */
async function verified(later = 60) {
  const [inputs, out, start] = [scratch(), scratch(), realNow()];
  cpSync(simulated.folder, inputs, { recursive: true });
  cpSync(published, out, { recursive: true });
  vi.spyOn(Date, 'now').mockImplementation(() => start + 1000 * later);
  const reads = vi.spyOn(ProductFolder.prototype, 'summaryOf');
  const config = join(inputs, 'campaign.json');
  const again = async (options) => {
    reads.mockClear();
    const { days } = await run(await readCampaign(config), DAY, DAY + 2, out, { report: false, ...options });
    return {
      days,
      statuses: days.map(({ status }) => status),
      read: [...new Set(reads.mock.calls.map(([day]) => day - DAY))],
    };
  };
  const change = (keys) => editFile(config, (text) => JSON.stringify({ ...JSON.parse(text), ...keys }));
  const first = await again();
  expect(first).toMatchObject({ statuses: UNCHANGED, read: [0, 1, 2] });
  return { inputs, out, config, again, change, first };
}

/** Changes a digit near the end, and leaves the size, the inode and the time of writing as they were. */
function changeQuietly(file) {
  const { atime, mtime } = statSync(file);
  editFile(file, (text) => text.replace(/\d(?=\d{5}E.\d\d[^E]*$)/, (digit) => (Number(digit) + 5) % 10));
  utimesSync(file, atime, mtime);
}

test('untouched days are not read, and the result is the same as without the record', async () => {
  const { out, again, first } = await verified();
  const before = hashes(out);
  const second = await again();
  expect([JSON.stringify(second.days), second.read, hashes(out)]).toEqual([JSON.stringify(first.days), [], before]);

  editFile(join(out, RECORD), (text) => text.replace('"fixable":8', '"fixable":7'));
  expect(await again()).toEqual(first);
  rmSync(join(out, '.phasecomb'), { recursive: true });
  await again({ dryRun: true });
  expect(existsSync(join(out, '.phasecomb'))).toBe(false);
  expect([await again(), hashes(out)]).toEqual([first, before]);

  const summaries = [];
  await again({ onDay: ({ summary }) => summaries.push(summary.day) });
  expect(summaries).toEqual(['2024-001', '2024-002', '2024-003']);
});

test('files that have only just changed are not remembered', async () => {
  const { out, again } = await verified(1);
  expect([existsSync(join(out, RECORD)), (await again()).read]).toEqual([false, [0, 1, 2]]);
});

test.each([
  ['a corrected input', ({ inputs }) => changeQuietly(find(join(inputs, '2024-002'), /AC1.*CLK/))],
  ['a damaged product', ({ out }) => changeQuietly(find(join(out, '2024-002'), /CLK/))],
  ['a missing product', ({ out }) => rmSync(find(join(out, '2024-002'), /SP3/))],
  [
    'a dated change',
    ({ change }) => change({ changes: [{ from: '2024-002', until: '2024-002', why: 'test', minCenters: 3 }] }),
  ],
])('%s has its day read and combined, and the next checked against it', async (_, spoil) => {
  const site = await verified();
  const checks = vi.spyOn(ProductFolder.prototype, 'damagedIn');
  spoil(site);
  const { statuses, read } = await site.again();
  expect([statuses, read]).toEqual([
    ['unchanged', 'combined', 'unchanged'],
    [1, 2],
  ]);
  expect(new Set(checks.mock.calls.map(([day]) => day - DAY))).toEqual(new Set([1]));
});

test('a damaged summary of the period is written again', async () => {
  const { out, again } = await verified();
  const file = find(join(out, '2024-001_2024-003'), /json/);
  const { days } = JSON.parse(readFileSync(file, 'utf8'));
  writeFileSync(file, readFileSync(file, 'utf8').replace('"fixable":8', '"fixable":7'));
  await again();
  expect(JSON.parse(readFileSync(file, 'utf8')).days).toEqual(days);
});

test('what came while a day was frozen is found once it is not', async () => {
  const { inputs, out, config, again, change } = await verified();
  await freeze(await readCampaign(config), DAY, DAY, out);
  change({ publish: { freezeAfterDays: 0 } });
  changeQuietly(find(join(inputs, '2024-003'), /AC1.*CLK/));
  await again();
  expect(await again()).toMatchObject({ statuses: Array(3).fill('frozen'), read: [] });
  change({ publish: {} });
  expect((await again()).statuses).toEqual(['frozen', 'unchanged', 'combined']);
});
