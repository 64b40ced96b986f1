import { LIMITS, tooLarge } from '../../limits.js';
import { BLANK, CARRIAGE_RETURN, LINE_FEED } from './ascii.js';
import { packingOf, unpacked, type Compression } from './unpack.js';

const NO_BREAK_SPACE = Buffer.from('\u00a0');

const startsWith = (bytes: Buffer, ...magic: number[]): boolean => magic.every((byte, i) => bytes[i] === byte);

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
  const compression = packingOf(bytes)?.name ?? 'none';
  const text = withoutByteOrderMark(unpacked(bytes, file));
  return { text: withPlainBlanks(withLineFeeds(text)), compression };
}
