import { constants, existsSync } from 'node:fs';
import { copyFile, mkdir, open, readdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { systemCodeOf } from '../errors.js';
import { writeFailure, type FileContent } from './write.js';

/** A file that exists already. It is copied, so that no two names share their bytes. */
export interface FileCopy {
  name: string;
  from: string;
}

/** Tells by its name whether a file belongs to the set. */
export type Membership = (name: string) => boolean;

const beside = (folder: string, suffix: string): string => join(dirname(folder), `.${basename(folder)}.${suffix}`);

/**
 * Puts a set of files into a folder, all of them or none. A clock and its biases are wrong with any other partner, so
 * the set is written beside the folder and then swapped in whole. The earlier set goes; other files are kept.
 */
export async function swapIn(
  folder: string,
  files: readonly (FileContent | FileCopy)[],
  inSet: Membership = () => true,
): Promise<void> {
  const staging = beside(folder, `new-${process.pid}`);
  try {
    await recover(folder, inSet);
    await mkdir(staging, { recursive: true });
    // Until it is whole, a file has no name that a search for products would find.
    const writes = await Promise.allSettled(files.map((file, i) => write(join(staging, `${i}.part`), file)));
    for (const result of writes) if (result.status === 'rejected') throw result.reason;
    for (const [i, { name }] of files.entries()) await rename(join(staging, `${i}.part`), join(staging, name));
    if (existsSync(folder)) await rename(folder, beside(folder, 'old'));
    await rename(staging, folder);
    await recover(folder, inSet);
  } catch (error) {
    await recover(folder, inSet).catch(() => undefined);
    throw writeFailure(error, folder);
  }
}

async function write(path: string, file: FileContent | FileCopy): Promise<void> {
  if ('from' in file) await copyFile(file.from, path, constants.COPYFILE_FICLONE);
  const handle = await open(path, 'from' in file ? 'r' : 'w');
  try {
    if ('bytes' in file) await handle.writeFile(file.bytes);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** Ends a swap, also that of a run that was killed: back if the new set is not in place, forward if it is. */
export async function recover(folder: string, inSet: Membership = () => true): Promise<void> {
  if (!existsSync(dirname(folder))) return;
  const [previous, stagingPrefix] = [beside(folder, 'old'), basename(beside(folder, 'new-'))];
  if (existsSync(previous) && !existsSync(folder)) await rename(previous, folder);
  if (existsSync(previous)) {
    for (const name of await readdir(previous))
      if (!inSet(name)) await rename(join(previous, name), join(folder, name));
    await rm(previous, { recursive: true });
  }
  for (const name of await readdir(dirname(folder))) {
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
