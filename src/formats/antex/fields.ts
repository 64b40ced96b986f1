/** What ANTEX 1.4 and 2.0 write alike. */

import { epochOf, secondsFrom, type Day } from '../../gnss/time.js';
import type { Vector } from '../../math/vector.js';
import { numbersOf, type Scanner } from '../text/scanner.js';

/** Validity is counted from the start of GPS time. */
export const ORIGIN: Day = 44_244;

export const LABEL = [61, 80] as const;

export function validitySecondsIn(scanner: Scanner): number {
  const epoch = epochOf(numbersOf(scanner.words().slice(0, 6)));
  return epoch ? secondsFrom(ORIGIN, epoch) : NaN;
}

export const offsetMetersIn = (scanner: Scanner): Vector => [
  scanner.number([1, 10]) / 1000,
  scanner.number([11, 20]) / 1000,
  scanner.number([21, 30]) / 1000,
];
