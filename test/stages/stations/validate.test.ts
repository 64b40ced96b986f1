// What users of these products have doubted: a bias's sign, and whether a combination moves their station.
import { expect, test } from 'vitest';
import { compare, type CenterProducts } from '../../../pipeline/index.js';
import { validate } from '../../../pipeline/stations/validate.js';
import type { ProductValidation } from '../../../src/results/validation.js';
import { antennasOf } from '../../../src/simulation/models.js';
import { designCenters } from '../../../src/simulation/simulate.js';
import { observe, RECEIVER_ANTENNA } from '../../../src/simulation/station.js';
import { column, judge, largest } from '../../support/receiver.js';
import { centerIn, combined, DAY, simulated } from '../../support/scenarios.js';

const MARKER = [4_000_000, 1_000_000, 4_850_000] as const;
const { centers, ideal, truth } = simulated({
  satellitesPerGroup: 24,
  allSignals: true,
  centers: designCenters([5, 6, 8], [60]).map((design, i) => ({
    ...design,
    strategy: 'code-clock',
    models: i === 0 ? ['other-antennas'] : [],
  })),
});
const model = antennasOf(truth);
const antennas = [{ ...model, records: [...model.records, RECEIVER_ANTENNA] }];
const observations = observe(ideal, model, { name: 'AAAA', marker: MARKER }, { hours: 12, intervalSeconds: 60 });
const { orbit, clock, biases } = combined(centers, {}, { antennas });
const product: CenterProducts = { name: 'combined', orbit, clock, biases: biases ? [biases] : [] };

async function validated(products: CenterProducts[]): Promise<ProductValidation[]> {
  const stations = { observations: [observations].flat(), coordinates: new Map([['AAAA', MARKER]]) };
  return (await validate({ day: DAY, centers: products, antennas }, stations)).products;
}

const withBiasesTimes = (factor: number, center: CenterProducts): CenterProducts => ({
  ...center,
  biases: center.biases?.map((bias) => ({
    ...bias,
    records: bias.records.map((record) => ({ ...record, valueSeconds: factor * record.valueSeconds })),
  })),
});

test('state-space biases taken for OSBs, with their opposite sign, are noticed and spoil no integer', () => {
  const reversed = withBiasesTimes(-1, centers[2]);
  expect(compare({ day: DAY, centers: [centers[1], reversed] }).pairs[0].verdict).toBe('not-interoperable');
  const result = combined([centers[0], centers[1], reversed], {}, { antennas });
  const verdicts = judge(result, ideal, 'G');
  expect([centerIn(result, 'AC3').role, verdicts.size]).toEqual(['float', 24]);
  expect(largest(column(verdicts, 'rmsPs'))).toBeLessThan(10);
  const codeSeconds: number[] = column(verdicts, 'codeSeconds');
  expect(Math.max(...codeSeconds) - Math.min(...codeSeconds)).toBeLessThan(0.5e-9);
});

test("a station's widelanes tell biases that are applied rightly from reversed or missing ones", async () => {
  const products = await validated([1, -1, 0].map((factor) => withBiasesTimes(factor, product)));
  const [right, ...wrong] = products.map(({ lanes }) => lanes.find(({ lane }) => lane === 'L1-L2')?.close);
  expect(right).toBe(1);
  for (const share of wrong) expect(share).toBeLessThan(0.6);
});

test('the combination puts a station where each center does, and a centimeter in the frame would show', async () => {
  const shifted = structuredClone(product);
  for (const [, , z] of shifted.orbit?.positions.values() ?? []) z.forEach((meters, t) => (z[t] = meters + 0.01));
  const products = await validated([product, shifted, ...centers]);
  const [ours, ...others] = products.map(({ stations }) => stations[0].position ?? [NaN]);
  const [shiftedMm, ...centersMm] = others.map(
    (vector) => 1000 * Math.hypot(...vector.map((meters, i) => meters - ours[i])),
  );
  for (const millimeters of centersMm) expect(millimeters).toBeLessThan(4);
  expect(Math.abs(shiftedMm - 10)).toBeLessThan(2);
});
