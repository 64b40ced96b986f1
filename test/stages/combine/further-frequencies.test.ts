import { describe, expect, test } from 'vitest';
import { designCenters } from '../../../src/simulation/simulate.js';
import { column, hertzOf, judge, largest, median, osbAt, osbOf, pairResiduals } from '../../support/receiver.js';
import { addToOsbs, centerIn, combined, findingsIn, satelliteIn, simulated } from '../../support/scenarios.js';

const day = (groups, noise = [5, 6, 8, 8]) =>
  simulated({
    allSignals: true,
    groups,
    satellitesPerGroup: 8,
    centers: designCenters(noise, [300]).map((design, i) => ({
      ...design,
      strategy: i % 2 ? 'phase-clock' : 'code-clock',
    })),
  });
const satellitesOf = ({ clock }) => [...clock.clockSeconds.keys()];
const spoil = (center, signal, cycles) =>
  addToOsbs(center, (record) =>
    record.satellite === 'E03' && record.signal === signal ? cycles / hertzOf('E03', signal) : 0,
  );

describe.each([
  ['GPS', ['L1W', 'L2W', 'L5Q']],
  ['Galileo', ['L1C', 'L6C', 'L7Q', 'L8Q', 'L5Q']],
  ['BDS-2', ['L2I', 'L6I', 'L7I']],
  ['BDS-3', ['L1P', 'L2I', 'L6I', 'L7D', 'L5P']],
])('%s', (group, phases) => {
  const { centers, ideal } = day([group]);
  const pairs = phases.flatMap((a, i) => phases.slice(i + 1).map((b) => [a, b]));

  test.each(['code', 'phase'])(
    'corrected observations give integers on every pair of frequencies, in the %s datum',
    (datum) => {
      const result = combined(centers, { datum });
      for (const pair of pairs) {
        const { wide, narrow } = pairResiduals(result, ideal, satellitesOf(ideal), pair);
        expect(wide, pair.join()).toBeLessThan(0.06);
        expect(narrow, pair.join()).toBeLessThan(0.12);
      }
    },
  );
});

test('without the further biases the same check fails', () => {
  const { centers, ideal } = day(['Galileo']);
  const result = combined(centers);
  for (const record of result.biases.records) if (record.signal === 'L7Q') record.valueSeconds = 0;
  expect(pairResiduals(result, ideal, satellitesOf(ideal), ['L1C', 'L7Q']).wide).toBeGreaterThan(0.2);
});

test('L5 keeps its variation, also beside a center that gives a daily constant', () => {
  const { centers, ideal } = day(['GPS'], [5, 6]);
  const [product] = centers[0].biases;
  const constant = (record) => ({
    ...record,
    end: 86_400,
    slope: undefined,
    valueSeconds: median(
      product.records
        .filter((other) => other.satellite === record.satellite && other.signal === 'L5Q')
        .map((record) => record.valueSeconds),
    ),
  });
  product.records = product.records.flatMap((record) =>
    record.signal !== 'L5Q' ? [record] : record.start === 0 ? [constant(record)] : [],
  );
  const result = combined(centers);
  const change = (product, satellite, seconds) =>
    1e12 * (osbAt(product, satellite, 'L5Q', seconds) - osbAt(product, satellite, 'L5Q', 0));
  for (const seconds of [5000, 12_345, 70_000])
    expect(change(result, 'G01', seconds) - change(result, 'G02', seconds)).toBeCloseTo(
      change(ideal, 'G01', seconds),
      -0.3,
    );
  expect(Math.abs(change(ideal, 'G01', 12_345))).toBeGreaterThan(150);
});

test('a steady bias is one record', () => {
  expect(
    combined(day(['Galileo']).centers).biases.records.filter(
      ({ satellite, signal }) => satellite === 'E03' && signal === 'L7Q',
    ),
  ).toHaveLength(1);
});

test('a wrong bias is outvoted; between two centers that band alone is withheld', () => {
  const { centers, ideal } = day(['Galileo']);
  spoil(centers[0], 'L6C', 0.4);
  const result = combined(centers);
  expect(pairResiduals(result, ideal, satellitesOf(ideal), ['L1C', 'L6C']).narrow).toBeLessThan(0.1);
  expect(Math.abs(centerIn(result, 'AC1', 'Galileo').satellites[2].furtherResidualCycles[6])).toBeCloseTo(0.4, 2);
  const pair = combined(centers.slice(0, 2));
  expect(satelliteIn(pair, 'E03')).toMatchObject({ status: 'fixable', furtherBands: ['7', '8'] });
  expect([osbOf(pair, 'E03', 'L6C'), findingsIn(pair, 'frequency-not-fixable')]).toMatchObject([
    NaN,
    [{ message: expect.stringMatching(/^E03: no phase bias on L6/) }],
  ]);
});

test('so is a band on which the extra-widelanes disagree', () => {
  const { centers } = day(['Galileo'], [5, 6]);
  addToOsbs(centers[0], ({ satellite, signal }) => (satellite === 'E03' && signal === 'C6C' ? 10e-9 : 0));
  const result = combined(centers);
  expect(findingsIn(result, 'frequency-not-fixable')).toMatchObject([
    { message: expect.stringMatching(/^E03: .* L6, .*extra-widelanes/) },
  ]);
});

test('a BeiDou clock on B1I/B2I is brought to B1I/B3I', () => {
  const { centers, ideal } = day(['BDS-2'], [5, 6, 8]);
  const [f1, f2] = ['C2I', 'C7I'].map((signal) => hertzOf('C01', signal));
  const [center] = centers;
  for (const [satellite, values] of center.clock.clockSeconds) {
    const shift =
      (f1 * f1 * osbOf(center, satellite, 'C2I') - f2 * f2 * osbOf(center, satellite, 'C7I')) / (f1 * f1 - f2 * f2);
    values.forEach((seconds, t) => (values[t] = seconds - shift));
  }
  const result = combined([{ ...center, biases: [], referenceCodes: { C: ['C2I', 'C7I'] } }, ...centers.slice(1)], {
    codeCenter: 'AC1',
  });
  const levels = column(judge(result, ideal, 'C'), 'codeSeconds');
  expect(1e12 * largest(levels.map((level) => level - median(levels)))).toBeLessThan(200);
});

test("a center's own ionosphere-like datum on other tracking codes does not reach their biases", () => {
  const { centers } = simulated({ groups: ['Galileo'] });
  const { records } = centers[1].biases[0];
  records.push(
    ...records
      .filter(({ signal }) => ['L1C', 'L5Q'].includes(signal))
      .map((record) => ({ ...record, signal: `${record.signal.slice(0, 2)}X` })),
  );
  const expected = combined(centers);
  addToOsbs(centers[1], ({ satellite, signal }) => {
    const seconds = 0.3e-9 * Number(satellite.slice(1)) * (1575.42e6 / hertzOf(satellite, signal)) ** 2;
    return signal[2] === 'X' ? (signal[0] === 'C' ? seconds : -seconds) : 0;
  });
  const result = combined(centers);
  for (const satellite of result.clock.clockSeconds.keys())
    for (const signal of ['C1X', 'C5X'])
      expect(Math.abs(osbOf(result, satellite, signal) - osbOf(expected, satellite, signal))).toBeLessThan(1e-12);
});
