import { gunzipSync } from 'node:zlib';
import type AdmZip from 'adm-zip';
import type Bunzip from 'seek-bzip';
import { messageOf, PhasecombError, systemCodeOf } from '../../errors.js';
import { requirePackage } from '../../lazy.js';
import { LIMITS, tooLarge, UNMEASURED_BYTES, unpackedLimit } from '../../limits.js';
import { gunzippedSize, inflatedSize } from './deflate-size.js';
import { uncompressInto } from './lzw.js';

export const FETCH_AGAIN = 'Delete this copy and download the file again.';

/** A download that was packed again has two layers, and one in a zip archive three. */
const MAX_LAYERS = 3;

/** Real products pack up to 13 times. */
const ROOMY_RATIO = 16;
const ZIP_DEFLATED = 8;

/** A decoder that counts on when its output is full is run again, with the room that it then asks for. */
const withRoom =
  (decodeInto: (output: Buffer, bytes: Buffer, most: number) => number) =>
  (bytes: Buffer, most: number): Buffer => {
    let output = Buffer.allocUnsafe(Math.min(ROOMY_RATIO * bytes.length, UNMEASURED_BYTES));
    const size = decodeInto(output, bytes, most);
    if (size > output.length) decodeInto((output = Buffer.allocUnsafe(size)), bytes, most);
    return output.subarray(0, size);
  };

export const uncompress = withRoom(uncompressInto);

/** Each throws a RangeError if the result would have more than `most` bytes, and holds few of them until it knows. */
const PACKINGS = [
  { name: 'gzip', magic: '\x1f\x8b', unpack: fromGzip },
  { name: 'compress', magic: '\x1f\x9d', unpack: uncompress },
  { name: 'bzip2', magic: 'BZh', unpack: withRoom(bunzipInto) },
  { name: 'zip', magic: 'PK\x03\x04', unpack: fromZip },
] as const;

/** Of a file that is packed several times, the outermost layer. */
export type Compression = 'none' | (typeof PACKINGS)[number]['name'];

export const packingOf = (bytes: Buffer): (typeof PACKINGS)[number] | undefined =>
  PACKINGS.find(({ magic }) => bytes.toString('latin1', 0, magic.length) === magic);

/** Takes off every layer of compression. The limit on size holds for all of them together. */
export function unpacked(packed: Buffer, file: string): Buffer {
  const most = unpackedLimit(packed.length);
  let bytes = packed;
  for (let layers = 0, packing = packingOf(bytes); packing; layers++, packing = packingOf(bytes))
    try {
      if (layers === MAX_LAYERS)
        throw new PhasecombError('wrong-kind', `it is packed more than ${MAX_LAYERS} times`, {
          hint: 'Unpack it first.',
        });
      bytes = packing.unpack(bytes, most);
    } catch (error) {
      if (error instanceof PhasecombError)
        throw new PhasecombError(error.code, error.problem, { hint: FETCH_AGAIN, ...error.details, file });
      const details = { file, hint: FETCH_AGAIN };
      if (systemCodeOf(error) === 'Z_BUF_ERROR')
        throw new PhasecombError('truncated', `the ${packing.name} data are cut`, details);
      if (error instanceof RangeError) throw tooLarge(most < LIMITS.bytes ? 'times its packed size' : 'bytes', file);
      throw new PhasecombError(
        'malformed',
        `the ${packing.name} data cannot be unpacked (${messageOf(error)})`,
        details,
      );
    }
  return bytes;
}

/** What the trailer of a gzip file says that it unpacks to, if that is small enough to try. It tells only of the last member, and modulo 4 GB. */
export function smallGzipSize(bytes: Buffer, most: number): number | undefined {
  const size = bytes.length > 18 && bytes.readUInt16BE(0) === 0x1f8b ? bytes.readUInt32LE(bytes.length - 4) : Infinity;
  return size <= Math.min(UNMEASURED_BYTES, most) ? size : undefined;
}

function fromGzip(bytes: Buffer, most: number): Buffer {
  const stated = smallGzipSize(bytes, most);
  try {
    if (stated) return gunzipSync(bytes, { chunkSize: stated + 64, maxOutputLength: stated });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  const size = gunzippedSize(bytes, most);
  if (size > most) throw new RangeError('too large');
  return gunzipSync(bytes, { chunkSize: size + 64, maxOutputLength: most });
}

function fromZip(bytes: Buffer, most: number): Buffer {
  // macOS adds a file of attributes beside each one.
  const entries = new (requirePackage('adm-zip') as typeof AdmZip)(bytes)
    .getEntries()
    .filter((entry) => !entry.isDirectory && !entry.entryName.startsWith('__MACOSX/'));
  if (entries.length !== 1)
    throw new PhasecombError('wrong-kind', `this zip archive holds ${entries.length} files`, {
      hint: 'Unzip it, and name its folder.',
    });
  const { size, method } = entries[0].header;
  const isUnderstated = (): boolean =>
    method === ZIP_DEFLATED && inflatedSize(entries[0].getCompressedData(), size) > size;
  if (size > most || (size > UNMEASURED_BYTES && isUnderstated())) throw new RangeError('too large');
  return entries[0].getData();
}

function bunzipInto(output: Buffer, bytes: Buffer, most: number): number {
  let [at, size] = [0, 0];
  const cut = (): never => {
    throw new PhasecombError('truncated', 'the bzip2 data are cut');
  };
  // Told of the end, the library would stop after any block. So the data may end only where it reads a stream's header.
  const ended = new Error('ended');
  const input = {
    readByte: () => (at < bytes.length ? bytes[at++] : cut()),
    read: (into: Buffer, from: number, count: number) => {
      if (at === bytes.length) throw ended;
      return at + count > bytes.length ? cut() : bytes.copy(into, from, at, (at += count));
    },
    eof: () => false,
  };
  const writeByte = (byte: number): void => {
    if (size === most) throw new RangeError('too large');
    if (size < output.length) output[size] = byte;
    size++;
  };
  try {
    (requirePackage('seek-bzip') as typeof Bunzip).decode(input, { writeByte }, true);
  } catch (error) {
    if (error !== ended) throw error;
  }
  return size;
}
