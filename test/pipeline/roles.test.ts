import { describe, expect, test } from 'vitest';
import { designCenters } from '../../src/simulation/simulate.js';
import { clockDifference, column, judge, largest, median, osbOf, rms } from '../support/receiver.js';
import {
  addToClock,
  addToOsbs,
  centerIn,
  combined,
  findingsIn,
  groupIn,
  satelliteIn,
  simulated,
} from '../support/scenarios.js';

const as = (strategies) =>
  simulated({
    centers: designCenters(
      strategies.map((_, i) => 5 + i),
      [300],
    ).map((design, i) => ({ ...design, strategy: strategies[i] })),
  });
const spreadPs = (seconds) => 1e12 * largest(seconds.map((value) => value - median(seconds)));

describe('roles', () => {
  test('one center alone comes through unchanged', () => {
    const [center] = simulated().centers;
    const result = combined([center], { codeBiasDatum: 'centers' });
    expect(largest(column(judge(result, center, 'G'), 'errorsPs').flat())).toBeLessThan(0.01);
    expect(1e12 * largest(clockDifference(result, center, 'G05'))).toBeLessThan(0.01);
    expect(osbOf(result, 'G05', 'C1C')).toBeCloseTo(osbOf(center, 'G05', 'C1C'), 15);
    expect(satelliteIn(result, 'G05').status).toBe('unchecked');
  });

  test('a center for comparison is measured and changes nothing', () => {
    const { centers } = simulated();
    addToClock(
      centers[3],
      'all',
      (seconds, satellite) => 30e-12 * Math.sin(seconds / 900 + Number(satellite.slice(1))),
    );
    const result = combined([...centers.slice(0, 3), { ...centers[3], role: 'comparison' }]);
    const without = combined(centers.slice(0, 3));
    expect(result.orbit.positions).toEqual(without.orbit.positions);
    expect(1e12 * largest(clockDifference(result, without, 'G05'))).toBeLessThan(0.05);
    expect(centerIn(result, 'AC4')).toMatchObject({
      role: 'comparison',
      clockWeight: 0,
      orbitWeight: 0,
      fixedArcs: 12,
    });
    expect(centerIn(result, 'AC4').clockScatterPs).toBeCloseTo(Math.hypot(30 / Math.SQRT2, 10), -0.7);
  });

  test("a float center helps the clock's shape and has no say in its level", () => {
    const { centers, ideal } = as(['code-clock', 'float', 'float', 'code-clock']);
    for (const center of centers.slice(1)) addToClock(center, 'G03', () => 100e-12);
    const result = combined([...centers.slice(0, 3), { ...centers[3], role: 'float' }]);
    expect(judge(result, ideal, 'G').get('G03').rmsPs).toBeLessThan(3.8);
    for (const name of ['AC2', 'AC4']) expect(centerIn(result, name)).toMatchObject({ role: 'float', fixedArcs: 0 });
  });

  test('a center may give orbits only, by choice or for want of clocks', () => {
    const { centers } = simulated();
    const result = combined([centers[0], { ...centers[1], role: 'orbit-only' }, { ...centers[2], clock: undefined }]);
    for (const name of ['AC2', 'AC3']) {
      expect(centerIn(result, name)).toMatchObject({ role: 'orbit-only', clockWeight: undefined });
      expect(centerIn(result, name).orbitWeight).toBeGreaterThan(0.1);
    }
    expect(findingsIn(result, 'no-clocks')).toMatchObject([{ center: 'AC3' }]);
  });

  test('no biases in, no biases out; no clocks in, no clocks out', () => {
    const { centers } = as(['float', 'float']);
    expect(combined(centers).biases).toBeUndefined();
    expect(combined(centers.map((center) => ({ ...center, role: 'orbit-only' }))).clock).toBeUndefined();
  });

  test('exclusions hold per center or for all, and are on record', () => {
    const { centers } = simulated({ groups: ['GPS', 'Galileo', 'BDS-3'], satellitesPerGroup: 6 });
    const result = combined([{ ...centers[0], exclude: ['G02', 'E'] }, ...centers.slice(1)], {
      exclude: ['G01', 'BDS-3'],
    });
    expect([...result.orbit.positions.keys()].join(' ')).toBe('E01 E02 E03 E04 E05 E06 G02 G03 G04 G05 G06');
    for (const satellite of ['G02', 'E01'])
      expect(satelliteIn(result, satellite).centers).toEqual(['AC2', 'AC3', 'AC4']);
    expect(findingsIn(result, 'excluded')[0]).toMatchObject({
      center: 'AC1',
      message: expect.stringContaining('E06 G01 G02'),
    });
  });

  test('too few centers, or a missing named one, fail the day', () => {
    const { centers } = simulated();
    expect(() => combined(centers, { minCenters: 5 })).toThrow('the day has 4 usable centers, and minCenters is 5');
    expect(() => combined(centers, { orbitCenter: 'XYZ' })).toThrow('lacks XYZ, which orbitCenter names');
    expect(() => combined(centers, { exclude: ['G'] })).toThrow('no satellite is left');
    expect(() => combined(centers, { minCentres: 1 })).toThrow('Did you mean "minCenters"?');
  });
});

