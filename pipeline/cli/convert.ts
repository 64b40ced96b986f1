import * as z from 'zod';
import { ionosphereFreeWeights } from '../../src/biases/relative.js';
import { PhasecombError } from '../../src/errors.js';
import type { SignalPair } from '../../src/gnss/signals.js';
import { parseDay } from '../../src/gnss/time.js';
import { REFERENCE_POINTS } from '../../src/products/stream.js';
import { table } from '../../src/report/table.js';
import { parseFlags } from '../campaign/schema-errors.js';
import { prefix } from '../campaign/schema.js';
import { convertFiles, groupDelays } from '../tools/convert.js';
import type { Terminal } from './terminal.js';

const reference = z
  .string()
  .regex(/^[GECJR]:C\d[A-Z],C\d[A-Z]$/, 'write it as G:C1C,C2W')
  .transform((text): [string, SignalPair] => [text[0], [text.slice(2, 5), text.slice(6)]])
  .refine(
    ([system, pair]) => !Number.isNaN(ionosphereFreeWeights(system, pair)[0]),
    'the codes must be on two bands of the system',
  );

const flagsSchema = z.object({
  files: z.array(z.string()),
  to: z.enum(['osb', 'dsb', 'header', 'clock', 'tgd', 'products']),
  out: z.string(),
  datum: z.enum(['code', 'phase']).optional(),
  reference: z.array(reference).default([]),
  day: z.string().optional(),
  clockVersion: z.enum(['3.00', '3.04']),
  prefix,
  antex: z.array(z.string()).optional(),
  metadata: z.string().optional(),
  referencePoint: z.enum(REFERENCE_POINTS).optional(),
  reversedBiases: z.boolean().optional(),
});

export async function run(given: unknown, terminal: Terminal): Promise<void> {
  const { to, ...flags } = parseFlags(flagsSchema, given);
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
  const day = flags.day === undefined ? undefined : parseDay(flags.day);
  if (to === 'tgd') {
    const delays = await groupDelays(flags.files, day, terminal.report);
    terminal.print(
      { delays },
      table(delays, [
        { title: 'sat', cell: (row) => row.satellite },
        { title: 'TGD ns', cell: (row) => row.tgdNs, decimals: 4 },
      ]),
    );
    return;
  }
  const written =
    to === 'products'
      ? await (await import('../stream/convert.js')).convertStream({ ...flags, day }, flags.out, terminal.report)
      : await convertFiles(flags.files, { ...flags, to, day, references: new Map(flags.reference) }, terminal.report);
  terminal.print({ files: written }, written);
}
