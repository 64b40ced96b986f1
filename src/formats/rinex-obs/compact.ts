/** Compact RINEX 1 and 3 (Hatanaka 2008) gives each line as its difference from the epoch before. */
import { readNumber } from '../text/numbers.js';
import type { Scanner } from '../text/scanner.js';

const [BLANK, AMPERSAND] = Buffer.from(' &');

/** A blank keeps the character that was there, and & blanks it. */
export function patched(before: string, changes: string): string {
  let text = '';
  for (let i = 0; i < changes.length; i++)
    text += changes[i] === ' ' ? (before[i] ?? ' ') : changes[i] === '&' ? ' ' : changes[i];
  return text + before.slice(changes.length);
}

/** Restores one satellite's lines. */
export class Expander {
  /** For each observable, its value in thousandths and the differences of that, up to its order. */
  private readonly arcs: ({ order: number; terms: number[] } | undefined)[] = [];
  flags = '';

  /** In version 1, a value that is missing takes its flags with it. */
  constructor(private readonly isVersion1: boolean) {}

  /** The values in the scanner's line, NaN where there are none; undefined if it is corrupt. */
  next(scanner: Scanner, count: number): number[] | undefined {
    const { bytes, start, end } = scanner;
    const values: number[] = [];
    let from = start;
    for (let i = 0; i < count; i++) {
      let to = from;
      while (to < end && bytes[to] !== BLANK) to++;
      const isFirst = to - from > 2 && bytes[from + 1] === AMPERSAND;
      let arc = to > from ? this.arcs[i] : undefined;
      if (to > from) {
        const value = readNumber(bytes, isFirst ? from + 2 : from, to);
        if (isFirst) arc = { order: readNumber(bytes, from, from + 1), terms: [] };
        if (!arc || !Number.isInteger(value + arc.order)) return undefined;
        const top = Math.min(arc.terms.length, arc.order);
        arc.terms[top] = value;
        for (let k = top - 1; k >= 0; k--) arc.terms[k] += arc.terms[k + 1];
      }
      this.arcs[i] = arc;
      values.push(arc ? arc.terms[0] / 1000 : NaN);
      from = to + 1;
    }
    if (from < end) this.flags = patched(this.flags, bytes.toString('latin1', from, end));
    if (this.isVersion1) this.flags = Array.from(this.flags, (flag, i) => (this.arcs[i >> 1] ? flag : ' ')).join('');
    return values;
  }
}
