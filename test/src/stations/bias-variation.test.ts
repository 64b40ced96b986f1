import { expect, test } from 'vitest';
import { fixVarying } from '../../../src/stations/network/bias-variation.js';

test('an arc beyond the gate is fixed by a nearby station that sees the same error, and by no distant one', () => {
  const errors = { A: 0, B: 0, C: 0, D: 0, E: 0, G: -0.1, H: -0.1, I: -0.1, F: 0.21, NEAR: 0.29, FAR: 0.29 };
  const values = Object.entries(errors).flatMap(([station, error], i) =>
    ['G01', 'G02', 'G03', 'G04', 'G05', 'G06'].map((satellite, k) => ({
      station,
      satellite,
      epochs: Int32Array.of(0, 1, 2),
      weights: Float64Array.of(0.01, 0.01, 0.01),
      position: [station === 'FAR' ? -6e6 : 6e6, 1e5 * i, 0],
      series: new Float64Array(3).fill(0.13 * k + 0.07 * i + i * k + (k === 0 ? error : 0)),
    })),
  );
  const unfixed = (clusters) => {
    const fixed = new Set(fixVarying(values, { epochCount: 3, reach: 1, clusters }).fixed.map(([arc]) => arc));
    return values.filter((arc) => !fixed.has(arc)).map(({ station }) => station);
  };
  expect([unfixed(false), unfixed(true)]).toEqual([['NEAR', 'FAR'], ['FAR']]);
});
