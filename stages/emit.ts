import { existsSync } from 'node:fs';
import { mkdir, open, readdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { messageOf, PhasecombError, systemCodeOf } from '../src/errors.js';

export interface OutputFile {
  name: string;
  bytes: Uint8Array | string;
}

/**
 * Puts a set of files into a folder, all of them or none. A clock and its biases are wrong with any other partner, so
 * the set is written beside the folder and then swapped in whole. Files of an earlier set, which `replaces` tells by
 * name, go; anything else in the folder is kept.
 */
export async function emit(
  folder: string,
  files: readonly OutputFile[],
  replaces: (name: string) => boolean,
): Promise<void> {
  const beside = (suffix: string): string => join(dirname(folder), `.${basename(folder)}.${suffix}`);
  const [staging, previous] = [beside(`new-${process.pid}`), beside('old')];
  try {
    await mkdir(dirname(folder), { recursive: true });
    await finishSwap(folder, previous, replaces);
    await removeAbandoned(beside('new-'));
    await mkdir(staging);
    // Until it is whole, a file has no name that a search for products would find.
    await Promise.all(files.map(({ bytes }, i) => writeDurably(join(staging, `${i}.part`), bytes)));
    for (const [i, { name }] of files.entries()) await rename(join(staging, `${i}.part`), join(staging, name));
    if (existsSync(folder)) await rename(folder, previous);
    await rename(staging, folder);
    await finishSwap(folder, previous, replaces);
  } catch (error) {
    if (systemCodeOf(error) === undefined) throw error;
    await Promise.allSettled([rm(staging, { recursive: true, force: true }), finishSwap(folder, previous, replaces)]);
    throw new PhasecombError('write-failed', `cannot write (${messageOf(error)})`, {
      file: folder,
      hint: 'Check the path, its permissions and the free space. Earlier products are unchanged.',
    });
  }
}

async function writeDurably(path: string, bytes: OutputFile['bytes']): Promise<void> {
  const handle = await open(path, 'w');
  try {
    await handle.writeFile(bytes);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** Ends a swap, this run's or that of one that was killed: back if the new set is not in place, forward if it is. */
async function finishSwap(folder: string, previous: string, replaces: (name: string) => boolean): Promise<void> {
  if (!existsSync(previous)) return;
  if (!existsSync(folder)) return rename(previous, folder);
  for (const name of await readdir(previous))
    if (!replaces(name)) await rename(join(previous, name), join(folder, name));
  await rm(previous, { recursive: true });
}

async function removeAbandoned(prefix: string): Promise<void> {
  for (const name of await readdir(dirname(prefix))) {
    if (!name.startsWith(basename(prefix))) continue;
    const pid = Number(name.slice(basename(prefix).length));
    if (pid === process.pid || !isRunning(pid)) await rm(join(dirname(prefix), name), { recursive: true, force: true });
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCodeOf(error) === 'EPERM';
  }
}
