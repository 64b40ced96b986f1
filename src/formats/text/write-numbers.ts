/** Numbers straight into bytes, which is ten times as fast as by way of text. */
import { PhasecombError } from '../../errors.js';
import { BLANK, MINUS, PLUS, POINT, UPPER_E, ZERO } from './ascii.js';
import { POWERS, scaled } from './numbers.js';

/** Writes the last `count` digits of a whole number under 2³¹, so that they end before `end`. */
function writeDigits(out: Uint8Array, end: number, value: number, count: number): void {
  for (let at = end - 1, rest = value | 0; at >= end - count; at--, rest = (rest / 10) | 0)
    out[at] = ZERO + (rest % 10);
}

/** The same without leading zeros. Returns where it begins. */
export function writeWhole(out: Uint8Array, end: number, value: number): number {
  let count = 1;
  for (let power = 10; value >= power; power *= 10) count++;
  writeDigits(out, end, value, count);
  return end - count;
}

/** The digits of 00 to 99, as two bytes. */
const PAIRS = Uint16Array.from({ length: 100 }, (_, n) => ((ZERO + Math.floor(n / 10)) << 8) | (ZERO + (n % 10)));

const INVERSE_POWERS = POWERS.map((power) => 1 / power);

function writeSixDigits(view: DataView, at: number, value: number): void {
  view.setUint16(at, PAIRS[(value / 1e4) | 0]);
  view.setUint16(at + 2, PAIRS[((value / 100) | 0) % 100]);
  view.setUint16(at + 4, PAIRS[value % 100]);
}

/** The power of ten that brings a positive value to between 0.1 and 1. For a clock, a search is faster than a logarithm. */
function decadeOf(size: number): number {
  if (size >= 1 || size < INVERSE_POWERS[INVERSE_POWERS.length - 1]) return (Math.floor(Math.log10(size)) + 1) | 0;
  let k = 1;
  while (size < INVERSE_POWERS[k]) k++;
  return 1 - k;
}

/** Writes Fortran's E19.12, such as `-0.884707516318E-03`, into 19 bytes. */
export function writeExponential(view: DataView, at: number, value: number): void {
  if (!(Math.abs(value) < 9e98)) throw new PhasecombError('malformed', `${value} does not fit a field of E19.12`);
  const size = Math.abs(value) < 1e-99 ? 0 : Math.abs(value);
  let exponent = size === 0 ? 0 : decadeOf(size);
  let mantissa = Math.round(scaled(size, 12 - exponent));
  if (mantissa >= 1e12) {
    mantissa = Math.round(mantissa / 10);
    exponent++;
  }
  const upper = Math.floor(mantissa / 1e6);
  view.setUint8(at, value < 0 ? MINUS : BLANK);
  view.setUint16(at + 1, (ZERO << 8) | POINT);
  writeSixDigits(view, at + 3, upper | 0);
  writeSixDigits(view, at + 9, (mantissa - 1e6 * upper) | 0);
  view.setUint16(at + 15, (UPPER_E << 8) | (exponent < 0 ? MINUS : PLUS));
  view.setUint16(at + 17, PAIRS[Math.abs(exponent)]);
}

/** So many decimals fit one whole number. */
const PART = 8;

/** Writes Fortran's Fw.d over blanks, with up to 16 decimals and eight digits before them. */
export function writeFixed(out: Uint8Array, at: number, value: number, width: number, decimals: number): void {
  const last = Math.min(PART, decimals);
  const first = decimals - last;
  const size = Math.abs(value) * POWERS[first];
  const rest = Math.round((size - Math.floor(size)) * POWERS[last]);
  const upper = Math.floor(size) + (rest === POWERS[last] ? 1 : 0);
  const whole = Math.floor(upper / POWERS[first]);
  if (!(whole < POWERS[Math.min(PART, width - decimals - (value < 0 ? 2 : 1))]))
    throw new PhasecombError('malformed', `${value} does not fit a field of F${width}.${decimals}`);
  const end = at + width;
  writeDigits(out, end, rest | 0, last);
  writeDigits(out, end - last, (upper - whole * POWERS[first]) | 0, first);
  out[end - decimals - 1] = POINT;
  const start = writeWhole(out, end - decimals - 1, whole | 0);
  if (value < 0) out[start - 1] = MINUS;
}
