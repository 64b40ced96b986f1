import { calendarOf, type Day } from '../../gnss/time.js';
import { DEGREE } from '../../math/vector.js';
import type { Site } from './site.js';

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
  return (sine) => ({
    dryMeters: zenithMeters * (mapping(dry, sine) + ((1 / sine - mapping(NIELL.height, sine)) * heightMeters) / 1000),
    wetFactor: mapping(wet, sine),
  });
}

/** The continued fraction in a, b and c. */
const mapping = (terms: readonly number[], sine: number): number =>
  (1 + terms[0] / (1 + terms[1] / (1 + terms[2]))) / (sine + terms[0] / (sine + terms[1] / (sine + terms[2])));

/** How a gradient maps, before the sight's north or east part (Chen and Herring 1997). */
export const gradientFactor = (sine: number): number => 1 / (sine * sine + 0.0032 * Math.sqrt(1 - sine * sine));