describe('weights', () => {
  test('two centers of one quality weigh the same', () => {
    const result = combined(simulated({ noise: [6, 7] }).centers);
    expect(centerIn(result, 'AC1')).toMatchObject({ clockWeight: 0.5, orbitWeight: 0.5 });
    expect(groupIn(result).weightsFrom).toBe('equal');
  });

  test("one center's share is capped unless it is outstanding, and always by a maxWeight that is given", () => {
    const shareOf = (noise, options) => centerIn(combined(simulated({ noise }).centers, options), 'AC1').clockWeight;
    expect(shareOf([4, 10, 10, 10])).toBe(0.5);
    expect(shareOf([4, 10, 10, 10], { maxWeight: 1 })).toBeGreaterThan(0.6);
    expect(shareOf([5, 40, 40])).toBeGreaterThan(0.8);
    expect(shareOf([5, 40, 40], { maxWeight: 0.5 })).toBe(0.5);
    expect(shareOf([5, 40], { maxWeight: 0.5 })).toBe(0.5);
  });

  test('a center at 400 ps does no harm', () => {
    const { centers, ideal } = simulated({ noise: [5, 6, 400] });
    expect(largest(column(judge(combined(centers), ideal, 'G'), 'rmsPs'))).toBeLessThan(4.6);
  });
});

describe('code biases and code clocks', () => {
  const dcbsOf = (product) =>
    [...product.clock.clockSeconds.keys()].map(
      (satellite) => osbOf(product, satellite, 'C1W') - osbOf(product, satellite, 'C2W'),
    );
  const dcbErrors = (result, ideal) => dcbsOf(result).map((dcb, i) => dcb - dcbsOf(ideal)[i]);

  test('a wrong DCB is outvoted', () => {
    const { centers, ideal } = as(['code-clock', 'code-clock', 'phase-clock']);
    addToOsbs(centers[0], ({ satellite, signal }) => (satellite === 'G03' && signal === 'C2W' ? 3e-9 : 0));
    const result = combined(centers);
    expect(spreadPs(dcbErrors(result, ideal))).toBeLessThan(50);
    expect(findingsIn(result, 'code-bias-outlier')).toContainEqual(
      expect.objectContaining({ center: 'AC1', satellite: 'G03', message: expect.stringMatching(/^DCB/) }),
    );
  });

  test('zeros on the reference codes are no DCB of zero', () => {
    const { centers, ideal } = as(['code-clock', 'code-clock', 'code-clock']);
    for (const center of centers.slice(1))
      addToOsbs(center, ({ signal, valueSeconds }) => (/^C.W/.test(signal) ? -valueSeconds : 0));
    expect(spreadPs(dcbErrors(combined(centers), ideal))).toBeLessThan(70);
    expect(findingsIn(combined(centers.slice(1, 2)), 'no-dcb')).toHaveLength(1);
  });

  test('further codes keep their distance from the base code', () => {
    const { centers, ideal } = simulated();
    const result = combined(centers);
    for (const [other, base] of [
      ['C1C', 'C1W'],
      ['C2L', 'C2W'],
    ]) {
      const difference = (product, satellite) => osbOf(product, satellite, other) - osbOf(product, satellite, base);
      expect(
        spreadPs(
          [...ideal.clock.clockSeconds.keys()].map(
            (satellite) => difference(result, satellite) - difference(ideal, satellite),
          ),
        ),
      ).toBeLessThan(50);
    }
  });

  test('a center on the X codes of Galileo is brought to C and Q, not averaged as if equal', () => {
    const { centers, ideal } = simulated({ groups: ['Galileo'], noise: [5, 6] });
    const { records } = centers[0].biases[0];
    centers[0].biases[0].records = records.filter(({ signal }) => !/^C(1C|5Q)/.test(signal));
    const result = combined(centers);
    const verdicts = judge(result, ideal, 'E');
    expect([
      verdicts.size,
      largest(column(verdicts, 'widelaneCycles')) < 0.04,
      spreadPs(column(verdicts, 'codeSeconds')) < 150,
    ]).toEqual([12, true, true]);
    expect(centerIn(result, 'AC1', 'Galileo')).toMatchObject({ fixedArcs: 12, dcbWeight: 0.5 });
    expect(findingsIn(result, 'substitute-signals')[0].message).toContain('brought from C1X/C5X to C1C/C5Q');
  });

  test('a phase clock without code biases does not set the code level', () => {
    const { centers, ideal } = as(['widelane-header', 'code-clock']);
    expect(spreadPs(column(judge(combined(centers), ideal, 'G'), 'codeSeconds'))).toBeLessThan(200);
  });

  test('code clocks a microsecond apart: a phase clock settles it, or else the clock is left out', () => {
    const { centers, ideal } = as(['code-clock', 'code-clock', 'widelane-header']);
    addToClock(centers[0], 'G03', () => 1e-6);
    const result = combined(centers);
    expect(spreadPs(column(judge(result, ideal, 'G'), 'codeSeconds'))).toBeLessThan(20_000);
    expect(findingsIn(result, 'code-level-disputed')).toMatchObject([{ satellite: 'G03' }]);
    const pair = combined(centers.slice(0, 2));
    expect([pair.clock.clockSeconds.has('G03'), satelliteIn(pair, 'G03').status]).toEqual([false, 'orbit-only']);
  });

  test('two centers apart on a code bias: a warning and an honest sigma, or no value at all', () => {
    const apart = (ns) => {
      const { centers } = as(['code-clock', 'code-clock']);
      addToOsbs(centers[0], ({ satellite, signal }) => (satellite === 'G03' && signal === 'C1C' ? 1e-9 * ns : 0));
      const result = combined(centers);
      expect(findingsIn(result, 'code-bias-disputed')).toMatchObject([{ satellite: 'G03' }]);
      return result.biases.records.find(({ satellite, signal }) => satellite === 'G03' && signal === 'C1C');
    };
    expect(1e9 * apart(4).sigmaSeconds).toBeCloseTo(2, 0.5);
    expect(apart(100)).toBeUndefined();
  });

  test('one named center can set it', () => {
    const { centers } = as(['code-clock', 'code-clock', 'phase-clock']);
    const levels = (options) => column(judge(combined(centers, options), centers[2], 'G'), 'codeSeconds');
    expect(spreadPs(levels({ codeCenter: 'AC3' }))).toBeLessThan(2);
    expect(1e12 * rms(levels({}).map((level) => level - median(levels({}))))).toBeGreaterThan(20);
  });

  test('BeiDou widelanes of unnamed bands are refused', () => {
    const { centers } = simulated({ groups: ['BDS-3'] });
    for (const record of centers[3].lanes[0].records) record.bands = undefined;
    const result = combined(centers);
    expect(centerIn(result, 'AC4', 'BDS-3').role).toBe('float');
    expect(findingsIn(result, 'biases-unusable')).toMatchObject([{ center: 'AC4' }]);
  });
});

