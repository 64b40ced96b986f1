import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync, read, readFileSync } from 'node:fs';
import { lstat, open, readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import pLimit from 'p-limit';
import { messageOf, PhasecombError, systemCodeOf } from '../errors.js';
import { LIMITS, tooLarge } from '../limits.js';

export async function readBytes(
  file: string,
  allocate = (size: number): Buffer => Buffer.allocUnsafe(size),
): Promise<Buffer> {
  try {
    const handle = openSync(file, 'r');
    return await readWhole(handle, file, allocate).finally(() => {
      closeSync(handle);
    });
  } catch (error) {
    if (error instanceof PhasecombError) throw error;
    const known = { ENOENT: 'there is no such file', EISDIR: 'this is a folder', EACCES: 'permission denied' };
    const problem = Object.entries(known).find(([code]) => code === systemCodeOf(error))?.[1] ?? messageOf(error);
    throw new PhasecombError('unreadable-file', problem, { file, hint: 'Check the path.' });
  }
}

/** In one piece, on another thread. `readFile` comes back to this one every 512 KB, and waits while it parses. */
async function readWhole(handle: number, file: string, allocate: (size: number) => Buffer): Promise<Buffer> {
  const { size } = fstatSync(handle);
  if (size > LIMITS.bytes) throw tooLarge('bytes', file);
  // A pipe has no size.
  if (size === 0) return readFileSync(handle);
  const { bytesRead, buffer } = await promisify(read)(handle, allocate(size), 0, size, 0);
  return bytesRead === size ? buffer : readFileSync(handle);
}

/** Reads file after file into the same memory, since fresh memory costs more than the reading. */
export class FileReader {
  private memory = Buffer.alloc(0);

  /** The bytes hold until the next read. */
  read(file: string): Promise<Buffer> {
    return readBytes(file, (size) => {
      if (size > this.memory.length) this.memory = Buffer.allocUnsafeSlow(Math.ceil(1.1 * size));
      return this.memory.subarray(0, size);
    });
  }
}

export const sha256 = (...pieces: readonly (Uint8Array | string)[]): string =>
  pieces.reduce((hash, piece) => hash.update(piece), createHash('sha256')).digest('hex');

/** While one piece is hashed, another file's is read. */
const HASHING = { files: 3, pieceBytes: 2 ** 20 };
const hashing = pLimit(HASHING.files);
const sparePieces: Buffer[] = [];

/** Undefined for a file that cannot be read. */
export const sha256OfFile = (file: string): Promise<string | undefined> =>
  hashing(hashFile, file).catch(() => undefined);

async function hashFile(file: string): Promise<string> {
  const hash = createHash('sha256');
  const handle = await open(file);
  const piece = sparePieces.pop() ?? Buffer.allocUnsafe(HASHING.pieceBytes);
  try {
    for (let size; (size = (await handle.read(piece)).bytesRead) > 0;) hash.update(piece.subarray(0, size));
  } finally {
    sparePieces.push(piece);
    await handle.close();
  }
  return hash.digest('hex');
}

/** Empty for a file that cannot be read. */
export const readText = (file: string): Promise<string> => readFile(file, 'utf8').catch(() => '');

/**
 * A JSON record that this program wrote; undefined if it is missing or damaged, since all of them can be made again.
 * One from a later release is an error, so that it is not overwritten.
 */
export async function readRecord<T extends { schemaVersion: number }>(
  file: string,
  version: T['schemaVersion'],
  oldest: number = version,
): Promise<T | undefined> {
  return parseRecord<T>(await readText(file), file, version, oldest);
}

/** The same from the file's text. */
export function parseRecord<T extends { schemaVersion: number }>(
  text: string,
  file: string,
  version: T['schemaVersion'],
  oldest: number = version,
): T | undefined {
  let record: Partial<T> | null;
  try {
    record = JSON.parse(text) as Partial<T> | null;
  } catch {
    return undefined;
  }
  if ((record?.schemaVersion ?? 0) > version)
    throw new PhasecombError('malformed', 'a later release of phasecomb wrote this', {
      file,
      hint: 'Upgrade, or use another folder.',
    });
  return (record?.schemaVersion ?? 0) >= oldest ? (record as T) : undefined;
}

/** What a folder holds; nothing if it is not there. */
export const namesIn = async (folder: string): Promise<string[]> => (await readdir(folder).catch(() => [])).sort();

/** Of a file, or of all files under a folder. */
export async function sizeOf(path: string): Promise<number> {
  const stats = await lstat(path);
  if (!stats.isDirectory()) return stats.size;
  const sizes = await Promise.all((await namesIn(path)).map((name) => sizeOf(join(path, name))));
  return sizes.reduce((sum, size) => sum + size, 0);
}
