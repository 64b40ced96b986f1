import { expect, test } from 'vitest';
import { adjustDailyMeans } from '../../../src/stations/network/daily-means.js';

const HOURS = 24;

/** Passes of one station, each as [satellite, first hour, last hour, residual]. */
const passesOf = (station, passes, covarianceOf = () => 0, variationMeters = 0) =>
  passes.map(([satellite, first, last, residualMeters], index) => {
    const epochs = Int32Array.from({ length: last - first + 1 }, (_, t) => first + t);
    const phase = { epochs, weights: new Float64Array(epochs.length).fill(1) };
    const covariance = { index, row: Float64Array.from(passes, (_, j) => covarianceOf(index, j)) };
    return {
      arc: { station, session: 0, group: 'GPS', satellite, phase, covariance },
      residualMeters,
      variationMeters,
    };
  });

test("the error of a station's position does not reach the satellites", () => {
  const passes = Object.entries({ A: [1, -1, 0], B: [1, 0, -1], C: [0, -1, 1] }).flatMap(([station, east]) =>
    passesOf(
      station,
      east.map((factor, i) => [`G0${i + 1}`, 0, 23, 0.015 * factor + 0.004 * i]),
      (i, j) => 0.03 ** 2 * east[i] * east[j],
    ),
  );
  const means = adjustDailyMeans(passes, HOURS);
  // Plain means would be 20 mm off.
  expect(means.get('G02') - means.get('G01')).toBeCloseTo(0.004, 3);
});

test('the hours that many stations see count no more than the others', () => {
  const passes = [0, 0, 0, 0, 0, 0, 12, 12].flatMap((first, i) =>
    passesOf(
      `S${i}`,
      [
        ['G01', first, first + 11, first === 0 ? 0.02 : -0.02],
        ['G02', 0, 23, 0],
      ],
      undefined,
      0.02,
    ),
  );
  const means = adjustDailyMeans(passes, HOURS);
  // A plain mean would be 10 mm off.
  expect(means.get('G01') - means.get('G02')).toBeCloseTo(0, 3);
});
