import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { combineDay, readCampaign, readProduct, writeBiasSinex, writeSp3 } from '../../pipeline/index.js';
import { dayGrid } from '../../src/gnss/time.js';
import { addConstant, differences, subtract } from '../../src/math/series.js';
import { Random } from '../../src/simulation/random.js';
import { designCenters, simulate } from '../../src/simulation/simulate.js';
import { editFile } from '../support/campaigns.js';
import { hashes, phasecomb, ROOT } from '../support/machine.js';
import { median, rms } from '../support/receiver.js';
import { DAY, find, PROVENANCE, scratch } from '../support/scenarios.js';

// Centers whose 48 h files are cut from three simulated days, with errors that grow in the second half.
const scenario = {
  seed: 1,
  groups: ['GPS'],
  satellitesPerGroup: 8,
  centers: designCenters([5, 6, 8], [900]).map((design) => ({ ...design, strategy: 'code-clock' })),
};
const days = [0, 1, 2].map((i) => simulate(scenario, DAY + i));
const EPOCHS = dayGrid(900, 2).subarray(0, 192);

/** The simulated days' series of 48 h from an hour on. */
const cut = (hour, seriesOf) =>
  EPOCHS.map((seconds) => {
    const at = seconds + 3600 * hour;
    return seriesOf(days[Math.floor(at / 86_400)])[(at % 86_400) / 900];
  });
const truePositions = (hour, name, axis) => {
  const stride = 900 / days[0].ideal.orbit.epochs[1];
  return cut(hour, ({ ideal }) => ideal.orbit.positions.get(name)[axis].filter((_, t) => t % stride === 0));
};
const trueClock = (hour, name) => cut(hour, ({ ideal }) => ideal.clock.clockSeconds.get(name));
const NAMES = [...days[0].ideal.orbit.positions.keys()];

/** AC1 observes best and predicts worst. */
const DESIGNS = { AC1: [0.005, 0.5], AC2: [0.015, 0.03], AC3: [0.015, 0.03] };

function writeIssue(folder, hour, change = () => undefined) {
  for (const [center, [observed, predicted]] of Object.entries(DESIGNS)) {
    const random = new Random(1, center, hour);
    const withErrors = (values, scale) => {
      const [phase, rate] = [random.normal(3), random.normal(predicted)];
      return values.map(
        (value, t) => value + scale * (observed * Math.sin(t / 7 + phase) + (rate * Math.max(0, t - 96)) / 48),
      );
    };
    const timeline = { day: DAY, epochs: EPOCHS.map((seconds) => seconds + 3600 * hour) };
    const orbit = {
      ...timeline,
      frame: 'IGS20',
      positions: new Map(
        NAMES.map((name) => [name, [0, 1, 2].map((axis) => withErrors(truePositions(hour, name, axis), 1))]),
      ),
    };
    const [offset, drift] = [random.normal(5e-9), random.normal(5e-14)];
    const clock = {
      ...timeline,
      clockSeconds: new Map(
        NAMES.map((name) => [
          name,
          withErrors(trueClock(hour, name), 1e-9).map((seconds, t) => seconds + offset + drift * EPOCHS[t]),
        ]),
      ),
    };
    change(center, orbit, clock);
    writeFileSync(
      join(folder, `${center}_001_${String(hour).padStart(2, '0')}.sp3`),
      writeSp3(orbit, clock, PROVENANCE),
    );
  }
  const centers = Object.fromEntries(
    Object.keys(DESIGNS).map((center) => [center, { orbit: `${center}_{ddd}_{hh}.sp3` }]),
  );
  writeFileSync(join(folder, 'campaign.json'), JSON.stringify({ centers, orbitIntervalSeconds: 900 }));
  return join(folder, 'campaign.json');
}

async function issue(change) {
  const campaign = await readCampaign(writeIssue(scratch(), 18, change));
  const { folder, summary } = await combineDay(campaign, DAY, scratch(), { hour: 18 });
  const read = (ending) => readProduct(readFileSync(find(folder, ending)));
  return { summary, ...read(/SP3$/), clockFile: read(/CLK$/).clock };
}
const errorsOf = (orbit, name) => subtract(orbit.positions.get(name)[0].slice(), truePositions(18, name, 0));

