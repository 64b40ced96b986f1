import { BLANK, LOWER_D, LOWER_E, MINUS, PLUS, POINT, ZERO } from './ascii.js';

const LOWER_CASE_BIT = 0x20;

/** Powers of ten are exact up to this one. */
const EXACT_POWER = 22;
export const POWERS = Float64Array.from({ length: EXACT_POWER + 1 }, (_, k) => Number(`1e${k}`));

/** Times ten to a whole power. */
export function scaled(mantissa: number, exponent: number): number {
  const size = Math.abs(exponent);
  if (size > 2 * EXACT_POWER) return mantissa * 10 ** exponent;
  if (size <= EXACT_POWER) return exponent < 0 ? mantissa / POWERS[size] : mantissa * POWERS[size];
  const rest = POWERS[size - EXACT_POWER];
  return exponent < 0 ? mantissa / POWERS[EXACT_POWER] / rest : mantissa * POWERS[EXACT_POWER] * rest;
}

/** Twice so many digits are still exact. */
const SHORT = 7;

const isDigit = (digit: number): boolean => digit >= 0 && digit <= 9;

/** A place in a text, which reading moves on. */
export interface Place {
  readonly bytes: Uint8Array;
  cursor: number;
}

/** Reads the next blank-separated word before `end` as a Fortran real. Anything else, or no word, is NaN. */
export function takeNumber(place: Place, end: number): number {
  const { bytes } = place;
  let at = place.cursor;
  while (at < end && bytes[at] === BLANK) at++;
  const sign = at < end && bytes[at] === MINUS ? -1 : 1;
  at += Number(sign < 0 || (at < end && bytes[at] === PLUS));

  const first = at;
  let mantissa = 0;
  let point = -1;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) mantissa = 10 * mantissa + digit;
    else if (digit === POINT - ZERO && point < 0) point = at;
    else break;
  }
  const last = at;
  while (at < end && bytes[at] !== BLANK) at++;
  place.cursor = at;

  const exponent = last < at ? readExponent(bytes, last, at) : 0;
  if (last - first === (point < 0 ? 0 : 1) || Number.isNaN(exponent)) return NaN;
  const value = scaled(mantissa, point < 0 ? exponent : exponent + point + 1 - last);
  return value === Infinity ? NaN : sign * value;
}

function readExponent(bytes: Uint8Array, at: number, to: number): number {
  const letter = bytes[at++] | LOWER_CASE_BIT;
  const negative = bytes[at] === MINUS;
  if (negative || bytes[at] === PLUS) at++;
  if ((letter !== LOWER_E && letter !== LOWER_D) || at >= to) return NaN;
  let exponent = 0;
  for (; at < to; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) return NaN;
    exponent = 10 * exponent + digit;
  }
  return negative ? 0 - exponent : exponent;
}

/** Reads a Fortran real that fills the range but for blanks. Anything else, a blank field included, is NaN. */
export function readNumber(bytes: Uint8Array, from: number, to: number): number {
  while (to > from && bytes[to - 1] === BLANK) to--;
  const place = { bytes, cursor: from };
  const value = takeNumber(place, to);
  return place.cursor === to ? value : NaN;
}

/** As `readNumber`, and faster, but only for a field that ends in a point and digits, as Fortran's Fw.d does. */
export function readFixed(bytes: Uint8Array, from: number, to: number): number {
  let at = from;
  while (at < to && bytes[at] === BLANK) at++;
  const isNegative = bytes[at] === MINUS;
  if (isNegative) at++;
  let whole = 0;
  let fraction = 0;
  const first = at;
  for (; at < to && isDigit(bytes[at] - ZERO); at++) whole = (10 * whole + bytes[at] - ZERO) | 0;
  const decimals = to - at - 1;
  if (bytes[at] !== POINT || at - first > SHORT || decimals < 1 || decimals > SHORT) return NaN;
  for (at++; at < to && isDigit(bytes[at] - ZERO); at++) fraction = (10 * fraction + bytes[at] - ZERO) | 0;
  if (at < to) return NaN;
  const value = (whole * POWERS[decimals] + fraction) / POWERS[decimals];
  return isNegative ? -value : value;
}

export function parseNumber(text: string): number {
  const bytes = Buffer.from(text, 'latin1');
  return readNumber(bytes, 0, bytes.length);
}

export const EXPONENTIAL_WIDTH = 19;

/** −1 unless all four bytes are digits. */
function fourDigits(view: DataView, at: number): number {
  const word = view.getInt32(at, true);
  const digits = (word - 0x30303030) | 0;
  if (((word + 0x46464646) | digits) & 0x80808080) return -1;
  const pairs = (Math.imul(digits, 10) + (digits >> 8)) & 0x00ff00ff;
  return 100 * (pairs & 0xff) + (pairs >> 16);
}

/** As `readNumber`, and faster, but only for Fortran's E19.12: anything else in the 19 bytes is NaN. */
export function readExponential(view: DataView, at: number): number {
  const sign = view.getUint8(at);
  const first = view.getUint8(at + 1) - ZERO;
  const exponentSign = view.getUint8(at + 16);
  const tens = view.getUint8(at + 17) - ZERO;
  const ones = view.getUint8(at + 18) - ZERO;
  const hasSigns = (sign === BLANK || sign === MINUS) && (exponentSign === PLUS || exponentSign === MINUS);
  const hasMarks = view.getUint8(at + 2) === POINT && (view.getUint8(at + 15) | LOWER_CASE_BIT) === LOWER_E;
  if (!(hasSigns && hasMarks && isDigit(first) && isDigit(tens) && isDigit(ones))) return NaN;
  const upper = fourDigits(view, at + 3);
  const middle = fourDigits(view, at + 7);
  const lower = fourDigits(view, at + 11);
  if ((upper | middle | lower) < 0) return NaN;
  const mantissa = 1e8 * (1e4 * first + upper) + (1e4 * middle + lower);
  const value = scaled(mantissa, (exponentSign === MINUS ? 0 - 10 * tens - ones : 10 * tens + ones) - 12);
  return (sign === MINUS ? -1 : 1) * value;
}

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Fortran's Fw.d, or Iw without decimals. */
export const fixed = (value: number, width: number, decimals = 0): string => value.toFixed(decimals).padStart(width);
