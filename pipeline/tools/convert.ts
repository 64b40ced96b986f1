import * as z from 'zod';
import { ionosphereFreeWeights } from '../../src/biases/relative.js';
import { PhasecombError } from '../../src/errors.js';
import type { ProductFile } from '../../src/formats/read.js';
import type { ClockVersion } from '../../src/formats/rinex-clock/layout.js';
import type { SignalPair } from '../../src/gnss/signals.js';
import type { Day } from '../../src/gnss/time.js';
import { REFERENCE_POINTS, type ReferencePoint } from '../../src/products/stream.js';
import { type FileContent, writeNew } from '../../src/storage/write.js';
import { readFileOf } from '../../stages/acquire/load.js';
import { parseFlags } from '../campaign/schema-errors.js';
import { prefix } from '../campaign/schema.js';
import type { TaskOptions } from '../task-options.js';
import { convertedFiles, type GroupDelay, groupDelays } from './convert-biases.js';

export interface ConvertOptions extends Pick<TaskOptions, 'onProgress' | 'onFinding' | 'signal'> {
  /** `osb` and `dsb` are Bias-SINEX, `header` is CNES/CLS's form, `clock` another version, and `products` is for a recording. */
  to: 'osb' | 'dsb' | 'header' | 'clock' | 'tgd' | 'products';
  /** By default the working folder. Nothing is overwritten. */
  out?: string;
  /** Which ionosphere-free bias becomes zero. */
  datum?: 'code' | 'phase';
  /** New reference codes, as in `G:C1C,C2W`. */
  reference?: readonly string[];
  /** By default the clock's, or all that the biases cover. */
  day?: Day;
  clockVersion?: ClockVersion;
  /** The first field of the file names. */
  prefix?: string;
  /** This and the rest are for `products`. */
  antex?: readonly string[];
  metadata?: string;
  referencePoint?: ReferencePoint;
  reversedBiases?: boolean;
}

const reference = z
  .string()
  .regex(/^[GECJR]:C\d[A-Z],C\d[A-Z]$/, 'write it as G:C1C,C2W')
  .transform((text): [string, SignalPair] => [text[0], [text.slice(2, 5), text.slice(6)]])
  .refine(
    ([system, pair]) => !Number.isNaN(ionosphereFreeWeights(system, pair)[0]),
    'the codes must be on two bands of the system',
  );

const optionsSchema = z.object({
  to: z.enum(['osb', 'dsb', 'header', 'clock', 'tgd', 'products']),
  out: z.string().default('.'),
  datum: z.enum(['code', 'phase']).optional(),
  reference: z.array(reference).default([]),
  day: z.int().optional(),
  clockVersion: z.enum(['3.00', '3.04']).default('3.00'),
  prefix: prefix.default('CNV0OPSFIN'),
  antex: z.array(z.string()).optional(),
  metadata: z.string().optional(),
  referencePoint: z.enum(REFERENCE_POINTS).optional(),
  reversedBiases: z.boolean().optional(),
});

export type Conversion = { files: string[] } | { delays: GroupDelay[] };

/** The group delays that one center's biases give. */
export function convert(
  paths: readonly string[],
  options: ConvertOptions & { to: 'tgd' },
): Promise<{ delays: GroupDelay[] }>;
/** Writes one center's biases and clock, or a day of a recording, in another form. */
export function convert(
  paths: readonly string[],
  options: ConvertOptions & { to: Exclude<ConvertOptions['to'], 'tgd'> },
): Promise<{ files: string[] }>;
export function convert(paths: readonly string[], options: ConvertOptions): Promise<Conversion>;
export async function convert(paths: readonly string[], options: ConvertOptions): Promise<Conversion> {
  const { to, ...flags } = parseFlags(optionsSchema, options);
  if (paths.length === 0) throw new PhasecombError('usage', 'give the files to convert');
  const changesDatum = flags.datum !== undefined || flags.reference.length > 0;
  if ((changesDatum && to !== 'osb' && to !== 'dsb') || (flags.datum === 'phase' && flags.reference.length > 0))
    throw new PhasecombError(
      'usage',
      '--datum and --reference go with --to osb or dsb, and --reference not with --datum phase',
    );
  if (to !== 'products' && (flags.antex ?? flags.metadata ?? flags.referencePoint ?? flags.reversedBiases))
    throw new PhasecombError(
      'usage',
      '--antex, --metadata, --reference-point and --reversed-biases go with --to products',
    );
  const { signal, onProgress, onFinding: report = () => undefined } = options;
  signal?.throwIfAborted();
  const write = async (outputs: readonly FileContent[]): Promise<Conversion> => {
    signal?.throwIfAborted();
    return { files: await writeNew(flags.out, outputs) };
  };
  if (to === 'products') {
    const { streamDayFiles } = await import('../stream/stream-day.js');
    const outputs = await streamDayFiles({ ...flags, files: paths }, report);
    onProgress?.(paths.length, paths.length);
    return write(outputs);
  }
  const files: ProductFile[] = [];
  for (const path of paths) {
    files.push(await readFileOf(path, report));
    onProgress?.(files.length, paths.length);
    signal?.throwIfAborted();
  }
  if (to === 'tgd') return { delays: groupDelays(files, flags.day, report) };
  return write(await convertedFiles(paths, files, { ...flags, to, references: new Map(flags.reference) }, report));
}
