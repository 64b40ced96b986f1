import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { parseDay, readProduct } from '../../../pipeline/index.js';
import { validate } from '../../../pipeline/stations/validate.js';
import { writeRinexObservations } from '../../../src/formats/rinex-obs/write.js';
import { plus } from '../../../src/math/vector.js';
import { antennasOf } from '../../../src/simulation/models.js';
import { Random } from '../../../src/simulation/random.js';
import { observe, RECEIVER_ANTENNA } from '../../../src/simulation/station.js';
import { lostKeys } from '../../support/keys.js';
import { DATA, lacksData, phasecomb } from '../../support/machine.js';
import { hertzOf, largest } from '../../support/receiver.js';
import { OBSERVATIONS } from '../../support/samples.js';
import { addToClock, addToOsbs, combined, DAY, scratch, simulated } from '../../support/scenarios.js';

const ratesOf = ({ rates }, name = 'GPS') => rates.find(({ group }) => group === name);

describe('simulated stations', () => {
  const MARKER = [4_000_000, 1_000_000, 4_850_000];
  const { centers, ideal, truth } = simulated({
    groups: ['GPS', 'Galileo', 'BDS-3'],
    satellitesPerGroup: 24,
    noise: [5, 6, 8],
    interval: [60],
    allSignals: true,
  });
  const model = antennasOf(truth);
  const antennas = [{ ...model, records: [...model.records, RECEIVER_ANTENNA] }];
  const stationAt = (name, marker, options) =>
    readProduct(
      writeRinexObservations(observe(ideal, model, { name, marker }, { hours: 12, intervalSeconds: 60, ...options })),
    ).observations;
  const station = stationAt('AAAA', MARKER);
  const validated = (products, stations = {}, inputs = {}) =>
    validate(
      { day: DAY, centers: products, antennas, ...inputs },
      { observations: [station], coordinates: new Map([['AAAA', MARKER]]), ...stations },
    );

  test("a center's exclusions hold for its product alone", async () => {
    const { products } = await validated([{ ...centers[0], exclude: ['Galileo'] }, centers[1]]);
    expect(products.map((product) => (ratesOf(product, 'Galileo')?.arcs ?? 0) > 0)).toEqual([false, true]);
    expect(products.map((product) => ratesOf(product).arcs > 0)).toEqual([true, true]);
  });

  test("the first release's keys remain", async () => {
    const withKeys = (names) => Object.fromEntries(names.split(' ').map((name) => [name, 0]));
    const rates = [withKeys('group arcs floatArcs widelaneFixed widelaneClose narrowlaneFixed narrowlaneClose')];
    const stations = [{ rates, ...withKeys('station position phaseRmsMm') }];
    const lanes = [withKeys('group lane arcs fixed close medianCycles')];
    const products = [{ rates, stations, lanes, ...withKeys('product failing') }];
    const released = { products, ...withKeys('schemaVersion day kinematic findings') };
    expect(lostKeys(released, await validated([centers[0]]))).toEqual([]);
  });

  test('the combination fixes on every system and lane, and finds the position', async () => {
    const { orbit, clock, biases } = combined(centers);
    const [product] = (await validated([{ name: 'combined', orbit, clock, biases: [biases] }])).products;
    expect(
      product.rates.map(({ group, widelaneFixed, narrowlaneFixed }) => [group, widelaneFixed, narrowlaneFixed]).sort(),
    ).toEqual(['BDS-3', 'GPS', 'Galileo'].map((group) => [group, 1, 1]));
    expect(
      product.lanes
        .filter(({ close }) => close === 1)
        .map(({ group, lane }) => `${group} ${lane}`)
        .sort(),
    ).toEqual([
      'BDS-3 L2-L6',
      'GPS L1-L2',
      'GPS L5-L2',
      'Galileo L1-L5',
      'Galileo L6-L5',
      'Galileo L6-L7 cascade',
      'Galileo L7-L5',
    ]);
    expect(largest(product.fixedMm)).toBeLessThan(8);
  });

  test('ocean loading is taken out of the position', async () => {
    // Ssa hardly changes within a day, so the station is taken to stand that much too high.
    const rows = (meters) => [meters, 0, 0].map((vector) => [...Array(10).fill(0), vector]);
    const loading = { amplitudesMeters: rows(0.05), lagsDegrees: rows(200) };
    const [plain, loaded] = [
      await validated([ideal]),
      await validated([ideal], { oceanLoading: new Map([['AAAA', loading]]) }),
    ].map(({ products }) => products[0].stations[0].fixedMm[2]);
    expect(plain - loaded).toBeCloseTo(50, 0);
  });

  test('an uncalibrated radome is taken as none, and said so', async () => {
    const observations = [{ ...station, antenna: `${station.antenna.slice(0, 16)}DOME` }];
    const { products, findings } = await validated([ideal], { observations });
    expect(largest(products[0].fixedMm)).toBeLessThan(8);
    expect(findings).toMatchObject([
      { reason: 'antenna-missing', message: expect.stringContaining('without a radome') },
    ]);
  });

  test('satellites without an antenna are named once for all stations', async () => {
    const records = antennas[0].records.filter(({ satellite }) => !satellite?.startsWith('C'));
    const observations = [station, stationAt('BBBB', [-4_000_000, 1_000_000, -4_850_000])];
    const { findings } = await validated([ideal], { observations }, { antennas: [{ ...model, records }] });
    expect(findings).toMatchObject([{ reason: 'antenna-missing', message: expect.stringMatching(/^(C\d\d ?){24}:/) }]);
  });

  test('what the reader skips in an observation file is reported', async () => {
    const file = join(scratch(), 'station.rnx');
    writeFileSync(file, OBSERVATIONS.replace('5.5001', '5.5003'));
    const { findings } = await validated([ideal], { observations: [file] });
    expect(findings).toContainEqual(
      expect.objectContaining({ reason: 'records-skipped', message: expect.stringContaining('half a cycle') }),
    );
  });

  test('from an approximate position, and kinematic', async () => {
    const [{ position }] = (await validated([ideal], { coordinates: undefined })).products[0].stations;
    expect(largest(plus(position, MARKER, -1))).toBeLessThan(0.003);
    const [{ floatMm, fixedMm }] = (await validated([ideal], { kinematic: true })).products;
    expect([largest(fixedMm) < 10, fixedMm[1] < floatMm[1]]).toEqual([true, true]);
  });

  test.each([[[1, 1, 1]], [[9, 7, 7]], [[0, 1, 0]]])('a slip of %j cycles costs no fix', async (cycles) => {
    const [satellite] = [...station.signals].find(
      ([name, tracked]) => name[0] === 'G' && [240, 360].every((t) => tracked.get('L1C').values[t]),
    );
    const observations = [stationAt('AAAA', MARKER, { slip: { satellite, seconds: 18_060, cycles } })];
    const [before, after] = [await validated([ideal]), await validated([ideal], { observations })].map(({ products }) =>
      ratesOf(products[0]),
    );
    expect(after).toMatchObject({ arcs: before.arcs + 1, widelaneFixed: 1, narrowlaneFixed: 1 });
  });

  test('a satellite with a wrong bias is named, and one without biases stays float', async () => {
    const product = structuredClone(ideal);
    addToClock(product, 'G05', () => 0.4 / (1575.42e6 + 1227.6e6));
    product.biases[0].records = product.biases[0].records.filter(
      ({ satellite, signal }) => satellite !== 'G07' || signal[0] === 'C',
    );
    const [result] = (await validated([product])).products;
    expect([result.failing, ratesOf(result).floatArcs > 0]).toEqual([['G05'], true]);
  });

  test('with wrong biases the rates collapse, and no fixed position is given', async () => {
    const [narrow, further] = [structuredClone(ideal), structuredClone(ideal)];
    addToClock(narrow, 'all', (_, satellite) => new Random(satellite).normal(1e-9));
    addToOsbs(further, ({ satellite, signal }) =>
      signal.startsWith('L6') ? new Random(satellite).uniform() / hertzOf(satellite, signal) : 0,
    );
    const { products } = await validated([narrow, further]);
    expect([ratesOf(products[0]).narrowlaneFixed < 0.55, products[0].fixedMm]).toEqual([true, undefined]);
    expect(products[1].lanes.find(({ lane }) => lane.includes('cascade')).close).toBeLessThan(0.6);
  });

  test('a shift of the whole network goes with the Helmert fit', async () => {
    const markers = [
      MARKER,
      [-2.4e6, -4.7e6, 3.57e6],
      [-4.05e6, 4.2e6, -2.55e6],
      [5e6, 2.7e6, -2.87e6],
      [2.7e6, -4.5e6, -3.6e6],
    ];
    const observations = markers.map((marker, i) => stationAt(`ST0${i}`, marker, { hours: 4 }));
    const coordinates = new Map(markers.map((marker, i) => [`ST0${i}`, plus(marker, [0, 0, 0.1])]));
    const [{ fixedMm, helmertMm }] = (await validated([ideal], { observations, coordinates })).products;
    expect([Math.hypot(...fixedMm), largest(helmertMm) < 3]).toEqual([expect.closeTo(100, -1), true]);
  });

  test('an unknown antenna, too few observations and a satellite without an entry are named', async () => {
    const observations = [
      { ...station, station: 'BBBB', antenna: 'OTHER' },
      stationAt('CCCC', MARKER, { hours: 0.5 }),
      { ...station, station: 'DDDD', day: DAY + 2 },
      station,
    ];
    const { findings, products } = await validated(
      [ideal],
      { observations },
      { antennas: [{ ...model, records: antennas[0].records.slice(1) }] },
    );
    expect(findings.map(({ message }) => message).sort()).toEqual(
      [/^BBBB.*antenna/, /^CCCC.*too few/, /^DDDD.*no observations of/, /^G01: left out/].map((text) =>
        expect.stringMatching(text),
      ),
    );
    expect(products[0].stations.map((result) => result.station)).toEqual(['AAAA']);
  });
});

