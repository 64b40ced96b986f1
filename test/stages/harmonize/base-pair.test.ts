// BDS-3 on B1C and B2a, judged signal by signal against the simulated truth.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { combineDay, compare, readCampaign, readProduct, writeBiasSinex } from '../../../pipeline/index.js';
import { validate } from '../../../pipeline/stations/validate.js';
import { antennasOf } from '../../../src/simulation/models.js';
import { designCenters } from '../../../src/simulation/simulate.js';
import { observe, RECEIVER_ANTENNA } from '../../../src/simulation/station.js';
import { simulatedDays } from '../../support/campaigns.js';
import { clockDifference, hertzOf, largest, mean, median, osbOf, pairResiduals } from '../../support/receiver.js';
import {
  centerIn,
  combined,
  DAY,
  find,
  findingsIn,
  productIn,
  PROVENANCE,
  scratch,
  simulated,
} from '../../support/scenarios.js';

const WORLD = { groups: ['BDS-2', 'BDS-3'], satellitesPerGroup: 8, allSignals: true };
const THIRD = Array.from({ length: 8 }, (_, i) => `C${19 + i}`);
const SECOND = Array.from({ length: 8 }, (_, i) => `C0${1 + i}`);
const [OLD, NEW] = [
  ['C2I', 'C6I'],
  ['C1P', 'C5P'],
];
const [F1, F5] = [1575.42e6, 1176.45e6];
const ionosphereFree = (first, second) => (F1 * F1 * first - F5 * F5 * second) / (F1 * F1 - F5 * F5);
const spread = (values) => largest(values.map((value) => value - median(values)));
const messages = (result, reason) => findingsIn(result, reason).map(({ message }) => message);

/** Keeps these bands of BDS-3. Clock − OSB stays what it was, which is all that a receiver sees. */
const cut = (biases, bands, codes = NEW) => ({
  ...biases,
  records: biases.records.filter(({ satellite, signal }) => !THIRD.includes(satellite) || bands.includes(signal[1])),
  clockReferences: new Map([['C', codes]]),
});
const only = (center, bands, codes) => ({ ...center, biases: [cut(center.biases[0], bands, codes)] });
const world = (models = []) =>
  simulated({
    ...WORLD,
    centers: designCenters([5, 6, 8], [300]).map((design, i) => ({
      ...design,
      strategy: 'code-clock',
      models: models[i],
    })),
  });

function expectFixable(product, truth, satellites = THIRD, signals = ['L1P', 'L5P']) {
  const { wide, narrow } = pairResiduals(product, truth, satellites, signals);
  expect(wide).toBeLessThan(0.08);
  expect(narrow).toBeLessThan(0.12);
}

function expectTrueCodeClocks(product, truth) {
  const errors = THIRD.map(
    (satellite) =>
      mean(clockDifference(product, truth, satellite)) -
      ionosphereFree(...NEW.map((code) => osbOf(product, satellite, code) - osbOf(truth, satellite, code))),
  );
  expect(errors.every(Number.isFinite)).toBe(true);
  expect(spread(errors)).toBeLessThan(0.5e-9);
}

describe('one day', () => {
  const { centers, ideal, truth } = world();
  const [a, b, c] = centers;

  test('BDS-3 is combined on B1C and B2a beside BDS-2 on B1I and B3I', () => {
    const result = combined(centers.map((center) => only(center, '15')));
    expectFixable(result, ideal);
    expectFixable(result, ideal, SECOND, ['L2I', 'L6I']);
    expectTrueCodeClocks(result, ideal);
    expect(ionosphereFree(...NEW.map((code) => osbOf(result, 'C20', code)))).toBeCloseTo(0, 15);
    expect(result.biases.clockReferences.get('C')).toEqual(NEW);
    expect(messages(result, 'base-pair')).toEqual([
      'the clocks of BDS-3 refer to C1P/C5P, which the centers support better than C2I/C6I; those of BDS-2 refer to C2I/C6I',
    ]);
  });

  test('centers with all bands keep the usual pair, whichever they declare', () => {
    const result = combined(centers.map((center) => only(center, '12567')));
    expect(result.biases).toEqual(combined(centers).biases);
    expect(findingsIn(result, 'base-pair')).toEqual([]);
  });

  test('a center with all bands joins one that has the new pair alone', () => {
    const result = combined([only(a, '15'), b]);
    expect(centerIn(result, 'AC2', 'BDS-3').fixedArcs).toBe(8);
    expectFixable(result, ideal);
    expectFixable(result, ideal, THIRD, ['L2I', 'L6I']);
  });

  test('a center that is only compared has no say', () => {
    const result = combined([a, { ...only(b, '15'), role: 'comparison' }]);
    expect(result.biases.clockReferences.get('C')).toEqual(OLD);
  });

  test('a center on the other pair stays float, and gives no clock that nothing ties to the pair', () => {
    const outvoted = only(c, '26', OLD);
    const result = combined([only(a, '15'), only(b, '15'), outvoted]);
    expect(findingsIn(result, 'biases-unusable').map(({ center }) => center)).toEqual(['AC3']);
    expectFixable(result, ideal);
    expectTrueCodeClocks(result, ideal);

    const lone = combined([...[a, b].map((center) => ({ ...only(center, '15'), exclude: ['C20'] })), outvoted]);
    expect(lone.clock.clockSeconds.has('C20')).toBe(false);
    expect(messages(lone, 'clock-unused').join()).toContain('C20');
  });

  test('antenna models and yaw are reconciled on the new pair', () => {
    const models = [['offsets-in-biases'], ['offsets-in-biases', 'other-antennas'], ['offsets-in-biases', 'slow-yaw']];
    const { centers, truth } = world(models);
    const reference = world([['offsets-in-biases']]).centers[0];
    const result = combined(
      centers.map((center) => only(center, '15')),
      {},
      { antennas: [antennasOf(truth)] },
    );
    for (const { name } of centers) expect(centerIn(result, name, 'BDS-3').fixedArcs).toBe(8);
    expectFixable(result, reference);
  });

  test('compare works on the new pair, and gives no code figures between two pairs', () => {
    const third = (...centers) => compare({ day: DAY, centers }).pairs.find(({ group }) => group === 'BDS-3');
    expect(third(only(a, '15'), only(b, '15')).verdict).toBe('interoperable');
    const { verdict, dcbNs, codeRmsPs } = third(only(a, '15'), only(b, '26', OLD));
    expect([verdict, dcbNs, codeRmsPs]).toEqual(['float-only', undefined, undefined]);
  });

  test('validate says that it leaves the group out', async () => {
    const model = antennasOf(truth);
    const marker = [-2_000_000, 4_500_000, 4_050_000] as const;
    const observations = [observe(ideal, model, { name: 'AAAA', marker }, { hours: 6, intervalSeconds: 300 })].flat();
    const { findings } = await validate(
      { day: DAY, centers: [only(a, '15')], antennas: [{ ...model, records: [...model.records, RECEIVER_ANTENNA] }] },
      { observations, coordinates: new Map([['AAAA', marker]]) },
    );
    expect(findings).toContainEqual(expect.objectContaining({ reason: 'biases-unusable', group: 'BDS-3' }));
  });
});

