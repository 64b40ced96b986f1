import { PhasecombError } from '../../src/errors.js';
import { DAY_SECONDS, dayGrid } from '../../src/gnss/time.js';
import type { CenterProducts } from '../../src/products/center.js';
import { samplingSeconds } from '../../src/products/timeline.js';
import { plural } from '../../src/results/findings.js';
import type { MethodOptions } from '../data/options.js';
import { namedCenters, type Inputs, type Setup } from '../data/setup.js';

const FINEST_DEFAULT_SECONDS = 30;

/** Makes sure that the day has the centers that the options need, and chooses the clocks' epochs. */
export function setUp(inputs: Inputs, options: MethodOptions): Setup {
  // In the order of their names, so that the campaign's order changes no digit.
  const centers = inputs.centers.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  requireCenters(centers, options);
  const clockIntervalSeconds = options.clockIntervalSeconds ?? defaultInterval(centers, options.clockCenter);
  const timeline = { day: inputs.day, epochs: dayGrid(clockIntervalSeconds) };
  return { ...options, ...inputs, centers, clockIntervalSeconds, timeline };
}

function requireCenters(centers: readonly CenterProducts[], options: MethodOptions): void {
  const { minCenters } = options;
  const count = centers.filter(({ role, orbit }) => orbit && role !== 'comparison').length;
  if (count < minCenters)
    throw new PhasecombError(
      'too-few-centers',
      `the day has ${plural(count, 'usable center')}, and minCenters is ${minCenters}`,
    );
  const ofAntenna = centers.filter(({ orbit }) => orbit?.ofAntenna).map(({ name }) => name);
  if (ofAntenna.length > 0 && centers.some(({ orbit }) => orbit && !orbit.ofAntenna))
    throw new PhasecombError(
      'wrong-kind',
      `the positions of ${ofAntenna.join(' and ')} are of the antenna, and the others' of the center of mass`,
      { hint: 'Convert that stream again, with --antex.' },
    );
  for (const key of ['orbitCenter', 'codeCenter', 'timeCenter'] as const)
    if (options.clockCenter && options[key])
      throw new PhasecombError('usage', `${key} and clockCenter are both set`, { hint: 'Keep one of them.' });
  if (options.clockCenter && options.timeScale === 'ensemble')
    throw new PhasecombError('usage', 'clockCenter keeps its clocks as they are, so timeScale cannot be an ensemble', {
      hint: 'Keep one of them.',
    });
  for (const [key, name] of namedCenters(options))
    if (!centers.some((center) => center.name === name))
      throw new PhasecombError('too-few-centers', `the day lacks ${name}, which ${key} names`);
  const adopted = centers.find(({ name }) => name === options.clockCenter);
  if (adopted && (!adopted.orbit || !adopted.clock || adopted.role === 'orbit-only'))
    throw new PhasecombError('usage', `clockCenter names ${adopted.name}, which contributes no clocks`);
}

function defaultInterval(centers: readonly CenterProducts[], clockCenter?: string): number {
  const samplings = centers
    .filter(({ name, role }) => (clockCenter ? name === clockCenter : role !== 'comparison' && role !== 'orbit-only'))
    .map(({ clock }) => (clock ? samplingSeconds(clock.epochs) : NaN))
    .filter((seconds) => seconds > 0);
  const finest = Math.max(FINEST_DEFAULT_SECONDS, Math.min(...samplings));
  return Number.isInteger(finest) && DAY_SECONDS % finest === 0 ? finest : FINEST_DEFAULT_SECONDS;
}
