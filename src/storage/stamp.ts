import { statSync, type Stats } from 'node:fs';
import { sha256 } from './files.js';

/** The coarsest file system in use, FAT, keeps its times to two seconds. */
const TICK_MILLISECONDS = 2000;

/**
 * A text that changes whenever one of the files is written, replaced, made or removed, and that is got without reading
 * them: from size, times and inode, as in git's index. No program can set a file's change time back. Undefined if a file
 * changed within the last tick, since another change in that tick would not show.
 */
export function stampOf(paths: readonly string[], context = ''): string | undefined {
  const latest = Date.now() - TICK_MILLISECONDS;
  const facts = new Float64Array(4 * paths.length);
  for (const [i, path] of paths.entries()) {
    const stats = statsOf(path);
    if (stats && stats.ctimeMs > latest) return undefined;
    if (stats) facts.set([stats.size, stats.mtimeMs, stats.ctimeMs, stats.ino], 4 * i);
  }
  return sha256(`${context}\0${paths.join('\0')}`, new Uint8Array(facts.buffer));
}

/** Waiting for another thread would take several times as long as the call. */
function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}
