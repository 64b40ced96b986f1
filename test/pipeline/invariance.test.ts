import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../src/simulation/random.js';
import { designCenters } from '../../src/simulation/simulate.js';
import { column, judge, largest, median, osbOf } from '../support/receiver.js';
import { addToClock, addToOsbs, combined, simulated } from '../support/scenarios.js';

const HZ = { G: { 1: 1575.42e6, 2: 1227.6e6 }, E: { 1: 1575.42e6, 5: 1176.45e6 } };
const RUNS = { seed: 1, numRuns: 8 };

const day = (seed, strategies = ['code-clock', 'code-clock', 'phase-clock', 'code-clock']) =>
  simulated({
    seed,
    groups: ['GPS', 'Galileo'],
    satellitesPerGroup: 8,
    centers: designCenters([5, 6, 8, 10], [300, 300, 900, 300]).map((design, i) => ({
      ...design,
      strategy: strategies[i],
    })),
    faults: [
      { kind: 'gap', center: 'AC2' },
      { kind: 'wrong-bias', center: 'AC1', satellite: 'G02' },
    ],
  }).centers;

/** The same for every receiver: up to whole cycles, and to offsets that all satellites share. */
function expectEquivalent(a, b, limitPs = 0.05) {
  for (const system of 'GE') {
    const verdicts = judge(a, b, system);
    const code = column(verdicts, 'codeSeconds');
    expect(verdicts.size).toBe(8);
    expect(largest(column(verdicts, 'widelaneCycles'))).toBeLessThan(1e-4);
    expect(largest(column(verdicts, 'errorsPs').flat())).toBeLessThan(limitPs);
    expect(1e12 * largest(code.map((level) => level - median(code)))).toBeLessThan(10 * limitPs);
  }
}

test("the result depends neither on the centers' order nor on their names", () => {
  fc.assert(
    fc.property(fc.nat(), fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 }), (seed, order) => {
      const centers = day(seed);
      const expected = combined(centers);
      expect(combined(order.map((i) => centers[i]))).toEqual(expected);
      expectEquivalent(combined(order.map((i, place) => ({ ...centers[i], name: `X${place}` }))), expected);
    }),
    RUNS,
  );
});

test('the result does not depend on whole cycles or datums in an input', () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const centers = day(seed);
      const expected = combined(centers);
      for (const center of centers) {
        const draw = (...names) => new Random(seed, center.name, ...names);
        addToOsbs(center, ({ satellite, signal }) => {
          const [system, kind, band] = [satellite[0], ...signal];
          const datum = draw(system, kind, band).normal(3e-9);
          return datum + (kind === 'L' ? draw(satellite, band).integer(40) / HZ[system][band] : 0);
        });
        addToClock(
          center,
          'all',
          (seconds, satellite) => draw(satellite[0]).normal(1e-6) + draw().normal(1e-12) * seconds,
        );
      }
      expectEquivalent(combined(centers), expected);
    }),
    RUNS,
  );
});

test('the result does not depend on whether an input is a code clock or a phase clock', () => {
  const strategies = fc.array(fc.constantFrom('code-clock', 'phase-clock'), { minLength: 4, maxLength: 4 });
  fc.assert(
    fc.property(fc.nat(), strategies, (seed, chosen) =>
      expectEquivalent(combined(day(seed, chosen)), combined(day(seed))),
    ),
    RUNS,
  );
});

test.each(['widelane-header', 'fcb'])('a center in the %s form gives the same phase clocks as in OSBs', (strategy) => {
  const [asOsbs, inForm] = ['code-clock', strategy].map((form) =>
    combined(day(1, ['code-clock', form, 'phase-clock', 'code-clock'])),
  );
  for (const system of 'GE') {
    const verdicts = judge(inForm, asOsbs, system);
    expect(verdicts.size).toBe(8);
    expect(largest(column(verdicts, 'widelaneCycles'))).toBeLessThan(1e-4);
    expect(largest(column(verdicts, 'errorsPs').flat())).toBeLessThan(0.05);
  }
});

test('the two output datums are one product, with C = 0 in one and B = 0 in the other', () => {
  const [code, phase] = ['code', 'phase'].map((datum) => combined(day(1), { datum }));
  expectEquivalent(code, phase, 0.001);
  const ionosphereFreeNs = (product, first, second) =>
    1e9 * (2.54572778 * osbOf(product, 'G03', first) - 1.54572778 * osbOf(product, 'G03', second));
  expect(ionosphereFreeNs(code, 'C1W', 'C2W')).toBeCloseTo(0, 6);
  expect(ionosphereFreeNs(phase, 'L1W', 'L2W')).toBeCloseTo(0, 6);
  expect(ionosphereFreeNs(phase, 'C1W', 'C2W')).toBeCloseTo(-ionosphereFreeNs(code, 'L1W', 'L2W'), 6);
  expect(Math.abs(ionosphereFreeNs(code, 'L1W', 'L2W'))).toBeLessThan(0.357 / 2);
  expect(phase.biases.clockReferences.get('G')).toEqual(['L1W', 'L2W']);
});

test('combining leaves its inputs as they were', () => {
  const centers = day(1, ['code-clock', 'fcb', 'phase-clock', 'widelane-header']);
  const before = structuredClone(centers);
  combined(centers, { datum: 'phase' });
  expect(centers).toEqual(before);
});
