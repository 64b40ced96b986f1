import { expect, test } from 'vitest';
import { applyHelmert, fitHelmert } from '../../../src/geometry/helmert.js';
import { meanSquareDifference } from '../../../src/geometry/orbit-difference.js';
import { clockDifference, column, judge, largest, median, rms } from '../../support/receiver.js';
import { addToClock, centerIn, combined, DAY, findingsIn, groupIn, simulated } from '../../support/scenarios.js';

function errorsMm(result, ideal, satellite) {
  const [ours, truth] = [result, ideal].map(({ orbit }) => orbit.positions.get(satellite));
  return ours.map((axis, i) =>
    Array.from(axis, (meters, t) => 1000 * (meters - truth[i][result.orbit.epochs[t] / 300])),
  );
}
const allErrorsMm = (result, ideal) =>
  [...ideal.orbit.positions.keys()].flatMap((satellite) => errorsMm(result, ideal, satellite).flat());

/** Keeps every `step`-th position, up to an epoch. */
function thinned(center, step, lastSeconds) {
  const keep = (values) => values.filter((_, t) => t % step === 0 && 300 * t <= lastSeconds);
  const positions = new Map(Array.from(center.orbit.positions, ([name, axes]) => [name, axes.map(keep)]));
  return { ...center, orbit: { ...center.orbit, epochs: keep(center.orbit.epochs), positions } };
}

test('the combined orbit is better than the best center', () => {
  const { centers, ideal } = simulated({ noise: [8, 8, 10, 12], satellitesPerGroup: 24 });
  const [all, best] = [centers, centers.slice(0, 1)].map((some) => rms(allErrorsMm(combined(some), ideal)));
  expect(all).toBeLessThan(0.7 * best);
});

test("a center's own frame is taken out, reported, and costs it no weight", () => {
  const { centers, ideal } = simulated({ noise: [8, 8, 8, 8], satellitesPerGroup: 24 });
  const before = combined(centers);
  const angle = 2000 / 206_264.806e6;
  for (const [x, y, z] of centers[0].orbit.positions.values())
    x.forEach((_, t) => ([x[t], y[t], z[t]] = [x[t] - angle * y[t], y[t] + angle * x[t], z[t] + 0.1]));
  const after = combined(centers);
  const change = (pick) => pick(after.summary.helmerts[0]) - pick(before.summary.helmerts[0]);
  expect(change(({ translationMm }) => translationMm[2])).toBeCloseTo(-100, -0.7);
  expect(change(({ rotationMicroarcseconds }) => rotationMicroarcseconds[2])).toBeCloseTo(-2000, -2);
  expect(centerIn(after, 'AC1').orbitWeight).toBeCloseTo(centerIn(before, 'AC1').orbitWeight, 1.5);
  expect(rms(allErrorsMm(after, ideal))).toBeLessThan(1.2 * rms(allErrorsMm(before, ideal)));
});

test('a satellite that one center has kilometers off is outvoted; between two centers it is left out', () => {
  const { centers, ideal } = simulated();
  centers[0].orbit.positions.get('G03')[0].forEach((_, t, x) => (x[t] += t > 200 ? 5000 : 0));
  const result = combined(centers);
  expect(largest(errorsMm(result, ideal, 'G03').flat())).toBeLessThan(25);
  expect(findingsIn(result, 'orbit-outlier')).toMatchObject([{ center: 'AC1', satellite: 'G03' }]);
  const pair = combined(centers.slice(0, 2));
  expect(pair.orbit.positions.has('G03') || pair.clock.clockSeconds.has('G03')).toBe(false);
  expect(findingsIn(pair, 'orbit-rejected')).toMatchObject([{ satellite: 'G03' }]);
  expect(rms(errorsMm(pair, ideal, 'G04').flat())).toBeLessThan(10);
});

test("sparse centers, gaps and the day's end put no kinks into the orbit", () => {
  const { centers, ideal } = simulated({ noise: [30, 30, 30] });
  for (const axis of centers[0].orbit.positions.get('G03')) axis.fill(NaN, 100, 104);
  const result = combined([centers[0], centers[1], thinned(centers[2], 3, 85_500)]);
  const kinks = errorsMm(result, ideal, 'G03').flatMap((e) => e.map((value, t) => value - (e[t - 1] + e[t + 1]) / 2));
  expect(result.orbit.epochs.at(-1)).toBe(86_400);
  expect(largest(kinks)).toBeLessThan(2);
});

test('15 min orbits are interpolated to 5 min and never extrapolated, and the clocks still reach the end', () => {
  const { centers } = simulated({ interval: [30] });
  const result = combined([thinned(centers[0], 3, 85_500)]);
  expect(result.orbit.epochs.at(-1)).toBe(85_500);
  expect(largest(allErrorsMm(result, centers[0]))).toBeLessThan(2);
  expect(result.clock.epochs.at(-1)).toBe(86_400);
});

