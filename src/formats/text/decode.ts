import { gunzipSync } from 'node:zlib';
import { messageOf, PhasecombError, systemCodeOf } from '../../errors.js';
import { LIMITS, tooLarge, unpackedLimit } from '../../limits.js';
import { BLANK, CARRIAGE_RETURN, LINE_FEED } from './ascii.js';
import { uncompress } from './lzw.js';

export type Compression = 'none' | 'gzip' | 'compress';

const NO_BREAK_SPACE = Buffer.from('\u00a0');

export const FETCH_AGAIN = 'Delete this copy and download the file again.';

const startsWith = (bytes: Buffer, ...magic: number[]): boolean => magic.every((byte, i) => bytes[i] === byte);

function compressionOf(bytes: Buffer): Compression {
  if (startsWith(bytes, 0x1f, 0x8b)) return 'gzip';
  return startsWith(bytes, 0x1f, 0x9d) ? 'compress' : 'none';
}

function decompress(bytes: Buffer, compression: Compression, file: string): Buffer {
  const most = unpackedLimit(bytes.length);
  try {
    if (compression === 'gzip') return gunzipSync(bytes, { maxOutputLength: most, chunkSize: 2 ** 20 });
    return compression === 'compress' ? uncompress(bytes, most) : bytes;
  } catch (error) {
    const details = { file, hint: FETCH_AGAIN };
    if (systemCodeOf(error) === 'Z_BUF_ERROR') throw new PhasecombError('truncated', 'the gzip data are cut', details);
    if (error instanceof RangeError) throw tooLarge(most < LIMITS.bytes ? 'times its packed size' : 'bytes', file);
    throw new PhasecombError('malformed', `the ${compression} data cannot be unpacked (${messageOf(error)})`, details);
  }
}

/** Takes off a byte-order mark, and turns UTF-16 into UTF-8. */
export function withoutByteOrderMark(bytes: Buffer): Buffer {
  if (startsWith(bytes, 0xef, 0xbb, 0xbf)) return bytes.subarray(3);
  const units = bytes.subarray(2, bytes.length - (bytes.length % 2));
  if (startsWith(bytes, 0xff, 0xfe)) return Buffer.from(units.toString('utf16le'));
  return startsWith(bytes, 0xfe, 0xff) ? Buffer.from(Buffer.from(units).swap16().toString('utf16le')) : bytes;
}

/** Spreadsheets on a Mac can end their lines with a carriage return alone. */
export function withLineFeeds(text: Buffer): Buffer {
  if (text.includes(LINE_FEED) || !text.includes(CARRIAGE_RETURN)) return text;
  return Buffer.from(text.map((byte) => (byte === CARRIAGE_RETURN ? LINE_FEED : byte)));
}

/** Text copied from a web page has no-break spaces, whose two bytes would shift the columns. */
function withPlainBlanks(text: Buffer): Buffer {
  if (!text.includes(NO_BREAK_SPACE)) return text;
  const plain = Buffer.allocUnsafe(text.length);
  let size = 0;
  for (let i = 0; i < text.length; i++) {
    const isSpace = text[i] === NO_BREAK_SPACE[0] && text[i + 1] === NO_BREAK_SPACE[1];
    plain[size++] = isSpace ? BLANK : text[i];
    if (isSpace) i++;
  }
  return plain.subarray(0, size);
}

/** The text of a file as bytes, whatever its compression. */
export function decode(bytes: Buffer, file: string): { text: Buffer; compression: Compression } {
  if (bytes.length > LIMITS.bytes) throw tooLarge('bytes', file);
  const compression = compressionOf(bytes);
  const text = withoutByteOrderMark(decompress(bytes, compression, file));
  return { text: withPlainBlanks(withLineFeeds(text)), compression };
}
