import { join } from 'node:path';
import { parseDay } from '../../src/gnss/time.js';
import type { Fault } from '../../src/simulation/faults.js';
import { designCenters, type Scenario } from '../../src/simulation/simulate.js';
import { readCampaign } from '../campaign/read.js';
import { combineDay, type DayResult } from '../service/combine-day.js';
import type { TaskOptions } from '../task-options.js';
import { writeSimulation } from './simulate.js';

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

export interface DemoResult extends DayResult {
  simulated: true;
  /** The path of the simulated centers' campaign. */
  campaign: string;
  /** What was put into their products. */
  faults: readonly Fault[];
}

/** Simulates a day of six centers into `out`, and combines it. */
export async function demo(out: string, options: Omit<TaskOptions, 'onProgress'> = {}): Promise<DemoResult> {
  options.onMessage?.('simulating six analysis centers');
  const campaign = await writeSimulation(SCENARIO, [parseDay(DAY)], join(out, 'inputs'), options);
  const result = await combineDay(await readCampaign(campaign), parseDay(DAY), join(out, 'products'), options);
  return { simulated: true, ...result, campaign, faults: structuredClone(SCENARIO.faults ?? []) };
}
