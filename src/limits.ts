import { PhasecombError } from './errors.js';

/** What one file may hold, so that no file can exhaust the memory. */
export const LIMITS = {
  /** A day of 5 s clocks for 150 satellites has 200 MB. */
  bytes: 1e9,
  /** The longest real lines, ANTEX's, have under 2000. */
  'characters in a line': 20_000,
  /** A day at 1 s has 86,401. */
  epochs: 500_000,
  /** All systems together have under 200. */
  satellites: 500,
  /** Gaps count too. A day of 1 s clocks and sigmas for 150 satellites has 26 million. */
  'values (epochs × satellites × quantities)': 30e6,
  /** Of a list. A day of 30 s biases for 120 satellites with eight signals each has 2.8 million. */
  lines: 5e6,
  /** Where one line gives many, or the lines are not limited. */
  records: 5e6,
  /** Real products have up to 13. A file that unpacks to under `SMALL_BYTES` may pack better. */
  'times its packed size': 100,
} as const;

const SMALL_BYTES = 50e6;

type Limited = keyof typeof LIMITS;

export const tooLarge = (what: Limited, file?: string, line?: number): PhasecombError =>
  new PhasecombError('too-large', `it has over ${LIMITS[what].toLocaleString('en-US')} ${what}`, {
    file,
    line,
    hint: `Check that it is the right file, or ${what === 'times its packed size' ? 'unpack' : 'split'} it.`,
  });

/** `readProduct` adds the file and the line to the error. */
export function limit(what: Limited, count: number): void {
  if (count > LIMITS[what]) throw tooLarge(what);
}

/** For series that share one timeline. */
export function limitSeries(epochs: number, satellites: number, series: number): void {
  limit('epochs', epochs);
  limit('satellites', satellites);
  limit('values (epochs × satellites × quantities)', epochs * series);
}

/** Adds to a list that grows with the file. */
export function keep<T>(list: T[], ...items: T[]): void {
  limit('records', list.push(...items));
}

/** The most that so many packed bytes may unpack to. */
export const unpackedLimit = (packedBytes: number): number =>
  Math.min(LIMITS.bytes, Math.max(SMALL_BYTES, LIMITS['times its packed size'] * packedBytes));

/** What unpacks to more than this is measured first, so that no memory is spent on a file that is then refused. */
export const UNMEASURED_BYTES = 2 ** 27;
