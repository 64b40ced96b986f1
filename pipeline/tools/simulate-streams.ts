import { join } from 'node:path';
import { stringify } from 'yaml';
import { PhasecombError } from '../../src/errors.js';
import { GROUP_SYSTEMS } from '../../src/gnss/satellites.js';
import { type Day, formatDay } from '../../src/gnss/time.js';
import { TIME_ORIGINS } from '../../src/products/stream.js';
import type { CenterDesign } from '../../src/simulation/center.js';
import { type Scenario, simulate } from '../../src/simulation/simulate.js';
import { simulatedStates, simulatedStream } from '../../src/simulation/stream.js';
import { replaceFile } from '../../src/storage/write.js';
import type { TaskOptions } from '../task-options.js';

/** Writes a recording for each simulated center and day, and returns the path of their campaign. */
export async function writeSimulatedStreams(
  scenario: Scenario,
  days: readonly Day[],
  out: string,
  hours: number,
  { onFinding, onProgress, signal }: Pick<TaskOptions, 'onFinding' | 'onProgress' | 'signal'>,
): Promise<string> {
  const lacking = scenario.groups.filter((group) => !(GROUP_SYSTEMS[group] in TIME_ORIGINS));
  const message = `streams cannot carry ${lacking.join(' or ')}`;
  if (lacking.length === scenario.groups.length)
    throw new PhasecombError('usage', message, { hint: 'Give --groups one of GPS, Galileo, BDS-2 and BDS-3.' });
  if (lacking.length > 0)
    onFinding?.({ reason: 'records-skipped', message: `${message}, so the recordings have the other groups alone` });
  const intervalSeconds = Math.min(...scenario.centers.map((design) => design.intervalSeconds));
  if (!scenario.centers.every((design) => [1, 2, 5, 10, 15, 30].includes(design.intervalSeconds)))
    throw new PhasecombError('usage', 'a stream has an interval of 1, 2, 5, 10, 15 or 30 s');
  // A stream has OSBs or no biases.
  const designs = scenario.centers.map((design, i): CenterDesign => ({
    ...design,
    strategy: design.strategy === 'float' ? 'float' : i % 2 === 0 ? 'code-clock' : 'phase-clock',
  }));
  const centers = Object.fromEntries(designs.map(({ name }) => [name, { stream: [] as string[] }]));
  for (const [i, day] of days.entries()) {
    const simulation = simulate({ ...scenario, centers: designs }, day);
    for (const [provider, center] of simulation.centers.entries()) {
      signal?.throwIfAborted();
      const name = `${center.name}_${formatDay(day)}.rtcm3`;
      const epochs = simulatedStream(
        simulatedStates(center, simulation.truth, { hours }),
        { provider },
        designs[provider].intervalSeconds,
      );
      await replaceFile(join(out, name), Buffer.concat([...epochs]));
      centers[center.name].stream.push(name);
    }
    onProgress?.(i + 1, days.length);
  }
  const campaign = join(out, 'campaign.yaml');
  await replaceFile(
    campaign,
    `# Simulated streams, seed ${scenario.seed}. None of this is real data.\n${stringify({ centers, stream: { intervalSeconds } })}`,
  );
  return campaign;
}
