import { randomUUID } from 'node:crypto';
import { accessSync, constants, existsSync } from 'node:fs';
import { link, mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join, resolve, sep } from 'node:path';
import { messageOf, PhasecombError, systemCodeOf } from '../errors.js';

export interface FileContent {
  name: string;
  bytes: Uint8Array | string;
}

export function writeFailure(error: unknown, file: string): unknown {
  if (error instanceof PhasecombError || systemCodeOf(error) === undefined) return error;
  const hint = 'Check the path, its permissions and the free space. Earlier files are unchanged.';
  return new PhasecombError('write-failed', `cannot write (${messageOf(error)})`, { file, hint });
}

export const isWriteFailure = (error: unknown): error is PhasecombError =>
  error instanceof PhasecombError && error.code === 'write-failed';

/** Throws if the folder could not be written, or made. */
export function checkWritable(folder: string): void {
  let nearest = resolve(folder);
  while (!existsSync(nearest) && nearest !== dirname(nearest)) nearest = dirname(nearest);
  try {
    accessSync(join(nearest, sep), constants.W_OK | constants.X_OK);
  } catch (error) {
    throw writeFailure(error, folder);
  }
}

/** A file, or a folder with all that is in it, if it is there. */
export const remove = (path: string): Promise<void> =>
  rm(path, { recursive: true, force: true }).catch((error: unknown) => {
    throw writeFailure(error, path);
  });

/** Throws if a file is there already, or its folder could not be written. Long work asks this first. */
export function checkNew(paths: readonly string[]): void {
  for (const file of paths) {
    if (existsSync(file))
      throw new PhasecombError('write-failed', 'this name is taken', {
        file,
        hint: 'Give another --out, or remove the file.',
      });
    checkWritable(dirname(file));
  }
}

/** Never overwrites, since the folder may be that of the inputs. */
export async function writeNew(folder: string, outputs: readonly FileContent[]): Promise<string[]> {
  const paths = outputs.map(({ name }) => join(folder, name));
  if (new Set(paths).size < paths.length)
    throw new PhasecombError('usage', 'two of the files would get the same name', {
      hint: 'Convert one center at a time.',
    });
  checkNew(paths);
  const parts = paths.map((_, i) => join(folder, `.${process.pid}-${i}.part`));
  try {
    await mkdir(folder, { recursive: true });
    for (const [i, { bytes }] of outputs.entries()) await writeFile(parts[i], bytes);
    for (const [i, path] of paths.entries()) await rename(parts[i], path);
    return paths;
  } catch (error) {
    await Promise.allSettled(parts.map((part) => rm(part)));
    throw writeFailure(error, folder);
  }
}

/** Writes a file beside its place and moves it there, so that a reader has the old one or the new, whole. */
export const replaceFile = (file: string, bytes: FileContent['bytes'] | Iterable<Uint8Array>): Promise<void> =>
  placed(file, bytes, rename);

/** The same, but never over another file. Whether the name was free. */
export async function addFile(file: string, bytes: FileContent['bytes']): Promise<boolean> {
  let isAdded = true;
  await placed(file, bytes, (part) => link(part, file).catch(() => void (isAdded = false)));
  return isAdded;
}

async function placed(
  file: string,
  bytes: FileContent['bytes'] | Iterable<Uint8Array>,
  place: (part: string, file: string) => Promise<void>,
): Promise<void> {
  const part = join(dirname(file), `.${randomUUID()}.part`);
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(part, bytes, { flush: true });
    await place(part, file);
  } catch (error) {
    throw writeFailure(error, file);
  } finally {
    await rm(part, { force: true }).catch(() => undefined);
  }
}

/** Catches a failure to write, so that the rest of the work goes on. */
export const keptIn =
  (failures: PhasecombError[]) =>
  (error: unknown): void => {
    if (!isWriteFailure(error)) throw error;
    failures.push(error);
  };

export function throwTogether(failures: readonly PhasecombError[]): void {
  if (failures.length === 0) return;
  const [{ code, problem, details }, ...others] = failures;
  const also = others.map((other) => `, nor ${other.details.file ?? ''}`).join('');
  throw new PhasecombError(code, `${problem}${also}; all else is done`, details);
}
