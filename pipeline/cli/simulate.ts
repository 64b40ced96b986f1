import * as z from 'zod';
import { PhasecombError } from '../../src/errors.js';
import { GROUPS } from '../../src/gnss/satellites.js';
import { formatDay, parseDay } from '../../src/gnss/time.js';
import { plural } from '../../src/results/findings.js';
import { MODELS, type Model } from '../../src/simulation/center.js';
import { FAULT_KINDS } from '../../src/simulation/faults.js';
import { designCenters } from '../../src/simulation/simulate.js';
import { parseFlags } from '../campaign/schema-errors.js';
import { writeSimulation } from '../tools/simulate.js';
import type { Terminal } from './terminal.js';

const split = (separator: string): z.ZodType<string[], string> => z.string().transform((text) => text.split(separator));
const number = z.coerce.number<string>();

const flagsSchema = z.object({
  out: z.string(),
  day: z.string(),
  days: number.int().min(1),
  seed: number.int(),
  stations: number.int().min(0).max(99),
  noise: split(',').pipe(z.array(number.positive()).max(99)),
  groups: split(',').pipe(z.array(z.enum(GROUPS))),
  interval: split(',').pipe(
    z.array(
      number
        .int()
        .positive()
        .refine((seconds) => 900 % seconds === 0, 'must divide 900'),
    ),
  ),
  fault: z
    .array(
      split(':').pipe(
        z.tuple([z.enum(FAULT_KINDS), z.string(), z.string().optional()]) as z.ZodType<
          [(typeof FAULT_KINDS)[number], string, string?],
          string[]
        >,
      ),
    )
    .default([]),
  model: z
    .array(split(':').pipe(z.tuple([z.enum(MODELS), z.string()]) as z.ZodType<[Model, string], string[]>))
    .default([]),
  streams: number.positive().max(24).optional(),
  gzip: z.boolean().default(false),
  colored: z.boolean().default(false),
  allSignals: z.boolean().default(false),
});

export async function run(given: unknown, terminal: Terminal): Promise<void> {
  const flags = parseFlags(flagsSchema, given);
  const first = parseDay(flags.day);
  const days = Array.from({ length: flags.days }, (_, i) => first + i);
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
    const campaign = await (
      await import('../tools/simulate-streams.js')
    ).writeSimulatedStreams(scenario, days, flags.out, flags.streams, terminal.report);
    terminal.print({ campaign, days: days.map(formatDay), faults }, [
      `Simulated ${plural(centers.length, 'stream')}.`,
      `Campaign: ${campaign}`,
    ]);
    return;
  }
  const campaign = await writeSimulation(scenario, days, flags.out, flags);
  terminal.print({ campaign, days: days.map(formatDay), centers, faults }, [
    `Simulated ${plural(days.length, 'day')} from ${formatDay(first)}. The files of TRU are the truth.`,
    ...centers.map(
      ({ name, noisePs, strategy, intervalSeconds }) =>
        `  ${name}: ${strategy}, ${noisePs} ps, every ${intervalSeconds} s`,
    ),
    `Campaign: ${campaign}`,
  ]);
}
