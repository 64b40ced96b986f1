import { PhasecombError } from '../errors.js';

import type { Day } from '../gnss/time.js';
import { simulateEstimates, type CenterDesign, type Strategy } from './center.js';
import { applyFault, type Fault } from './faults.js';
import { antennasOf, applyModels } from './models.js';
import { publish, type Published } from './publish.js';
import { Random } from './random.js';
import { simulateTruth, type Truth, type World } from './truth.js';

export interface Scenario extends World {
  centers: readonly CenterDesign[];
  faults?: readonly Fault[];
  /** Clock errors as real centers have them, in place of white noise. */
  colored?: boolean;
}

export interface Simulation {
  truth: Truth;
  /** The truth as a center without errors would publish it. */
  ideal: Published;
  centers: Published[];
}

const ROTATION: Strategy[] = ['code-clock', 'phase-clock', 'widelane-header', 'fcb'];

/** Centers AC1, AC2 and so on, which take turns at the integer strategies. The last interval holds for the rest. */
export const designCenters = (noisePs: readonly number[], intervalSeconds: readonly number[] = [30]): CenterDesign[] =>
  noisePs.map((noise, i) => ({
    name: `AC${i + 1}`,
    noisePs: noise,
    strategy: ROTATION[i % ROTATION.length],
    intervalSeconds: intervalSeconds[Math.min(i, intervalSeconds.length - 1)],
  }));

export function simulate(scenario: Scenario, day: Day): Simulation {
  const { seed, centers, faults = [] } = scenario;
  const intervalSeconds = centers.map((center) => center.intervalSeconds).reduce(greatestCommonDivisor);
  const truth = simulateTruth(scenario, day, intervalSeconds);
  for (const { center, satellite } of faults) {
    const unknown = !centers.some(({ name }) => name === center)
      ? center
      : truth.satellites.some((truth) => truth.satellite === satellite)
        ? undefined
        : satellite;
    if (unknown) throw new PhasecombError('usage', `a fault names ${unknown}, which is not simulated`);
  }
  const exact = new Map(
    truth.satellites.map((satellite) => [satellite.satellite, { ...satellite, epochs: truth.epochs }]),
  );
  return {
    truth,
    ideal: publish('TRU', 'code-clock', day, exact),
    centers: centers.map((design) => {
      const estimates = simulateEstimates(seed, truth, design, scenario.colored);
      for (const [i, fault] of faults.entries())
        if (fault.center === design.name) applyFault(fault, estimates, new Random(seed, day, 'fault', fault.seed ?? i));
      const { name, strategy, models } = design;
      if (!models) return publish(name, strategy, day, estimates);
      const attitude = applyModels(name, models, truth, estimates);
      return {
        ...publish(name, strategy, day, estimates),
        attitude,
        antennas: models.includes('other-antennas') ? [antennasOf(truth, name)] : undefined,
        antennaOffsetsInBiases: models.includes('offsets-in-biases') || undefined,
        blockIirAxes: models.includes('iir-axes') ? 'manufacturer' : undefined,
      };
    }),
  };
}

const greatestCommonDivisor = (a: number, b: number): number => (b === 0 ? a : greatestCommonDivisor(b, a % b));
