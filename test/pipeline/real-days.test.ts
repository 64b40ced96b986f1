import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { combine, combineDay, parseDay, readCampaign, readProduct } from '../../pipeline/index.js';
import { steeringOf, yawSeries } from '../../src/geometry/attitude.js';
import { DATA, lacksData } from '../support/machine.js';
import { clockDifference, column, hertzOf, judge, median, osbAt, present, rms, wrap } from '../support/receiver.js';
import { centerIn, findingsIn, groupIn, satelliteIn, scratch } from '../support/scenarios.js';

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

describe.skipIf(lacksData)('real models', () => {
  test("CODE's attitude is nominal yaw away from the turns", () => {
    const [{ attitude }, { orbit }] = [/^cod22050.obx/, /^cod22050.sp3/].map((name) =>
      read(join(DATA, 'samples'), name),
    );
    const degrees = [...attitude.quaternions.keys()]
      .filter((satellite) => 'GE'.includes(satellite[0]))
      .flatMap((satellite) => {
        const steeringAt = steeringOf(orbit, satellite, attitude.day);
        return Array.from(yawSeries(attitude, satellite, steeringAt, attitude), (yaw, t) => {
          const { turning, nominalYaw } = steeringAt(attitude.epochs[t]);
          return turning ? NaN : 360 * Math.abs(wrap((yaw - nominalYaw) / (2 * Math.PI)));
        });
      });
    expect(present(degrees).length).toBeGreaterThan(5000);
    expect(Math.max(...present(degrees))).toBeLessThan(1);
  });

  test("WUM's Galileo widelanes of 2020 have antenna offsets in them", async () => {
    const run = async (findConventions) => {
      const campaign = await readCampaign(join(DATA, 'campaigns', 'five-centers.yaml'));
      Object.assign(campaign.settings, { antex: '../tables/ANTEX_GAL_FOC_IOV.atx.gz', exclude: ['G', 'R', 'C', 'J'] });
      Object.assign(campaign.settings, { findConventions });
      return combineDay(campaign, parseDay('2020-001'), scratch());
    };
    const [undeclared, found] = [await run(false), await run(true)];
    expect(findingsIn(undeclared, 'antenna-convention')).toMatchObject([
      { center: 'WUM', message: expect.stringContaining('antennaOffsetsInBiases') },
      { center: 'COD', message: expect.stringContaining('zOffsetsMeters') },
    ]);
    expect(centerIn(undeclared, 'WUM', 'Galileo').widelaneResidualCycles).toBeGreaterThan(0.08);
    expect(found.summary.conventions).toContainEqual(
      expect.objectContaining({ center: 'WUM', kind: 'offsets-in-biases', corrected: true }),
    );
    const { widelaneResidualCycles, satellites } = centerIn(found, 'WUM', 'Galileo');
    expect(widelaneResidualCycles).toBeLessThan(0.05);
    for (const name of ['E11', 'E12', 'E21'])
      expect(satellites.find(({ satellite }) => satellite === name).role).toBe('integer');
  });
});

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
      cause: 'no-majority',
    });
  });

  test('every file with biases is read, with all of its records', () => {
    const counts = [
      [/\.(bia|bsx)/i, /^ (OSB|DSB|ISB) /gm],
      [/\.DCB/, /^[GR](\d\d| {5}\w)/gm],
      [/\.(20i|INX)/, /(PRN|STATION) \/ BIAS \/ RMS/g],
      [/\.fcb/, /^(WL |P[GECJ]\d)/gm],
      [/(GRG.*CLK|grg.*clk)/, /^WL /gm],
      [/GPS.*\.wsb/, /(?<=\n 20.*)-?\d\.\d{3}(?<!0\.000)/g],
      [/GAL.*\.wsb/, /(?<=\n 20.*)-?\d\.\d{3}/g],
    ];
    const paths = readdirSync(DATA, { recursive: true }).filter((path) => counts.some(([name]) => name.test(path)));
    expect(paths.length).toBeGreaterThan(30);
    for (const path of paths) {
      const { biases, lanes, oddities } = readProduct(readFileSync(join(DATA, path)), path);
      const text = execFileSync('gzip', ['-dcf', join(DATA, path)], { encoding: 'latin1', maxBuffer: 2 ** 28 });
      expect(biases ? biases.records.length + biases.others.length : lanes.records.length, path).toBe(
        text.match(counts.find(([name]) => name.test(path))[1]).length,
      );
      expect(
        oddities.filter(({ skipped }) => skipped),
        path,
      ).toEqual([]);
    }
  });

  test('2024-035 with three centers of biases alone', () => {
    const file = (pattern) => read(join(DATA, '2024-035'), pattern);
    const whole = (name) => ({
      name,
      ...file(new RegExp(`${name}.*SP3`)),
      biases: [file(new RegExp(`${name}.*OSB`)).biases],
    });
    const alone = Object.entries({ CAS: /BSX/, GFZ: /GFZ/, ION: /INX/ }).map(([name, pattern]) => ({
      name,
      biases: [file(pattern).biases],
    }));
    const result = combine({ day: parseDay('2024-035'), centers: [whole('COD'), whole('GRG'), ...alone] });
    for (const [group, system, count] of [
      ['GPS', 'G', 32],
      ['Galileo', 'E', 24],
    ]) {
      expect(groupIn(result, group).centers.filter(({ dcbResidualNs }) => dcbResidualNs < 0.3)).toHaveLength(5);
      expect(centerIn(result, 'GFZ', group)).toMatchObject({
        role: 'biases-only',
        widelaneResidualCycles: expect.closeTo(0, 1.5),
      });
      const verdicts = judge(result, whole('COD'), system);
      expect([verdicts.size, median(column(verdicts, 'rmsPs')) < 6]).toEqual([count, true]);
    }
  });

  test('2023-032: one center comes through with clock − bias unchanged on every signal', () => {
    const wum = {
      name: 'WUM',
      ...read(join(DATA, '2023-032'), /SP3/),
      biases: [read(join(DATA, '2023-032'), /BIA/).biases],
    };
    const result = combine({ day: parseDay('2023-032'), centers: [wum] });
    const series = new Map(
      wum.biases[0].records.map(({ satellite, signal }) => [satellite + signal, [satellite, signal]]),
    );
    const changes = new Map();
    for (const [satellite, signal] of series.values()) {
      const clock = result.clock.clockSeconds.has(satellite) ? clockDifference(result, wum, satellite) : [];
      const key = `${satellite[0]}${satellite > 'C18' ? 3 : 2} ${signal}`;
      for (const t of [0, 7, 100, 200, 287]) {
        const change = osbAt(result, satellite, signal, 300 * t) - osbAt(wum, satellite, signal, 300 * t);
        expect(change, `${satellite} ${signal}`).not.toBeNaN();
        if (Number.isFinite(clock[t]))
          changes.set(`${key} ${t}`, [...(changes.get(`${key} ${t}`) ?? []), [satellite, signal, clock[t] - change]]);
      }
    }
    expect(changes.size).toBeGreaterThan(250);
    for (const [first, ...rest] of changes.values())
      for (const [satellite, signal, seconds] of rest) {
        const hz = signal[0] === 'L' ? hertzOf(satellite, signal) : 1;
        expect((1e12 * Math.abs(wrap((seconds - first[2]) * hz))) / hz, `${satellite} ${signal}`).toBeLessThan(0.1);
      }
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

    test('J07, whose only two orbits are meters apart, is not fixable', () => {
      expect(satelliteIn(result, 'J07')).toMatchObject({ status: 'float', cause: 'orbit' });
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