describe('across midnight', () => {
  /** Two published days, of which those in `cutDays` have BDS-3 on the new pair alone. */
  async function twoDays(cutDays, options = {}) {
    const { folder, campaign } = await simulatedDays(2, WORLD);
    for (const day of cutDays)
      for (const center of ['AC1', 'AC2', 'AC3']) {
        const file = find(join(folder, `2024-00${day + 1}`), new RegExp(`${center}.*BIA`));
        writeFileSync(file, writeBiasSinex(cut(readProduct(readFileSync(file)).biases, '157'), PROVENANCE));
      }
    const [out, read] = [scratch(), await readCampaign(campaign(options))];
    const results = [];
    for (const day of [0, 1]) results[day] = await combineDay(read, DAY + day, out);
    const [before, after] = results.map((result) => productIn(result.folder));
    const claimed = new Set(after.biases.discontinuities?.map(({ satellite }) => satellite));
    return { before, after, claimed, second: results[1], truth: productIn(join(folder, '2024-002'), 'TRU') };
  }

  test.each(['code', 'phase'])('a receiver keeps its ambiguities in the %s datum', async (datum) => {
    const { before, after, claimed, second, truth } = await twoDays([0, 1], { datum });
    const range = (product, satellite, signal, index) =>
      Math.hypot(...product.orbit.positions.get(satellite).map((axis) => axis.at(index))) / 299792458 -
      product.clock.clockSeconds.get(satellite).at(index) +
      osbOf(product, satellite, signal);
    const jumps = THIRD.map((satellite) => {
      const [c1, c5, l1, l5, l7] = [...NEW, 'L1P', 'L5P', 'L7D'].map(
        (signal) => range(after, satellite, signal, 0) - range(before, satellite, signal, -1),
      );
      return {
        wide: F1 * l1 - F5 * l5 - ((F1 - F5) * (F1 * c1 + F5 * c5)) / (F1 + F5),
        narrow: ionosphereFree(l1, l5) * (F1 + F5),
        extra: (l7 - l5) * hertzOf(satellite, 'L7D'),
      };
    });
    expect(jumps.flatMap(Object.values).every(Number.isFinite)).toBe(true);
    expect(largest(jumps.map(({ wide }) => wide))).toBeLessThan(0.05);
    for (const key of ['narrow', 'extra']) expect(spread(jumps.map((jump) => jump[key]))).toBeLessThan(0.1);
    expect([...claimed]).toEqual([...SECOND, ...THIRD]);
    expectFixable(after, truth);

    const kind = datum === 'code' ? 'C' : 'L';
    expect(after.biases.clockReferences.get('C')).toEqual([`${kind}1P`, `${kind}5P`]);
    expect(ionosphereFree(osbOf(after, 'C20', `${kind}1P`), osbOf(after, 'C20', `${kind}5P`))).toBeCloseTo(0, 14);
    expect(readFileSync(find(second.folder, /BIA/), 'latin1')).toContain(`BDS-2 refer to ${kind}2I and ${kind}6I`);
  });

  test.each([[[0]], [[1]]])('nothing is claimed where the pair changes (new on day %j)', async (cutDays) => {
    const { claimed, second } = await twoDays(cutDays);
    expect([...claimed]).toEqual(SECOND);
    const { satellites } = second.summary.midnight.boundaries.find(({ group, center }) => group === 'BDS-3' && !center);
    expect(satellites.map(({ status }) => status)).toEqual(THIRD.map(() => 'new-pair'));
  });
});
