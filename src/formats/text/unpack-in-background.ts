import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { unpackedLimit } from '../../limits.js';
import { packingOf } from './unpack.js';

const MAX_BYTES = 2 ** 28;

/**
 * Unpacks gzip on another thread, in the one piece that the trailer's size allows. Whatever is amiss, very large or packed twice
 * is returned as it is, for `decode` to deal with.
 */
export async function unpackInBackground(bytes: Buffer): Promise<Buffer> {
  const size = bytes.length > 18 && bytes.readUInt16BE(0) === 0x1f8b ? bytes.readUInt32LE(bytes.length - 4) : Infinity;
  if (size > Math.min(MAX_BYTES, unpackedLimit(bytes.length))) return bytes;
  const text = await promisify(gunzip)(bytes, { chunkSize: size + 64, maxOutputLength: size || 1 }).catch(() => bytes);
  return packingOf(text) ? bytes : text;
}
