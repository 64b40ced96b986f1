// The simulator derives each difference from the range and the wind-up at a receiver, not from the corrections' formulas.
import { describe, expect, test } from 'vitest';
import { combine, readProduct, writeBiasSinex, writeOrbex } from '../../../pipeline/index.js';
import { FrequencyPair } from '../../../src/gnss/combinations.js';
import { antennasOf } from '../../../src/simulation/models.js';
import { designCenters, simulate } from '../../../src/simulation/simulate.js';
import {
  clockDifference,
  column,
  judge,
  largest,
  median,
  osbOf,
  pairResiduals,
  present,
} from '../../support/receiver.js';
import {
  addToClock,
  centerIn,
  combined,
  DAY,
  findingsIn,
  groupIn,
  PROVENANCE,
  satelliteIn,
  simulated,
} from '../../support/scenarios.js';

const designs = (models, interval = 300) =>
  designCenters([5, 6, 8], [interval]).map((design, i) => ({ ...design, models: models[i] }));
const spread = (values) => largest(values.map((value) => value - median(values)));
const allFixed = (result) => groupIn(result).centers.every(({ arcs, fixedArcs }) => arcs === fixedArcs);

describe('an eclipse day with three yaw models at four centers', () => {
  const day = DAY + 12;
  const { centers, ideal } = simulate(
    {
      seed: 1,
      groups: ['GPS'],
      satellitesPerGroup: 14,
      centers: designs([[], ['slow-yaw'], ['long-yaw']], 30).concat({
        ...designCenters([5, 6, 8, 7])[3],
        models: ['long-yaw'],
      }),
    },
    day,
  );
  const run = (some, options = {}, inputs = {}) => combine({ day, centers: some, ...inputs }, options);
  const without = (center) => ({ ...center, attitude: undefined });
  const worst = (result) => largest(column(judge(result, ideal, 'G'), 'errorsPs').flat());
  const blind = run(centers.map(without));

  test('has turns in which the models part by a large part of a cycle', () => {
    expect(groupIn(blind).satellites.filter(({ turns }) => turns.length > 0).length).toBeGreaterThan(1);
    expect(centerIn(blind, 'AC3').arcs).toBeGreaterThan(14);
    expect(blind.attitude).toBeUndefined();
  });

  test('with attitude files every arc fixes, and none is split', () => {
    const result = run(centers);
    expect(groupIn(result).centers.map(({ arcs, fixedArcs }) => [arcs, fixedArcs])).toEqual(Array(4).fill([14, 14]));
    expect(worst(result)).toBeLessThan(25);
  });

  test.each([
    ['nominal yaw', { attitudeCenter: 'nominal' }, {}],
    ['an outside file', {}, { referenceAttitude: centers[0].attitude }],
  ])('one center with another yaw is brought to %s', (_, options, inputs) => {
    for (const center of centers.slice(1)) {
      expect(worst(run([center], options, inputs))).toBeLessThan(45);
      expect(worst(run([without(center)], options, inputs))).toBeGreaterThan(100);
    }
  });

  test("a named center's attitude is published, and the clocks are that center's", () => {
    const result = run(centers, { attitudeCenter: 'AC3' });
    expect(largest(column(judge(result, run([without(centers[2])]), 'G'), 'errorsPs').flat())).toBeLessThan(45);
    const { quaternions } = readProduct(writeOrbex(result.attitude, PROVENANCE)).attitude;
    for (const [satellite, series] of centers[2].attitude.quaternions) {
      const cosines = series[0].map((_, t) =>
        series.reduce((sum, component, i) => sum + component[t] * quaternions.get(satellite)[i][t], 0),
      );
      expect(largest(cosines.map((cosine) => 1 - Math.abs(cosine)))).toBeLessThan(1e-8);
    }
  });

  test('centers without a file give way in the turns to one with a file', () => {
    const result = run([centers[0], ...centers.slice(1).map(without)]);
    expect(worst(result)).toBeLessThan(25);
    expect(centerIn(result, 'AC3').arcs).toBeGreaterThan(14);
  });

  test.each([[[0, 1, 2]], [[0, 2]], [[1, 2]], [[0, 2, 3]]])(
    'without files, no wrong integer reaches the product of centers %j',
    (which) => {
      const result = run(which.map((i) => without(centers[i])));

      for (const [satellite, { errorsPs }] of judge(result, ideal, 'G')) {
        const { turns } = satelliteIn(result, satellite);
        const steady = errorsPs.filter(
          (_, t) =>
            !turns.some(({ startSeconds, endSeconds }) => 30 * t > startSeconds - 300 && 30 * t < endSeconds + 900),
        );
        expect(largest(steady), satellite).toBeLessThan(45);
      }
    },
  );

  test('a satellite that an attitude file lacks is named', () => {
    const quaternions = new Map([...centers[1].attitude.quaternions].filter(([satellite]) => satellite !== 'G03'));
    const result = run([centers[0], { ...centers[1], attitude: { ...centers[1].attitude, quaternions } }]);
    expect(findingsIn(result, 'attitude-missing')).toMatchObject([
      { center: 'AC2', message: expect.stringMatching(/^G03:/) },
    ]);
  });
});

