import type * as z from 'zod';
import { PhasecombError } from '../src/errors.js';
import type { Comparison } from '../src/report/comparison.js';
import { checked } from './check.js';
import { runComparison } from './compare.js';
import { runMethod, type Combination } from './method.js';
import type { Inputs } from './prepare.js';
import { optionsSchema, type Options } from './schema.js';

export { PhasecombError, type ErrorCode } from '../src/errors.js';
export type { Finding } from '../src/findings.js';
export { writeBiasSinex } from '../src/formats/bias-sinex/write.js';
export { writeOrbex } from '../src/formats/orbex/write.js';
export { readProduct, type ProductFile } from '../src/formats/read.js';
export { writeRinexClock } from '../src/formats/rinex-clock/write.js';
export { writeSp3 } from '../src/formats/sp3/write.js';
export type { Provenance } from '../src/formats/text/columns.js';
export { parseDay, type Day } from '../src/gnss/time.js';
export type { AntennaModel } from '../src/products/antenna.js';
export type { AttitudeProduct } from '../src/products/attitude.js';
export type { BiasProduct, LaneProduct, Osb } from '../src/products/bias.js';
export type { CenterProducts } from '../src/products/center.js';
export type { ClockProduct } from '../src/products/clock.js';
export type { OrbitProduct } from '../src/products/orbit.js';
export type { Summary } from '../src/report/summary.js';
export { readCampaign, type Campaign } from './campaign.js';
export { combineDay, run, type DayOptions, type DayResult, type RunOptions, type RunResult } from './batch/run.js';
export type { Combination, Comparison, Inputs };

/** The campaign's keys that concern the method, all of them optional. */
export type CombineOptions = z.input<typeof optionsSchema>;

const checkedOptions = (options: CombineOptions): Options =>
  checked(optionsSchema, options, (_, problem, hint) => {
    throw new PhasecombError('usage', problem, { hint });
  });

/** Combines one day in memory. The inputs are left unchanged. */
export function combine(inputs: Inputs, options: CombineOptions = {}): Combination {
  const { orbit, clock, biases, attitude, summary } = runMethod(inputs, checkedOptions(options));
  return { orbit, clock, biases, attitude, summary };
}

/** Compares every two of the centers, without combining them. */
export const compare = (inputs: Inputs, options: CombineOptions = {}): Comparison =>
  runComparison(inputs, checkedOptions(options));
