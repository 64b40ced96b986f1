// Worked values from Schaer (2016), Schaer et al. (2021) and Laurichesse et al. (2009), in nanoseconds.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FrequencyPair } from '../../../src/gnss/combinations.js';

const C = 299792458;
const gps = FrequencyPair.of('G');
const [galileo, glonass] = [FrequencyPair.of('E'), FrequencyPair.of('R')];
const ZERO = { dcb: 0, code: 0, phase: 0, widelane: 0, code1: 0, code2: 0, phase1: 0, phase2: 0 };
const near = (values, digits) =>
  Object.fromEntries(Object.entries(values).map(([key, value]) => [key, expect.closeTo(value, digits)]));

test.each([
  ['G', 2.54572778, 0.861918, 0.106953, 0.377483],
  ['J', 2.54572778, 0.861918, 0.106953, 0.377483],
  ['E', 2.260604328, 0.751416, 0.108941, 0.321237],
  ['C', 2.94368177, 1.024658, 0.105948, 0.459355],
])('the constants of %s', (system, alpha, wide, narrow, perWidelane) => {
  const pair = FrequencyPair.of(system);
  expect({
    alpha: pair.alpha,
    wide: C * pair.widelaneSeconds,
    narrow: C * pair.narrowlaneSeconds,
    perWidelane: C * pair.phasePerWidelaneCycle,
  }).toEqual(near({ alpha, wide, narrow, perWidelane }, 5.7));
});

test('an ionosphere-free bias of 3 and a DCB of −5', () => {
  expect(gps.toOsb({ ...ZERO, code: 3, dcb: -5 })).toMatchObject(near({ code1: 10.728639, code2: 15.728639 }, 6));
});

test.each([
  ['G01', gps, 11.6848, 19.2442, 0, -7.5594],
  ['R01', glonass, 9.0864, 15.0203, 0, -5.9339],
  ['E08', galileo, -9.9791, -17.8953, 0, 7.9161],
  ['C06 on B1I/B2I', new FrequencyPair(1561.098e6, 1207.14e6), -8.5994, -14.3818, 0, 5.7824],
  ['a GLONASS station', glonass, -77.0195, -66.857, -92.5808, -10.1625],
  ['a GLONASS link', glonass, -68.5694, -52.5603, -93.0832, -16.0091],
  ['a GPS station', gps, 32.5085, 53.5396, 0, -21.0312],
])('absolute against relative, to 0.0003 ns: %s', (_, pair, code1, code2, code, dcb) => {
  expect(pair.toBase({ ...ZERO, code1, code2 })).toMatchObject(near({ code, dcb }, -Math.log10(0.0006)));
});

test.each([
  [-0.40989, -0.67184, 0.514639, 0.179, -0.004987, -0.01398],
  [-0.86212, -1.31564, 0.738539, 0.25688, -0.161102, -0.45157],
  [-0.32326, -0.43774, 0.080787, 0.0281, -0.146305, -0.4101],
])('phase OSBs of %f and %f', (phase1, phase2, widelane, wideCycles, phase, narrowCycles) => {
  const base = gps.toBase({ ...ZERO, phase1, phase2 });
  expect(base).toMatchObject(near({ widelane, phase }, 5.7));
  expect((1e-9 * base.widelane) / gps.widelaneSeconds).toBeCloseTo(wideCycles, 4.7);
  expect((1e-9 * base.phase) / gps.narrowlaneSeconds).toBeCloseTo(narrowCycles, 4.7);
});

test('a widelane delay of 0.46 cycle, without and with a DCB', () => {
  const widelane = -0.46e9 * gps.widelaneSeconds;
  expect(gps.toOsb({ ...ZERO, widelane })).toEqual(near({ code1: 0, code2: 0, phase1: 1.03054, phase2: 1.69724 }, 4.7));
  expect(gps.toOsb({ ...ZERO, widelane, dcb: 1 })).toEqual(
    near({ code1: -1.54573, code2: -2.54573, phase1: 2.57627, phase2: 4.24297 }, 4.7),
  );
});

test('small phases differ from the given ones by whole cycles only', () => {
  const bias = fc.double({ min: -5e-8, max: 5e-8, noNaN: true });
  fc.assert(
    fc.property(fc.record({ code1: bias, code2: bias, phase1: bias, phase2: bias }), (biases) => {
      const small = galileo.withSmallPhases(biases);
      for (const cycles of [(small.phase1 - biases.phase1) * galileo.f1, (small.phase2 - biases.phase2) * galileo.f2])
        expect(cycles).toBeCloseTo(Math.round(cycles), 9);
      expect(Math.abs(galileo.toBase(small).phase)).toBeLessThan(0.5001 * galileo.narrowlaneSeconds);
      expect(Math.abs(small.phase1 * galileo.f1 - small.phase2 * galileo.f2)).toBeLessThan(0.5001);
      expect(galileo.toOsb(galileo.toBase(biases))).toEqual(near(biases, 20));
    }),
    { seed: 1 },
  );
});
