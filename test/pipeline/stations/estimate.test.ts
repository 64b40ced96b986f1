import { appendFileSync, cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { parseOptions } from '../../../pipeline/campaign/method-options.js';
import { readCampaign } from '../../../pipeline/campaign/read.js';
import { combineOneDay } from '../../../pipeline/daily/day.js';
import { estimateAll } from '../../../pipeline/daily/estimated-biases.js';
import { onThreads } from '../../../pipeline/daily/with-stations.js';
import { combine, estimate as estimateFiles, validate, writeBiasSinex } from '../../../pipeline/index.js';
import { combineDay } from '../../../pipeline/service/combine-day.js';
import { writeSimulation } from '../../../pipeline/tools/simulate.js';
import { readProduct } from '../../../src/formats/read.js';
import { parseDay } from '../../../src/gnss/time.js';
import { antennasOf } from '../../../src/simulation/models.js';
import { designCenters } from '../../../src/simulation/simulate.js';
import { designStations, observe, RECEIVER_ANTENNA } from '../../../src/simulation/station.js';
import { archivesAt } from '../../support/campaigns.js';
import { DATA, lacksData, phasecomb } from '../../support/machine.js';
import { column, judge, largest, osbOf, pairResiduals } from '../../support/receiver.js';
import { BLQ } from '../../support/samples.js';
import {
  addToClock,
  addToOsbs,
  centerIn,
  combined,
  DAY,
  find,
  findingsIn,
  groupIn,
  satelliteIn,
  scratch,
  simulated,
} from '../../support/scenarios.js';
const simulation = (faults = []) =>
  simulated({
    satellitesPerGroup: 24,
    allSignals: true,
    faults,
    centers: designCenters([5, 6, 8], [300]).map((design) => ({ ...design, strategy: 'code-clock' })),
  });
const { centers, ideal, truth } = simulation();
const model = antennasOf(truth);
const antennas = [{ ...model, records: [...model.records, RECEIVER_ANTENNA] }];
const observations = designStations(16).map((station) => observe(ideal, model, station, { intervalSeconds: 150 }));

const floatOf = (center, change = {}) => ({
  ...structuredClone(center),
  biases: center.biases.map((bias) => ({ ...bias, records: bias.records.filter(({ signal }) => signal[0] === 'C') })),
  ...change,
});

async function estimated(center, options = {}, stations = observations) {
  const findings = [];
  const all = await onThreads(
    estimateAll(
      { day: DAY, centers: [center], antennas },
      [center.name],
      { observations: stations },
      options,
      (finding) => findings.push(finding),
    ),
  );
  const { biases, clock = center.clock, satellites } = all.get(center.name);
  return { orbit: center.orbit, clock, biases, satellites, findings };
}

const written = scratch();
beforeAll(() => {
  const faults = [{ kind: 'wrong-bias', center: 'AC1', satellite: 'G07' }];
  const scenario = { seed: 1, groups: ['GPS'], satellitesPerGroup: 24, centers: designCenters([5, 6], [300]), faults };
  return writeSimulation(scenario, [DAY], written, { stations: 5 });
});

/** A day's files with five stations, less the products of these centers. AC1 has a wrong bias on G07. */
function filesWithout(...names) {
  const folder = scratch();
  cpSync(written, folder, { recursive: true });
  for (const name of names)
    for (const ending of ['SP3', 'CLK', 'BIA'])
      rmSync(find(join(folder, '2024-001'), new RegExp(`^${name}.*${ending}`)));
  return folder;
}

const namesOf = ({ satellites }) => satellites.map(({ satellite }) => satellite);

describe('a float center', () => {
  test.each([{}, { clusters: true }])('gets biases that fix every pair of signals, with %j', async (options) => {
    const product = await estimated(floatOf(centers[0]), options);
    expect([judge(product, ideal, 'G').size, product.findings]).toEqual([24, []]);
    const withL5 = product.satellites.filter(({ furtherBands }) => furtherBands.includes('5'));
    expect(withL5.length).toBeGreaterThan(10);
    expect(largest(Object.values(pairResiduals(product, ideal, namesOf(product), ['L1W', 'L2W'])))).toBeLessThan(0.15);
    expect(pairResiduals(product, ideal, namesOf({ satellites: withL5 }), ['L2W', 'L5Q']).wide).toBeLessThan(0.15);
  });

  test('whose clock drifts gets pieces, or a clock without the drift', async () => {
    const center = floatOf(centers[0]);
    addToClock(
      center,
      'G05',
      (seconds) => (0.22 * Math.sin((2 * Math.PI * seconds) / 86_400)) / (1575.42e6 + 1227.6e6),
    );
    const pieces = await estimated(center);
    expect(namesOf({ satellites: pieces.satellites.filter(({ inPieces }) => inPieces) })).toEqual(['G05']);
    expect(pairResiduals(pieces, ideal, ['G01', 'G05'], ['L1W', 'L2W']).narrow).toBeLessThan(0.12);
    // The drift alone is 56 ps.
    expect(judge(await estimated(center, { integerClocks: true }), ideal, 'G').get('G05').rmsPs).toBeLessThan(30);
  });

  test('gets none for a satellite that two stations see', async () => {
    const few = observations.map((observation, i) => ({
      ...observation,
      signals: new Map([...observation.signals].filter(([name]) => name !== 'G07' || i < 2)),
    }));
    const product = await estimated(floatOf(centers[0]), {}, few);
    expect(product.findings).toMatchObject([{ reason: 'not-estimated', message: expect.stringMatching(/^G07:/) }]);
    expect([osbOf(product, 'G07', 'L1W'), judge(product, ideal, 'G').size]).toEqual([NaN, 23]);
  });
});

describe('a make of receiver whose codes of G07 are off by 0.4 widelane cycle', () => {
  const design = designStations(19);
  const observed = (station) =>
    observe(ideal, model, station, {
      intervalSeconds: 150,
      codeErrorMeters: { G07: station.receiver.startsWith('ODD') ? 0.4 * 0.8619 : 0 },
    });
  const network = observations.map((plain, i) =>
    i % 4 === 0 ? observed({ ...designStations(16)[i], receiver: 'ODD ONE' }) : plain,
  );
  const readBack = (biases) =>
    readProduct(writeBiasSinex(biases, { agency: 'NET', program: 'test', created: new Date(0), comments: [] })).biases;
  let biases;
  beforeAll(async () => {
    biases = readBack(
      (await estimated(floatOf(centers[0], { clock: { ...centers[0].clock, antennaModel: 'igs20' } }), {}, network))
        .biases,
    );
  });
  const centerWith = (product) => ({ ...centers[0], biases: [product] });
  const without = () => ({ ...biases, others: [], groupMembers: undefined });

  test('is in a file that claims no antenna offsets, although the clocks name their model', () => {
    expect(biases.antennaOffsets).toBe(false);
  });

  test('gets code biases of its own, which keep the ionosphere-free code', () => {
    expect(biases.groupMembers.filter(({ group }) => group === '@ODD')).toMatchObject(
      ['SI01', 'SI05', 'SI09', 'SI13'].map((station) => ({ station, system: 'G', receiver: 'ODD ONE' })),
    );
    const [first, second] = ['C1W', 'C2W'].map((signal) => {
      const row = biases.others.find((r) => r.station === '@ODD' && r.satellite === 'G07' && r.signal === signal);
      return row.valueSeconds - osbOf({ biases }, 'G07', signal);
    });
    const [f1, f2] = [1575.42e6, 1227.6e6];
    // Four stations give four fifths of it.
    expect(((f1 * first + f2 * second) * (f1 - f2)) / (f1 + f2)).toBeCloseTo(0.32, 1);
    expect((1e9 * (f1 ** 2 * first - f2 ** 2 * second)) / (f1 ** 2 - f2 ** 2)).toBeCloseTo(0, 4);
  });

  test.each([
    ['ODD TWO', true],
    ['OTHER MAKE', false],
  ])('is used for a new station with %s: %s', async (receiver, isUsed) => {
    const station = { ...observed({ ...design[18], receiver: 'ODD' }), receiver };
    const { products } = await validate(
      { day: DAY, antennas, centers: [centerWith(biases), { ...centerWith(without()), name: 'ALL' }] },
      { observations: [station] },
    );
    const [grouped, general] = products.map(({ rates }) => rates[0].widelaneFixed);
    expect(general).toBeLessThan(1);
    expect(grouped).toBe(isUsed ? 1 : general);
  });

  test('changes nothing in a combination', () => {
    const [grouped, general] = [biases, without()].map((product) =>
      combine({ day: DAY, antennas, centers: [centerWith(product), centers[1]] }),
    );
    expect([grouped.biases, grouped.clock]).toEqual([general.biases, general.clock]);
    expect(grouped.biases.records.length).toBeGreaterThan(0);
  });
});

test('the library tells its progress, and writes nothing once it is aborted', async () => {
  const folder = filesWithout('TRU', 'AC1');
  const day = join(folder, '2024-001');
  const [out, controller, seen] = [scratch(), new AbortController(), []];
  const options = { antex: [find(day, /ATX$/)], jobs: 1 };
  const onProgress = (...counts) => {
    seen.push(counts);
    controller.abort(new Error('enough'));
  };
  await expect(estimateFiles([folder], out, { ...options, onProgress, signal: controller.signal })).rejects.toThrow(
    'enough',
  );
  expect([seen, readdirSync(out, { recursive: true }).filter((name) => name.includes('BIA'))]).toEqual([[[1, 5]], []]);
  const { files } = await estimateFiles([folder], out, { ...options, receiverGroups: false });
  expect(readProduct(readFileSync(files[0])).biases.others).toEqual([]);
});

describe('stations in a combination', () => {
  const withStations = (some, stations = observations) =>
    combine({ day: DAY, centers: some, antennas }, {}, { stations: { observations: stations } });
  const statuses = (result) => new Set(groupIn(result).satellites.map(({ status }) => status));

  test('make a float center an integer one', async () => {
    const result = withStations([centers[0], floatOf(centers[1], { estimateBiases: true })]);
    expect([centerIn(result, 'AC2').role, statuses(result)]).toEqual(['integer', new Set(['fixable'])]);
    expect(largest(column(judge(result, ideal, 'G'), 'rmsPs'))).toBeLessThan(10);
  });

  test('are missed aloud where a center wants them', () => {
    const result = combine({
      day: DAY,
      centers: [centers[0], floatOf(centers[1], { estimateBiases: true })],
      antennas,
    });
    expect(findingsIn(result, 'not-estimated')).toMatchObject([{ center: 'AC2' }]);
  });

  test('count once, however many centers get their biases from them', async () => {
    const result = withStations(centers.slice(0, 2).map((center) => floatOf(center, { estimateBiases: true })));
    expect([
      groupIn(result)
        .centers.map(({ role }) => role)
        .sort(),
      statuses(result),
    ]).toEqual([['float', 'integer'], new Set(['unchecked'])]);
  });

  test.each(['AC1', 'AC2'])('tell that it is %s which drifts', (center) => {
    const pair = simulation([{ kind: 'drift', center, satellite: 'G07', atSeconds: 40_000 }]).centers.slice(0, 2);
    expect(satelliteIn(combined(pair), 'G07').disputes.at(-1)).toMatchObject({ kind: 'drift', settled: false });
    const result = withStations(pair);
    expect(satelliteIn(result, 'G07')).toMatchObject({
      withheld: [],
      disputes: [{ kind: 'drift', against: [center], settled: true }],
    });
    expect(judge(result, ideal, 'G').get('G07').rmsPs).toBeLessThan(15);
  });

  describe.each(['AC1', 'AC2'])('where %s has a wrong bias', (center) => {
    const pair = simulation([{ kind: 'wrong-bias', center, satellite: 'G07' }]).centers.slice(0, 2);

    test('settle the tie', async () => {
      const result = withStations(pair, [
        { ...observations[0], station: 'XXXX', antenna: 'OTHER' },
        ...observations.slice(0, 8),
      ]);
      expect(result.summary.testimony.map((row) => [row.center, row.satellite, row.verdict])).toEqual(
        ['AC1', 'AC2'].map((name) => [name, 'G07', name === center ? 'refuted' : 'confirmed']),
      );
      expect(judge(result, ideal, 'G').get('G07').rmsPs).toBeLessThan(10);
      expect(findingsIn(result, 'station-skipped')).toHaveLength(1);
    });

    test('two stations are enough, and one is not', () => {
      expect(
        [2, 1].map((count) => satelliteIn(withStations(pair, observations.slice(0, count)), 'G07').status),
      ).toEqual(['fixable', 'float']);
    });
  });
});

test("a campaign's stations come from the catalog's archive, and a missing one costs only itself", async () => {
  const folder = filesWithout();
  const file = join(folder, 'campaign.yaml');
  const archive = join(folder, 'archive/obs/2024/001');
  mkdirSync(archive, { recursive: true });
  const names = readdirSync(join(folder, 'stations')).filter((name) => name.endsWith('.rnx'));
  for (const name of names)
    writeFileSync(
      join(archive, name.replace('.rnx', '.crx.gz')),
      gzipSync(readFileSync(join(folder, 'stations', name))),
    );
  writeFileSync(join(folder, 'loading.blq'), BLQ.replace('AAAA', 'SI01'));
  const keys = {
    stations: { product: 'IGS-STATIONS', names: [...names.map((name) => name.slice(0, 9)), 'GONE00SIM'] },
    oceanLoading: 'loading.blq',
    fetch: { cache: 'cache' },
    catalog: { archives: archivesAt((name) => (name === 'bkg' ? join(folder, 'archive') : undefined)) },
  };
  appendFileSync(file, stringify(keys));
  const result = await combineDay(await readCampaign(file), DAY, join(folder, 'out'), { report: false });
  expect(satelliteIn(result, 'G07').status).not.toBe('float');
  expect(findingsIn(result, 'input-unavailable')).toMatchObject([{ message: expect.stringContaining('GONE00SIM') }]);
  expect(findingsIn(result, 'loading-missing').map(({ message }) => message.slice(0, 4))).toEqual([
    'SI02',
    'SI03',
    'SI04',
    'SI05',
  ]);
});

test("estimate and validate take the stations in the products' folder, and a bad --out is refused before the work", () => {
  const folder = filesWithout('TRU', 'AC1');
  const day = join(folder, '2024-001');
  const estimate = (out) => phasecomb(['estimate', folder, '--antex', find(day, /ATX$/), '--out', out, '--json']);

  const { satellites } = JSON.parse(estimate(scratch()).stdout);
  expect(Math.max(...satellites.map(({ stations }) => stations))).toBeGreaterThan(2);
  const { products } = JSON.parse(phasecomb(['validate', folder, '--json']).stdout);
  expect(products.map(({ stations }) => stations.length)).toEqual([5, 5]);

  // With these the work itself would fail, and for another reason.
  for (const name of readdirSync(join(folder, 'stations'))) rmSync(join(folder, 'stations', name));
  const { status, stderr } = estimate(join(folder, 'campaign.yaml', 'out'));
  expect([status, stderr]).toEqual([1, expect.stringContaining('cannot write')]);
});

test.skipIf(lacksData)('real stations find half a cycle that is added to one of two real centers', async () => {
  const folder = join(DATA, '2020-001');
  const read = (pattern, where = folder) => readProduct(readFileSync(find(where, pattern)));
  const some = ['COD', 'WUM0MGXRAP'].map((line) => ({
    name: line.slice(0, 3),
    exclude: ['E', 'C', 'J', 'R'],
    ...read(new RegExp(`^${line}.*SP3`)),
    biases: [read(new RegExp(`^${line}.*BIA`)).biases],
  }));
  const spoiled = ['G05', 'G12', 'G24'];
  addToOsbs(some[1], ({ satellite, signal }) =>
    spoiled.includes(satellite) && signal[0] === 'L' ? 0.5 / (1575.42e6 + 1227.6e6) : 0,
  );
  const stationFiles = readdirSync(join(folder, 'stations'))
    .filter((name, i) => name.endsWith('.gz') && i % 3 === 0)
    .map((name) => join(folder, 'stations', name));
  const tables = {
    antennas: [read(/^igs14/, join(DATA, 'tables')).antennas],
    metadata: read(/metadata/, join(DATA, 'tables')).metadata,
  };
  const { summary } = await onThreads(
    combineOneDay({ day: parseDay('2020-001'), centers: some, ...tables }, parseOptions({}), {
      stations: { observations: ['missing.rnx', ...stationFiles] },
    }),
  );
  const said = (verdict) =>
    summary.testimony
      .filter((entry) => entry.verdict === verdict && entry.satellite[0] === 'G')
      .map(({ center, satellite }) => `${center} ${satellite}`);
  expect(said('refuted')).toEqual(spoiled.map((satellite) => `WUM ${satellite}`));
  expect(spoiled.map((satellite) => satelliteIn({ summary }, satellite).status)).not.toContain('float');
});
