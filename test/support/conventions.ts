// Days on which one center has a convention that it does not declare, among faults.
import { parseOptions } from '../../pipeline/campaign/method-options.js';
import { harmonizeUnasked } from '../../pipeline/daily/harmonize.js';
import { parseDay } from '../../src/gnss/time.js';
import { FAULT_KINDS } from '../../src/simulation/faults.js';
import { antennasOf } from '../../src/simulation/models.js';
import { Random } from '../../src/simulation/random.js';
import { simulate } from '../../src/simulation/simulate.js';
import { setUp } from '../../stages/harmonize/set-up.js';

export const KIND_OF_MODEL = {
  'offsets-in-biases': 'offsets-in-biases',
  'block-offsets': 'block-offsets',
  'reversed-dcbs': 'offsets-in-dcbs',
  'iir-axes': 'iir-axes',
};

/** Simulated centers that keep their models to themselves, with the antenna model of the truth. */
export function silentCenters(models, { seed = 1, day = '2024-001', noisePs = [], ...world } = {}) {
  const designs = models.map((ofCenter, i) => ({
    name: `AC${i + 1}`,
    noisePs: noisePs[i] ?? 7,
    strategy: i % 2 ? 'phase-clock' : 'code-clock',
    intervalSeconds: 300,
    models: ofCenter?.length ? ofCenter : undefined,
  }));
  const scenario = {
    seed,
    groups: ['GPS', 'Galileo'],
    satellitesPerGroup: 24,
    colored: true,
    centers: designs,
    ...world,
  };
  const { centers, ideal, truth } = simulate(scenario, parseDay(day));
  const silent = {
    antennaOffsetsInBiases: undefined,
    blockIirAxes: undefined,
    antennas: undefined,
    attitude: undefined,
  };
  const inputs = {
    day: truth.day,
    centers: centers.map((center) => ({ ...center, ...silent })),
    antennas: [antennasOf(truth)],
  };
  return { inputs, ideal };
}

/**
 * Two to four centers, with one satellite in six faulty. Without a model, one day in three has a whole block of
 * GPS satellites off by one fraction too. Half a cycle between two centers could be either's, so `iir-axes` has three at least.
 */
export function randomConventionDay(seed, model) {
  const random = new Random(seed, 'conventions');
  const choice = (items) => items[Math.floor(random.uniform() * items.length)];
  const count = choice(model === 'iir-axes' ? [3, 4] : [2, 2, 3, 4]);
  const names = Array.from({ length: count }, (_, i) => `AC${i + 1}`);
  const center = choice(names);
  const kinds = [...FAULT_KINDS.filter((kind) => kind !== 'time-jump'), 'wrong-bias', 'wrong-bias', 'wrong-bias'];
  const faults = [...'GE'].flatMap((system) =>
    Array.from({ length: 24 }, (_, i) => `${system}${String(i + 1).padStart(2, '0')}`)
      .filter(() => random.uniform() < 1 / 6)
      .map((satellite) => ({ kind: choice(kinds), center: choice(names), satellite })),
  );
  if (!model && seed % 3 === 0)
    for (const satellite of ['G01', 'G02', 'G04', 'G05', 'G07', 'G08'])
      faults.push({ kind: 'wrong-bias', center, satellite, seed });
  // Offsets with the reverse sign are the slip of a center that, like the others, says that it applies them.
  const usual = model === 'reversed-dcbs' ? ['offsets-in-biases'] : [];
  const { inputs, ideal } = silentCenters(
    names.map((name) => (model && name === center ? [...usual, model] : usual)),
    { seed, faults, noisePs: names.map(() => 6 + 5 * random.uniform()) },
  );
  for (const { biases } of inputs.centers) if (usual.length > 0) biases[0].antennaOffsets = true;
  return { center, inputs, ideal };
}

/** What would be corrected, without the rest of the combination. */
export const correctedIn = (inputs) =>
  harmonizeUnasked(setUp(inputs, parseOptions({})), {}, () => undefined).conventions.summaries.filter(
    ({ corrected }) => corrected,
  );
