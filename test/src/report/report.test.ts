import { execSync } from 'node:child_process';
import { appendFileSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import puppeteer from 'puppeteer-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { lacks, phasecomb } from '../../support/machine.js';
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
  ]);
  appendFileSync(join(folder, 'campaign.yaml'), `metadata: '${TRICK}'\n`);
  rmSync(find(join(folder, '2024-001'), /^AC3.*CLK$/));
});

test('--no-report writes no HTML, and loads no plotting library', () => {
  // The bundle names the source of each of its parts in a comment.
  const hook = `export async function load(url, context, next) {
    const loaded = await next(url, context);
    if (/node_modules.(@observablehq|linkedom)/.test(Buffer.from(loaded.source ?? ''))) throw new Error('loaded ' + url);
    return loaded;
  }`;
  const dataUrl = (code) => `data:text/javascript,${encodeURIComponent(code)}`;
  const env = {
    NODE_OPTIONS: `--import=${dataUrl(`import { register } from 'node:module'; register(${JSON.stringify(dataUrl(hook))});`)}`,
  };
  expect(run(['--no-report'], { env }).status).toBe(0);
  expect(readdirSync(out, { recursive: true }).filter((name) => name.endsWith('.html'))).toEqual([]);
  expect(run([], { env }).stderr).toContain('loaded ');
});

describe.skipIf(lacks('chromium'))('in Chromium', () => {
  let browser;
  beforeAll(async () => {
    expect(run().status).toBe(0);
    expect(run(['--to', '2024-001']).stderr).not.toContain('Warning');
    const executablePath = execSync('command -v chromium').toString().trim();
    browser = await puppeteer.launch({
      executablePath,
      pipe: true,
      args: [...(process.getuid?.() === 0 ? ['--no-sandbox'] : []), '--host-resolver-rules=MAP * ~NOTFOUND'],
    });
  });
  afterAll(() => browser?.close());

  async function open(name) {
    const [page, troubles] = [await browser.newPage(), []];
    for (const event of ['console', 'pageerror', 'dialog'])
      page.on(event, (what) => troubles.push(`${event} ${what.text?.()}`));
    page.on('request', (request) => /^(file|data):/.test(request.url()) || troubles.push(request.url()));
    await page.goto(pathToFileURL(find(join(out, name), /html$/)).href);
    const titles = await page.$$eval('figure:has(svg) b', (all) => all.map((own) => own.textContent));
    return { page, troubles, titles };
  }

  test("a day's report has its plots, their numbers and working controls, and text stays text", async () => {
    const { page, troubles, titles } = await open('2024-002');
    expect(titles.map((title) => title.replace('GPS ', ''))).toEqual([
      ...['DCB', 'widelane', 'narrowlane', 'phase-clock', 'code-clock'].map((what) => `${what} residuals`),
      ...['residual series', 'datum graph', 'orbit residuals', 'clock stability', 'day-boundary jumps'],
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
        'figure',
        (figure) =>
          [...figure.querySelectorAll('circle')].filter((dot) => dot.getBoundingClientRect().width > 0).length,
      );
    expect(await shown()).toBe(64);
    await page.click('#center-0');
    expect(await shown()).toBe(32);
    await page.setViewport({ width: 380, height: 700 });
    expect(await page.$eval('html', (own) => own.scrollWidth)).toBe(380);
    expect(troubles).toEqual([]);
  });

  test("a period's report shows who was missing, and links to the days", async () => {
    const { page, troubles, titles } = await open('2024-001_2024-002');
    expect(titles).toEqual(['GPS clock weight', 'GPS clock RMS', 'GPS fix rate', 'GPS day-boundary jumps']);
    expect(await page.$$eval('td:last-child', (cells) => cells.map((cell) => cell.textContent))).toEqual([
      'missing',
      'integer',
    ]);
    await Promise.all([page.waitForNavigation(), page.click('td a')]);
    expect([await page.title(), troubles]).toEqual(['Combination of 2024-001', []]);
  });
});
