import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { unpackedLimit } from '../../limits.js';
import { packingOf, smallGzipSize } from './unpack.js';

/**
 * Unpacks gzip on another thread, in the one piece that the trailer's size allows. Whatever is amiss, very large or packed twice
 * is returned as it is, for `decode` to deal with.
 */
export async function unpackInBackground(bytes: Buffer): Promise<Buffer> {
  const size = smallGzipSize(bytes, unpackedLimit(bytes.length));
  if (size === undefined) return bytes;
  const text = await promisify(gunzip)(bytes, { chunkSize: size + 64, maxOutputLength: size || 1 }).catch(() => bytes);
  return packingOf(text) ? bytes : text;
}
