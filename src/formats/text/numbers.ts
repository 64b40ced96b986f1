const [BLANK, PLUS, MINUS, POINT, ZERO, UPPER_E] = Buffer.from(' +-.0E');
const [LOWER_D, LOWER_E] = Buffer.from('de');
const LOWER_CASE_BIT = 0x20;

/** Powers of ten are exact up to this one. */
const EXACT_POWER = 22;
const POWERS = Float64Array.from({ length: EXACT_POWER + 1 }, (_, k) => Number(`1e${k}`));

function scaled(mantissa: number, exponent: number): number {
  if (exponent < -2 * EXACT_POWER || exponent > EXACT_POWER) return mantissa * 10 ** exponent;
  if (exponent < -EXACT_POWER) return mantissa / POWERS[EXACT_POWER] / POWERS[-exponent - EXACT_POWER];
  return exponent < 0 ? mantissa / POWERS[-exponent] : mantissa * POWERS[exponent];
}

/** Reads a Fortran real that fills the range but for blanks. Anything else, a blank field included, is NaN. */
export function readNumber(bytes: Uint8Array, from: number, to: number): number {
  let at = from;
  while (at < to && bytes[at] === BLANK) at++;
  while (to > at && bytes[to - 1] === BLANK) to--;
  const negative = bytes[at] === MINUS;
  if (negative || bytes[at] === PLUS) at++;

  let mantissa = 0;
  let digits = 0;
  let point = -1;
  for (; at < to; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) {
      mantissa = 10 * mantissa + digit;
      digits++;
    } else if (bytes[at] === POINT && point < 0) point = digits;
    else break;
  }
  if (digits === 0) return NaN;
  const exponent = at < to ? readExponent(bytes, at, to) : 0;
  if (Number.isNaN(exponent)) return NaN;
  const value = scaled(mantissa, exponent + (point < 0 ? 0 : point - digits));
  if (value === Infinity) return NaN;
  return negative ? -value : value;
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
  return negative ? -exponent : exponent;
}

export function parseNumber(text: string): number {
  const bytes = Buffer.from(text, 'latin1');
  return readNumber(bytes, 0, bytes.length);
}

function writeDigits(bytes: Uint8Array, at: number, count: number, value: number): void {
  for (let i = at + count - 1, rest = value | 0; i >= at; i--, rest = (rest / 10) | 0) bytes[i] = ZERO + (rest % 10);
}

/** Writes Fortran's E19.12, such as `-0.884707516318E-03`, into 19 bytes. */
export function writeExponential(bytes: Uint8Array, at: number, value: number): void {
  const size = Math.abs(value) < 1e-99 ? 0 : Math.abs(value);
  let exponent = size === 0 ? 0 : Math.floor(Math.log10(size)) + 1;
  let mantissa = Math.round(scaled(size, 12 - exponent));
  if (mantissa >= 1e12) [mantissa, exponent] = [Math.round(mantissa / 10), exponent + 1];
  const upper = Math.floor(mantissa / 1e6);
  bytes[at] = value < 0 ? MINUS : BLANK;
  bytes[at + 1] = ZERO;
  bytes[at + 2] = POINT;
  writeDigits(bytes, at + 3, 6, upper);
  writeDigits(bytes, at + 9, 6, mantissa - 1e6 * upper);
  bytes[at + 15] = UPPER_E;
  bytes[at + 16] = exponent < 0 ? MINUS : PLUS;
  writeDigits(bytes, at + 17, 2, Math.abs(exponent));
}

/** Fortran's Fw.d, or Iw without decimals. */
export const fixed = (value: number, width: number, decimals = 0): string => value.toFixed(decimals).padStart(width);