describe('the other axes of Block IIR', () => {
  const { centers, ideal, truth } = simulated({ centers: designs([['iir-axes']]), satellitesPerGroup: 15 });
  const inputs = { antennas: [antennasOf(truth)] };

  test('fix with the option', () => {
    const result = combined(centers, {}, inputs);
    expect([allFixed(result), findingsIn(result, 'axis-convention')]).toEqual([true, []]);
    expect(largest(column(judge(combined([centers[0]], {}, inputs), ideal, 'G'), 'rmsPs'))).toBeLessThan(10);
  });
});

describe("a center's own antenna model", () => {
  const { centers, ideal, truth } = simulated({ centers: designs([['other-antennas']]) });
  const antennas = [{ ...antennasOf(truth), name: 'sim20_2300' }];

  test('is taken out of its clocks, and the product declares its own', () => {
    const result = combined([centers[0]], {}, { antennas });
    expect(largest(column(judge(result, ideal, 'G'), 'rmsPs'))).toBeLessThan(10);
    expect(result.clock.antennaModel).toBe('sim20_2300');
    expect(allFixed(combined(centers, {}, { antennas }))).toBe(true);
    expect(centerIn(combined([{ ...centers[0], antennas: [] }, ...centers.slice(1)]), 'AC1').role).toBe('float');
  });

  test('a satellite without an entry is named, and so is the want of a model', () => {
    const lacking = [{ ...antennas[0], records: antennas[0].records.slice(1) }];
    expect(findingsIn(combined(centers, {}, { antennas: lacking }), 'antenna-missing')).toMatchObject([
      { center: 'AC1', message: expect.stringMatching(/^G01: no ANTEX entry/) },
    ]);
    expect(findingsIn(combined(centers), 'antenna-models-differ')).toMatchObject([{ center: 'AC1' }]);
  });
});

describe('antenna offsets in the biases', () => {
  const applying = ['offsets-in-biases'];
  const day = (models) => simulated({ centers: designs(models), allSignals: true });
  const { centers, ideal, truth } = day([applying]);
  const inputs = { antennas: [antennasOf(truth)] };
  const satellites = [...ideal.clock.clockSeconds.keys()];
  const dcbErrors = (result) =>
    satellites.map(
      (s) => osbOf(result, s, 'C1W') - osbOf(result, s, 'C2W') - osbOf(ideal, s, 'C1W') + osbOf(ideal, s, 'C2W'),
    );

  test('are taken out of widelanes, DCBs and further frequencies', () => {
    const result = combined([centers[0]], { antennaOffsetsInBiases: false }, inputs);
    expect(spread(dcbErrors(result))).toBeLessThan(60e-12);
    for (const pair of [
      ['L1W', 'L2W'],
      ['L1C', 'L5Q'],
    ])
      expect(largest(Object.values(pairResiduals(result, ideal, satellites, pair)))).toBeLessThan(0.08);
    expect(spread(dcbErrors(combined([centers[0]], {}, inputs)))).toBeGreaterThan(300e-12);
  });

  test("the majority's convention is the product's, and its header says so", () => {
    const [minority, majority] = [centers, day([applying, applying]).centers].map((centers) =>
      combined(centers, {}, inputs),
    );
    for (const [result, applied] of [
      [minority, false],
      [majority, true],
    ]) {
      expect([allFixed(result), findingsIn(result, 'antenna-convention')]).toEqual([true, []]);
      expect(readProduct(writeBiasSinex(result.biases, PROVENANCE)).biases.antennaOffsets).toBe(applied);
    }
    expect(largest(column(judge(majority, centers[0], 'G'), 'widelaneCycles'))).toBeLessThan(0.03);
  });

  test('a center without DCBs is converted, and still has no vote on them', () => {
    const result = combined(day([[], [], applying]).centers, {}, inputs);
    expect([allFixed(result), centerIn(result, 'AC3').dcbWeight]).toEqual([true, undefined]);
  });

  test('undeclared, GPS alone only suggests the option', () => {
    const result = combined([{ ...centers[0], antennaOffsetsInBiases: undefined }, ...centers.slice(1)], {}, inputs);
    expect(findingsIn(result, 'antenna-convention').slice(0, 1)).toMatchObject([
      { center: 'AC1', message: expect.stringContaining('centers.AC1.antennaOffsetsInBiases: true') },
    ]);
  });
});

