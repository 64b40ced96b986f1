import * as z from 'zod';
import { PhasecombError } from '../../src/errors.js';
import { GROUPS } from '../../src/gnss/satellites.js';
import { type Day, formatDay, parseDay } from '../../src/gnss/time.js';
import { type CenterDesign, type Model, MODELS } from '../../src/simulation/center.js';
import { FAULT_KINDS, type Fault } from '../../src/simulation/faults.js';
import { designCenters } from '../../src/simulation/simulate.js';
import { parseFlags } from '../campaign/schema-errors.js';
import type { TaskOptions } from '../task-options.js';
import { writeSimulation } from './simulate.js';

export interface SimulateOptions extends Pick<TaskOptions, 'onProgress' | 'onFinding' | 'signal'> {
  /** The first day, by default 2024-001, and how many there are. */
  day?: Day;
  days?: number;
  /** The same seed gives the same values. */
  seed?: number;
  /** Each center's clock noise in picoseconds, and so their number. */
  noise?: readonly number[];
  /** The sampling of each center's clocks in seconds; the last holds for the rest. */
  interval?: readonly number[];
  /** By default GPS and Galileo. */
  groups?: readonly (typeof GROUPS)[number][];
  /** KIND:CENTER or KIND:CENTER:SATELLITE. */
  fault?: readonly `${Fault['kind']}:${string}`[];
  /** KIND:CENTER. */
  model?: readonly `${Model}:${string}`[];
  /** So many stations observe the true satellites. */
  stations?: number;
  /** Recordings of so many hours of real-time streams, in place of the files. */
  streams?: number;
  /** Slow, correlated clock errors, as real centers have them. */
  colored?: boolean;
  /** The centers that have OSBs get the further frequencies too. */
  allSignals?: boolean;
  gzip?: boolean;
}

export interface SimulateResult {
  /** The path of the centers' campaign. */
  campaign: string;
  days: string[];
  /** Streams have none. */
  centers?: CenterDesign[];
  faults: Fault[];
}

const parts = z.string().transform((text) => text.split(':'));

const optionsSchema = z.object({
  day: z.int().default(parseDay('2024-001')),
  days: z.int().min(1).default(1),
  seed: z.int().default(1),
  stations: z.int().min(0).max(99).default(0),
  noise: z.array(z.number().positive()).min(1).max(99).default([5, 6, 6, 8, 10, 15]),
  groups: z.array(z.enum(GROUPS)).min(1).default(['GPS', 'Galileo']),
  interval: z
    .array(
      z
        .int()
        .positive()
        .refine((seconds) => 900 % seconds === 0, 'must divide 900'),
    )
    .min(1)
    .default([30]),
  fault: z
    .array(
      parts.pipe(
        z.tuple([z.enum(FAULT_KINDS), z.string(), z.string().optional()]) as z.ZodType<
          [(typeof FAULT_KINDS)[number], string, string?],
          string[]
        >,
      ),
    )
    .default([]),
  model: z.array(parts.pipe(z.tuple([z.enum(MODELS), z.string()]) as z.ZodType<[Model, string], string[]>)).default([]),
  streams: z.number().positive().max(24).optional(),
  gzip: z.boolean().default(false),
  colored: z.boolean().default(false),
  allSignals: z.boolean().default(false),
});

/** Writes simulated centers, their campaign and the truth. */
export async function simulate(out: string, options: SimulateOptions = {}): Promise<SimulateResult> {
  const flags = parseFlags(optionsSchema, options);
  options.signal?.throwIfAborted();
  const days = Array.from({ length: flags.days }, (_, i) => flags.day + i);
  const centers = designCenters(flags.noise, flags.interval).map((design) => ({
    ...design,
    models:
      flags.model.length > 0
        ? flags.model.filter(([, name]) => name === design.name).map(([model]) => model)
        : undefined,
  }));
  for (const [, name] of flags.model)
    if (!centers.some((center) => center.name === name))
      throw new PhasecombError('usage', `--model names ${name}, which is not simulated`);
  const faults = flags.fault.map(([kind, center, satellite]) => ({ kind, center, satellite }));
  const groups = GROUPS.filter((group) => flags.groups.includes(group));
  const scenario = { seed: flags.seed, groups, centers, faults, allSignals: flags.allSignals, colored: flags.colored };
  if (flags.streams) {
    const { writeSimulatedStreams } = await import('./simulate-streams.js');
    const campaign = await writeSimulatedStreams(scenario, days, out, flags.streams, options);
    return { campaign, days: days.map(formatDay), faults };
  }
  const campaign = await writeSimulation(scenario, days, out, { ...options, ...flags });
  return { campaign, days: days.map(formatDay), centers, faults };
}
