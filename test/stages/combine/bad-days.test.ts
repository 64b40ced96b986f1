import { describe, expect, test } from 'vitest';
import { solveClocks } from '../../../src/estimation/fixability/solve.js';
import { Random } from '../../../src/simulation/random.js';
import { badDay, randomDay, verdictsOn } from '../../support/bad-days.js';
import { clockDifference, column, judge, largest, mean, median, rms } from '../../support/receiver.js';
import {
  addToClock,
  centerIn,
  combined,
  findingsIn,
  groupIn,
  satelliteIn,
  simulated,
} from '../../support/scenarios.js';

// "Fixable" on days with colored errors and faults. `npm run bench:days` plays many more.

const VICTIMS = ['G02', 'G05', 'G08', 'G11', 'G14', 'G17'];
const timeOf = (i) => 22_200 + 8400 * i;
const each = (faultsOf) =>
  VICTIMS.flatMap((satellite, i) => faultsOf(i).map((fault) => ({ satellite, atSeconds: timeOf(i), ...fault })));
const at = (center, kind, more) => ({ center, kind, ...more });

/** The centers, their faults, and the least share of the victims' day that must be kept, or else the cause for which none is. */
const CASES = {
  'a dense center slips against a sparse one': ['Di', () => [at('AC1', 'whole-jump')], 0.9],
  'a sparse center slips against a dense one': ['Di', () => [at('AC2', 'whole-jump')], 0.95],
  'the only integer center jumps, and two float ones show it': [
    'iff',
    () => [at('AC1', 'fractional-jump')],
    'contradicted',
  ],
  'three centers come back from a gap with three counts': [
    'iii',
    () => [0, 1, 2].map((cycles) => at(`AC${cycles + 1}`, 'gap', { cycles })),
    0.9,
  ],
  'a center hands over to another': ['ii', () => [at('AC1', 'leaves'), at('AC2', 'enters')], 0.99],
  'a float center bridges a handover': ['iif', () => [at('AC1', 'leaves'), at('AC2', 'enters')], 0.99],
  'a float center witnesses a jump': ['iif', () => [at('AC1', 'fractional-jump')], 0.97],
  'an integer center drifts from a float one': ['if', () => [at('AC1', 'drift')], 0.1],
  'one drifts against one': ['ii', () => [at('AC1', 'drift')], 0.25],
  'two drift against two': ['iiii', (i) => ['AC1', 'AC2'].map((center) => at(center, 'drift', { seed: i })), 0.25],
  'one of two drifts about the right mean': ['ii', () => [at('AC1', 'tilt')], 'dispute'],
  'one of three drifts about the right mean': ['iii', () => [at('AC1', 'tilt')], 0.95],
  'one of two orbits lies aside': ['ii', () => [at('AC1', 'orbit-aside')], 'orbit'],
  'one of three orbits lies aside': ['iii', () => [at('AC1', 'orbit-aside')], 0.99],
  'the only dense center has outliers': ['Dii', () => [at('AC1', 'outliers')], 0.95],
};

test.each(Object.entries(CASES))('%s', (_, [kinds, faultsOf, kept]) => {
  const { centers, ideal } = badDay(kinds, { faults: each(faultsOf) });
  const result = combined(centers);
  const verdicts = verdictsOn(result, ideal);
  const shareOf = (satellites) => mean(satellites.map((satellite) => verdicts.get(satellite)?.share ?? 0));
  expect([...verdicts].filter(([, { wrong }]) => wrong)).toEqual([]);
  expect(
    shareOf([...ideal.clock.clockSeconds.keys()].filter((satellite) => !VICTIMS.includes(satellite))),
  ).toBeGreaterThan(0.99);

  if (typeof kept === 'number') expect(shareOf(VICTIMS)).toBeGreaterThan(kept);
  else expect(VICTIMS.map((satellite) => satelliteIn(result, satellite).cause)).toEqual(VICTIMS.map(() => kept));
});

test.each(['whole-jump', 'drift', 'tilt', 'orbit-aside'])(
  'the judge sees %s in a center that nothing checks',
  (kind) => {
    const { centers, ideal } = badDay('i', { faults: each(() => [at('AC1', kind)]) });
    const wrong = [...verdictsOn(combined(centers), ideal)].filter(([, verdict]) => verdict.wrong);
    expect(wrong.map(([satellite]) => satellite)).toEqual(VICTIMS);
  },
);

test('no satellite is wrong on random days', () => {
  // On the last two, the only 30 s center flutters for hours between the others' epochs.
  for (const seed of [200, 201, 202, 203, 204, 205, 206, 207, 208, 209, 2049, 2888]) {
    const { centers, ideal } = randomDay(seed);
    expect(
      [...verdictsOn(combined(centers), ideal)].filter(([, { wrong }]) => wrong),
      `seed ${seed}`,
    ).toEqual([]);
  }
});

test.each([0.15, 0.3])(
  'two 30 ps centers are not claimed at the usual risk, with a gate of %f',
  (narrowlaneGateCycles) => {
    const { centers } = badDay('ii', { ps: [30, 30] });
    expect(
      groupIn(combined(centers, { narrowlaneGateCycles })).satellites.filter(({ intervals }) => intervals),
    ).toEqual([]);
    const intervals = groupIn(combined(centers, { narrowlaneGateCycles, risk: 0.1 })).satellites.flatMap(
      (satellite) => satellite.intervals ?? [],
    );
    expect(intervals.length).toBeGreaterThan(15);
    expect(intervals.filter(({ risk }) => risk <= 0.001 || risk > 0.1)).toEqual([]);
  },
);

