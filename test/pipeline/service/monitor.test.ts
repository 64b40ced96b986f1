import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { monitor, parseDay } from '../../../pipeline/index.js';
import { alertsOf } from '../../../src/estimation/alerts/alerts.js';
import { sitePages } from '../../../src/report/html/site/site.js';
import { labelFaults, launchBrowser } from '../../support/browser.js';
import { digests } from '../../support/digests.js';
import { lacks, phasecomb } from '../../support/machine.js';
import { find, scratch, summaryIn } from '../../support/scenarios.js';

const folder = scratch();
const [inputs, out, site] = ['in', 'the products', 'site'].map((name) => join(folder, name));
const fixture = (release) => fileURLToPath(new URL(`../../fixtures/release-${release}/products`, import.meta.url));

beforeAll(() => {
  const simulate = (...flags) =>
    phasecomb([
      'simulate',
      '--out',
      inputs,
      ...'--groups GPS --interval 300 --noise 5,6,8,8 --fault wrong-bias:AC1:G14'.split(' '),
      ...flags,
    ]);
  const run = () =>
    phasecomb([
      'run',
      '--config',
      join(inputs, 'campaign.yaml'),
      '--from',
      '2024-005',
      '--to',
      '2024-007',
      '--jobs',
      '1',
      '--out',
      out,
    ]);
  simulate('--day', '2024-005', '--days', '3');
  for (const day of ['005', '006', '007']) rmSync(find(join(inputs, `2024-${day}`), /^AC4.*SP3$/));
  run();
  simulate('--day', '2024-007');
  run();
  rmSync(inputs, { recursive: true });
});

test('the command tells who is outvoted, missing and late, in JSON, metrics and its exit status', () => {
  const metrics = join(folder, 'monitor.prom');
  const { status, stdout } = phasecomb(['monitor', '--out', out, '--json', '--metrics', metrics]);
  expect([status, JSON.parse(stdout).alerts]).toMatchObject([
    3,
    [
      { kind: 'outvoted', center: 'AC1', group: 'GPS', satellite: 'G14', since: '2024-005' },
      { kind: 'availability', center: 'AC4', since: '2024-005' },
    ],
  ]);
  const { clockWeight } = summaryIn(join(out, '2024-007')).groups[0].centers[0];
  expect(readFileSync(metrics, 'utf8').split('\n')).toEqual(
    expect.arrayContaining([
      'phasecomb_center_alerts{product="CMB0OPSFIN",center="AC2"} 0',
      'phasecomb_center_missing_days{product="CMB0OPSFIN",center="AC4"} 2',
      'phasecomb_center_late_days{product="CMB0OPSFIN",center="AC4"} 1',
      `phasecomb_center_clock_weight_ratio{product="CMB0OPSFIN",center="AC1",group="GPS"} ${clockWeight}`,
    ]),
  );
  expect(phasecomb(['monitor', '--out', out, '--from', '2024-001', '--to', '2024-006']).status).toBe(0);
  expect(phasecomb(['monitor', '--out', out, '--site', join(folder, 'other')]).status).toBe(0);
});

test('a summary without disputes, as earlier releases wrote it, still shows who was outvoted', async () => {
  const copy = join(folder, 'earlier');
  cpSync(out, copy, { recursive: true });
  for (const day of ['005', '006', '007']) {
    const file = find(join(copy, `2024-${day}`), /SUM\.json$/);
    writeFileSync(
      file,
      JSON.stringify(JSON.parse(readFileSync(file, 'utf8'), (key, value) => (key === 'disputes' ? undefined : value))),
    );
  }
  expect((await monitor(copy)).alerts[0]).toMatchObject({
    kind: 'outvoted',
    center: 'AC1',
    satellite: 'G14',
    since: '2024-005',
  });
});

test.each([1, 2])('the days of release %i make a site', async (release) => {
  const result = await monitor(fixture(release), { site: join(folder, `release-${release}`) });
  expect(result).toMatchObject({ from: '2024-001', alerts: [] });
  expect(readFileSync(join(dirname(result.site), 'centers/AC1.html'), 'utf8')).toContain('qzss-clock-error.csv');
});

