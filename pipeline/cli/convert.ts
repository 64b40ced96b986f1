import { existsSync } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import { PhasecombError } from '../../src/errors.js';
import { longName } from '../../src/formats/long-name.js';
import { oddityFindings, readProduct, type ProductFile } from '../../src/formats/read.js';
import { convertClockVersion } from '../../src/formats/rinex-clock/convert.js';
import { decode } from '../../src/formats/text/decode.js';
import { Scanner } from '../../src/formats/text/scanner.js';
import type { SignalPair } from '../../src/gnss/signals.js';
import { parseDay } from '../../src/gnss/time.js';
import { ionosphereFreeWeights } from '../../src/products/relative.js';
import { samplingSeconds } from '../../src/products/timeline.js';
import { table } from '../../src/report/table.js';
import { readBytes } from '../../src/storage/files.js';
import { writeFailure, type FileContent } from '../../src/storage/folder-swap.js';
import { checkedFlags } from '../check.js';
import { convert, groupDelays } from '../convert.js';
import { prefix } from '../schema.js';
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
  to: z.enum(['osb', 'dsb', 'header', 'clock', 'tgd']),
  out: z.string(),
  datum: z.enum(['code', 'phase']).optional(),
  reference: z.array(reference).default([]),
  day: z.string().optional(),
  clockVersion: z.enum(['3.00', '3.04']),
  prefix,
});

export async function run(given: unknown, terminal: Terminal): Promise<void> {
  const { to, ...flags } = checkedFlags(flagsSchema, given);
  const changesDatum = flags.datum !== undefined || flags.reference.length > 0;
  if ((changesDatum && to !== 'osb' && to !== 'dsb') || (flags.datum === 'phase' && flags.reference.length > 0))
    throw new PhasecombError(
      'usage',
      '--datum and --reference go with --to osb or dsb, and --reference not with --datum phase',
    );
  const day = flags.day === undefined ? undefined : parseDay(flags.day);
  const files: (ProductFile & { path: string })[] = [];
  for (const path of flags.files) {
    const file = readProduct(await readBytes(path), path);
    for (const finding of oddityFindings(file, path)) terminal.report(finding);
    files.push({ ...file, path });
  }

  if (to === 'tgd') {
    const delays = groupDelays(files, day, terminal.report);
    terminal.print(
      { delays },
      table(delays, [
        { title: 'sat', cell: (row) => row.satellite },
        { title: 'TGD ns', cell: (row) => row.tgdNs, decimals: 4 },
      ]),
    );
    return;
  }
  const inVersion = async ({ path, format, clock }: (typeof files)[number]): Promise<FileContent> => {
    if (format !== 'RINEX clock' || !clock)
      throw new PhasecombError('usage', '--to clock takes RINEX clock files', { file: path });
    const bytes = convertClockVersion(new Scanner(decode(await readBytes(path), path).text, path), flags.clockVersion);
    return { name: longName(flags.prefix, clock.day, samplingSeconds(clock.epochs), 'CLK.CLK'), bytes };
  };
  const outputs =
    to === 'clock'
      ? await Promise.all(files.map(inVersion))
      : convert(files, { ...flags, to, day, references: new Map(flags.reference) }, terminal.report);
  const written = await writeNew(flags.out, outputs);
  terminal.print({ files: written }, written);
}

/** Never overwrites, since the folder may be that of the inputs. */
async function writeNew(folder: string, outputs: readonly FileContent[]): Promise<string[]> {
  const paths = outputs.map(({ name }) => join(folder, name));
  if (new Set(paths).size < paths.length)
    throw new PhasecombError('usage', 'two of the files would get the same name', {
      hint: 'Convert one center at a time.',
    });
  const taken = paths.find((path) => existsSync(path));
  if (taken)
    throw new PhasecombError('write-failed', 'this name is taken', {
      file: taken,
      hint: 'Give another --out or --prefix.',
    });
  const parts = paths.map((_, i) => join(folder, `.${process.pid}-${i}.part`));
  try {
    await mkdir(folder, { recursive: true });
    for (const [i, { bytes }] of outputs.entries()) await writeFile(parts[i], bytes);
    for (const [i, path] of paths.entries()) await rename(parts[i], path);
    return paths;
  } catch (error) {
    await Promise.allSettled(parts.map((part) => rm(part)));
    throw writeFailure(error, folder);
  }
}
