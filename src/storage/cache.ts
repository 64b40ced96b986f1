/**
 * A cached set is a record and the files that it names. No file is ever changed or moved, and the record is replaced in
 * one step, so any number of runs can share a cache without a lock.
 */
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { namesIn, readRecord, sha256OfFile } from './files.js';
import { addFile, replaceFile } from './write.js';

export interface CacheEntry {
  name: string;
  sha256: string;
  /** The folder within the set's, for a later issue of a name that is taken. */
  within?: string;
}

interface CacheRecord<T> {
  schemaVersion: 2;
  files: T[];
  /** The hashes of files that were replaced. */
  superseded?: string[];
}

const RECORD = 'sources.json';

export const pathInSet = (folder: string, { name, within = '' }: CacheEntry): string => join(folder, within, name);

/** Version 1 is the same, but has neither later issues nor superseded ones. */
const recordIn = <T>(folder: string): Promise<CacheRecord<T> | undefined> =>
  readRecord<CacheRecord<T>>(join(folder, RECORD), 2, 1);

/** Those of the set's files that are intact. */
export async function readSet<T extends CacheEntry>(
  folder: string,
): Promise<Required<Pick<CacheRecord<T>, 'files' | 'superseded'>>> {
  const { files = [], superseded = [] } = (await recordIn<T>(folder)) ?? {};
  const hashes = await Promise.all(files.map((file) => sha256OfFile(pathInSet(folder, file))));
  return { files: files.filter((file, i) => file.sha256 === hashes[i]), superseded };
}

/** Makes these the set's files. Those without `bytes` are there already. */
export async function writeSet<T extends CacheEntry>(
  folder: string,
  given: readonly (T & { bytes?: Buffer })[],
): Promise<T[]> {
  const files: T[] = [];
  for (const file of given) {
    const entry = { ...file, bytes: undefined };
    const plain = join(folder, file.name);
    if (file.bytes)
      entry.within =
        (await sha256OfFile(plain)) === file.sha256 || (await addFile(plain, file.bytes))
          ? undefined
          : file.sha256.slice(0, 12);
    if (file.bytes && entry.within) await replaceFile(pathInSet(folder, entry), file.bytes);
    files.push(entry);
  }
  const before = await recordIn<T>(folder);
  const known = [...(before?.superseded ?? []), ...(before?.files ?? []).map(({ sha256 }) => sha256)];
  const superseded = [...new Set(known)].filter((hash) => !files.some(({ sha256 }) => sha256 === hash));
  const record: CacheRecord<T> = { schemaVersion: 2, files, superseded };
  await replaceFile(join(folder, RECORD), JSON.stringify(record, null, 1));
  return files;
}

/** When the set last changed, and what lies in its folder without being in it. Undefined for a folder that is no set. */
export async function surveySet(folder: string): Promise<{ changed: Date; unused: string[] } | undefined> {
  const record = await recordIn<CacheEntry>(folder);
  if (!record) return undefined;
  const used = [RECORD, ...record.files.map(({ name, within }) => within ?? name)];
  const unused = (await namesIn(folder)).filter((name) => !used.includes(name)).map((name) => join(folder, name));
  return { changed: (await stat(join(folder, RECORD))).mtime, unused };
}