test('a step of the size that the summary calls detectable is found', () => {
  const { centers, ideal } = badDay('ii');
  const [{ detectableCycles }] = satelliteIn(combined(centers), 'G02').intervals;
  VICTIMS.forEach((satellite, i) =>
    addToClock(centers[0], satellite, (seconds) => (seconds > timeOf(i) ? detectableCycles * 357e-12 : 0)),
  );
  const given = centers.flatMap((center) =>
    Array.from(center.clock.clockSeconds.keys(), (satellite) => ({
      center: center.name,
      satellite,
      values: Float64Array.from(clockDifference(center, ideal, satellite)),
      votes: true,
      breaks: [],
    })),
  );
  const { satellites } = solveClocks(given, { intervalSeconds: 300, cycleSeconds: 357e-12, limit: { maxWeight: 0.5 } });
  const found = satellites.filter(({ faults }) => faults.length > 0).map(({ satellite }) => satellite);
  expect(detectableCycles).toBeLessThan(0.25);
  expect(VICTIMS).toEqual(expect.arrayContaining(found));
  expect(found.length).toBeGreaterThanOrEqual(5);
});

test('a group that cannot keep to a quarter cycle is float', () => {
  const { satellites } = groupIn(combined(badDay('ii', { ps: [45, 55] }).centers));
  expect(new Set(satellites.map(({ cause }) => cause))).toEqual(new Set(['noisy']));
});

/** About each satellite's mean, as a receiver's ambiguity takes that up. */
const errorPs = (product, ideal) =>
  rms(
    column(judge(product, ideal, 'E'), 'errorsPs').flatMap((errors) =>
      errors.map((error, _, all) => error - mean(all)),
    ),
  );
const galileo = (kinds, ps) => badDay(kinds, { ps, groups: ['Galileo'] });

describe('weights', () => {
  test('a weak center is known by the roughness of its own clocks, and does not count as a check', () => {
    const { centers, ideal } = galileo('ii', [6, 40]);
    const result = combined(centers);
    expect(groupIn(result, 'Galileo').weightsFrom).toBe('roughness');
    expect(errorPs(result, ideal)).toBeLessThan(1.15 * errorPs(combined([centers[0]]), ideal));
    expect(satelliteIn(result, 'E03').status).toBe('unchecked');
  });

  test('the errors that a campaign states come first', () => {
    const centers = galileo('ii', [8, 8]).centers.map((center, i) => ({ ...center, clockSigmaPs: [5, 20][i] }));
    const result = combined(centers);
    expect(groupIn(result, 'Galileo').weightsFrom).toBe('campaign');
    expect(centerIn(result, 'AC1', 'Galileo').clockWeight).toBeCloseTo(400 / 425, 2);
  });

  test.each([0, 1.5])('a center that is listed twice, %f ps apart, counts once', (ps) => {
    const { centers } = galileo('iii', [6, 9, 20]);
    const twin = { ...structuredClone(centers[2]), name: 'TWIN' };
    const random = new Random(1);
    addToClock(twin, 'all', () => random.normal(1e-12 * ps));
    const [once, twice] = [combined(centers), combined([...centers, twin])];
    expect(findingsIn(twice, 'center-copy').map(({ center }) => center)).toEqual(['TWIN', 'TWIN']);
    expect(largest(column(judge(twice, once, 'E'), 'rmsPs'))).toBeLessThan(0.3);
    expect(median(twice.clock.sigmaSeconds.get('E03')) / median(once.clock.sigmaSeconds.get('E03'))).toBeCloseTo(1, 1);
  });

  test('a copy makes no majority, and gives a float clock for a satellite that its original lacks', () => {
    const { centers } = badDay('ii', { faults: [{ kind: 'wrong-bias', center: 'AC1', satellite: 'G03' }] });
    const twin = { ...structuredClone(centers[0]), name: 'TWIN' };
    for (const { clock } of centers) clock.clockSeconds.delete('G07');
    for (const satellite of ['G08', 'G09']) twin.clock.clockSeconds.delete(satellite);
    const result = combined([...centers, twin]);
    expect(['G03', 'G04', 'G07'].map((satellite) => satelliteIn(result, satellite).status)).toEqual([
      'float',
      'fixable',
      'float',
    ]);
    expect(satelliteIn(result, 'G07')).toMatchObject({ cause: 'disconnected', clockEpochs: 289 });
  });

  test.each([[[8, 8]], [[6, 40]], [[7, 8, 10]], [[6, 7, 8, 9, 10, 11]]])(
    'the sigmas of centers at %j ps are honest',
    (ps) => {
      const { centers, ideal } = galileo('i'.repeat(ps.length), ps);
      const result = combined(centers);
      const ratio = errorPs(result, ideal) / (1e12 * median([...result.clock.sigmaSeconds.values()].map(median)));
      expect(ratio).toBeGreaterThan(0.6);
      expect(ratio).toBeLessThan(1.6);
    },
  );
});

test('sound clocks every 15 min lose no epoch, and no satellite whose L5 bias varies', () => {
  const { centers } = simulated({ noise: [5, 6, 8], interval: [900], allSignals: true, satellitesPerGroup: 8 });
  const result = combined(centers.slice(0, 2));
  expect(groupIn(result).satellites.map(({ furtherBands }) => furtherBands)).toEqual(Array(8).fill(['5']));
  expect(findingsIn(combined(centers), 'clock-outliers')).toEqual([]);
});
