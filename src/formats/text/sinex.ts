import {
  calendarOf,
  DAY_SECONDS,
  dayOfOrdinal,
  fullYear,
  normalize,
  secondsFrom,
  zeroPad,
  type Day,
  type Epoch,
} from '../../gnss/time.js';
import type { Interval } from '../../products/bias.js';
import type { Scanner } from './scanner.js';

/** Calls `read` on every line of every block, comments included, from the second line to the footer. */
export function walkBlocks(scanner: Scanner, footer: string, read: (block: string) => void): void {
  let block: string | undefined;
  while (scanner.next()) {
    // Only the exact name closes a block: some comment blocks have lines that begin with a dash.
    if (block && scanner.startsWith('-') && scanner.text() === `-${block}`) block = undefined;
    else if (block) read(block);
    else if (scanner.startsWith('+')) block = scanner.text().slice(1);
    else if (scanner.startsWith(footer)) return;
  }
  scanner.cut(block ? `in the block ${block}` : `before ${footer}`);
}

/** Reads `YYYY:DDD:SSSSS`, or the same with a year of two digits. */
export function parseTimeTag(tag: string): Epoch | undefined {
  const fields = /^(\d\d|\d{4}):(\d{3}):(\d{5})$/.exec(tag);
  if (!fields) return undefined;
  const day = dayOfOrdinal(fullYear(Number(fields[1])), Number(fields[2]));
  const seconds = Number(fields[3]);
  return Number.isNaN(day) || seconds > DAY_SECONDS ? undefined : { day, seconds };
}

/** Zeros or blanks leave an end open, and second 86399 stands for the end of its day. */
export function parseInterval(day: Day, startTag: string, endTag: string): Interval | undefined {
  const secondsOf = (tag: string, open: number): number => {
    if (/^[0:]*$/.test(tag)) return open;
    const epoch = parseTimeTag(tag);
    return epoch ? secondsFrom(day, epoch) : NaN;
  };
  const start = secondsOf(startTag, -Infinity);
  const end = secondsOf(endTag, Infinity) + (endTag.endsWith(':86399') ? 1 : 0);
  return start < end ? { start, end } : undefined;
}

export function timeTag(epoch: Epoch): string {
  if (!Number.isFinite(epoch.seconds)) return '0000:000:00000';
  const { day, seconds } = normalize(epoch);
  const { year, dayOfYear } = calendarOf(day);
  return `${year}:${zeroPad(dayOfYear, 3)}:${zeroPad(Math.round(seconds), 5)}`;
}
