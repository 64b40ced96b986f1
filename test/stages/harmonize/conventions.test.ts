import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { rememberedFractions } from '../../../pipeline/daily/evidence.js';
import { combineOneDay } from '../../../pipeline/daily/day.js';
import { onThisThread } from '../../../pipeline/daily/with-stations.js';
import { parseOptions } from '../../../pipeline/campaign/method-options.js';
import { combine } from '../../../pipeline/index.js';
import { attribute } from '../../../src/estimation/conventions/attribute.js';
import { median } from '../../../src/math/statistics.js';
import { pinningYaml } from '../../../src/report/conventions.js';
import { verdictsOn } from '../../support/bad-days.js';
import { correctedIn, randomConventionDay, silentCenters } from '../../support/conventions.js';
import { largest, osbOf } from '../../support/receiver.js';
import { findingsIn, groupIn } from '../../support/scenarios.js';

const GALILEO = { groups: ['Galileo'], satellitesPerGroup: 16 };
const found = ({ summary }) =>
  (summary.conventions ?? []).map(({ center, kind, corrected }) => [center, kind, corrected]);
const count = (result, group, wanted = 'fixable') =>
  groupIn(result, group).satellites.filter(({ status }) => status === wanted).length;
const wrongIn = (result, ideal) =>
  [...verdictsOn(result, ideal)].filter(([, { wrong }]) => wrong).map(([name]) => name);
const declaring = (inputs, traits) => ({
  ...inputs,
  centers: inputs.centers.map((center) => ({ ...center, ...traits[center.name] })),
});

describe.each([
  ['offsets-in-biases', 0],
  ['block-offsets', 0],
  ['block-offsets', 1],
])('%s at center %i of two', (model, i) => {
  const { inputs, ideal } = silentCenters([[], []].with(i, [model]), GALILEO);
  const options = { antennaOffsetsInBiases: false };
  const result = combine(inputs, options);

  test('is found, and all satellites are right', () => {
    expect(found(result)).toEqual([[`AC${i + 1}`, model, true]]);
    expect([count(result, 'Galileo'), wrongIn(result, ideal)]).toEqual([16, []]);
  });

  test('is only named when the step is off, and its YAML then gives the same product', () => {
    const off = { ...options, findConventions: false };
    const blind = combine(inputs, off);
    expect(found(blind)).toEqual([[`AC${i + 1}`, model, false]]);
    expect(count(blind, 'Galileo')).toBeLessThan(12);
    const pinned = combine(declaring(inputs, parse(pinningYaml(result.summary.conventions).join('\n')).centers), off);
    expect([found(pinned), pinned.biases, pinned.clock]).toEqual([[], result.biases, result.clock]);
  });

  test('is not found without an antenna model, which is asked for once', () => {
    const blind = combine({ ...inputs, antennas: [] }, options);
    expect([found(blind), findingsIn(blind, 'antenna-missing').length]).toEqual([[], 1]);
  });
});

test('what the campaign declares wins', () => {
  const { inputs } = silentCenters([['offsets-in-biases'], []], GALILEO);
  const result = combine(declaring(inputs, { AC1: { antennaOffsetsInBiases: false } }));
  expect(found(result).filter(([, kind]) => kind === 'offsets-in-biases')).toEqual([
    ['AC1', 'offsets-in-biases', false],
  ]);
  expect(result.summary.antennaOffsetsInBiases).toBe(false);
});

test("Galileo's verdict holds for GPS, unless GPS shows otherwise", () => {
  const world = { satellitesPerGroup: 14 };
  const { inputs, ideal } = silentCenters([['offsets-in-biases'], []], world);
  const options = { antennaOffsetsInBiases: false };
  expect(count(combine(inputs, options), 'GPS')).toBe(14);

  const [sound] = silentCenters([[], []], world).inputs.centers;
  const [biases] = inputs.centers[0].biases;
  biases.records = biases.records.map((record, i) =>
    record.satellite[0] === 'G' ? sound.biases[0].records[i] : record,
  );
  const result = combine(inputs, options);
  expect(result.summary.conventions[0].yaml).toContain('antennaOffsetsExcept: [GPS]');
  expect([count(result, 'GPS'), count(result, 'Galileo'), wrongIn(result, ideal)]).toEqual([14, 14, []]);
});

test('DCBs with the reverse sign are turned, and the integers stay', () => {
  const applying = ['offsets-in-biases'];
  const { inputs, ideal } = silentCenters([applying, [...applying, 'reversed-dcbs']], {
    groups: ['GPS'],
    satellitesPerGroup: 12,
  });
  for (const { biases } of inputs.centers) biases[0].antennaOffsets = true;
  const worstDcb = (result) => {
    const dcb = (product, satellite) => osbOf(product, satellite, 'C1W') - osbOf(product, satellite, 'C2W');
    const errors = [...ideal.clock.clockSeconds.keys()].map(
      (satellite) => dcb(result, satellite) - dcb(ideal, satellite),
    );
    return largest(errors.map((error) => error - median(errors)));
  };
  const [result, blind] = [true, false].map((findConventions) =>
    combine(inputs, { antennaOffsetsInBiases: false, findConventions }),
  );
  expect(result.summary.conventions).toMatchObject([
    { center: 'AC2', yaml: expect.stringContaining('antennaOffsetsInDcbs: reversed') },
  ]);
  expect([worstDcb(result) < 0.06e-9, worstDcb(blind) > 0.3e-9, wrongIn(result, ideal)]).toEqual([true, true, []]);
});

