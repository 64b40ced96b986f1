import { join } from 'node:path';
import { expect, test } from 'vitest';
import { dayGrid } from '../../../src/gnss/time.js';
import { differences, subtract } from '../../../src/math/series.js';
import { fitLine, robustSigma } from '../../../src/math/statistics.js';
import { Random } from '../../../src/simulation/random.js';
import { simulatedDays } from '../../support/campaigns.js';
import { phasecomb } from '../../support/machine.js';
import { median } from '../../support/receiver.js';
import { addToClock, combined, findingsIn, productIn, scratch, simulated, summaryIn } from '../../support/scenarios.js';
import { addStations, allanDeviation, timeScaleOf } from '../../support/stations.js';

const ENSEMBLE = { timeScale: 'ensemble' };
const TAUS = [300, 900, 3600];
const deviations = (values) => TAUS.map((tau) => allanDeviation(values, tau / 300, tau));
const bestOf = (clocks) => TAUS.map((_, i) => Math.min(...clocks.map((values) => deviations(values)[i])));
/** The centers refer their clocks to one that wanders by 50 ps in 5 min, and whose frequency drifts. */
function scenario(seed) {
  const simulation = simulated({ seed, noise: [3, 3, 4], groups: ['GPS', 'Galileo'] });
  const random = new Random(seed, 'reference');
  let walk = 0;
  const reference = dayGrid(300).map((seconds) => (walk += random.normal(50e-12)) + 1e-18 * seconds ** 2);
  for (const center of simulation.centers) addToClock(center, 'all', (seconds) => reference[seconds / 300]);
  return simulation;
}

test.each([1, 2, 3])('the ensemble is steadier than its best member (seed %i)', (seed) => {
  const { centers, ideal } = scenario(seed);
  const result = combined(centers, ENSEMBLE);
  const best = bestOf([...ideal.clock.clockSeconds.values()]);
  const ours = deviations(timeScaleOf(result.clock, ideal.clock));

  ours.forEach((deviation, i) => expect(deviation).toBeLessThan(0.8 * best[i]));
  expect(result.summary.ensemble.members[0].name).toMatch(/^E/);
  expect(result.biases).toEqual(combined(centers).biases);
});

test('masers at stations take the weight', () => {
  const simulation = scenario(1);
  const truth = addStations(simulation, { walkPs: 3, noisePs: 1 });
  const { clock, summary } = combined(simulation.centers, ENSEMBLE);
  expect(
    summary.ensemble.members
      .slice(0, 8)
      .map(({ name }) => name)
      .sort(),
  ).toEqual([...truth.keys()]);
  const scale = timeScaleOf(clock, simulation.ideal.clock, clock.stations.epochs);
  expect(deviations(scale)[2]).toBeLessThan(0.7 * bestOf([...truth.values()])[2]);
  expect(
    robustSigma(subtract(subtract(clock.stations.clockSeconds.get('ST03').slice(), truth.get('ST03')), scale)),
  ).toBeLessThan(3e-12);
});

test('a member that leaves, and one that jumps, cause no step', () => {
  const { centers, ideal } = scenario(1);
  for (const center of centers) {
    addToClock(center, 'E03', (seconds) => (seconds > 30_000 ? NaN : 0));
    addToClock(center, 'E05', (seconds) => (seconds > 50_000 ? 3e-9 : 0));
  }
  const steps = differences(timeScaleOf(combined(centers, ENSEMBLE).clock, ideal.clock));
  expect(Math.max(...steps.map((step) => Math.abs(step - median(steps))))).toBeLessThan(4 * robustSigma(steps));
});

test('two clocks make no ensemble', () => {
  const result = combined(simulated({ satellitesPerGroup: 2 }).centers, ENSEMBLE);
  expect([result.summary.ensemble, findingsIn(result, 'ensemble-missing').length]).toEqual([undefined, 1]);
});

test('in a run it goes over midnight without a step in time or frequency', async () => {
  const { folder, campaign } = await simulatedDays(3, { noise: [3, 3, 4] });
  const jumpsWith = (options) => {
    const out = scratch();
    phasecomb([
      'run',
      '--config',
      campaign(options),
      '--from',
      '2024-001',
      '--to',
      '2024-003',
      '--out',
      out,
      '--no-report',
    ]);
    const lines = ['2024-001', '2024-002', '2024-003'].map((day) => {
      const { clock } = productIn(join(out, day));
      const scale = timeScaleOf(clock, productIn(join(folder, day), 'TRU').clock);
      return {
        first: scale[0],
        last: scale.at(-1),
        rate: fitLine(clock.epochs, scale).slope,
        summary: summaryIn(join(out, day)),
      };
    });
    return [1, 2].map((i) => ({
      seconds: Math.abs(lines[i].first - lines[i - 1].last),
      rate: Math.abs(lines[i].rate - lines[i - 1].rate),
      continued: lines[i].summary.ensemble?.continued,
    }));
  };
  const [ours, plain] = [jumpsWith(ENSEMBLE), jumpsWith({})];

  for (const { seconds, rate, continued } of ours)
    expect([seconds < 0.1e-9, rate < 1e-14, continued]).toEqual([true, true, true]);
  expect(Math.max(...plain.map(({ seconds }) => seconds))).toBeGreaterThan(0.5e-9);
});
