import { createHash } from 'node:crypto';
import { createReadStream, readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { messageOf, PhasecombError, systemCodeOf } from '../errors.js';

export async function readBytes(file: string): Promise<Buffer> {
  try {
    // The promise version comes back to this thread every 512 KB, which takes several times as long.
    return await Promise.resolve(readFileSync(file));
  } catch (error) {
    const known = { ENOENT: 'there is no such file', EISDIR: 'this is a folder', EACCES: 'permission denied' };
    const problem = Object.entries(known).find(([code]) => code === systemCodeOf(error))?.[1] ?? messageOf(error);
    throw new PhasecombError('unreadable-file', problem, { file, hint: 'Check the path.' });
  }
}

export const sha256 = (content: Uint8Array | string): string => createHash('sha256').update(content).digest('hex');

/** Undefined for a file that cannot be read. */
export async function sha256OfFile(file: string): Promise<string | undefined> {
  const hash = createHash('sha256');
  try {
    for await (const chunk of createReadStream(file, { highWaterMark: 2 ** 20 })) hash.update(chunk as Buffer);
    return hash.digest('hex');
  } catch {
    return undefined;
  }
}

/**
 * A JSON record that this program wrote; undefined if it is missing or damaged, since all of them can be made again.
 * One from a later release is an error, so that it is not overwritten.
 */
export async function readRecord<T extends { schemaVersion: number }>(
  file: string,
  version: T['schemaVersion'],
): Promise<T | undefined> {
  const record = await readFile(file, 'utf8')
    .then((text) => JSON.parse(text) as Partial<T> | null)
    .catch(() => undefined);
  if ((record?.schemaVersion ?? 0) > version)
    throw new PhasecombError('malformed', 'a later release of phasecomb wrote this', {
      file,
      hint: 'Upgrade, or use another folder.',
    });
  return record?.schemaVersion === version ? (record as T) : undefined;
}
