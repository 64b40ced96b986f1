import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { combine, parseDay, readProduct, writeRinexClock } from '../../../pipeline/index.js';
import { addConstant, countPresent, matchEpochs, pick, subtract } from '../../../src/math/series.js';
import { norm, scaled } from '../../../src/math/vector.js';
import { designCenters } from '../../../src/simulation/simulate.js';
import { DATA, lacksData } from '../../support/machine.js';
import { mean, rms } from '../../support/receiver.js';
import { CLOCK_300 } from '../../support/samples.js';
import { combined, find, findingsIn, PROVENANCE, simulated } from '../../support/scenarios.js';
import { addStations, timeScaleOf } from '../../support/stations.js';

const scatterPs = (values) => 1e12 * rms(addConstant(values.slice(), -mean(values)));

function day(change = () => undefined, { noise = [5, 6, 8] } = {}, options = {}) {
  const simulation = simulated({
    centers: designCenters(noise, [300]).map((design) => ({ ...design, strategy: 'code-clock' })),
  });
  const truth = addStations(simulation);
  change(simulation.centers.map(({ clock }) => clock.stations));
  const result = combined(simulation.centers, options);
  const { stations } = result.clock;

  const scale = stations && timeScaleOf(result.clock, simulation.ideal.clock, stations.epochs);
  return {
    result,
    stations,
    errorOf: (name) => subtract(subtract(stations.clockSeconds.get(name).slice(), truth.get(name)), scale),
  };
}
const addFrom = (stations, name, first, seconds) =>
  addConstant(stations.clockSeconds.get(name).subarray(first), seconds);

test("stations lie on the satellites' time scale, and are better than any center's", () => {
  const { result, stations, errorOf } = day();
  for (const name of stations.clockSeconds.keys()) {
    expect(scatterPs(errorOf(name))).toBeLessThan(4);
    expect(Math.abs(mean(errorOf(name)))).toBeLessThan(50e-12);
  }
  expect(result.summary.stationClocks).toMatchObject({ stations: 8, centers: Array(3).fill({ stations: 8 }) });
});

test("one center's outlier, jump and gap leave no trace, and a receiver's own jump stays", () => {
  const { result, errorOf } = day(([first, second, third]) => {
    first.clockSeconds.get('ST01')[100] += 5e-9;
    addFrom(second, 'ST02', 140, 2e-9);
    third.clockSeconds.get('ST03').fill(NaN, 50, 120);
    for (const clocks of [first, second, third]) addFrom(clocks, 'ST04', 200, 1e-3);
  });
  for (const name of ['ST01', 'ST02', 'ST03']) expect(scatterPs(errorOf(name))).toBeLessThan(5);
  expect(errorOf('ST04')[200] - errorOf('ST04')[199]).toBeCloseTo(1e-3, 10);
  expect(findingsIn(result, 'station-clock-jumps')).toMatchObject([
    { center: 'AC2', message: expect.stringMatching(/ST02.*11:40/) },
  ]);
});

test('where two centers are nanoseconds apart, the product has no value', () => {
  const { result, errorOf } = day(([first]) => addFrom(first, 'ST02', 200, 5e-9), { noise: [5, 6] });
  const errors = errorOf('ST02');
  expect([countPresent(errors.subarray(0, 200)), countPresent(errors.subarray(200))]).toEqual([200, 0]);
  expect(findingsIn(result, 'station-clock-disputed')).toHaveLength(1);
});

test('a station that is put higher has a clock that is ahead, and one at another place is another station', () => {
  const lifted = (stations, name, meters) => {
    const site = stations.sites.get(name);
    site.meters = scaled(site.meters, 1 + meters / norm(site.meters));
    addFrom(stations, name, 0, meters / 299_792_458);
  };
  const two = { noise: [5, 6] };
  const [plain, moved] = [
    () => undefined,
    ([first, second]) => (lifted(first, 'ST01', 0.3), lifted(second, 'ST01', -0.3), lifted(first, 'ST02', 50)),
  ].map((change) => day(change, two));
  expect(mean(moved.errorOf('ST01')) - mean(plain.errorOf('ST01'))).toBeCloseTo(0, 11);
  expect(moved.stations.clockSeconds.has('ST02')).toBe(false);
});

test.each(['3.00', '3.04'])('they are written in version %s with their list, and read back', (version) => {
  const { result, stations } = day();
  const bytes = writeRinexClock(result.clock, PROVENANCE, { version });
  const read = readProduct(bytes).clock.stations;
  expect(bytes.toString()).toMatch(
    / {5}2 {4}AR {4}AS[^]* {5}8 .*# OF SOLN STA[^]*\nST00 +10000M001 {12}6378000000 {11}0 {5}1000000SOLN STA NAME/,
  );
  expect(read.sites.get('ST00')).toEqual(stations.sites.get('ST00'));
  expect(
    rms(
      subtract(
        read.clockSeconds.get('ST05').slice(),
        pick(stations.clockSeconds.get('ST05'), matchEpochs(stations.epochs, read.epochs)),
      ),
    ),
  ).toBeLessThan(1e-17);
  expect(readProduct(bytes, 'file', { stationClocks: false }).clock.stations).toBeUndefined();
});

test('a broken record costs only itself, and a campaign can switch them off', () => {
  const file = readProduct(
    Buffer.from(CLOCK_300.replace('AR ABCD', 'AR EFGH 2024  1  1  0  0  0.000000  1    0.1x\nAR ABCD')),
  );
  expect([[...file.clock.stations.clockSeconds], file.oddities]).toMatchObject([
    [['ABCD', Float64Array.of(1e-7)]],
    [{ skipped: true, count: 1 }],
  ]);
  expect(day(undefined, {}, { stationClocks: false }).stations).toBeUndefined();
});

test.skipIf(lacksData)("CODE's and CNES/CLS's stations of 2021-118 agree to picoseconds", () => {
  const centers = [/^COD0MGXFIN_2021118.*/, /^grg21553/].map(({ source }, i) => {
    const [{ orbit }, { clock }] = ['sp3', 'clk'].map((kind) =>
      readProduct(readFileSync(find(join(DATA, 'samples'), new RegExp(`${source}.*${kind}`, 'i')))),
    );
    return { name: ['COD', 'GRG'][i], orbit, clock };
  });
  const { clock, summary } = combine({ day: parseDay('2021-118'), centers });
  expect(clock.stations.sigmaSeconds.size).toBe(64);
  for (const { clockScatterPs } of summary.stationClocks.centers) expect(clockScatterPs).toBeLessThan(5);
  // CODE's own clock of a station less a satellite is free of any time scale.
  const at = ({ epochs, clockSeconds }, name) => clockSeconds.get(name)[epochs.indexOf(72_000)];
  const between = (product) => at(product.stations, 'BRUX00BEL') - at(product, 'G08');
  expect(Math.abs(between(clock) - between(centers[0].clock))).toBeLessThan(0.3e-9);
});
