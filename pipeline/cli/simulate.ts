import { parseDay } from '../../src/gnss/time.js';
import { plural } from '../../src/results/findings.js';
import { simulate, type SimulateOptions } from '../tools/simulate-centers.js';
import type { Terminal } from './terminal.js';

type Texts = Record<'out' | 'day' | 'days' | 'seed' | 'stations' | 'noise' | 'groups' | 'interval', string> & {
  streams?: string;
};

export async function run(flags: Texts & Omit<SimulateOptions, keyof Texts>, terminal: Terminal): Promise<void> {
  const noise = flags.noise.split(',').map(Number);
  const result = await simulate(flags.out, {
    ...flags,
    ...terminal.listeners,
    day: parseDay(flags.day),
    days: Number(flags.days),
    seed: Number(flags.seed),
    stations: Number(flags.stations),
    noise,
    // The names are checked with the other options.
    groups: flags.groups.split(',') as SimulateOptions['groups'],
    interval: flags.interval.split(',').map(Number),
    streams: flags.streams === undefined ? undefined : Number(flags.streams),
  });
  const { campaign, days, centers } = result;
  terminal.print(result, [
    centers
      ? `Simulated ${plural(days.length, 'day')} from ${days[0]}. The files of TRU are the truth.`
      : `Simulated ${plural(noise.length, 'stream')}.`,
    ...(centers ?? []).map(
      ({ name, noisePs, strategy, intervalSeconds }) =>
        `  ${name}: ${strategy}, ${noisePs} ps, every ${intervalSeconds} s`,
    ),
    `Campaign: ${campaign}`,
  ]);
}
