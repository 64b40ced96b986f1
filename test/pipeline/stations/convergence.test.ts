import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readCampaign } from '../../../pipeline/campaign/read.js';
import { combineDay } from '../../../pipeline/service/combine-day.js';
import { run } from '../../../pipeline/service/run.js';
import { validate } from '../../../pipeline/stations/validate.js';
import { writeSimulation } from '../../../pipeline/tools/simulate.js';
import { formatDay } from '../../../src/gnss/time.js';
import { maxBy } from '../../../src/math/collections.js';
import { antennasOf } from '../../../src/simulation/models.js';
import { Random } from '../../../src/simulation/random.js';
import { designCenters, simulate } from '../../../src/simulation/simulate.js';
import { designStations, observe, RECEIVER_ANTENNA } from '../../../src/simulation/station.js';
import { hertzOf, largest, present } from '../../support/receiver.js';
import { addToOsbs, DAY, productIn, scratch } from '../../support/scenarios.js';

const scenario = {
  seed: 1,
  groups: ['GPS', 'Galileo'],
  satellitesPerGroup: 24,
  allSignals: true,
  centers: designCenters([5, 6], [60]).map((design) => ({ ...design, strategy: 'code-clock' })),
};
const { ideal, truth } = simulate(scenario, DAY);
const model = antennasOf(truth);
const antennas = [{ ...model, records: [...model.records, RECEIVER_ANTENNA] }];
const observations = designStations(2).map((station) =>
  observe(ideal, model, station, { hours: 6, intervalSeconds: 60 }),
);
const measured = async (center, stations = {}) =>
  (
    await validate(
      { day: DAY, centers: [center], antennas },
      { observations, convergence: true, kinematic: true, ...stations },
    )
  ).products[0];

test('fixing shortens the convergence, and so do more systems and frequencies', async () => {
  const { convergence, suspects } = await measured(ideal);
  expect(convergence.map(({ systems, frequencies, runs }) => `${systems} ${frequencies} ${runs}`)).toEqual([
    'G 2 6',
    'G 3 6',
    'GE 2 6',
    'GE 3 6',
    'GE 4 6',
  ]);
  const [gps, , two, , four] = convergence;
  expect([
    four.firstFixMinutes < two.firstFixMinutes,
    two.firstFixMinutes < gps.firstFixMinutes,
    gps.fixedMinutes < gps.floatMinutes,
  ]).toEqual([true, true, true]);
  expect([largest(convergence.map(({ wrongFixShare }) => wrongFixShare)) < 0.01, suspects]).toEqual([true, []]);
});

test('with random biases, runs that never fix count', async () => {
  const product = structuredClone(ideal);
  addToOsbs(product, ({ satellite, signal }) =>
    signal[0] === 'L' ? new Random(satellite, signal[1]).uniform() / hertzOf(satellite, signal) : 0,
  );
  const [gps] = (await measured(product, { observations: observations.slice(0, 1) })).convergence;
  expect([gps.runs, gps.firstFixMinutes === undefined || gps.wrongFixShare > 0.2]).toEqual([3, true]);
});

/** The satellite that both stations track longest on a band, such as G1, with that band's phase. */
function bestTracked([system, band]) {
  const signal = `L${band}`;
  const seen = (name) =>
    Math.min(
      ...observations.map(
        ({ signals }) =>
          present([...signals.get(name)].find(([code]) => code.startsWith(signal))?.[1].values ?? []).length,
      ),
    );
  return {
    satellite: maxBy(
      [...observations[0].signals.keys()].filter((name) => name[0] === system),
      seen,
    ),
    signal,
  };
}

test.each(['E1', 'E5 G5', 'E6 G1', 'E7 G2'])(
  'half a cycle on %s is pointed out by satellite and signal',
  async (bands) => {
    const wrong = bands.split(' ').map(bestTracked);
    const product = structuredClone(ideal);
    addToOsbs(product, ({ satellite, signal }) =>
      wrong.some((phase) => phase.satellite === satellite && signal.startsWith(phase.signal))
        ? 0.5 / hertzOf(satellite, signal)
        : 0,
    );
    const { suspects } = await measured(product, { kinematic: false });
    expect(suspects.toSorted((a, b) => a.satellite.localeCompare(b.satellite))).toMatchObject(wrong);
  },
);

test('the position has no step at an aligned midnight, and has one at an unaligned one', async () => {
  const folder = scratch();
  const campaign = await readCampaign(
    await writeSimulation(
      { ...scenario, allSignals: false, centers: designCenters([5, 6], [30]) },
      [DAY, DAY + 1],
      folder,
      { stations: 1 },
    ),
  );
  await run(campaign, DAY, DAY + 1, join(folder, 'aligned'), { report: false, jobs: 1 });
  await combineDay(campaign, DAY + 1, join(folder, 'alone'), { report: false });
  const productOf = (out, day) => {
    const { biases, ...rest } = productIn(join(folder, out, formatDay(day)));
    return { name: 'CMB', ...rest, biases: [biases] };
  };
  const files = readdirSync(join(folder, 'stations'))
    .filter((name) => name.endsWith('.rnx'))
    .map((name) => join(folder, 'stations', name));
  const crossing = async (next) =>
    (await measured(productOf('aligned', DAY), { observations: files, nextDay: [next] })).midnight;
  const [aligned, alone] = [productOf('aligned', DAY + 1), productOf('alone', DAY + 1)];
  expect(await crossing(aligned)).toMatchObject({
    keptShare: expect.toSatisfy((share) => share > 0.6),
    staysFixedShare: 1,
    stepMm: expect.toSatisfy((mm) => mm < 40),
  });
  expect(await crossing(alone)).toMatchObject({
    keptShare: 0,
    staysFixedShare: 0,
    stepMm: expect.toSatisfy((mm) => mm > 80),
  });
});
