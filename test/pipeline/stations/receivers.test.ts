// Faults and habits of receivers, none of which may move a station.
import { expect, test } from 'vitest';
import { readProduct } from '../../../pipeline/index.js';
import { validate } from '../../../pipeline/stations/validate.js';
import { norm, plus } from '../../../src/math/vector.js';
import { antennasOf } from '../../../src/simulation/models.js';
import { observe, RECEIVER_ANTENNA } from '../../../src/simulation/station.js';
import { BLQ } from '../../support/samples.js';
import { DAY, simulated } from '../../support/scenarios.js';

const MARKER = [4_000_000, 1_000_000, 4_850_000];
const { ideal, truth } = simulated({
  groups: ['GPS', 'Galileo'],
  satellitesPerGroup: 24,
  noise: [5, 6],
  interval: [300],
});
const model = antennasOf(truth);
const antennas = [{ ...model, records: [...model.records, RECEIVER_ANTENNA] }];
const plain = observe(ideal, model, { name: 'AAAA00POL', marker: MARKER }, { hours: 6, intervalSeconds: 60 });
const seen = [...plain.signals].find(([, signals]) =>
  signals.get('C1C').values.subarray(90, 130).every(Number.isFinite),
)[0];

async function validated(observations, stations = {}) {
  const { products, findings } = await validate(
    { day: DAY, centers: [ideal], antennas },
    { observations, ...stations },
  );
  const [{ stations: found }] = products;
  const errors = found.map(({ position }) => norm(plus(position, MARKER, -1)));
  return { found, errors, reasons: findings.map(({ reason }) => reason) };
}

function changed(change) {
  const copy = structuredClone(plain);
  for (const [satellite, signals] of copy.signals)
    for (const [signal, tracked] of signals)
      tracked.values = tracked.values.map((value, t) => change(value, satellite + signal, t));
  return copy;
}

test('sound observations need no approximate position, and lose nothing', async () => {
  const { errors, reasons } = await validated([{ ...plain, approximate: undefined }]);
  expect(errors[0]).toBeLessThan(0.01);
  expect(reasons).not.toContain('observations-unused');
});

test.each([
  [
    'a millisecond for 20 min',
    (value, name, t) => (name === `${seen}C1C` && t >= 100 && t < 120 ? value + 299_792.458 : value),
  ],
  ['300 m in a whole pass', (value, name) => (name === `${seen}C1C` ? value + 300 : value)],
  ['its sign, in a whole system', (value, name) => (/E..C1C/.test(name) ? -value : value)],
])('a code that is off by %s is left out', async (_, change) => {
  const observations = [changed(change)];
  for (const kinematic of [false, true]) {
    const { errors, reasons } = await validated(observations, { kinematic });
    expect(errors[0]).toBeLessThan(0.03);
    expect(reasons).toContain('observations-unused');
  }
});

test('a system without its second base frequency is reported', async () => {
  const copy = structuredClone(plain);
  for (const [satellite, signals] of copy.signals) if (satellite.startsWith('E')) signals.delete('L5Q');
  expect((await validated([copy])).reasons).toContain('observations-unused');
});

test("two monuments of one code stay two, and neither gets the other's loading", async () => {
  const { oceanLoading } = readProduct(Buffer.from(BLQ.replace('AAAA', 'AAAA00AUS').replace('.01000', '.30000')));
  const { found, errors, reasons } = await validated([plain, { ...plain, station: 'AAAA00AUS' }], { oceanLoading });
  expect(found.map(({ station }) => station)).toEqual(['AAAA00POL', 'AAAA00AUS']);
  expect(errors.map((meters) => meters < 0.01)).toEqual([true, false]);
  expect(reasons).toContain('loading-missing');
});

test("another monument's coordinates, and another day's antenna height, are not used", async () => {
  const before = { ...plain, day: DAY - 1, eccentricityMeters: [0, 0, 2] };
  const { found, errors, reasons } = await validated([before, plain], {
    coordinates: new Map([['AAAA', [-4e6, 1e6, -4.85e6]]]),
  });
  expect([found[0].station, found[0].floatMm, errors[0] < 0.01]).toEqual(['AAAA', undefined, true]);
  expect(reasons).toContain('coordinates-doubtful');
});

test('an antenna that moves gets only a kinematic solution', async () => {
  const rover = [{ ...plain, isMoving: true }];
  expect(await validated(rover)).toMatchObject({ found: [], reasons: expect.arrayContaining(['station-skipped']) });
  expect((await validated(rover, { kinematic: true })).errors[0]).toBeLessThan(0.03);
});
