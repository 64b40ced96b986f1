import { inverse, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { sumBy } from '../../../src/math/collections.js';
import { decorrelate, nearestTwo, roundingSuccess } from '../../../src/math/integer-search.js';
import { inner } from '../../../src/math/symmetric.js';
import { Random } from '../../../src/simulation/random.js';
/** Strongly correlated, as ambiguities are. */
function problem(random, size) {
  const root = Array.from({ length: size }, () => Array.from({ length: size }, () => random.normal(0.3)));
  const shared = root.map(() => random.normal(1));
  const covariance = new Matrix(root)
    .mmul(new Matrix(root).transpose())
    .to2DArray()
    .map((row, i) => Float64Array.from(row, (value, j) => value + shared[i] * shared[j] + (i === j ? 0.01 : 0)));
  return { values: Float64Array.from(root, () => random.normal(20)), covariance };
}

function bruteForce({ values, covariance }, reach) {
  const weights = inverse(new Matrix(covariance.map((row) => [...row]))).to2DArray();
  let candidates = [[]];
  for (const value of values)
    candidates = candidates.flatMap((prefix) =>
      Array.from({ length: 2 * reach + 1 }, (_, k) => [...prefix, Math.round(value) + k - reach]),
    );
  const distanceOf = (integers) =>
    sumBy(weights.keys(), (i) =>
      sumBy(weights.keys(), (j) => (values[i] - integers[i]) * weights[i][j] * (values[j] - integers[j])),
    );
  return candidates
    .map((integers) => ({ integers, distance: distanceOf(integers) }))
    .sort((a, b) => a.distance - b.distance);
}

test.each([1, 2, 3, 4])('the search finds the two that trying all finds, for %i unknowns', (size) => {
  const random = new Random(size);
  let beyondRounding = 0;
  for (let i = 0; i < 15; i++) {
    const given = problem(random, size);
    const reduced = decorrelate(given);
    const expected = bruteForce(given, 5).slice(0, 2);
    expect(
      nearestTwo(reduced).map(({ integers, distance }) => [[...integers].map((integer) => integer + 0), distance]),
    ).toEqual(
      expected.map(({ integers, distance }) => [
        reduced.transform.map((row) => inner(row, Float64Array.from(integers)) + 0),
        expect.closeTo(distance, 6),
      ]),
    );
    if (expected[0].integers.some((integer, k) => integer !== Math.round(given.values[k]))) beyondRounding++;
  }
  expect(beyondRounding > 0).toBe(size > 1);
});

test('rounding succeeds as often as the normal distribution says', () => {
  expect([0.5, 0.25].map((sigma) => roundingSuccess(sigma ** 2))).toEqual([
    expect.closeTo(0.68269, 5),
    expect.closeTo(0.9545, 5),
  ]);
});
