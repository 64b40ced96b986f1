import { createRequire } from 'node:module';
import { PhasecombError } from '../src/errors.js';

const manifest = createRequire(import.meta.url)('phasecomb/package.json') as { version: string; description: string };

export const { version: VERSION, description: DESCRIPTION } = manifest;
export const PROGRAM = `phasecomb ${VERSION}`;

export const EXIT = { failed: 1, usage: 2 } as const;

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