test("clocks past the end of their orbit give way to a center's that has one", () => {
  const { centers, ideal } = simulated({ noise: [5, 6], interval: [30] });
  addToClock(centers[0], 'G03', (seconds) => Math.max(0, seconds - 85_500) * 0.3e-12);
  const result = combined([thinned(centers[0], 3, 85_500), centers[1]]);
  expect(largest(judge(result, ideal, 'G').get('G03').errorsPs)).toBeLessThan(25);
  expect(result.clock.clockSeconds.get('G03').at(-1)).not.toBeNaN();
});

test('an orbit in another time system is interpolated onto the grid', () => {
  const { ideal } = simulated();
  const late = { ...ideal.orbit, epochs: ideal.orbit.epochs.map((seconds) => seconds + 18) };
  const [x] = combined([{ name: 'UTC', orbit: late }], { orbitIntervalSeconds: 30 }).orbit.positions.get('G03');
  const [truth] = ideal.orbit.positions.get('G03');
  // The first epoch of the grid is 30 s, which is 12 s after the first position.
  expect((x[0] - truth[0]) / (truth[1] - truth[0])).toBeCloseTo(12 / 300, 1.5);
});

test.each(['a center', 'an outside file'])(
  'the orbit of %s is taken as it is, and the clocks are fitted to it',
  (source) => {
    const { centers, ideal } = simulated({ noise: [5, 6, 8, 40] });
    const reference = centers[3].orbit;
    const result =
      source === 'a center'
        ? combined(centers, { orbitCenter: 'AC4' })
        : combined(centers.slice(0, 3), {}, { referenceOrbit: reference });
    expect(largest(allErrorsMm(result, centers[3]))).toBeLessThanOrEqual(0.501);
    expect(largest(column(judge(result, ideal, 'G'), 'rmsPs'))).toBeLessThan(4.5);
    // Without the radial correction, the same clocks would be far off.
    const uncorrected = clockDifference({ ...result, orbit: ideal.orbit }, result, 'G03');
    expect(1e12 * rms(uncorrected)).toBeGreaterThan(40);
  },
);

test('a maneuver flag is carried into the product', () => {
  const { centers } = simulated();
  centers[1].orbit.maneuvers = new Map([['G03', [36_000]]]);
  const result = combined(centers);
  expect(result.orbit.maneuvers.get('G03')).toEqual([36_000]);
  expect(findingsIn(result, 'maneuver')).toMatchObject([{ center: 'AC2', satellite: 'G03' }]);
});

test.each([
  [1000, 145, 3],
  [0.5, 145, 3],
  [1000, 144, 2],
  [1000, 288, 3],
])('a position %f m off at epoch %d of %d centers is left out, and nothing else', (meters, t, count) => {
  const { centers, ideal } = simulated();
  const [x] = centers[0].orbit.positions.get('G03');
  const spike = (x[t] += meters);
  const result = combined([centers[0], centers[1], thinned(centers[2], 3, 86_400)].slice(0, count));
  expect(rms(errorsMm(result, ideal, 'G03').flat())).toBeLessThan(10);
  expect(findingsIn(result, 'orbit-spikes')).toMatchObject([
    { center: 'AC1', satellite: 'G03', message: expect.stringMatching(/^1 position/) },
  ]);
  expect(x[t]).toBe(spike);
});

test("the records' sigmas are of the size of the orbit's error, and residuals are given by block", () => {
  const { centers, ideal } = simulated({ noise: [10, 10, 10, 10] });
  const metadata = {
    day: DAY,
    records: ['G01', 'G02'].map((satellite, i) => ({ satellite, svn: `G07${i}`, start: 0, end: 86_400 })),
    blocks: new Map([
      ['G070', 'GPS-IIF'],
      ['G071', 'GPS-IIF'],
    ]),
  };
  const result = combined(centers, {}, { metadata });
  const sigma = median([...result.orbit.sigmaMeters.values()].flat().map((sigmas) => rms(sigmas)));
  const error = median(
    Array.from(ideal.orbit.positions, ([name, xyz]) => {
      const helmert = fitHelmert(
        Array.from(result.orbit.positions, ([name, from]) => ({
          from,
          to: ideal.orbit.positions.get(name),
          weight: 1,
        })),
      );
      return Math.sqrt(meanSquareDifference(applyHelmert(helmert, result.orbit.positions.get(name)), xyz));
    }),
  );
  expect(sigma / error).toBeCloseTo(1, 0.3);
  const [first, second] = centerIn(result, 'AC1').satellites;
  expect(groupIn(result).blocks[0]).toMatchObject({
    block: 'GPS-IIF',
    center: 'AC1',
    satellites: 2,
    orbitRmsMm: expect.closeTo((first.orbitRmsMm + second.orbitRmsMm) / 2),
  });
});

test('clocks that end at 23:55 are noted, with what a client must do', () => {
  const { centers } = simulated();
  expect(findingsIn(combined(centers), 'ends-early')).toEqual([]);
  for (const center of centers) addToClock(center, 'all', (seconds) => (seconds === 86_400 ? NaN : 0));
  expect(findingsIn(combined(centers), 'ends-early')).toMatchObject([
    { message: expect.stringMatching(/23:55.*PRIDE/) },
  ]);
});
