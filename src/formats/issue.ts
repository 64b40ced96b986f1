import { promisify } from 'node:util';
import { constants, gunzipSync, gzip } from 'node:zlib';
import { dayOfDate, epochOf, secondsFrom } from '../gnss/time.js';
import { parseTimeTag } from './text/sinex.js';

/** When a file was made, in seconds since 1970: by its own header, and by whoever packed or served it. */
export interface Issue {
  created?: number;
  packed?: number;
}

const OPENING_BYTES = 4096;
/** The lines that say when and by what a file was written. */
const STAMP = /PGM \/ RUN BY|^%=BIA|^ SOFTWARE |^ CREAT(ED_BY|ION_DATE)|^\/\* .*phasecomb \d/;

/** The lines that tell of the publication. Like the stamps, they are no reason to replace a file. */
const IMPRINT = /^(\/\* |\* | )?(Revision \d|Contact: |Weights in %, )|^ CONTACT {12}\S/;
/** Our own headers have all of those lines within so many bytes. */
const HEADER_BYTES = 2 ** 15;

const isGzip = (bytes: Buffer): boolean => bytes.length > 10 && bytes.readUInt16BE(0) === 0x1f8b;

export function issueOf(bytes: Buffer): Issue {
  const packed = (isGzip(bytes) && bytes.readUInt32LE(4)) || undefined;
  const head = bytes.subarray(0, OPENING_BYTES);
  try {
    const text = (isGzip(bytes) ? gunzipSync(head, { finishFlush: constants.Z_SYNC_FLUSH }) : head).toString(
      'latin1',
      0,
      OPENING_BYTES,
    );
    return { created: createdIn(text), packed };
  } catch {
    // The reader says what is wrong with it.
    return { packed };
  }
}

function createdIn(text: string): number | undefined {
  const sinex = parseTimeTag(/^%=(?:BIA|SNX) \S+ +\S+ +(\S+)/.exec(text)?.[1] ?? '');
  if (sinex) return secondsFrom(dayOfDate(1970, 1, 1), sinex);
  const rinex = /(\d{4})(\d\d)(\d\d) (\d\d)(\d\d)(\d\d).*PGM \/ RUN BY/.exec(text);
  const epoch = rinex ? epochOf(rinex.slice(1).map(Number)) : undefined;
  return epoch && secondsFrom(dayOfDate(1970, 1, 1), epoch);
}

/**
 * Whether a set of files is an earlier issue than the known one, from the pairs that differ. Their headers decide if they
 * can, since a mirror gives a file the date on which it copied it.
 */
export function isEarlierIssue(pairs: readonly [offered: Issue, known: Issue][]): boolean {
  for (const key of ['created', 'packed'] as const) {
    const leads = pairs.map(([offered, known]) => (offered[key] ?? NaN) - (known[key] ?? NaN)).filter(Boolean);
    if (leads.length > 0) return leads.some((seconds) => seconds < 0);
  }
  return false;
}

function headAndRest(bytes: Buffer): [head: string, rest: Buffer] {
  const text = isGzip(bytes) ? gunzipSync(bytes) : bytes;
  const end = Math.min(text.indexOf('\n', HEADER_BYTES) >>> 0, text.length);
  return [text.toString('latin1', 0, end), text.subarray(end)];
}

/** One of our own files in two pieces, without the lines that say when, by whom and as which revision it was written. */
export function withoutStamps(bytes: Buffer): Buffer[] {
  const [head, rest] = headAndRest(bytes);
  const lines = head
    // ORBEX must have a contact, and the stored hashes are those with the agency there.
    .replace(/^( CREATED_BY +(\S+)[^]*?^ CONTACT +).*/m, '$1$2')
    .split('\n')
    .filter((line) => !STAMP.test(line) && !IMPRINT.test(line));
  return [Buffer.from(lines.join('\n'), 'latin1'), rest];
}

/** One of our own files with another revision in its header. What follows on that line keeps its columns. */
export async function withRevision(bytes: Buffer, revision: number): Promise<Buffer> {
  const [head, rest] = headAndRest(bytes);
  const stamped = head.replace(/(?<=^.{0,3}Revision )\d+ */m, (field) => String(revision).padEnd(field.length));
  const text = Buffer.concat([Buffer.from(stamped, 'latin1'), rest]);
  return isGzip(bytes) ? promisify(gzip)(text) : text;
}
