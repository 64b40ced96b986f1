import { join } from 'node:path';
import { demo } from '../tools/demo.js';
import { resultLines } from './combine.js';
import type { Terminal } from './terminal.js';

export async function run({ out }: { out: string }, terminal: Terminal): Promise<void> {
  const result = await demo(out, terminal.listeners);
  terminal.print(result, [
    ...resultLines(result),
    '',
    'These data are SIMULATED: no real center, satellite or clock is in them.',
    "Three faults were put in, and the summary's notes show how each was met:",
    ...result.faults.map(({ kind, center, satellite = '' }) => `  ${center} ${satellite}: ${kind}`),
    `The report, to open in a browser: ${join(result.folder, result.summary.products.at(-1) ?? '')}`,
    `The campaign, to start your own from: ${result.campaign}`,
  ]);
}
