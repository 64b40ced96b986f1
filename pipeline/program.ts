import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { PhasecombError } from '../src/errors.js';

const require = createRequire(import.meta.url);
const manifest = require('phasecomb/package.json') as { version: string; description: string };

export const { version: VERSION, description: DESCRIPTION } = manifest;
export const PROGRAM = `phasecomb ${VERSION}`;

export const PACKAGE_FOLDER = dirname(require.resolve('phasecomb/package.json'));

export const EXIT = { failed: 1, usage: 2, partly: 3 } as const;

/** For a batch, from whether each of its parts succeeded. */
export const exitStatus = (successes: readonly boolean[]): number =>
  successes.every(Boolean) ? 0 : successes.some(Boolean) ? EXIT.partly : EXIT.failed;

/** Now, unless SOURCE_DATE_EPOCH asks for reproducible files. */
export function creationTime(): Date {
  const text = process.env.SOURCE_DATE_EPOCH;
  if (!text) return new Date();
  if (!/^\d{1,11}$/.test(text))
    throw new PhasecombError('usage', `SOURCE_DATE_EPOCH is "${text}"`, {
      hint: 'Set it to whole seconds since 1970.',
    });
  return new Date(1000 * Number(text));
}

/** The same in ISO 8601, to the second. */
export const creationStamp = (): string => creationTime().toISOString().replace(/\.\d+/, '');
