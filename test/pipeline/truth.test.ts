import { describe, expect, test } from 'vitest';
import { FAULT_KINDS } from '../../src/simulation/faults.js';
import { column, judge, largest, median, rms } from '../support/receiver.js';
import { addToClock, centerIn, combined, findingsIn, simulated, SIX } from '../support/scenarios.js';

const CYCLE = 1 / (1575.42e6 + 1227.6e6);
const BEST_POSSIBLE_PS = SIX.reduce((sum, ps) => sum + ps ** -2, 0) ** -0.5;
const fullDay = (scenario = {}) =>
  simulated({ noise: SIX, interval: [30], groups: ['GPS', 'Galileo'], satellitesPerGroup: undefined, ...scenario });

/** Every satellite is fixable, with the right integers at every epoch. */
function expectSound(result, ideal, limitPs, systems = { G: 32, E: 24 }) {
  for (const [system, count] of Object.entries(systems)) {
    const verdicts = judge(result, ideal, system);
    expect(verdicts.size).toBe(count);
    expect(largest(column(verdicts, 'widelaneCycles'))).toBeLessThan(0.05);
    expect(largest(column(verdicts, 'errorsPs').flat())).toBeLessThan(50);
    expect(largest(column(verdicts, 'rmsPs'))).toBeLessThan(limitPs);
  }
}

describe('six centers at 5, 6, 6, 8, 10 and 15 ps', () => {
  const { centers, ideal } = fullDay();
  const result = combined(centers);

  test('the combination is within 10 % of the best possible, with no wrong integer', () => {
    expect(BEST_POSSIBLE_PS).toBeCloseTo(2.8, 1);
    expectSound(result, ideal, 1.1 * BEST_POSSIBLE_PS);
    expect(result.clock.epochs).toHaveLength(2881);
  });

  test('the weights are the inverse variances', () => {
    SIX.forEach((ps, i) =>
      expect(centerIn(result, `AC${i + 1}`).clockWeight).toBeCloseTo((BEST_POSSIBLE_PS / ps) ** 2, 1.3),
    );
  });

  test('the sigmas allow for errors that all centers share, which these have not', () => {
    const ratio = (1e12 * median(result.clock.sigmaSeconds.get('G05'))) / BEST_POSSIBLE_PS;
    expect(ratio).toBeGreaterThan(1);
    expect(ratio).toBeLessThan(2);
  });

  test("the code clocks are better than one center's 60 ps", () => {
    const levels = column(judge(result, ideal, 'G'), 'codeSeconds');
    expect(1e12 * rms(levels.map((level) => level - median(levels)))).toBeLessThan(40);
  });

  const NOTICED = {
    outliers: 'clock-outliers',
    'whole-jump': 'clock-jumps',
    'fractional-jump': 'narrowlane-not-integer',
    'wrong-bias': 'narrowlane-not-integer',
  };
  const KINDS = FAULT_KINDS.slice(0, 6);
  test.each(KINDS)('%s in the best center leaves every satellite under 6 ps', (kind) => {
    const faulty = fullDay({ groups: ['GPS'], satellitesPerGroup: 10, faults: [{ kind, center: 'AC1' }] });
    const outcome = combined(faulty.centers);
    expectSound(outcome, faulty.ideal, 6, { G: 10 });
    if (kind === 'time-jump') expect(findingsIn(outcome, 'time-scale-jump')).toMatchObject([{ center: 'AC1' }]);
    else if (kind === 'gap')
      expect(centerIn(outcome, 'AC1').satellites[0].arcs).toMatchObject([{}, { cause: 'gap', status: 'fixed' }]);
    else
      expect(findingsIn(outcome, NOTICED[kind])).toContainEqual(
        expect.objectContaining({ center: 'AC1', satellite: 'G01' }),
      );
  });

  test('all faults at once, spread over the centers', () => {
    const faults = KINDS.map((kind, i) => ({ kind, center: `AC${i + 1}` }));
    const faulty = fullDay({ seed: 2, satellitesPerGroup: 8, faults });
    expectSound(combined(faulty.centers), faulty.ideal, 6, { G: 8, E: 8 });
  });

  test('so does a jump of any size, however hard to see', () => {
    const faulty = fullDay({ groups: ['GPS'] });
    addToClock(faulty.centers[0], 'all', (seconds, satellite) => {
      const prn = Number(satellite.slice(1));
      return prn <= 12 && seconds > 30_000 + 1000 * prn ? 0.02 * prn * CYCLE : 0;
    });
    expectSound(combined(faulty.centers), faulty.ideal, 6, { G: 32 });
  });
});

test('BeiDou and QZSS fix too, and GLONASS stays float', () => {
  const { centers, ideal } = simulated({ groups: ['BDS-3', 'QZSS', 'GLONASS'], noise: [5, 6, 8] });
  const result = combined(centers);
  expectSound(result, ideal, 6, { C: 12, J: 4 });
  const glonass = result.biases.records.filter(({ satellite }) => satellite === 'R01').map(({ signal }) => signal);
  expect(glonass).toEqual(['C1P', 'C2P', 'C1C']);
  expect(result.clock.clockSeconds.has('R01')).toBe(true);
});

describe('mixed sampling', () => {
  /** Slow errors, as real centers have them, in place of most of the white noise. */
  function wandering(interval) {
    const day = simulated({ noise: [1, 1, 1, 1], interval });
    day.centers.forEach((center, i) =>
      addToClock(
        center,
        'all',
        (seconds, satellite) => 12e-12 * Math.sin(seconds / (2500 + 700 * i) + (i + 2) * Number(satellite.slice(1))),
      ),
    );
    return day;
  }
  const day = wandering([30, 300, 300, 900]);
  const errors = column(judge(combined(day.centers), day.ideal, 'G'), 'errorsPs');

  test('leaves no spikes at the epochs of the sparse centers', () => {
    const kinks = (wanted) =>
      rms(errors.flatMap((e) => e.map((value, t) => (wanted(t) ? value - (e[t - 1] + e[t + 1]) / 2 : NaN))));
    expect(kinks((t) => t % 10 === 0)).toBeLessThan(1.1 * kinks((t) => t % 10 === 5));
  });

  test('lets the sparse centers improve the epochs between theirs', () => {
    const between = (all) => rms(all.flatMap((e) => e.filter((_, t) => t % 10 === 5)));
    const alone = column(judge(combined(day.centers.slice(0, 1)), day.ideal, 'G'), 'errorsPs');
    expect(between(errors)).toBeLessThan(0.6 * between(alone));
  });
});
