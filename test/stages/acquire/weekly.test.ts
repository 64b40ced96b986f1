// Earth rotation files that serve a whole week.
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { readCampaign } from '../../../pipeline/campaign/read.js';
import { addressesFor, fetchAll, needsBetween } from '../../../pipeline/tools/fetch.js';
import { dayOfGpsWeek } from '../../../src/gnss/time.js';
import { archivesAt } from '../../support/campaigns.js';
import { erpOfDays } from '../../support/samples.js';
import { scratch } from '../../support/scenarios.js';
import { listen, serveFolder } from '../../support/servers.js';

/** The week begins on 2023-365. */
const SUNDAY = dayOfGpsWeek(2295, 0);
const WEEKLY = 'COD0OPSFIN_20233650000_07D_01D_ERP.ERP.gz';

async function archive(product = 'COD0OPSFIN') {
  const [folder, requests] = [scratch(), []];
  const port = await listen(
    createServer((request, response) => {
      requests.push(request.url);
      serveFolder(folder)(request, response);
    }),
  );
  const archives = archivesAt((name) =>
    ['code', 'ign', 'bkg-centers'].includes(name) ? `http://127.0.0.1:${port}/${name}` : undefined,
  );
  const keys = { centers: { A: { product, erp: true } }, fetch: { cache: 'cache' }, catalog: { archives } };
  writeFileSync(join(folder, 'c.json'), JSON.stringify(keys));
  const campaign = await readCampaign(join(folder, 'c.json'));
  const needs = (first = 0, last = 6) =>
    needsBetween(campaign, SUNDAY + first, SUNDAY + last).filter(({ extra }) => extra);
  const fetch = (range, options) => fetchAll(campaign, needs(...range), { ...options, onSupply: () => undefined });
  return { folder, requests, needs, fetch };
}

test("a weekly file is downloaded once, from its Sunday's year, and then needs no server", async () => {
  const { folder, requests, fetch } = await archive();
  writeFileSync(join(folder, WEEKLY), erpOfDays(SUNDAY, 7));
  const first = await fetch([1, 3]);
  expect(requests.filter((url) => url.endsWith(WEEKLY))).toEqual([`/code/CODE/2023/${WEEKLY}`]);
  requests.length = 0;
  const later = [...(await fetch([])), ...(await fetch([], { offline: true }))];
  expect(later.map(({ status, paths }) => [status, paths])).toEqual(Array(14).fill(['cached', first[0].paths]));
  expect(requests).toEqual([]);
  expect((await fetch([], { refresh: true })).map(({ status }) => status)).toEqual(Array(7).fill('cached'));
  expect(requests.filter((url) => url.endsWith(WEEKLY))).toHaveLength(1);
});

test("a day keeps its own file when the week's comes", async () => {
  const { folder, fetch } = await archive();
  const daily = 'COD0OPSFIN_20240010000_01D_01D_ERP.ERP.gz';
  writeFileSync(join(folder, daily), erpOfDays(SUNDAY + 1, 1));
  expect((await fetch([1, 2])).map(({ status }) => status)).toEqual(['downloaded', 'not-published']);
  writeFileSync(join(folder, WEEKLY), erpOfDays(SUNDAY, 7));
  for (const options of [{}, {}, { refresh: true }])
    expect((await fetch([1, 2], options)).map(({ paths }) => basename(paths.erp))).toEqual([daily, WEEKLY]);
});

test.each([
  ['SIO0OPSULT', 'ign/products/2295/SIO0OPSULT_20233650600_03D_06H_ERP.ERP.gz'],
  ['GFZ0MGXRAP', 'bkg-centers/products/2295/GBM0MGXRAP_20233650000_01D_01D_ERP.ERP.gz'],
])('the catalog has the name under which %s is archived', async (product, path) => {
  const { needs } = await archive(product);
  expect(addressesFor(needs(0, 0)).map(({ url }) => new URL(url).pathname)).toContain(`/${path}`);
});
