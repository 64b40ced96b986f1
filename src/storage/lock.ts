import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, readlink, rm, rmdir, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join, resolve } from 'node:path';
import { lock } from 'proper-lockfile';
import { PhasecombError, systemCodeOf } from '../errors.js';
import { sha256 } from './files.js';
import { isRunning } from './folder-swap.js';
import { writeFailure } from './write.js';

/** A lock that has not been renewed for this long is taken over. It outlasts any synchronous work. */
const STALE_SECONDS = 120;
const CLAIM = /^claim-(\d+)-([^~]*)/;

/** Two calls in one process would share a claim, and the one that is refused would remove it. */
const lockedHere = new Set<string>();

/** Process numbers mean something only within one boot of one container, whatever its host name. */
async function processSpace(): Promise<string> {
  const facts = await Promise.all([
    readlink('/proc/self/ns/pid'),
    readFile('/proc/sys/kernel/random/boot_id', 'utf8'),
  ]).catch(() => []);
  return `${encodeURIComponent(hostname())}~${sha256(facts.join()).slice(0, 8)}`;
}

/**
 * Runs `work` while no other process can lock the folder. Each contender leaves a claim with its host and process, so
 * that the lock of a run that was killed here is taken over at once. `work` gets a check that the lock is still held.
 */
export async function withLock<T>(folder: string, work: (assertHeld: () => void) => Promise<T>): Promise<T> {
  const path = resolve(folder);
  if (lockedHere.has(path))
    throw new PhasecombError('locked', 'another run is using this folder (in this process)', {
      file: folder,
      hint: 'Wait for it to end.',
    });
  lockedHere.add(path);
  return withClaim(folder, work).finally(() => lockedHere.delete(path));
}

async function withClaim<T>(folder: string, work: (assertHeld: () => void) => Promise<T>): Promise<T> {
  const space = await processSpace();
  const claimName = `claim-${process.pid}-${space}`;
  const lockfilePath = join(folder, 'lock');
  const others = async (): Promise<string[]> =>
    (await readdir(folder)).filter((name) => CLAIM.test(name) && name !== claimName);
  const isDead = (claim: string): boolean => claim.endsWith(`-${space}`) && !isRunning(Number(CLAIM.exec(claim)?.[1]));
  let isLost = false;
  // Whoever takes the lock over removes the other claims.
  const isHeld = (): boolean => !isLost && existsSync(join(folder, claimName)) && existsSync(lockfilePath);
  const assertHeld = (): void => {
    const hint = 'Nothing more was published. Make sure that one run at a time uses the folder, and run again.';
    if (!isHeld())
      throw new PhasecombError('locked', 'this run has lost its lock on the folder', { file: folder, hint });
  };

  let release: (() => Promise<void>) | undefined;
  try {
    try {
      await mkdir(folder, { recursive: true });
      await writeFile(join(folder, claimName), '');
      const claims = await others();
      if (claims.length > 0 && claims.every(isDead)) await rm(lockfilePath, { recursive: true, force: true });
      release = await lock(folder, {
        lockfilePath,
        stale: 1000 * STALE_SECONDS,
        update: 5000,
        onCompromised: () => (isLost = true),
      });
      for (const claim of claims) await rm(join(folder, claim), { force: true });
    } catch (error) {
      if (systemCodeOf(error) !== 'ELOCKED') throw writeFailure(error, folder);
      const holders = (await others())
        .map((claim) => claim.replace(/~.*/, '').replace(CLAIM, ' (process $1 on $2)'))
        .join('');
      const hint = `Wait for it to end. If it died on another machine, the lock lapses within ${STALE_SECONDS} s.`;
      throw new PhasecombError('locked', `another run is using this folder${holders}`, { file: folder, hint });
    }
    return await work(assertHeld);
  } finally {
    await release?.().catch(() => undefined);
    await rm(join(folder, claimName), { force: true }).catch(() => undefined);
    // A run that wrote nothing leaves nothing.
    await rmdir(folder).catch(() => undefined);
  }
}
