import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const MAIN = `${ROOT}dist/pipeline/cli/main.js`;

/** Real products, which the repository does not hold. */
export const DATA = process.env.PHASECOMB_DATA ?? `${ROOT}../shared/data`;

/** In CI nothing is skipped, so what is missing there fails. */
export const lacksData = !process.env.CI && !existsSync(DATA);
export const lacks = (program) => !process.env.CI && spawnSync('sh', ['-c', `command -v ${program}`]).status !== 0;

export const ENV = { ...process.env, SOURCE_DATE_EPOCH: '1700000000' };

/** Runs the built command. */
export const phasecomb = (args, options = {}) =>
  spawnSync(process.execPath, [MAIN, ...args], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    ...options,
    env: { ...ENV, ...options.env },
  });
