import * as z from 'zod';
import { PhasecombError } from '../../src/errors.js';
import { streamText } from '../../src/report/stream.js';
import { readCampaign } from '../campaign/read.js';
import { parseFlags } from '../campaign/schema-errors.js';
import { stream } from '../stream/stream.js';
import { dayOf } from './range.js';
import { Terminal } from './terminal.js';

const flagsSchema = z.object({
  config: z.string(),
  out: z.string(),
  day: z.string().transform(dayOf).optional(),
  serve: z
    .string()
    .regex(/^(.+:)?\d+$/, 'give a port, or HOST:PORT')
    .transform((text) => ({
      host: text.replace(/:?\d+$/, '').replace(/^\[|\]$/g, '') || '127.0.0.1',
      port: Number(/\d+$/.exec(text)),
    }))
    .refine(({ port }) => port < 65_536, 'a port is under 65536')
    .optional(),
  speed: z.coerce.number<string>().positive().optional(),
});

export async function run(given: unknown, terminal: Terminal): Promise<void> {
  const { config, out, ...flags } = parseFlags(flagsSchema, given);
  const stop = new AbortController();
  for (const name of ['SIGTERM', 'SIGINT'])
    process.once(name, () => {
      stop.abort();
    });
  const result = await stream(await readCampaign(config), out, {
    ...flags,
    signal: stop.signal,
    report: terminal.report,
    onEvent: (message, isBad) => {
      terminal.log[isBad ? 'warn' : 'info'](message);
    },
  });
  if (result.epochs === 0 && !stop.signal.aborted)
    throw new PhasecombError('too-few-centers', 'no epoch could be combined', {
      hint: 'The warnings say why. Check --day, and that some stream has the ephemerides.',
    });
  terminal.print(result, [...streamText(result), '', 'Written:', ...result.files.map((file) => `  ${file}`)]);
}
