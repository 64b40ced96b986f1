import { z } from 'zod';
import { PhasecombError } from '../../src/errors.js';
import { optionsSchema, type MethodOptions } from '../../stages/data/options.js';
import { checked } from './schema-errors.js';

/** The campaign's keys that concern the method, all of them optional. */
export type CombineOptions = z.input<typeof optionsSchema>;

export const parseOptions = (options: CombineOptions): MethodOptions =>
  checked(optionsSchema, withStrictWeight(options), (_, problem, hint) => {
    throw new PhasecombError('usage', problem, { hint });
  });

/** A `maxWeight` that the user gives is a promise, and the default one only a precaution. */
export const withStrictWeight = (given: unknown): unknown =>
  typeof given === 'object' && given !== null && 'maxWeight' in given && given.maxWeight !== undefined
    ? { strictMaxWeight: true, ...given }
    : given;
