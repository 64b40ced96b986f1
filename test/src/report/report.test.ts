import { appendFileSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { labelFaults, launchBrowser } from '../../support/browser.js';
import { editFile } from '../../support/campaigns.js';
import { DATA, lacks, lacksData, phasecomb, sourcesLoadedBy } from '../../support/machine.js';
import { find, scratch, summaryIn } from '../../support/scenarios.js';

const folder = scratch();
const out = join(folder, 'out');
const TRICK = '<img src=x onerror=alert(1)>.snx';
const run = (flags = [], options = {}) =>
  phasecomb(
    [
      'run',
      '--config',
      join(folder, 'campaign.yaml'),
      '--from',
      '2024-001',
      '--to',
      '2024-002',
      '--out',
      out,
      '--jobs',
      '1',
      ...flags,
    ],
    options,
  );

beforeAll(() => {
  phasecomb([
    'simulate',
    '--out',
    folder,
    '--days',
    '2',
    '--noise',
    '5,6,8',
    '--interval',
    '300',
    '--groups',
    'GPS',
    '--fault',
    'outliers:AC1',
    'wrong-bias:AC1:G07',
  ]);
  // With AC2 float, the other two are tied on G07.
  editFile(join(folder, 'campaign.yaml'), (text) => text.replace('  AC2:\n', '  AC2:\n    role: float\n'));
  appendFileSync(join(folder, 'campaign.yaml'), `metadata: '${TRICK}'\n`);
  rmSync(find(join(folder, '2024-001'), /^AC3.*CLK$/));
});

test('--no-report writes no HTML, and loads no code for it', () => {
  expect(sourcesLoadedBy((env) => expect(run(['--no-report'], { env }).status).toBe(0))).not.toContain('report/html');
  expect(readdirSync(out, { recursive: true }).filter((name) => name.endsWith('.html'))).toEqual([]);
  expect(sourcesLoadedBy((env) => run([], { env }))).toContain('report/html');
});

describe.skipIf(lacks('chromium'))('in Chromium', () => {
  let browser;
  beforeAll(async () => {
    expect(run().status).toBe(0);
    expect(run(['--to', '2024-001']).stderr).not.toContain('Warning');
    mkdirSync(join(out, 'study'));
    phasecomb([
      'compare',
      '--config',
      join(folder, 'campaign.yaml'),
      '--from',
      '2024-001',
      '--to',
      '2024-003',
      '--html',
      join(out, 'study/study.html'),
    ]);
    if (!lacksData)
      phasecomb([
        'combine',
        '--config',
        join(DATA, 'campaigns/five-centers.yaml'),
        '--day',
        '2020-001',
        '--out',
        join(out, 'real'),
      ]);
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  async function open(name, scripts = true) {
    const [page, troubles] = [await browser.newPage(), []];
    await page.setJavaScriptEnabled(scripts);
    await page.setViewport({ width: 1280, height: 800 });
    for (const event of ['console', 'pageerror', 'dialog'])
      page.on(event, (what) => troubles.push(`${event} ${what.text?.()}`));
    page.on('request', (request) => /^(file|data):/.test(request.url()) || troubles.push(request.url()));
    await page.goto(pathToFileURL(find(join(out, name), /html$/)).href);
    const titles = await page.$$eval('figure:not(.card):has(.frame) b', (all) => all.map((node) => node.textContent));
    return { page, troubles, titles };
  }

  test.each(['2024-002', '2024-001_2024-002', 'study', ...(lacksData ? [] : ['real/2020-001'])])(
    'in %s no labels overlap, nothing overflows, and every link leads somewhere',
    async (name) => {
      const { page } = await open(name);
      await page.$$eval('details', (all) => all.forEach((node) => (node.open = true)));
      for (const width of [360, 768, 1280]) {
        await page.setViewport({ width, height: 800 });
        const faults = await labelFaults(page);
        expect([faults.slice(0, 5), await page.$eval('html', (node) => node.scrollWidth)]).toEqual([[], width]);
      }
      const dead = await page.$$eval('a[href^="#"]:not(.save)', (links) =>
        links.map((link) => link.getAttribute('href')).filter((href) => !document.getElementById(href.slice(1))),
      );
      expect(dead).toEqual([]);
    },
  );

  test('without scripts, the map is on the first screen, and leads to the reason for a satellite', async () => {
    const { page } = await open('2024-002', false);
    const visible = () => page.$eval('#G07', (node) => node.innerText);
    expect(await page.$eval('.frame', (node) => node.getBoundingClientRect().bottom)).toBeLessThan(800);
    expect(await visible()).not.toContain('because');
    await page.click('.frame a[href="#G07"] rect:last-child');
    expect(await visible()).toMatch(/G07 .* is not fixable, because the centers' phase clocks[^]*AC3/);
    const logged = run(['--force', '--verbose', '--from', '2024-002']).stderr.match(/^warning: /gm).length;
    expect(await page.$eval('.verdict', (node) => node.innerText)).toContain(`${logged} warning`);
  });

  test('a plot is saved as an SVG file with its legend', async () => {
    const { page, troubles } = await open('2024-002');
    const saved = await page.$eval('a[download="gps-widelane-residuals.svg"]', (link) => {
      link.onclick();
      const svg = new DOMParser().parseFromString(decodeURIComponent(link.href.split(',')[1]), 'image/svg+xml');
      return [
        svg.querySelector('parsererror'),
        svg.querySelectorAll('use title').length,
        svg.documentElement.lastChild.textContent,
        Boolean(svg.getElementById('s0')),
      ];
    });
    expect([saved, troubles]).toEqual([[null, 64, 'AC3', true], []]);
  });

  test("a day's report has its plots, their numbers and working controls, and text stays text", async () => {
    const { page, troubles, titles } = await open('2024-002');
    expect(titles.map((title) => title.replace('GPS ', ''))).toEqual([
      'Satellites through the day',
      ...['DCB', 'widelane', 'narrowlane', 'phase-clock', 'code-clock'].map((what) => `${what} residuals`),
      ...['datum graph', 'orbit residuals', 'clock stability', 'day-boundary jumps'],
    ]);
    expect(await page.$eval('body', (body) => [body.innerText, body.querySelectorAll('img').length])).toEqual([
      expect.stringContaining(TRICK),
      0,
    ]);

    const link = await page.$eval('a[download="gps-widelane-residuals.csv"]', ({ href }) => href);
    const { widelaneResidualCycles } = summaryIn(join(out, '2024-002')).groups[0].centers[0].satellites[0];
    expect(atob(link.split(',')[1]).split('\n').slice(0, 2)).toEqual([
      'satellite,center,widelaneResidualCycles',
      `G01,AC1,${widelaneResidualCycles}`,
    ]);

    const shown = () =>
      page.$eval(
        'figure:has([download^=gps-dcb])',
        (figure) => [...figure.querySelectorAll('use')].filter((dot) => dot.getBoundingClientRect().width > 0).length,
      );
    expect(await shown()).toBe(64);
    await page.click('#center-0');
    expect(await shown()).toBe(32);
    await page.setViewport({ width: 380, height: 700 });
    expect(await page.$eval('html', (node) => node.scrollWidth)).toBe(380);
    expect(troubles).toEqual([]);
  });

  test("a period's report shows who was missing, and links to the days", async () => {
    const { page, troubles, titles } = await open('2024-001_2024-002');
    expect(titles).toEqual(['GPS clock weight', 'GPS clock RMS', 'GPS fix rate', 'GPS day-boundary jumps']);
    expect(
      await page.$$eval('details:has(td a) td:last-child', (cells) => cells.map((cell) => cell.textContent)),
    ).toEqual(['missing', 'integer']);
    await Promise.all([page.waitForNavigation(), page.click('td a')]);
    expect([await page.title(), troubles]).toEqual(['Combination of 2024-001', []]);
  });
});
