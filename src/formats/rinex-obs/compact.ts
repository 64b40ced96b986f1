/** Compact RINEX 1 and 3 (Hatanaka 2008) gives each line as its difference from the epoch before. */
import type { Satellite } from '../../gnss/satellites.js';
import type { Scanner } from '../text/scanner.js';

/** The codes of a blank, &, - and 0. */
const BLANK = 0x20,
  AMPERSAND = 0x26,
  MINUS = 0x2d,
  ZERO = 0x30;
/** An order has one digit. */
const MAX_TERMS = 10;

/** A blank keeps the character that was there, and & blanks it. */
export function patched(before: string, changes: string): string {
  let text = '';
  let kept = 0;
  for (let i = 0; i < changes.length; i++) {
    if (changes.charCodeAt(i) === BLANK) continue;
    text += before.slice(kept, i).padEnd(i - kept) + (changes[i] === '&' ? ' ' : changes[i]);
    kept = i + 1;
  }
  return (text + before.slice(kept)).padEnd(changes.length);
}

/** Restores one satellite's lines. */
export class Expander {
  /** For each observable: its value in thousandths and the differences of that, their order, and how many there are so far. */
  private readonly terms: Float64Array;
  private readonly orders: Uint8Array;
  private readonly depths: Uint8Array;
  private readonly flags: Uint8Array;
  /** Of the last line; NaN where it has none. */
  readonly values: Float64Array;

  /** In version 1, a value that is missing takes its flags with it. */
  constructor(
    readonly satellite: Satellite,
    count: number,
    private readonly isVersion1: boolean,
  ) {
    this.terms = new Float64Array(MAX_TERMS * count);
    this.orders = new Uint8Array(count);
    this.depths = new Uint8Array(count);
    this.flags = new Uint8Array(2 * count).fill(BLANK);
    this.values = new Float64Array(count);
  }

  readonly indicator = (type: number): number => indicatorOf(this.flags[2 * type]);

  /** Takes the scanner's line; false if it is corrupt. */
  next({ bytes, start, end }: Scanner): boolean {
    const { terms, orders, depths, flags, values } = this;
    let at = start;
    for (let i = 0; i < values.length; i++, at++) {
      if (at >= end || bytes[at] === BLANK) {
        depths[i] = 0;
        values[i] = NaN;
        continue;
      }
      if (at + 2 < end && bytes[at + 1] === AMPERSAND) {
        orders[i] = bytes[at] - ZERO;
        depths[i] = 0;
        at += 2;
      } else if (depths[i] === 0) return false;
      const sign = bytes[at] === MINUS ? -1 : 1;
      if (sign < 0) at++;
      const first = at;
      let value = 0;
      for (; at < end; at++) {
        const digit = bytes[at] - ZERO;
        if (digit >= 0 && digit <= 9) value = 10 * value + digit;
        else if (digit === BLANK - ZERO) break;
        else return false;
      }
      const order = orders[i];
      const depth = depths[i];
      if (at === first || order >= MAX_TERMS) return false;
      let k = MAX_TERMS * i + Math.min(depth, order);
      terms[k] = value *= sign;
      while (--k >= MAX_TERMS * i) terms[k] = value += terms[k];
      if (depth <= order) depths[i]++;
      values[i] = value / 1000;
    }
    for (let k = 0; at + k < end; k++)
      if (bytes[at + k] !== BLANK) flags[k] = bytes[at + k] === AMPERSAND ? BLANK : bytes[at + k];
    if (this.isVersion1) for (let k = 0; k < flags.length; k++) if (depths[k >> 1] === 0) flags[k] = BLANK;
    return true;
  }
}

/** A loss-of-lock indicator from its character; zero for a blank. */
export const indicatorOf = (code: number): number => (code > ZERO && code <= ZERO + 9 ? code - ZERO : 0);
