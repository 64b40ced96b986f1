import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const MAIN = `${ROOT}dist/bin/main.js`;

/** Real products, which the repository does not hold. */
export const DATA = process.env.PHASECOMB_DATA ?? `${ROOT}../shared/data`;

/** In CI nothing is skipped, so what is missing there fails. */
export const lacksData = !process.env.CI && !existsSync(DATA);
export const lacks = (program) =>
  !process.env.CI && spawnSync('sh', ['-c', `PATH=$PATH:/usr/sbin; command -v ${program}`]).status !== 0;

/** None of the user's proxies, credentials or cache. */
export const ENV = { PATH: process.env.PATH, HOME: '/nonexistent', SOURCE_DATE_EPOCH: '1700000000' };

/** Runs the built command. */
export const phasecomb = (args, options = {}) =>
  spawnSync(process.execPath, [MAIN, ...args], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    ...options,
    env: { ...ENV, ...options.env },
  });

/** Starts the built command, and leaves this process free to serve it. */
export function started(args, env = {}) {
  const child = spawn(process.execPath, [MAIN, ...args], { env: { ...ENV, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (chunk) => (output[stream] += chunk));
  return { child, output, done: once(child, 'close').then(([status]) => ({ status, ...output })) };
}

/** The SHA-256 of every file under a folder, hidden ones included. */
export const hashes = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true }).map((name) => [
      name,
      statSync(join(folder, name)).isDirectory()
        ? 'folder'
        : createHash('sha256')
            .update(readFileSync(join(folder, name)))
            .digest('hex'),
    ]),
  );

/** The source files that the command loads. The bundle has a function named for each, and coverage tells which ran. */
export function sourcesLoadedBy(run) {
  const folder = mkdtempSync(join(tmpdir(), 'phasecomb-coverage-'));
  run({ NODE_V8_COVERAGE: folder });
  const scripts = readdirSync(folder).flatMap((name) => JSON.parse(readFileSync(join(folder, name), 'utf8')).result);
  rmSync(folder, { recursive: true });
  return scripts
    .flatMap(({ functions }) => functions)
    .filter(({ functionName, ranges }) => functionName.endsWith('.ts') && ranges[0].count > 0)
    .map(({ functionName }) => functionName)
    .join(' ');
}