describe.skipIf(lacksData)('real stations', () => {
  const path = (folder, pattern) =>
    join(
      DATA,
      folder,
      readdirSync(join(DATA, folder)).find((name) => pattern.test(name)),
    );
  const read = (...where) => readProduct(readFileSync(path(...where)));

  describe('ESBC with GRG', () => {
    let grg, rates;
    beforeAll(() => {
      const { clock, lanes } = read('2020-177', /^GRG.*CLK/);
      grg = { name: 'GRG', orbit: read('2020-177', /^GRG.*SP3/).orbit, clock, lanes: [lanes] };
      const inputs = {
        day: parseDay('2020-177'),
        antennas: [read('tables', /^igs14/).antennas],
        metadata: read('tables', /metadata/).metadata,
      };
      const observations = [read('2020-177', /crx/).observations];
      rates = async (center) =>
        ratesOf((await validate({ ...inputs, centers: [center] }, { observations })).products[0]);
    });

    test('fixes', async () => {
      const { widelaneFixed, narrowlaneFixed } = await rates(grg);
      expect([widelaneFixed >= 0.95, narrowlaneFixed >= 0.85]).toEqual([true, true]);
    });

    test('does not with the widelane sign reversed', async () => {
      const lanes = [
        { ...grg.lanes[0], records: grg.lanes[0].records.map((record) => ({ ...record, cycles: -record.cycles })) },
      ];
      const { widelaneFixed, narrowlaneFixed } = await rates({ ...grg, lanes });
      expect([widelaneFixed < 0.7, narrowlaneFixed < 0.5]).toEqual([true, true]);
    });

    test("does not with COD's float clocks", async () => {
      const { orbit, clock } = read('2020-177', /^COD/);
      expect((await rates({ ...grg, orbit, clock })).narrowlaneFixed).toBeLessThan(0.4);
    });
  });

  test('BOR1 fixes with two centers combined, within a centimeter of the IGS coordinate, beside a broken file', () => {
    const [broken, html] = ['cut.crx', 'day.html'].map((name) => join(scratch(), name));
    writeFileSync(broken, readFileSync(path('2024-035', /crx/)).subarray(0, 9999));
    const { status, stdout, stderr } = phasecomb([
      ...['validate', '--config', path('campaigns', /^two/), '--day', '2024-035', '--json', '--html', html],
      ...['--stations', broken, path('2024-035', /crx/), '--coordinates', path('2024-035', /SNX/)],
      ...[
        '--antex',
        ...[/^igs14/, /^igs20/, /^galileo_igs20/].map((name) => path('tables', name)),
        '--metadata',
        path('tables', /metadata/),
      ],
    ]);
    expect([status, stderr]).toEqual([3, expect.stringMatching(/skipped: .*cut.crx/)]);
    const [ours, ...inputs] = JSON.parse(stdout).products;
    for (const [key, least] of [
      ['widelaneFixed', 0.95],
      ['narrowlaneFixed', 0.85],
    ])
      expect(ratesOf(ours)[key]).toBeGreaterThanOrEqual(
        Math.max(least, ...inputs.map((input) => ratesOf(input)[key] - 0.03)),
      );
    // The station tracks Galileo's X codes, which GRG gives with phases of their own.
    expect(ours.lanes.find(({ group }) => group === 'Galileo').close).toBeGreaterThan(0.95);
    expect(readFileSync(html, 'utf8')).toContain('<h2 id="Validation">');
    const [north, east, up] = ours.fixedMm;
    expect([Math.hypot(north, east) < 10, Math.abs(up) < 25]).toEqual([true, true]);
  });
});
