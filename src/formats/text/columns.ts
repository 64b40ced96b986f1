import { PhasecombError } from '../../errors.js';
import { fieldsOf, type Epoch } from '../../gnss/time.js';
import { fixed } from './numbers.js';

/** First and last column, counted from 1 as the specifications do. */
export type Columns = readonly [number, number];

export const widthOf = ([first, last]: Columns): number => last - first + 1;

/** Text of exactly this width, in printable ASCII, so that it can neither shift a column nor add a line. */
export const fitted = (text: string, width: number): string =>
  text
    .replace(/[^ -~]/g, '?')
    .slice(0, width)
    .padEnd(width);

/** A line with each text left-aligned in its columns, which must be given in order. */
export function placeFields(fields: readonly (readonly [Columns, string])[]): string {
  let line = '';
  for (const [columns, text] of fields)
    line = (line.padEnd(columns[0] - 1) + text.slice(0, widthOf(columns))).padEnd(columns[1]);
  return fitted(line, line.length);
}

/** `2020  1  1  0  0  0.000000`, the epoch of RINEX and SP3. */
export function calendarText(epoch: Epoch, decimals: number): string {
  const fields = fieldsOf(epoch);
  let text = String(fields[0]);
  for (let i = 1; i < 5; i++) text += String(fields[i]).padStart(3);
  return text + fixed(fields[5], 4 + decimals, decimals);
}

/** A longer name, cut to its three columns, would be another satellite's. */
export function satelliteField(name: string): string {
  if (name.length !== 3)
    throw new PhasecombError('usage', `"${name}" is no satellite's name`, { hint: 'Write it as G04.' });
  return name;
}

export const linesToBytes = (lines: readonly string[]): Buffer => Buffer.from(`${lines.join('\n')}\n`, 'latin1');

/** What every written file says of itself. */
export interface Provenance {
  /** Three characters. */
  agency: string;
  program: string;
  created: Date;
  comments: readonly string[];
  /** Whom to ask about the file. */
  contact?: string;
}

/** For a format that has no field for the contact. */
export const commentsWithContact = ({ comments, contact }: Provenance): readonly string[] =>
  contact ? [...comments, `Contact: ${contact}`] : comments;
