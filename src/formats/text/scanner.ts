import { PhasecombError, type ErrorCode } from '../../errors.js';
import { parseSatellite, type Satellite } from '../../gnss/satellites.js';
import { epochOf, secondsToGpsTime, type Epoch } from '../../gnss/time.js';
import { LIMITS, tooLarge } from '../../limits.js';
import { getOrCreate } from '../../math/collections.js';
import { BLANK, CARRIAGE_RETURN, LINE_FEED, TAB } from './ascii.js';
import type { Columns } from './columns.js';
import { parseNumber, readFixed, readNumber, takeNumber } from './numbers.js';
import { FETCH_AGAIN } from './unpack.js';

const MAX_LINE = LIMITS['characters in a line'];

/** Something unusual that did not stop the reading. */
export interface Oddity {
  what: string;
  /** Where it was first seen. */
  line: number;
  count: number;
  /** Whether data were lost by it. */
  skipped: boolean;
}

/** Walks the lines of a file without making strings of them, and collects what is odd about it. */
export class Scanner {
  /** The current line is bytes `start` up to `end`, without its line ending and trailing blanks. */
  start = 0;
  end = 0;
  line = 0;
  /** Where `nextNumber` reads on. */
  cursor = 0;
  /** Where the next line starts. */
  following = 0;
  private readonly noted = new Map<string, Oddity>();
  private readonly names = new Map<number, Satellite | undefined>();

  constructor(
    readonly bytes: Buffer,
    readonly file: string,
  ) {}

  /** Moves to the next line that is not blank, or to the very next. */
  next(evenBlank = false): boolean {
    const { bytes } = this;
    while (this.following < bytes.length) {
      const start = this.following;
      let end = bytes.indexOf(LINE_FEED, start);
      if (end < 0) end = bytes.length;
      this.following = end + 1;
      this.line++;
      if (end - start > MAX_LINE) throw tooLarge('characters in a line', this.file, this.line);
      while (end > start && (bytes[end - 1] === BLANK || bytes[end - 1] === CARRIAGE_RETURN || bytes[end - 1] === TAB))
        end--;
      if (end === start && !evenBlank) continue;
      this.start = this.cursor = start;
      this.end = end;
      return true;
    }
    return false;
  }

  /** Whether the file stops in this line, without a line ending. */
  get unterminated(): boolean {
    return this.following > this.bytes.length;
  }

  startsWith(prefix: string): boolean {
    for (let i = 0; i < prefix.length; i++) if (this.bytes[this.start + i] !== prefix.charCodeAt(i)) return false;
    return true;
  }

  text(): string {
    return this.bytes.toString('latin1', this.start, this.end);
  }

  words(): string[] {
    return this.text().trim().split(/\s+/);
  }

  field(columns: Columns): string {
    const { bytes } = this;
    let from = this.start + columns[0] - 1;
    const to = Math.min(this.start + columns[1], this.end);
    while (from < to && bytes[from] === BLANK) from++;
    return from < to ? bytes.toString('latin1', from, to).trim() : '';
  }

  /** A number that spills over its columns is read whole. Where two fill theirs and touch, the columns part them. */
  number(columns: Columns): number {
    const { bytes, start, end } = this;
    const from = start + columns[0] - 1;
    const to = Math.min(start + columns[1], end);
    const plain = bytes[from] === BLANK && (to === end || bytes[to] === BLANK) ? readFixed(bytes, from, to) : NaN;
    if (!Number.isNaN(plain)) return plain;
    const value = readNumber(bytes, from, to);
    let first = from;
    let last = to;
    if (bytes[from] !== BLANK) while (first > start && bytes[first - 1] !== BLANK) first--;
    if (bytes[to - 1] !== BLANK) while (last < end && bytes[last] !== BLANK) last++;
    if (Number.isNaN(value) || (first === from && last === to)) return value;
    const whole = readNumber(bytes, first, last);
    return Number.isNaN(whole) ? value : whole;
  }

  /** The satellite named in three columns from this one. */
  satellite(column: number): Satellite | undefined {
    const at = this.start + column - 1;
    return at + 3 > this.end ? undefined : this.satelliteAt(at);
  }

  satelliteAt(at: number): Satellite | undefined {
    const { bytes, names } = this;
    const key = (bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2];
    return names.get(key) ?? names.set(key, parseSatellite(bytes.toString('latin1', at, at + 3))).get(key);
  }

  /** Reads the next blank-separated word as a number. */
  nextNumber(): number {
    return takeNumber(this, this.end);
  }

  /** Reads the next six words as an epoch. */
  nextEpoch(): Epoch | undefined {
    const fields = [];
    while (fields.length < 6) fields.push(this.nextNumber());
    return epochOf(fields);
  }

  /** Checks the name of a time system on the line that gives it. */
  timeSystem(name: string): string {
    const seconds = secondsToGpsTime(name, Infinity);
    if (seconds === undefined)
      this.fail('malformed', `the time system "${name}" is not supported`, 'Use a product in GPS time.');
    if (seconds !== 0) this.note(`epochs moved from ${name} to GPS time`);
    return name;
  }

  note(what: string, skipped = false, line = this.line): void {
    getOrCreate(this.noted, what, () => ({ what, line, count: 0, skipped })).count++;
  }

  /** Counts a record that cannot be used. In a last line without an ending, that is the sign of a cut. */
  skip(why: string): void {
    if (this.unterminated) this.cut('in the middle of a record');
    this.note(`record skipped: ${why}`, true);
  }

  cut(where: string): never {
    this.fail('truncated', `the file is cut ${where}`);
  }

  fail(code: ErrorCode, problem: string, hint = FETCH_AGAIN): never {
    throw new PhasecombError(code, problem, { file: this.file, line: this.line, hint });
  }

  get oddities(): Oddity[] {
    return [...this.noted.values()];
  }
}

export const numbersOf = (words: readonly string[]): number[] => words.map(parseNumber);
