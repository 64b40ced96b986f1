import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { compare } from '../../../pipeline/index.js';
import { csv } from '../../../src/report/table.js';
import { antennasOf } from '../../../src/simulation/models.js';
import { Random } from '../../../src/simulation/random.js';
import { designCenters, simulate } from '../../../src/simulation/simulate.js';
import { DATA, lacksData, phasecomb } from '../../support/machine.js';
import { addToClock, addToOsbs, DAY, scratch, simulated } from '../../support/scenarios.js';

const pairOf = (centers, inputs = {}) => compare({ day: DAY, centers, ...inputs }).pairs[0];
const off = ({ satellites }) =>
  satellites.filter(({ verdict }) => verdict === 'not-interoperable').map(({ satellite }) => satellite);
const modeled = (models) => designCenters([6, 8], [300]).map((design, i) => ({ ...design, models: models[i] }));

test('every two forms are interoperable, with the noise of both', () => {
  const { pairs } = compare({ day: DAY, centers: simulated({ noise: [6, 8, 6, 8] }).centers });
  expect(pairs.map((pair) => [pair.verdict, off(pair)])).toEqual(Array(6).fill(['interoperable', []]));
  for (const key of ['scatterPs', 'integerRmsPs']) expect(Math.abs(pairs[0][key] - 10)).toBeLessThan(1);
  for (const key of ['radialMm', 'alongMm', 'crossMm']) expect(Math.abs(pairs[0][key] - 10)).toBeLessThan(3);
});

test('a difference is the first less the second, on the axes of the orbit', () => {
  const [center] = simulated().centers;
  const other = { ...structuredClone(center), name: 'B' };
  addToOsbs(center, ({ satellite, signal }) => (satellite === 'G02' && signal === 'C1W' ? 1e-9 : 0));
  addToClock(center, 'G03', () => 0.2 / (1575.42e6 + 1227.6e6));
  const moved = center.orbit.positions.get('G04');
  for (const axis of moved) axis.forEach((meters, t) => (axis[t] = meters * (1 + 1e-8)));
  const { satellites } = pairOf([center, other]);
  expect(satellites[1].dcbNs).toBe(1);
  expect(satellites[2]).toMatchObject({ verdict: 'not-interoperable', narrowlaneCycles: expect.closeTo(0.2, 3) });
  expect(satellites[3]).toMatchObject({
    radialMm: expect.closeTo(266, -1),
    alongMm: expect.closeTo(0, 0),
    crossMm: expect.closeTo(0, 0),
  });
});

test('without phase biases a pair is float only, and without clocks untested', () => {
  const [a, b] = simulated().centers;
  expect(pairOf([a, { ...b, biases: [] }]).verdict).toBe('float-only');
  expect(pairOf([a, { name: 'B', orbit: b.orbit }]).verdict).toBe('untested');
});

test('products without an orbit are compared by their biases, and one wrong widelane does not condemn them', () => {
  const [a, b] = simulated().centers;
  addToOsbs(b, ({ satellite, signal }) =>
    satellite === 'G02' && signal[0] === 'L' && signal[1] === '1' ? 0.4 / 1575.42e6 : 0,
  );
  const withoutOrbit = (center) => ({ ...center, orbit: undefined });
  for (const centers of [
    [a, withoutOrbit(b)],
    [a, b].map(withoutOrbit),
    [a, b].map(({ name, biases }) => ({ name, biases })),
  ]) {
    const { pairs, findings } = compare({ day: DAY, centers });
    expect([pairs[0].verdict, off(pairs[0]), pairs[0].scatterPs]).toEqual(['untested', ['G02'], undefined]);
    expect(pairs[0].widelaneCycles).toBeLessThan(0.05);
    expect(findings).toContainEqual(expect.objectContaining({ reason: 'compared-in-part', center: 'AC2' }));
  }
});

describe('the likely cause', () => {
  test.each([
    ['offsets-in-biases', 'antenna-convention'],
    ['iir-axes', 'axis-convention'],
    ['other-antennas', 'constant-offsets'],
  ])('of %s is %s, until the center declares it', (model, cause) => {
    const { centers, truth } = simulated({ centers: modeled([[model]]), satellitesPerGroup: 18 });
    const { orbit, clock, biases } = centers[0];
    const inputs = { antennas: [antennasOf(truth)] };
    expect(pairOf([{ name: 'A', orbit, clock, biases }, centers[1]], inputs).cause).toBe(cause);
    expect(off(pairOf(centers, inputs))).toEqual([]);
  });

  test.each([
    ['igs14_2000', 'antenna-model'],
    ['igs20_2300', 'other-clock'],
  ])('of constant offsets between %s and igs20_2300 is %s', (model, cause) => {
    const [a, b] = simulated().centers;
    addToClock(a, 'all', (_, satellite) => new Random(satellite).normal(1e-9));
    [a.clock.antennaModel, b.clock.antennaModel] = [model, 'igs20_2300'];
    expect(pairOf([a, b])).toMatchObject({ verdict: 'not-interoperable', cause });
  });

  test('of clocks that part in a turn is the eclipse', () => {
    const { centers } = simulate(
      { seed: 1, groups: ['GPS'], satellitesPerGroup: 14, centers: modeled([[], ['long-yaw']]) },
      DAY + 12,
    );
    const causes = (some) =>
      compare({ day: DAY + 12, centers: some }).pairs[0].satellites.flatMap(({ cause }) => cause ?? []);
    expect(new Set(causes(centers.map((center) => ({ ...center, attitude: undefined }))))).toEqual(
      new Set(['eclipse']),
    );
    expect(causes(centers)).toEqual([]);
  });
});

test('CSV holds no formula, and no text breaks a row', () => {
  expect(
    csv([
      { a: '=1+1', b: -2 },
      { a: 'x,"y"\n', c: '@z' },
    ]),
  ).toBe(`a,b,c\n'=1+1,-2,\n"x,""y""\n",,'@z\n`);
});

test('the command gives the same from a campaign and from file names', () => {
  const folder = scratch();
  phasecomb(['simulate', '--out', folder, '--noise', '5,8', '--interval', '300', '--groups', 'GPS']);
  const files = (center) =>
    readdirSync(join(folder, '2024-001'))
      .filter((name) => name.startsWith(center))
      .map((name) => join(folder, '2024-001', name))
      .join();
  const named = phasecomb(['compare', files('AC1'), `AC2=${files('AC2')}`, '--csv']).stdout;
  expect(named.split('\n').length).toBe(34);
  expect(phasecomb(['compare', '--config', join(folder, 'campaign.yaml'), '--day', '2024-001', '--csv']).stdout).toBe(
    named,
  );
  expect(phasecomb(['compare', `${files('AC1')},${files('AC2')}`])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('has two'),
  });
});

test.skipIf(lacksData)('on a real day, COD stands apart for Galileo alone', () => {
  const { pairs } = JSON.parse(
    phasecomb(['compare', '--config', join(DATA, 'campaigns/five-centers.yaml'), '--day', '2020-001', '--json']).stdout,
  );
  for (const { group, first, verdict } of pairs.filter((pair) => ['GPS', 'Galileo'].includes(pair.group)))
    expect(verdict).toBe(group === 'Galileo' && first === 'COD' ? 'not-interoperable' : 'interoperable');
  expect(off(pairs.find(({ first, second, group }) => `${first} ${second} ${group}` === 'GRG WUM Galileo'))).toEqual([
    'E11',
    'E12',
    'E21',
  ]);
});
