import { expect, test } from 'vitest';
import { Covered } from '../../../src/math/covered.js';
import { Random } from '../../../src/simulation/random.js';

test('a stretch is refused just when it overlaps one that was taken', () => {
  const [random, covered, taken] = [new Random(1), new Covered(), []];
  for (let i = 0; i < 4000; i++) {
    const start = random.integer(10_000);
    const stretch = { start, end: start + 4 + random.integer(3) };
    const isFree = !taken.some((other) => other.start < stretch.end && stretch.start < other.end);
    expect(covered.add(stretch)).toBe(isFree);
    if (isFree) taken.push(stretch);
  }
  expect(taken.length).toBeGreaterThan(2000);
});