describe('the time scale', () => {
  const { centers, ideal } = simulated({ groups: ['GPS', 'Galileo'], satellitesPerGroup: 8 });
  const against = (result, other) => {
    const rows = ['G01', 'G02', 'G03', 'G04', 'G05'].map((s) => clockDifference(result, other, s));
    return rows[0].map((_, t) => median(rows.map((row) => row[t])));
  };

  test("is a named center's, and the others' offsets and drifts are told", () => {
    const shifted = structuredClone(centers);
    addToClock(shifted[1], 'all', (seconds) => 3e-9 + (2e-9 * seconds) / 86_400);
    const [before, after] = [centers, shifted].map((centers) => combined(centers, { timeCenter: 'AC4' }));
    expect(largest(against(before, centers[3]))).toBeLessThan(100e-12);
    expect(centerIn(before, 'AC4').timeOffsetNs).toBeCloseTo(0, 2);
    expect(centerIn(after, 'AC2').timeOffsetNs - centerIn(before, 'AC2').timeOffsetNs).toBeCloseTo(3, 2);
    expect(centerIn(after, 'AC2').timeDriftNsPerDay - centerIn(before, 'AC2').timeDriftNsPerDay).toBeCloseTo(2, 2);
  });

  test("is an outside product's by offset and drift", () => {
    expect(largest(against(combined(centers), ideal))).toBeGreaterThan(1e-9);
    expect(largest(against(combined(centers, {}, { referenceClock: ideal.clock }), ideal))).toBeLessThan(60e-12);
  });
});

describe('a float product is given integers', () => {
  const design = designCenters([5, 6, 8, 4], [300, 300, 300, 30]);
  const { centers, ideal } = simulated({ centers: design.with(3, { ...design[3], strategy: 'float' }) });
  const float = { ...centers[3], role: 'comparison' };
  addToClock(float, 'G05', (seconds) => (seconds < 40_000 ? 0 : 0.4 * FrequencyPair.of('G').narrowlaneSeconds));
  const result = combined([...centers.slice(0, 3), float], { clockCenter: 'AC4' });

  test('and keeps every clock value', () => {
    for (const satellite of float.clock.clockSeconds.keys()) {
      const changes = clockDifference(result, float, satellite);
      expect([present(changes).length, largest(changes) < 0.01e-12]).toEqual([2881, true]);
    }
    const verdicts = judge(result, ideal, 'G');
    expect([verdicts.size, largest(column(verdicts, 'rmsPs')) < 6]).toEqual([11, true]);
  });

  test('which takes a center with clocks, and no rival option', () => {
    const all = [...centers.slice(0, 3), { ...float, role: 'orbit-only' }];
    expect(() => combined(all, { clockCenter: 'AC4' })).toThrow('contributes no clocks');
    expect(() => combined(all, { clockCenter: 'AC1', timeCenter: 'AC2' })).toThrow('both set');
  });

  test('but not where it jumps', () => {
    expect(satelliteIn(result, 'G05')).toMatchObject({
      status: 'float',
      cause: 'existing-clock-strays',
    });
  });
});
