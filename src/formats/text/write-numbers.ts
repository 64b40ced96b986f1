/** Numbers straight into bytes, which is ten times as fast as by way of text. */
import { PhasecombError } from '../../errors.js';
import { BLANK, MINUS, PLUS, POINT, UPPER_E, ZERO } from './ascii.js';
import { scaled } from './numbers.js';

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

/** Writes Fortran's E19.12, such as `-0.884707516318E-03`, into 19 bytes. */
export function writeExponential(out: Uint8Array, at: number, value: number): void {
  if (!(Math.abs(value) < 9e98)) throw new PhasecombError('malformed', `${value} does not fit a field of E19.12`);
  const size = Math.abs(value) < 1e-99 ? 0 : Math.abs(value);
  let exponent = size === 0 ? 0 : (Math.floor(Math.log10(size)) + 1) | 0;
  let mantissa = Math.round(scaled(size, 12 - exponent));
  if (mantissa >= 1e12) {
    mantissa = Math.round(mantissa / 10);
    exponent++;
  }
  const upper = Math.floor(mantissa / 1e6);
  out[at] = value < 0 ? MINUS : BLANK;
  out[at + 1] = ZERO;
  out[at + 2] = POINT;
  writeDigits(out, at + 9, upper | 0, 6);
  writeDigits(out, at + 15, (mantissa - 1e6 * upper) | 0, 6);
  out[at + 15] = UPPER_E;
  out[at + 16] = exponent < 0 ? MINUS : PLUS;
  writeDigits(out, at + 19, Math.abs(exponent), 2);
}

/** So many decimals fit one whole number. */
const PART = 8;

/** Writes Fortran's Fw.d over blanks, with up to 16 decimals and eight digits before them. */
export function writeFixed(out: Uint8Array, at: number, value: number, width: number, decimals: number): void {
  const last = Math.min(PART, decimals);
  const size = scaled(Math.abs(value), decimals - last);
  let upper = Math.floor(size);
  let lower = Math.round(scaled(size - upper, last));
  if (lower === scaled(1, last)) {
    lower = 0;
    upper++;
  }
  const whole = Math.floor(scaled(upper, last - decimals));
  if (!(whole < scaled(1, Math.min(PART, width - decimals - (value < 0 ? 2 : 1)))))
    throw new PhasecombError('malformed', `${value} does not fit a field of F${width}.${decimals}`);
  const end = at + width;
  writeDigits(out, end, lower | 0, last);
  writeDigits(out, end - last, (upper - scaled(whole, decimals - last)) | 0, decimals - last);
  out[end - decimals - 1] = POINT;
  const start = writeWhole(out, end - decimals - 1, whole | 0);
  if (value < 0) out[start - 1] = MINUS;
}

/** For a few bytes this is faster than `set`. Returns where they end. */
export function writeBytes(out: Uint8Array, at: number, bytes: Uint8Array): number {
  for (let i = 0; i < bytes.length; i++) out[at + i] = bytes[i];
  return at + bytes.length;
}
