import { describe, expect, test } from 'vitest';
import { readProduct, validate } from '../../../pipeline/index.js';
import { writeRinexObservations } from '../../../src/formats/rinex-obs/write.js';
import { formatDay, parseDay } from '../../../src/gnss/time.js';
import { signTest } from '../../../src/math/statistics.js';
import { mayObserveOn } from '../../../src/products/station-names.js';
import { antennasOf } from '../../../src/simulation/models.js';
import { Random } from '../../../src/simulation/random.js';
import { observe, RECEIVER_ANTENNA } from '../../../src/simulation/station.js';
import { poolPaired, repeatabilityOf } from '../../../src/stations/static/pooling.js';
import { addToClock, DAY, simulated } from '../../support/scenarios.js';

describe('the paired comparison at a simulated station', () => {
  const { ideal, truth } = simulated({ groups: ['GPS'], satellitesPerGroup: 24, noise: [5, 6], interval: [300] });
  const model = antennasOf(truth);
  const antennas = [{ ...model, records: [...model.records, RECEIVER_ANTENNA] }];
  const site = { name: 'AAAA', marker: [4_000_000, 1_000_000, 4_850_000] };
  const { observations } = readProduct(
    writeRinexObservations(observe(ideal, model, site, { hours: 12, intervalSeconds: 60 })),
  );
  const changed = (satellite, seconds) => {
    const product = structuredClone(ideal);
    addToClock(product, satellite, seconds);
    return product;
  };
  const paired = async (combined, ...centers) => {
    const named = [
      { ...combined, name: 'combined' },
      ...centers.map((center, i) => ({ ...center, name: `AC${i + 1}` })),
    ];
    return (await validate({ day: DAY, centers: named, antennas }, { observations: [observations] })).paired;
  };

  test('a copy ties, and a noisy satellite is found on either side', async () => {
    const random = new Random('noise');
    const noisy = changed('G05', () => random.normal(40e-12));
    const [copy, worse] = await paired(ideal, ideal, noisy);
    expect(copy).toMatchObject({ stations: 1, combinedBetter: 0, productBetter: 0, pValue: 1 });
    expect([worse.combinedBetter, worse.bySatellite[0].satellite]).toEqual([1, 'G05']);
    expect(await paired(noisy, ideal)).toMatchObject([{ combinedBetter: 0, productBetter: 1 }]);
  });

  test('nothing is gained by failing to fix, by lacking a satellite or by sparse clocks', async () => {
    const unfixable = changed('all', (_, satellite) => new Random(satellite).normal(1e-9));
    const sparse = structuredClone(ideal);
    for (const series of sparse.clock.clockSeconds.values()) series.forEach((_, t) => t % 3 && (series[t] = NaN));
    const rows = await paired(ideal, unfixable, { ...ideal, exclude: ['G05'] }, sparse);
    expect(rows.map(({ samples }) => samples)).toEqual(Array(3).fill(rows[0].samples));
    for (const { productMm, combinedMm } of rows) expect(productMm).toBeCloseTo(combinedMm, 2);
  });
});

test('the sign test is exact and two-sided', () => {
  expect([signTest(0, 0), signTest(3, 3), signTest(6, 0), signTest(1, 9)]).toEqual([1, 1, 2 / 64, 22 / 1024]);
});

test("a station's days are weighted by their samples, and it counts once", () => {
  const day = (samples, productMm, combinedMm) => ({
    product: 'AC1',
    group: 'GPS',
    byStation: [{ station: 'AAAA', samples, productMm, combinedMm }],
    bySatellite: [],
  });
  expect(poolPaired([day(300, 1, 2), day(100, 5, 2)])).toMatchObject([
    { stations: 1, combinedBetter: 1, samples: 400, productMm: 2.646, combinedMm: 2 },
  ]);
});

test('repeatability is a standard deviation in north, east and up, without the plate motion of a long span', () => {
  const scatter = (stepDays, offsets) =>
    repeatabilityOf(
      offsets.map(([up, east, north], i) => ({
        day: formatDay(DAY + i * stepDays),
        products: [{ product: 'AC1', stations: [{ station: 'AAAA', position: [6_378_137 + up, east, north] }] }],
      })),
    )[0]?.scatterMm;
  const drifting = [-1, 0, 1].map((k) => [0.003 * k, 0.002 * k, 0.001 * k]);
  expect([scatter(1, drifting), scatter(20, drifting), scatter(1, [[0, 0, 0]])]).toEqual([
    [1, 2, 3],
    [0, 0, 0],
    undefined,
  ]);
});

test.each([
  ['BRUX00BEL_R_20240020000_01D_30S_MO.crx.gz', [2]],
  ['BRUX00BEL_R_20240022300_01H_30S_MO.rnx', [2]],
  ['BRUX00BEL_R_20240022345_15M_01S_MO.rnx', [2]],
  ['BRUX00BEL_R_20240021200_01D_30S_MO.rnx', [2, 3]],
  ['brux0020.24d.Z', [2]],
  ['roof.obs', [1, 2, 3, 4]],
])('%s may hold the days %j', (name, days) => {
  expect([1, 2, 3, 4].filter((day) => mayObserveOn(parseDay(`2024-00${day}`), name))).toEqual(days);
});
