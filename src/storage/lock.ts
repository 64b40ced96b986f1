import { mkdir, readdir, rm, rmdir, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { lock } from 'proper-lockfile';
import { PhasecombError, systemCodeOf } from '../errors.js';
import { isRunning } from './folder-swap.js';
import { writeFailure } from './write.js';

/** A lock that has not been renewed for this long is taken over. It outlasts any stretch of synchronous work. */
const STALE_SECONDS = 120;
const CLAIM = /^claim-(\d+)-(.*)$/;

/**
 * Runs `work` while no other process can lock the folder. Each contender leaves a claim with its host and process, so
 * that the lock of a run that was killed on this machine is taken over at once.
 */
export async function withLock<T>(folder: string, work: () => Promise<T>): Promise<T> {
  const own = `claim-${process.pid}-${encodeURIComponent(hostname())}`;
  const lockfilePath = join(folder, 'lock');
  const others = async (): Promise<string[]> =>
    (await readdir(folder)).filter((name) => CLAIM.test(name) && name !== own);
  const isDead = (claim: string): boolean => {
    const [, pid, host] = CLAIM.exec(claim) ?? [];
    return host === encodeURIComponent(hostname()) && !isRunning(Number(pid));
  };

  let release: (() => Promise<void>) | undefined;
  try {
    try {
      await mkdir(folder, { recursive: true });
      await writeFile(join(folder, own), '');
      const claims = await others();
      if (claims.length > 0 && claims.every(isDead)) await rm(lockfilePath, { recursive: true, force: true });
      release = await lock(folder, { lockfilePath, stale: 1000 * STALE_SECONDS, update: 5000 });
      for (const claim of claims) await rm(join(folder, claim), { force: true });
    } catch (error) {
      if (systemCodeOf(error) !== 'ELOCKED') throw writeFailure(error, folder);
      const holders = (await others()).map((claim) => claim.replace(CLAIM, ' (process $1 on $2)')).join('');
      const hint = `Wait for it to end. If it died on another machine, the lock lapses within ${STALE_SECONDS} s.`;
      throw new PhasecombError('locked', `another run is using this folder${holders}`, { file: folder, hint });
    }
    return await work();
  } finally {
    await release?.();
    await rm(join(folder, own), { force: true }).catch(() => undefined);
    // A run that wrote nothing leaves nothing.
    await rmdir(folder).catch(() => undefined);
  }
}