test('a damaged summary is an alert; several product lines, or none, are an error', async () => {
  const copy = join(folder, 'damaged');
  cpSync(fixture(2), copy, { recursive: true });
  const file = find(join(copy, '2024-002'), /SUM\.json$/);
  cpSync(file, file.replace('CMB0OPSFIN', 'CMB0OPSRAP'));
  writeFileSync(file, '{"schemaVersion":1');
  await expect(monitor(copy)).rejects.toMatchObject({ code: 'usage' });
  expect((await monitor(copy, { prefix: 'CMB0OPSFIN' })).alerts).toMatchObject([
    { kind: 'no-product', since: '2024-002' },
  ]);
  await expect(monitor(copy, { first: parseDay('2025-001') })).rejects.toMatchObject({ code: 'unreadable-file' });
});

test('it tells its progress, and stops when it is asked to', async () => {
  const [controller, seen] = [new AbortController(), []];
  const onProgress = (done, count) => {
    seen.push([done, count]);
    if (done === 2) controller.abort();
  };
  await expect(monitor(out, { onProgress, signal: controller.signal })).rejects.toMatchObject({ name: 'AbortError' });
  expect(seen).toEqual([
    [1, 3],
    [2, 3],
  ]);
});

describe.skipIf(lacks('chromium'))('the site, in Chromium without scripts', () => {
  let browser;
  beforeAll(async () => {
    await monitor(out, { site });
    const days = digests({ days: 400, centers: 6, factor: (center, t) => (center === 0 && t > 380 ? 30 : 1) });
    for (const { path, html } of sitePages({ product: 'CMB0OPSFIN', days, alerts: alertsOf(days) }, '.', '')) {
      mkdirSync(dirname(join(folder, 'long', path)), { recursive: true });
      writeFileSync(join(folder, 'long', path), html);
    }
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  async function open(path) {
    const page = await browser.newPage();
    await page.setJavaScriptEnabled(false);
    await page.goto(pathToFileURL(join(folder, path)).href);
    return page;
  }

  test.each([
    'site/index.html',
    'site/centers/AC1.html',
    'site/centers/AC4.html',
    'site/weeks/2295.html',
    'long/index.html',
    'long/centers/AC1.html',
  ])('in %s no labels overlap, nothing overflows, and every link leads somewhere', async (path) => {
    const page = await open(path);
    for (const width of [360, 768, 1280]) {
      await page.setViewport({ width, height: 800 });
      expect([(await labelFaults(page)).slice(0, 5), await page.$eval('html', (node) => node.scrollWidth)]).toEqual([
        [],
        width,
      ]);
    }
    const links = (await page.$$eval('a[href]:not([download])', (all) => all.map(({ href }) => href))).map(
      (href) => new URL(href),
    );
    const isDead = (url) =>
      !existsSync(url) || (url.hash && !readFileSync(url, 'utf8').includes(`id="${url.hash.slice(1)}"`));
    expect([links.length > 5, links.filter(isDead)]).toEqual([true, []]);
    expect(await page.$$eval('script, [src], figure:not(:has(a[download$=csv]))', (all) => all.length)).toBe(0);
  });

  test("an alert leads to its center's page, whose plots hold the summaries' numbers", async () => {
    const page = await open('site/index.html');
    await page.goto(await page.$eval('.alerts a', ({ href }) => href));
    const numbers = async (name) =>
      atob((await page.$eval(`a[download="${name}.csv"]`, ({ href }) => href)).split(',')[1]);
    const centers = ['005', '006', '007'].map((day) => summaryIn(join(out, `2024-${day}`)).groups[0].centers[0]);
    expect(await numbers('gps-clock-error')).toContain(`2024-005,AC1,${centers[0].clockSigmaPs}\n`);
    expect(await numbers('gps-clock-residuals-by-satellite')).toMatch(/^2024-006,G14,[\d.]*,1$/m);
    const deviations = centers.map(({ hadamardDeviation }) => hadamardDeviation[900]).sort((a, b) => a - b);
    expect(await numbers('gps-clock-stability')).toContain(`AC1,900,${deviations[1]}\n`);
    expect(readdirSync(join(site, 'weeks'))).toEqual(['2295.html', '2296.html']);
  });
});
