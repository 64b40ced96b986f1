import { expect, test } from 'vitest';
import { Random } from '../../../src/simulation/random.js';
import { clockDifference, largest, mean } from '../../support/receiver.js';
import { addToClock, combined, findingsIn, groupIn, simulated } from '../../support/scenarios.js';

const day = (noise = [5, 6, 8]) => simulated({ noise, interval: [30], groups: ['GPS', 'Galileo'] });

/** The product's time scale less the true one, in picoseconds. */
function timeScale(result, ideal, system) {
  const differences = [...ideal.clock.clockSeconds.keys()]
    .filter((name) => name[0] === system)
    .map((name) => clockDifference(result, ideal, name));
  return differences[0].map((_, t) => 1e12 * mean(differences.map((values) => values[t])));
}
const largestStep = (values) => largest(values.map((value, t) => value - values[t - 1]));

test.each([
  ['jumps', (seconds) => (seconds > 40_000 ? 1e-6 : 0)],
  ['jumps by a little', (seconds) => (seconds > 40_000 ? 100e-12 : 0)],
  ['leaves', (seconds) => (seconds > 80_000 ? NaN : 0)],
  ['enters late', (seconds) => (seconds < 5000 ? NaN : 0)],
  [
    'has a gap and comes back on another time scale',
    (seconds) => (seconds < 40_000 ? 0 : seconds < 45_000 ? NaN : 3e-9),
  ],
])('no step when the time reference %s', (_, change) => {
  const { centers, ideal } = day();
  const reference = groupIn(combined(centers)).timeReference;
  addToClock(
    centers.find(({ name }) => name === reference),
    'all',
    change,
  );
  const result = combined(centers);
  expect(groupIn(result).timeReference).toBe(reference);
  for (const system of 'GE') expect(largestStep(timeScale(result, ideal, system))).toBeLessThan(20);
});

test("a single center's jump is kept out by the satellites' own clocks", () => {
  const { centers, ideal } = day([5]);
  addToClock(centers[0], 'all', (seconds) => (seconds > 40_000 ? 1e-6 : 0));
  const result = combined(centers);
  expect(largestStep(timeScale(result, ideal, 'G'))).toBeLessThan(25);
  expect(findingsIn(result, 'time-scale-jump')).toMatchObject([
    { center: 'AC1', message: expect.stringContaining('11:07:00') },
  ]);
});

test('a center with a noisy time scale is not the reference, however good its clocks', () => {
  const { centers, ideal } = day();
  addToClock(centers[0], 'all', (seconds) => new Random(seconds).normal(200e-12));
  const result = combined(centers);
  expect(groupIn(result).timeReference).not.toBe('AC1');
  expect(largestStep(timeScale(result, ideal, 'G'))).toBeLessThan(20);
});

test('the systems keep a constant offset, also when the reference lacks one of them', () => {
  const { centers, ideal } = day();
  const reference = groupIn(combined(centers)).timeReference;
  centers.forEach((center, i) => addToClock(center, 'all', (seconds) => 1e-9 * Math.sin(seconds / 20_000 + i)));
  const result = combined(
    centers.map((center) => (center.name === reference ? { ...center, exclude: ['E'] } : center)),
  );
  const [gps, galileo] = ['G', 'E'].map((system) => timeScale(result, ideal, system));
  const offsets = gps.map((value, t) => value - galileo[t]);
  expect(largest(offsets.map((value) => value - mean(offsets)))).toBeLessThan(20);
});

test('the systems keep a constant offset when the named center has only the second one', () => {
  const { centers, ideal } = day();
  centers.forEach((center, i) => addToClock(center, 'all', (seconds) => 1e-9 * Math.sin(seconds / 20_000 + i)));
  const result = combined([...centers.slice(0, 2), { ...centers[2], exclude: ['G'] }], { timeCenter: 'AC3' });
  const [gps, galileo] = ['G', 'E'].map((system) => timeScale(result, ideal, system));
  const offsets = gps.map((value, t) => value - galileo[t]);
  expect(largest(offsets.map((value) => value - mean(offsets)))).toBeLessThan(20);
  expect(findingsIn(result, 'time-reference-missing')).toMatchObject([{ center: 'AC3', group: 'GPS' }]);
});
