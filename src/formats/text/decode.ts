import { gunzipSync } from 'node:zlib';
import { messageOf, PhasecombError, systemCodeOf } from '../../errors.js';
import { uncompress } from './lzw.js';

export type Compression = 'none' | 'gzip' | 'compress';

/** A day of 5 s clocks for 150 satellites and 500 stations is under half of this. */
const MAX_BYTES = 2 ** 31 - 1;

export const FETCH_AGAIN = 'Delete this copy and download the file again.';

const startsWith = (bytes: Buffer, ...magic: number[]): boolean => magic.every((byte, i) => bytes[i] === byte);

function compressionOf(bytes: Buffer): Compression {
  if (startsWith(bytes, 0x1f, 0x8b)) return 'gzip';
  return startsWith(bytes, 0x1f, 0x9d) ? 'compress' : 'none';
}

function decompress(bytes: Buffer, compression: Compression, file: string): Buffer {
  try {
    if (compression === 'gzip') return gunzipSync(bytes, { maxOutputLength: MAX_BYTES, chunkSize: 2 ** 20 });
    return compression === 'compress' ? uncompress(bytes, MAX_BYTES) : bytes;
  } catch (error) {
    const details = { file, hint: FETCH_AGAIN };
    if (systemCodeOf(error) === 'Z_BUF_ERROR') throw new PhasecombError('truncated', 'the gzip data are cut', details);
    const cause = error instanceof RangeError ? 'over 2 GiB when unpacked' : messageOf(error);
    throw new PhasecombError('malformed', `the ${compression} data cannot be unpacked (${cause})`, details);
  }
}

/** Takes off a byte-order mark, and turns UTF-16 into UTF-8. */
export function withoutByteOrderMark(bytes: Buffer): Buffer {
  if (startsWith(bytes, 0xef, 0xbb, 0xbf)) return bytes.subarray(3);
  if (startsWith(bytes, 0xff, 0xfe)) return Buffer.from(new TextDecoder('utf-16le').decode(bytes));
  return startsWith(bytes, 0xfe, 0xff) ? Buffer.from(new TextDecoder('utf-16be').decode(bytes)) : bytes;
}

/** The text of a file as bytes, whatever its compression. */
export function decode(bytes: Buffer, file: string): { text: Buffer; compression: Compression } {
  const compression = compressionOf(bytes);
  return { text: withoutByteOrderMark(decompress(bytes, compression, file)), compression };
}
