/** What the Earth and its air do to a station. */
import type { Axes } from '../geometry/attitude.js';
import { daysSinceJ2000, fromEcliptic, sunOn } from '../geometry/sun.js';
import { calendarOf, DAY_SECONDS, type Day } from '../gnss/time.js';
import { cross, DEGREE, dot, norm, plus, scaled, unit, type Vector } from '../math/vector.js';

/** GRS 80. */
const [RADIUS_METERS, ECCENTRICITY_SQUARED] = [6_378_137, 0.0066943800229];
const LOVE = { radial: 0.6078, transverse: 0.0847 };
const MASS_RATIOS = { sun: 332_946.05, moon: 0.0123000371 };

export interface Site {
  position: Vector;
  latitude: number;
  heightMeters: number;
  /** North, east and up. */
  axes: Axes;
}

export function siteAt(position: Vector): Site {
  const [x, y, z] = position;
  let [latitude, heightMeters] = [0, 0];
  for (let i = 0; i < 6; i++) {
    const normal = RADIUS_METERS / Math.sqrt(1 - ECCENTRICITY_SQUARED * Math.sin(latitude) ** 2);
    const lifted = z + normal * ECCENTRICITY_SQUARED * Math.sin(latitude);
    [latitude, heightMeters] = [Math.atan2(lifted, Math.hypot(x, y)), Math.hypot(x, y, lifted) - normal];
  }
  const longitude = Math.atan2(y, x);
  const east: Vector = [-Math.sin(longitude), Math.cos(longitude), 0];
  const up: Vector = [Math.cos(latitude) * east[1], -Math.cos(latitude) * east[0], Math.sin(latitude)];
  return { position, latitude, heightMeters, axes: [cross(up, east), east, up] };
}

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
  return fromEcliptic(days, longitude * DEGREE, latitude * DEGREE, RADIUS_METERS / Math.sin(parallax * DEGREE));
}

/** The solid Earth tide of degree 2, with the correction for K1 (IERS Conventions 2010, equations 7.5 and 7.12). */
export function tideAt({ position, latitude }: Site, day: Day, seconds: number): Vector {
  const days = daysSinceJ2000(day) + seconds / DAY_SECONDS;
  const up = unit(position);
  const bulge = (body: Vector, massRatio: number): Vector => {
    const [toward, size] = [unit(body), (massRatio * RADIUS_METERS ** 4) / norm(body) ** 3];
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

/** Niell (1996), tables 3 and 4, in thousandths: a, b and c at latitudes of 15° to 75°. */
const NIELL = {
  mean: [
    [1.2769934, 1.268323, 1.2465397, 1.2196049, 1.2045996],
    [2.9153695, 2.9152299, 2.9288445, 2.9022565, 2.9024912],
    [62.610505, 62.837393, 63.721774, 63.824265, 64.258455],
  ],
  annual: [
    [0, 0.012709626, 0.026523662, 0.034000452, 0.041202191],
    [0, 0.021414979, 0.030160779, 0.072562722, 0.11723375],
    [0, 0.0901284, 0.043497037, 0.84795348, 1.7037206],
  ],
  wet: [
    [0.58021897, 0.56794847, 0.58118019, 0.59727542, 0.61641693],
    [1.4275268, 1.5138625, 1.4572752, 1.5007428, 1.7599082],
    [43.472961, 46.72951, 43.908931, 44.626982, 54.736038],
  ],
  height: [2.53e-5, 5.49e-3, 1.14e-3],
};

/** By the sine of the elevation: a standard atmosphere's dry delay (Saastamoinen 1972), and the wet mapping function. */
export function troposphereAt(
  { latitude, heightMeters }: Site,
  day: Day,
): (sine: number) => { dryMeters: number; wetFactor: number } {
  const place = Math.min(4, Math.max(0, Math.abs(latitude) / DEGREE / 15 - 1));
  const here = (row: readonly number[]): number =>
    1e-3 * (row[Math.floor(place)] + (place % 1) * (row[Math.ceil(place)] - row[Math.floor(place)]));
  const season = Math.sign(latitude) * Math.cos((2 * Math.PI * (calendarOf(day).dayOfYear - 28)) / 365.25);
  const [dry, wet] = [NIELL.mean.map((row, i) => here(row) - season * here(NIELL.annual[i])), NIELL.wet.map(here)];
  const hectopascals = 1013.25 * (1 - 2.2557e-5 * heightMeters) ** 5.2568;
  const zenithMeters = (0.0022768 * hectopascals) / (1 - 0.00266 * Math.cos(2 * latitude) - 2.8e-7 * heightMeters);
  return (sine) => {
    const mapping = ([a, b, c]: readonly number[]): number =>
      (1 + a / (1 + b / (1 + c))) / (sine + a / (sine + b / (sine + c)));
    return {
      dryMeters: zenithMeters * (mapping(dry) + ((1 / sine - mapping(NIELL.height)) * heightMeters) / 1000),
      wetFactor: mapping(wet),
    };
  };
}
