import { daysSinceJ2000, fromEcliptic, sunOn } from '../../geometry/sun.js';
import { type Day, DAY_SECONDS, dayOfGpsWeek } from '../../gnss/time.js';
import { sumBy } from '../../math/collections.js';
import { DEGREE, dot, norm, plus, scaled, unit, type Vector } from '../../math/vector.js';
import type { OceanLoading } from '../../products/observations.js';
import type { Rotation } from '../../products/rotation.js';
import { EQUATOR_METERS, type Site } from './site.js';
/** How the Sun, the Moon, the oceans and the pole move a station. */

const LOVE = { radial: 0.6078, transverse: 0.0847 };

const MASS_RATIOS = { sun: 332_946.05, moon: 0.0123000371 };

/** To 0.3°: the Astronomical Almanac's low-precision formulas. */
function moonAt(days: number): Vector {
  const centuries = days / 36_525;
  const sum = (wave: (angle: number) => number, terms: readonly (readonly number[])[]): number =>
    terms.reduce((total, [size, phase, rate]) => total + size * wave((phase + rate * centuries) * DEGREE), 0);
  const [anomaly, evection, variation, second] = [
    [135, 477_198.87],
    [259.3, -413_335.36],
    [235.7, 890_534.22],
    [269.9, 954_397.74],
  ];
  const longitude =
    218.32 +
    481_267.881 * centuries +
    sum(Math.sin, [
      [6.29, ...anomaly],
      [-1.27, ...evection],
      [0.66, ...variation],
      [0.21, ...second],
      [-0.19, 357.5, 35_999.05],
      [-0.11, 186.5, 966_404.03],
    ]);
  const latitude = sum(Math.sin, [
    [5.13, 93.3, 483_202.02],
    [0.28, 228.2, 960_400.89],
    [-0.28, 318.3, 6003.15],
    [-0.17, 217.6, -407_332.21],
  ]);
  const parallax =
    0.9508 +
    sum(Math.cos, [
      [0.0518, ...anomaly],
      [0.0095, ...evection],
      [0.0078, ...variation],
      [0.0028, ...second],
    ]);
  return fromEcliptic(days, longitude * DEGREE, latitude * DEGREE, EQUATOR_METERS / Math.sin(parallax * DEGREE));
}

/** The solid Earth tide of degree 2, with the correction for K1 (IERS Conventions 2010, equations 7.5 and 7.12). */
export function tideAt({ position, latitude }: Site, day: Day, seconds: number): Vector {
  const days = daysSinceJ2000(day) + seconds / DAY_SECONDS;
  const up = unit(position);
  const bulge = (body: Vector, massRatio: number): Vector => {
    const [toward, size] = [unit(body), (massRatio * EQUATOR_METERS ** 4) / norm(body) ** 3];
    const cos = dot(toward, up);
    return plus(
      scaled(up, size * LOVE.radial * (1.5 * cos * cos - 0.5)),
      plus(toward, up, -cos),
      size * 3 * LOVE.transverse * cos,
    );
  };
  const [x, y] = fromEcliptic(days, 0, 0, 1);
  const siderealAngle = Math.atan2(position[1], position[0]) - Math.atan2(y, x);
  const k1 = -0.012 * Math.sin(2 * latitude) * Math.sin(siderealAngle);
  return plus(plus(bulge(sunOn(day)(seconds), MASS_RATIOS.sun), bulge(moonAt(days), MASS_RATIOS.moon)), up, k1);
}

/** For M2, S2, N2, K2, K1, O1, P1, Q1, Mf, Mm and Ssa: the multiples of mean solar time, the longitudes of the Sun, the Moon and its perigee, and 90°. */
const ARGUMENTS = [
  [2, 2, -2, 0, 0],
  [2, 0, 0, 0, 0],
  [2, 2, -3, 1, 0],
  [2, 2, 0, 0, 0],
  [1, 1, 0, 0, 1],
  [1, 1, -2, 0, -1],
  [1, -1, 0, 0, -1],
  [1, 1, -3, 1, -1],
  [0, 0, 2, 0, 0],
  [0, 0, 1, -1, 0],
  [0, 2, 0, 0, 0],
];

/** North, east and up, from the eleven main tides (IERS Conventions 2010, equation 7.16). */
export function oceanLoadAt({ amplitudesMeters, lagsDegrees }: OceanLoading, day: Day, seconds: number): Vector {
  const days = daysSinceJ2000(day) + seconds / DAY_SECONDS;
  const centuries = days / 36_525;
  const angles = [
    360 * (days + 0.5),
    280.466 + 36_000.77 * centuries,
    218.316 + 481_267.881 * centuries,
    83.353 + 4069.014 * centuries,
    90,
  ];
  const phases = ARGUMENTS.map((multiples) => sumBy(angles.keys(), (i) => multiples[i] * angles[i]));
  const [up, west, south] = amplitudesMeters.map((row, axis) =>
    sumBy(row.keys(), (k) => row[k] * Math.cos((phases[k] - lagsDegrees[axis][k]) * DEGREE)),
  );
  return [-south, -west, up];
}

/** The IGS went over to IGS20 and the secular pole in this week. */
const FIRST_SECULAR_DAY = dayOfGpsWeek(2238, 0);

/** The frames of 2020 and of the third reprocessing go with the secular pole. A name such as ITRF2 leaves it to the day. */
const hasSecularPole = (frame: string, day: Day): boolean =>
  /(20|R3)$/.test(frame) || (!/(9\d|00|05|08|14)$/.test(frame) && day >= FIRST_SECULAR_DAY);

/** The pole less the mean one (IERS Conventions 2010, section 7.1.4), or less the secular pole of its 2018 update. */
export function wobbleOf({ x, y }: Rotation, day: Day, frame: string): [number, number] {
  const years = daysSinceJ2000(day) / 365.25;
  const [meanX, meanY] = hasSecularPole(frame, day)
    ? [55 + 1.677 * years, 320.5 + 3.46 * years]
    : [23.513 + 7.6141 * years, 358.891 - 0.6287 * years];
  return [x / 1e6 - meanX / 1e3, meanY / 1e3 - y / 1e6];
}

/** North, east and up (equation 7.26 there). */
export function poleTideAt({ position, latitude }: Site, [m1, m2]: readonly [number, number]): Vector {
  const longitude = Math.atan2(position[1], position[0]);
  const along = m1 * Math.cos(longitude) + m2 * Math.sin(longitude);
  const across = m1 * Math.sin(longitude) - m2 * Math.cos(longitude);
  return [
    -0.009 * Math.cos(2 * latitude) * along,
    0.009 * Math.sin(latitude) * across,
    -0.033 * Math.sin(2 * latitude) * along,
  ];
}
