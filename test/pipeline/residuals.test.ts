import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { compare, plotTables, readCampaign, run } from '../../pipeline/index.js';
import { writeSimulation } from '../../pipeline/tools/simulate.js';
import { mean, median } from '../../src/math/statistics.js';
import { residualFiles } from '../../src/report/residual-tables.js';
import { designCenters } from '../../src/simulation/simulate.js';
import { phasecomb, ROOT } from '../support/machine.js';
import { addToClock, addToOsbs, centerIn, combined, DAY, find, scratch, simulated } from '../support/scenarios.js';

const CYCLE = 1 / (1575.42e6 + 1227.6e6);
const rowsIn = (text) => {
  const [names, ...lines] = String(text)
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  return lines.map((cells) => Object.fromEntries(names.map((name, i) => [name, cells[i]])));
};

describe('in memory', () => {
  const { centers } = simulated({
    centers: designCenters([5, 5, 5, 5, 5], [300]).map((design) => ({ ...design, strategy: 'code-clock' })),
    allSignals: true,
  });
  addToClock(centers[0], 'G02', (seconds) => (seconds === 30_000 ? 2e-9 : 0));
  addToClock(centers[0], 'G03', () => 0.08 * CYCLE);
  addToClock(centers[0], 'G04', (seconds) => (seconds >= 43_200 ? 2 * CYCLE : 0));
  addToOsbs(centers[0], ({ satellite, signal }) => (satellite === 'G05' && signal === 'C1C' ? 3e-9 : 0));
  centers[0].clock.clockSeconds.get('G06')[7] = NaN;
  centers[4].role = 'comparison';
  const result = combined(centers, { residuals: true });
  const { clocks, codeBiases } = result.residuals;
  const seriesOf = (name, among = clocks) =>
    among.find(({ center, satellite }) => center === 'AC1' && satellite === name);

  test('a rejected epoch keeps its size and sign, and has no weight', () => {
    const { phaseClockSeconds, usage } = seriesOf('G02');
    expect(1e9 * phaseClockSeconds[100]).toBeCloseTo(2, 1);
    expect([usage.rejected[100], usage.weight[100], usage.rejected[50]]).toEqual([1, 0, 0]);
  });

  test('the weights add up to one, and a center that is only compared has none', () => {
    const weights = clocks.filter(({ satellite }) => satellite === 'G02').map(({ usage }) => usage.weight[50]);
    expect(weights.reduce((a, b) => a + b)).toBeCloseTo(1, 9);
    expect([weights.length, weights[4]]).toEqual([5, 0]);
  });

  test('a fraction of a cycle stays in the fixed residual alone', () => {
    const { phaseClockSeconds, fixedPhaseClockSeconds } = seriesOf('G03');
    expect(mean(phaseClockSeconds) / CYCLE).toBeCloseTo(0, 2);
    expect(mean(fixedPhaseClockSeconds) / CYCLE).toBeGreaterThan(0.04);
  });

  test('a jump of whole cycles begins an arc that has so many more, and stays in the code clock', () => {
    const { usage, codeClockSeconds } = seriesOf('G04');
    expect([usage.arc[100], usage.arc[200], usage.arcs[1].narrowlaneCycles - usage.arcs[0].narrowlaneCycles]).toEqual([
      0, 1, 2,
    ]);
    expect((codeClockSeconds[200] - codeClockSeconds[100]) / CYCLE).toBeCloseTo(2, 0);
  });

  test("the code clock's level is that of the summary", () => {
    const { codeClockResidualPs } = centerIn(result, 'AC1').satellites[0];
    expect(Math.abs(1e12 * median(seriesOf('G01').codeClockSeconds) - codeClockResidualPs)).toBeLessThan(2);
  });

  test('a wrong code bias shows in each of its pairs, and in no other', () => {
    const rows = codeBiases.filter(({ center, satellite }) => center === 'AC1' && satellite === 'G05');
    expect(rows.length).toBeGreaterThan(5);
    expect(rows[0].centers).toBe(4);
    for (const { first, seconds } of rows)
      expect(Math.abs(1e9 * seconds - (first === 'C1C' ? 3 : 0))).toBeLessThan(0.8);
  });

  test('a comparison gives the first center less the second', () => {
    const { residuals } = compare({ day: DAY, centers: [centers[0], centers[4]] }, { residuals: true });
    expect(1e9 * seriesOf('G02', residuals.clocks).phaseClockSeconds[100]).toBeCloseTo(2, 1);
    expect(mean(seriesOf('G03', residuals.clocks).fixedPhaseClockSeconds) / CYCLE).toBeCloseTo(0.08, 1);
    expect(1e9 * seriesOf('G05', residuals.codeBiases).seconds).toBeCloseTo(3, 0);
  });

  test('the table has every value of the arrays, in the order of time', () => {
    seriesOf('G07').codeClockSeconds[3] = -1e-3;
    const [{ pieces }] = residualFiles(result.residuals, { prefix: 'TST0OPSFIN', day: DAY });
    const rows = rowsIn(gunzipSync(Buffer.concat([...pieces])));
    expect(rows).toHaveLength(clocks.length * 289);
    expect([rows[clocks.length].time, rows.at(-1).time]).toEqual(['2024-01-01T00:05:00', '2024-01-02T00:00:00']);
    const differs = (cell, value, limit) =>
      Number.isNaN(value) ? cell !== '' : !(Math.abs(parseFloat(cell) - value) <= limit);
    const wrong = rows.filter((row, i) => {
      const [series, t] = [clocks[i % clocks.length], Math.floor(i / clocks.length)];
      return (
        ['phaseClock', 'fixedPhaseClock', 'codeClock'].some((key) =>
          differs(row[`${key}Ps`], 1e12 * series[`${key}Seconds`][t], 0.051),
        ) ||
        differs(row.weight, series.usage.weight[t], 0.00051) ||
        Number(row.arc) !== series.usage.arc[t] + 1 ||
        row.narrowlaneCycles === undefined
      );
    });
    expect(wrong).toEqual([]);
  });
});