describe('the product', () => {
  const { centers } = simulated({ interval: [5, 300] });

  test('has one phase bias for all tracking codes of a band', () => {
    const result = combined(centers);
    expect(new Set(['L1W', 'L1C', 'L1L', 'L1X'].map((signal) => osbOf(result, 'G02', signal)))).toEqual(
      new Set([osbOf(result, 'G02', 'L1W')]),
    );
    expect(osbOf(result, 'G02', 'L2L')).toBe(osbOf(result, 'G02', 'L2W') || 'missing');
  });

  test('has the finest sampling, but none finer than 30 s unless asked', () => {
    const spacing = (result) => [result.clock.epochs[1], result.orbit.epochs[1]];
    expect(spacing(combined(centers))).toEqual([30, 300]);
    expect(spacing(combined(centers.slice(1)))).toEqual([300, 300]);
    expect(spacing(combined(centers, { clockIntervalSeconds: 60, orbitIntervalSeconds: 900 }))).toEqual([60, 900]);
  });

  test('takes SVNs from the metadata, or else from the inputs, and says where it has none', () => {
    const svnOf = (result) => result.biases.records.find(({ satellite }) => satellite === 'G02').svn;
    const metadata = { day: 60_000, records: [{ satellite: 'G02', svn: 'G061', start: 0, end: Infinity }] };
    expect(svnOf(combined(centers.slice(1)))).toBe('G902');
    expect(svnOf(combined(centers.slice(1), {}, { metadata }))).toBe('G061');
    expect(findingsIn(combined(centers.slice(2), {}, { metadata }), 'no-svn')[0].message).toMatch(/^G01 G03 /);
  });

  test("declares the majority's antenna model, and names who differs", () => {
    const models = ['igs20', 'igs20_2317', 'igs14_2108'];
    const result = combined(
      centers.slice(1).map((center, i) => ({ ...center, clock: { ...center.clock, antennaModel: models[i] } })),
    );
    expect(result.clock.antennaModel).toBe('igs20_2317');
    expect(findingsIn(result, 'antenna-models-differ')).toMatchObject([{ center: 'AC4' }]);
  });
});
