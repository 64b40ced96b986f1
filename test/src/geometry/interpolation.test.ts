import { expect, test } from 'vitest';
import { interpolateOrbit } from '../../../src/geometry/interpolation.js';
import { dayGrid } from '../../../src/gnss/time.js';
import { interpolateLinearly } from '../../../src/math/interpolation.js';
import { largest } from '../../support/receiver.js';

/** As eccentric as Galileo's two stranded satellites, with perigee at the start of the day. */
function eccentricOrbit(epochs) {
  const [axis, e] = [27_977_000, 0.16];
  const rows = Array.from(epochs, (seconds) => {
    const mean = Math.sqrt(3.986004418e14 / axis ** 3) * seconds;
    let anomaly = mean;
    for (let i = 0; i < 50; i++) anomaly = mean + e * Math.sin(anomaly);
    const [p, q, earth] = [
      axis * (Math.cos(anomaly) - e),
      axis * Math.sqrt(1 - e * e) * Math.sin(anomaly),
      7.2921151467e-5 * seconds,
    ];
    return [p * Math.cos(earth) + 0.6 * q * Math.sin(earth), 0.6 * q * Math.cos(earth) - p * Math.sin(earth), 0.8 * q];
  });
  return [0, 1, 2].map((i) => Float64Array.from(rows, (row) => row[i]));
}

const [SPARSE, DENSE] = [dayGrid(900), dayGrid(300)];
const missingAt = ([x]) => [...DENSE].filter((_, t) => Number.isNaN(x[t]));
const errorMeters = (positions) =>
  largest(eccentricOrbit(DENSE).flatMap((axis, i) => [...axis.map((value, t) => value - positions[i][t])]));

test("an eccentric orbit holds to a centimeter at the day's ends and across a missing position", () => {
  const given = eccentricOrbit(SPARSE);
  for (const axis of given) axis[52] = NaN;
  const positions = interpolateOrbit(SPARSE, given, DENSE);
  expect(missingAt(positions)).toEqual([]);
  expect(errorMeters(positions)).toBeLessThan(0.01);
});

test('a long gap and a maneuver stay open, and spoil nothing beside them', () => {
  const given = eccentricOrbit(SPARSE);
  for (const axis of given) axis.fill(NaN, 20, 22);
  const moved = given.map((axis) => axis.map((value, t) => value + (t >= 60 ? 1000 : 0)));
  const positions = interpolateOrbit(SPARSE, moved, DENSE, [54_000]);
  expect(missingAt(positions)).toEqual([
    17_400, 17_700, 18_000, 18_300, 18_600, 18_900, 19_200, 19_500, 53_400, 53_700,
  ]);
  expect(errorMeters(positions.map((axis) => axis.map((value, t) => (t >= 180 ? NaN : value))))).toBeLessThan(0.01);
});

test('a slow series is interpolated within its reach, held at its ends, and missing beyond', () => {
  const values = interpolateLinearly(
    Float64Array.of(0, 10, 20, 100),
    Float64Array.of(1, NaN, 3, 7),
    Float64Array.of(-11, -10, 0, 15, 30, 60, 100, 110),
    10,
  );
  expect([...values]).toEqual([NaN, 1, 1, 2.5, 3, NaN, 7, 7]);
});
