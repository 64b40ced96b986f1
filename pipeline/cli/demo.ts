import { join } from 'node:path';
import { parseDay } from '../../src/gnss/time.js';
import { designCenters, type Scenario } from '../../src/simulation/simulate.js';
import { readCampaign } from '../campaign/read.js';
import { writeSimulation } from '../tools/simulate.js';
import { combine, resultLines } from './combine.js';
import type { Terminal } from './terminal.js';

const DAY = '2024-001';

const SCENARIO: Scenario = {
  seed: 1,
  groups: ['GPS', 'Galileo'],
  centers: designCenters([5, 6, 6, 8, 10, 15], [30, 30, 30, 300, 30, 300]),
  faults: [
    { kind: 'fractional-jump', center: 'AC1', satellite: 'G07' },
    { kind: 'wrong-bias', center: 'AC2', satellite: 'E11' },
    { kind: 'gap', center: 'AC3', satellite: 'G19' },
  ],
};

export async function run({ out }: { out: string }, terminal: Terminal): Promise<void> {
  terminal.log.info('simulating six analysis centers');
  const config = await writeSimulation(SCENARIO, [parseDay(DAY)], join(out, 'inputs'));
  const result = await combine(await readCampaign(config), parseDay(DAY), { out: join(out, 'products') }, terminal);
  terminal.print({ simulated: true, ...result }, [
    ...resultLines(result),
    '',
    'These data are SIMULATED: no real center, satellite or clock is in them.',
    "Three faults were put in, and the summary's notes show how each was met:",
    ...(SCENARIO.faults ?? []).map(({ kind, center, satellite = '' }) => `  ${center} ${satellite}: ${kind}`),
    `The report, to open in a browser: ${join(result.folder, result.summary.products.at(-1) ?? '')}`,
    `The campaign, to start your own from: ${config}`,
  ]);
}