test('the halves are told apart by time, weighed separately, flagged, and joined without a step', async () => {
  const { summary, orbit, clock, clockFile } = await issue();
  expect(summary.products[0]).toBe('CMB0OPSULT_20240011800_02D_15M_ORB.SP3');
  expect([summary.day, orbit.epochs.length, orbit.epochs[0]]).toEqual(['2024-001T18', 192, 64_800]);
  expect([summary.groups[0].centers[0].orbitWeight > 0.45, summary.predicted.centers[0].orbitWeight < 0.02]).toEqual([
    true,
    true,
  ]);
  for (const name of NAMES) {
    for (const { predicted, epochs } of [orbit, clock]) expect(predicted.get(name)).toEqual([...epochs.subarray(96)]);
    const errors = errorsOf(orbit, name);
    expect(rms(errors.subarray(96))).toBeLessThan(0.08);
    expect(Math.max(...differences(errors).map(Math.abs))).toBeLessThan(0.006);
    const between = (clockOf) => subtract(clockOf(name).slice(), clockOf('G01'));
    expect(
      rms(
        subtract(
          between((prn) => clock.clockSeconds.get(prn)),
          between((prn) => trueClock(18, prn)),
        ),
      ),
    ).toBeLessThan(0.1e-9);
  }
  const sigmas = orbit.sigmaMeters.get('G03')[0];
  expect(median(sigmas.subarray(96))).toBeGreaterThan(2 * median(sigmas.subarray(0, 96)));
  expect(clockFile.epochs.at(-1)).toBe(64_800 + 86_400 - 900);
});

test('a prediction gives way to an observation, and is flagged where there is none', async () => {
  const { orbit } = await issue((center, products) => {
    const early = [...products.epochs.subarray(80)];
    products.predicted = new Map([['G02', early], ...(center === 'AC1' ? [['G03', early]] : [])]);
    if (center === 'AC1') addConstant(products.positions.get('G03')[0].subarray(80), 1);
  });
  expect(['G02', 'G03'].map((name) => orbit.predicted.get(name).length)).toEqual([112, 96]);
  for (const name of ['G02', 'G03']) expect(rms(errorsOf(orbit, name).subarray(80, 96))).toBeLessThan(0.03);
});

test('phase biases end with the observed half', async () => {
  const inputs = scratch();
  const file = writeIssue(inputs, 0);
  const { biases } = days[0].ideal;
  writeFileSync(
    join(inputs, 'own.bia'),
    writeBiasSinex(
      { ...biases[0], records: biases[0].records.map((record) => ({ ...record, end: 172_800 })) },
      PROVENANCE,
    ),
  );
  editFile(file, (text) => text.replaceAll('"orbit"', '"bias":"own.bia","orbit"').replace('"bias":"own.bia",', ''));
  const { folder } = await combineDay(await readCampaign(file), DAY, scratch(), { hour: 0 });
  const { records } = readProduct(readFileSync(find(folder, /BIA$/))).biases;
  expect([records.some(({ signal }) => signal[0] === 'L'), Math.max(...records.map(({ end }) => end))]).toEqual([
    true,
    86_400,
  ]);
});

test("a run makes a day's four products, survives a missing one, and changes nothing the second time", () => {
  const [inputs, out] = [scratch(), scratch()];
  const [config] = [0, 6, 18].map((hour) => writeIssue(inputs, hour));
  const outcomes = (...args) =>
    JSON.parse(phasecomb([...args, '--config', config, '--out', out, '--json']).stdout).days.map(
      ({ day, status, state }) => `${day} ${status ?? state}`,
    );
  const expected = (good, bad) => [
    `2024-001 ${good}`,
    `2024-001T06 ${good}`,
    `2024-001T12 ${bad}`,
    `2024-001T18 ${good}`,
  ];
  expect(outcomes('run', '--day', '2024-001')).toEqual(expected('combined', 'failed'));
  const before = hashes(join(out, '2024-001'));
  expect(outcomes('run', '--day', '2024-001')).toEqual(expected('unchanged', 'failed'));
  expect(outcomes('status')).toEqual(expected('published', 'late'));
  expect(hashes(join(out, '2024-001'))).toEqual(before);
  for (const [flags, text] of [
    [[], '--hour'],
    [['--hour', '7'], '00, 06, 12 and 18'],
  ])
    expect(phasecomb(['combine', '--config', config, '--day', '2024-001', '--out', out, ...flags])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(text),
    });
});

test("the catalog's names have the hour", () => {
  const { stdout } = phasecomb([
    'fetch',
    '--config',
    join(ROOT, 'config/campaigns/ultra-rapid.yaml'),
    '--day',
    '2024-263',
    '--dry-run',
  ]);
  for (const name of [
    '2332/GFZ0OPSULT_20242630600_02D_05M_ORB.SP3.gz',
    '2332/SIO0OPSULT_20242631800_02D_01D_ERP.ERP.gz',
  ])
    expect(stdout).toContain(name);
});