describe('the other axes of Block IIR', () => {
  const { inputs, ideal } = silentCenters([['iir-axes'], [], []], { groups: ['GPS'] });
  const two = { ...inputs, centers: inputs.centers.slice(0, 2) };

  test('are those of the one center among three, or of the one that the campaign is silent on', () => {
    for (const result of [combine(inputs), combine(declaring(two, { AC2: { blockIirAxes: 'igs' } }))])
      expect([found(result), count(result, 'GPS'), wrongIn(result, ideal)]).toEqual([
        [['AC1', 'iir-axes', true]],
        24,
        [],
      ]);
  });

  test('are not decided by a copy of one of two', () => {
    expect(correctedIn({ ...two, centers: [...two.centers, { ...two.centers[0], name: 'TWIN' }] })).toEqual([]);
  });

  test('could be those of either of two', () => {
    const result = combine(two);
    expect(found(result).sort()).toEqual([
      ['AC1', 'iir-axes', false],
      ['AC2', 'iir-axes', false],
    ]);
    expect(count(result, 'GPS')).toBe(16);
  });
});

test('links that contradict each other prove nothing', () => {
  const links = [
    ['A', 'B', 1],
    ['B', 'C', 0],
    ['A', 'C', 0],
  ].map(([a, b, difference]) => ({ centers: [a, b], difference }));
  const ways = (some) => attribute(some, { allowed: [0, 1] }, (_, value) => value, 1);
  expect(ways(links)).toEqual([[]]);
  expect(ways(links.slice(0, 2))).toEqual([
    [
      new Map([
        ['A', 1],
        ['B', 0],
        ['C', 0],
      ]),
    ],
  ]);
});

test.each([1, 2, 3, 6])('faults are taken for no convention, seed %i', (seed) => {
  expect(correctedIn(randomConventionDay(seed).inputs)).toEqual([]);
});

describe('fractions of an antenna model that nobody has given', () => {
  const dayOf = (day, { models = [[], ['other-antennas']], declared = 'sim20', faults } = {}) => {
    const { inputs, ideal } = silentCenters(models, { groups: ['GPS'], satellitesPerGroup: 16, day, faults });
    inputs.centers[0].clock.antennaModel = declared ?? undefined;
    return { inputs, ideal };
  };
  const memoryOf = ({ inputs }, before) =>
    rememberedFractions(onThisThread(combineOneDay(inputs, parseOptions({}), {})).boundaries.fractions, before);
  const fractions = memoryOf(dayOf('2024-001'));

  test('let a center vouch on the second day, but not for a fault', () => {
    const { inputs, ideal } = dayOf('2024-002', { faults: [{ kind: 'wrong-bias', center: 'AC1', satellite: 'G07' }] });
    expect(count(combine(inputs), 'GPS')).toBe(0);
    const result = combine(inputs, {}, { fractions });
    expect([found(result), count(result, 'GPS'), wrongIn(result, ideal)]).toEqual([
      [['AC2', 'repeated-fractions', true]],
      15,
      [],
    ]);
  });

  test("decide nothing if no center declares the product's model", () => {
    expect(count(combine(dayOf('2024-002', { declared: null }).inputs, {}, { fractions }), 'GPS')).toBe(0);
  });

  test('decide nothing by a copy of one center', () => {
    const { inputs } = dayOf('2024-002', { declared: null });
    const centers = [...inputs.centers, { ...inputs.centers[1], name: 'TWIN' }];
    expect(count(combine({ ...inputs, centers }, {}, { fractions }), 'GPS')).toBe(0);
  });

  test('are forgotten once the center changes its model', () => {
    const sound = dayOf('2024-002', { models: [[], []] });
    expect([count(combine(sound.inputs, {}, { fractions }), 'GPS'), memoryOf(sound, fractions)]).toEqual([
      16,
      undefined,
    ]);
  });

  test('are not those of biases that belong to another clock', () => {
    const faults = Array.from({ length: 16 }, (_, i) => ({
      kind: 'wrong-bias',
      center: 'AC2',
      satellite: `G${String(i + 1).padStart(2, '0')}`,
    }));
    const [first, second] = ['2024-001', '2024-002'].map((day) => dayOf(day, { models: [[], []], faults }));
    expect(found(combine(second.inputs, {}, { fractions: memoryOf(first) }))).toEqual([]);
  });
});
