import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { combineDay, parseDay, readCampaign, readProduct } from '../../pipeline/index.js';
import { DATA, lacksData } from '../support/machine.js';
import { column, judge, median, present, rms } from '../support/receiver.js';
import { centerIn, groupIn, satelliteIn, scratch } from '../support/scenarios.js';

const read = (folder, pattern) =>
  readProduct(
    readFileSync(
      join(
        folder,
        readdirSync(folder).find((name) => pattern.test(name)),
      ),
    ),
  );

async function combined(name, day) {
  const result = await combineDay(
    await readCampaign(join(DATA, 'campaigns', `${name}.yaml`)),
    parseDay(day),
    scratch(),
  );
  const biases = result.summary.products.some((file) => file.endsWith('BIA'))
    ? read(result.folder, /BIA$/).biases
    : undefined;
  return { ...result, orbit: read(result.folder, /SP3$/).orbit, clock: read(result.folder, /CLK$/).clock, biases };
}

describe.skipIf(lacksData)('real days', () => {
  test('every orbit and clock record is read', () => {
    const paths = readdirSync(DATA, { recursive: true }).filter((path) => /\.(sp3|clk)(\.gz)?$/i.test(path));
    expect(paths.length).toBeGreaterThan(40);
    for (const path of paths) {
      const bytes = readFileSync(join(DATA, path));
      const { orbit, clock, oddities } = readProduct(bytes, path);
      const text = (path.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString('latin1');
      const series = orbit ? Array.from(orbit.positions.values(), ([x]) => x) : [...clock.clockSeconds.values()];
      expect(
        series.reduce((sum, values) => sum + present(values).length, 0),
        path,
      ).toBe(text.match(orbit ? /^P...(?! +0\.000000)/gm : /^AS /gm).length);
      expect(
        oddities.filter(({ skipped }) => skipped),
        path,
      ).toEqual([]);
    }
  });

  test('2024-035: both centers agree with the product up to whole cycles, but for E19', async () => {
    const result = await combined('two-centers', '2024-035');
    for (const center of ['COD', 'GRG']) {
      const input = {
        ...read(join(DATA, '2024-035'), new RegExp(`${center}.*SP3`)),
        biases: read(join(DATA, '2024-035'), new RegExp(`${center}.*OSB`)).biases,
      };
      const [gps, galileo] = ['G', 'E'].map((system) => judge(result, input, system));
      expect([gps.size, galileo.size]).toEqual([32, 24]);
      for (const verdicts of [gps, galileo]) expect(median(column(verdicts, 'rmsPs'))).toBeLessThan(6);
    }
    expect(satelliteIn(result, 'E19')).toMatchObject({
      status: 'float',
      because: expect.stringContaining('no majority'),
    });
  });

  describe('2020-001', () => {
    let result;
    beforeAll(async () => {
      result = await combined('five-centers', '2020-001');
    });

    test('all five forms fix, and COD is float for Galileo alone', () => {
      expect(groupIn(result).centers.map(({ role }) => role)).toEqual(Array(5).fill('integer'));
      expect(groupIn(result, 'Galileo').centers.filter(({ role }) => role !== 'integer')).toMatchObject([
        { center: 'COD', role: 'float', fixedArcs: 0 },
      ]);
      for (const group of ['GPS', 'Galileo'])
        expect(groupIn(result, group).satellites.every(({ status }) => status === 'fixable')).toBe(true);
    });

    test("the 30 s clocks are no rougher at the sparse centers' epochs than between them", () => {
      // Galileo's masers are smooth enough to show a spike of a picosecond.
      const clocks = [...result.clock.clockSeconds].filter(([name]) => name[0] === 'E').map(([, values]) => values);
      const kink = (values, t) => values[t] - (values[t - 1] + values[t + 1]) / 2;
      const kinks = Array.from(result.clock.epochs, (_, t) => {
        const common = median(clocks.map((values) => kink(values, t)));
        return clocks.map((values) => kink(values, t) - common);
      });
      const roughness = (wanted) =>
        median(clocks.map((_, s) => rms(kinks.filter((_, t) => wanted(t)).map((row) => row[s]))));
      for (const period of [10, 30])
        expect(roughness((t) => t % period === 0)).toBeLessThan(1.05 * roughness((t) => t % 10 === 5));
    });
  });

  test('2024-263: a poor center has no weight, one without clocks gives its orbit, and no biases come from none', async () => {
    const result = await combined('igs-final', '2024-263');
    expect(centerIn(result, 'NGS').clockWeight).toBeLessThan(0.001);
    expect(centerIn(result, 'SIO').role).toBe('orbit-only');
    expect(result.biases).toBeUndefined();
  });

  test('2017-243: biases made for another clock leave their center float', async () => {
    const roles = groupIn(await combined('three-days', '2017-243')).centers.map(
      ({ center, role }) => `${center} ${role}`,
    );
    expect(roles).toEqual(['COM float', 'GBM integer', 'GRM integer', 'WUM float']);
  });
});
