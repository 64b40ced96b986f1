import { streamText } from '../../src/report/stream.js';
import { readCampaign } from '../campaign/read.js';
import { stream } from '../stream/stream.js';
import { dayOf } from './range.js';
import { stopSignal } from './stop.js';
import { Terminal } from './terminal.js';

export async function run(
  flags: { config: string; out: string; day?: string; serve?: string; speed?: string },
  terminal: Terminal,
): Promise<void> {
  const day = flags.day === undefined ? undefined : dayOf(flags.day);
  const result = await stream(await readCampaign(flags.config), flags.out, {
    ...terminal.listeners,
    day,
    serve: flags.serve,
    speed: flags.speed === undefined ? undefined : Number(flags.speed),
    stop: stopSignal(),
  });
  terminal.print(result, [...streamText(result), '', 'Written:', ...result.files.map((file) => `  ${file}`)]);
}