test('published days get their residuals with the same products, keep them, and can be compared with their revisions', async () => {
  const [folder, out] = [scratch(), scratch()];
  const scenario = { seed: 1, groups: ['GPS'], satellitesPerGroup: 8, centers: designCenters([5, 6, 8], [300]) };
  const campaign = await readCampaign(await writeSimulation(scenario, [DAY, DAY + 1], folder));
  const statuses = async (options) =>
    (await run(campaign, DAY, DAY + 1, out, { jobs: 1, ...options })).days.map(({ status }) => status);
  const day = join(out, '2024-002');
  const filesLike = (pattern) =>
    readdirSync(day)
      .filter((name) => pattern.test(name))
      .map((name) => readFileSync(join(day, name), 'latin1'));
  await statuses();
  const products = filesLike(/CLK|SP3|BIA/);
  expect(filesLike(/csv/)).toEqual([]);
  expect(await statuses({ residuals: true })).toEqual(['combined', 'combined']);
  expect(filesLike(/CLK|SP3|BIA/)).toEqual(products);
  expect(await statuses({ residuals: true })).toEqual(['unchanged', 'unchanged']);
  await statuses({ force: true });
  expect(filesLike(/csv/)).toHaveLength(2);
  expect(JSON.parse(filesLike(/SUM.json/)[0]).revision).toBe(2);

  const flags = ['--json', '--residuals', '--out', folder];
  const { pairs, residualFiles: written } = JSON.parse(
    phasecomb(['compare', day, join(out, 'revisions/2024-002'), ...flags]).stdout,
  );
  expect(pairs).toMatchObject([
    { first: 'CMB0OPSFIN', second: 'CMB0OPSFIN-r1', verdict: 'interoperable', scatterPs: 0 },
  ]);
  expect(rowsIn(gunzipSync(readFileSync(written[0])))[0]).toMatchObject({
    against: 'CMB0OPSFIN-r1',
    phaseClockPs: '0.0',
  });
});

test("the manual's page makes its six figures, and the report's plots their tables", () => {
  const cwd = scratch();
  const page = readFileSync(join(ROOT, 'docs/study.md'), 'utf8');
  for (const [, line] of page.matchAll(/^phasecomb (.* paper.*)/gm))
    expect(phasecomb(line.split(' ').map((word) => (word.startsWith('paper') ? join(cwd, word) : word))).status).toBe(
      0,
    );
  const [script, ...words] = /`node (scripts.*?)`/.exec(page)[1].split(' ');
  execFileSync(process.execPath, [join(ROOT, script), ...words], { cwd });
  const figure = (number) => rowsIn(readFileSync(join(cwd, `figure${number}.csv`)));
  const size = (number, column) => median(figure(number).map((row) => Math.abs(row[column])));
  for (const [number, column, most] of [
    [2, 'residualNs', 0.3],
    [3, 'widelaneCycles', 0.05],
    [4, 'narrowlaneCycles', 0.05],
    [5, 'fixedPhaseClockPs', 10],
    [6, 'codeClockPs', 300],
  ]) {
    expect(size(number, column)).toBeGreaterThan(0);
    expect(size(number, column)).toBeLessThan(most);
  }
  expect(figure(2).some(({ codes }) => codes === 'C1C-C1W')).toBe(true);
  expect(new Set(figure(7).flatMap(({ center, rejected }) => (rejected === '1' ? center : [])))).toEqual(
    new Set(['AC2']),
  );

  const report = find(join(cwd, 'paper/products/2024-001'), /html/);
  const html = readFileSync(report, 'utf8');
  phasecomb(['plots', report, '--out', join(cwd, 'plots')]);
  expect(readdirSync(join(cwd, 'plots'))).toHaveLength(html.split('>CSV</a>').length - 1);
  for (const [name, text] of plotTables(html))
    expect(readFileSync(join(cwd, 'plots', `${name}.csv`), 'utf8')).toBe(text);
  expect(phasecomb(['plots', join(cwd, 'figure2.csv'), '--out', cwd]).status).not.toBe(0);
});
