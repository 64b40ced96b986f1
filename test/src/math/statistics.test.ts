import { expect, test } from 'vitest';
import { hadamardDeviation } from '../../../src/math/statistics.js';
import { Random } from '../../../src/simulation/random.js';

test('the Hadamard deviation of white phase noise is √(10/3)·σ/τ, whatever the drift', () => {
  const random = new Random(1);
  const clock = Float64Array.from({ length: 20_000 }, (_, t) => 1e-15 * t * t + random.normal(1e-11));
  expect(hadamardDeviation(clock, 2, 60) / ((Math.sqrt(10 / 3) * 1e-11) / 60)).toBeCloseTo(1, 1);
});
