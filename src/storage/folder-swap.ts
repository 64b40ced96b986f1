import { constants, existsSync } from 'node:fs';
import { copyFile, link, writeFile, mkdir, open, readdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { messageOf, PhasecombError, systemCodeOf } from '../errors.js';
import { namesIn } from './files.js';
import { checkWritable, type FileContent, writeFailure } from './write.js';

/** A file that exists already. It is copied, so that no two names share their bytes, unless it is spare and about to go. */
export interface FileCopy {
  name: string;
  from: string;
  isSpare?: boolean;
}

/** A file that is made while it is written. */
interface FilePieces {
  name: string;
  pieces: Iterable<Uint8Array>;
}

type Member = FileContent | FileCopy | FilePieces;

/** Tells by its name whether a file belongs to the set. */
export type Membership = (name: string) => boolean;

const beside = (folder: string, suffix: string): string => join(dirname(folder), `.${basename(folder)}.${suffix}`);

/**
 * Puts a set of files into a folder, all of them or none. A clock and its biases are wrong with any other partner, so
 * the set is written beside the folder and then swapped in whole. The earlier set goes; other files are kept.
 */
export async function swapIn(folder: string, files: readonly Member[], inSet: Membership = () => true): Promise<void> {
  const staging = beside(folder, `new-${process.pid}`);
  try {
    await recover(folder, inSet);
    // A folder that cannot be written can still be renamed, but then never be removed.
    checkWritable(folder);
    await mkdir(staging, { recursive: true });
    // Until it is whole, a file has no name that a search for products would find.
    await writeInOrder(files, (i) => join(staging, `${i}.part`));
    for (const [i, { name }] of files.entries()) await rename(join(staging, `${i}.part`), join(staging, name));
    if (existsSync(folder)) await rename(folder, beside(folder, 'old'));
    await rename(staging, folder);
  } catch (error) {
    await recover(folder, inSet).catch(() => undefined);
    throw writeFailure(error, folder);
  }
  await recover(folder, inSet);
}

/** Each file goes to the disk while the next is written. */
async function writeInOrder(files: readonly Member[], pathOf: (index: number) => string): Promise<void> {
  const failures: unknown[] = [];
  const flushes: Promise<unknown>[] = [];
  try {
    for (const [i, file] of files.entries()) {
      await write(pathOf(i), file);
      flushes.push(flush(pathOf(i)).catch((error: unknown) => failures.push(error)));
    }
  } finally {
    await Promise.all(flushes);
  }
  if (failures.length > 0) throw failures[0];
}

function write(path: string, file: Member): Promise<void> {
  if (!('from' in file)) return writeFile(path, 'bytes' in file ? file.bytes : file.pieces);
  const copy = (): Promise<void> => copyFile(file.from, path, constants.COPYFILE_FICLONE);
  return file.isSpare ? link(file.from, path).catch(copy) : copy();
}

async function flush(path: string): Promise<void> {
  const handle = await open(path, 'r');
  await handle.sync().finally(() => handle.close());
}

/** Ends a swap, also that of a run that was killed: back if the new set is not in place, forward if it is. */
export async function recover(folder: string, inSet: Membership = () => true): Promise<void> {
  try {
    await endSwap(folder, inSet);
  } catch (error) {
    if (systemCodeOf(error) === undefined) throw error;
    throw new PhasecombError('write-failed', `cannot clear up after replacing its files (${messageOf(error)})`, {
      file: folder,
      hint: 'Check the permissions of that path and the free space. The next run then finishes the work.',
    });
  }
}

/** The folders in this one that `recover` has work on. To ask for each by itself would list them all each time. */
export async function unfinishedSwapsIn(parent: string): Promise<Set<string>> {
  const names = (await namesIn(parent)).flatMap((name) => /^\.(.+)\.(?:old|new-.*)$/.exec(name)?.[1] ?? []);
  return new Set(names.map((name) => join(parent, name)));
}

async function endSwap(folder: string, inSet: Membership): Promise<void> {
  if (!existsSync(dirname(folder))) return;
  const [previous, stagingPrefix] = [beside(folder, 'old'), basename(beside(folder, 'new-'))];
  if (existsSync(previous) && !existsSync(folder)) await rename(previous, folder);
  if (existsSync(previous)) {
    for (const name of await readdir(previous))
      if (!inSet(name)) await rename(join(previous, name), join(folder, name));
    await rm(previous, { recursive: true });
  }
  for (const name of await namesIn(dirname(folder))) {
    const pid = Number(name.slice(stagingPrefix.length));
    if (name.startsWith(stagingPrefix) && (pid === process.pid || !isRunning(pid)))
      await rm(join(dirname(folder), name), { recursive: true, force: true });
  }
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCodeOf(error) === 'EPERM';
  }
}
