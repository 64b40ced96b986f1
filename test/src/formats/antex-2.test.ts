// ANTEX 2.0, held against a file of version 1.4 that says the same.
import { expect, test } from 'vitest';
import { parseDay, readProduct, type ProductFile } from '../../../pipeline/index.js';
import { antennaModelOf } from '../../../src/formats/contents.js';
import { isBlockIir, satelliteAntenna } from '../../../src/products/antenna.js';
import { checkAntennas } from '../../../src/estimation/conventions/check-antennas.js';
import { antenna, ANTEX, ANTEX_2, METADATA } from '../../support/samples.js';

const read = (text: string): ProductFile => readProduct(Buffer.from(text), 'sample');
const receiver = antenna('TRM59800.00     NONEA12', 2008, undefined, 1000).join('\n');
const [twin, model] = [`${ANTEX}${receiver}\n`, ANTEX_2].map((text) => read(text).antennas);

test('it gives the phase offsets and variations of its twin, and no code or gain', () => {
  expect(read(ANTEX_2)).toMatchObject({ format: 'ANTEX', version: '2.0', oddities: [], antennas: { name: 'igs20' } });
  const essence = ({ svn, start, end, angles, frequencies }) => [svn, start, end, angles, frequencies.get('G1')];
  expect(model.records.map(essence)).toEqual(twin.records.map(essence));
  const { type, frequencies } = model.records.at(-1);
  expect([type, [...frequencies.keys()]]).toEqual([twin.records.at(-1).type, ['G1', 'E1']]);
  expect(frequencies.get('E1')).toEqual(frequencies.get('G1'));
});

test('a satellite is found by its vehicle alone, and is of Block IIR whatever its antenna is called', () => {
  const zOf = (svn, day) => satelliteAntenna([model], 'G07', svn, parseDay(day))?.frequencies.get('G1').offsetMeters[2];
  expect([zOf('G063', '2021-001'), zOf('G063', '2024-001'), zOf(undefined, '2024-001')]).toEqual([1.5, 1.6, undefined]);
  expect(['G048', 'G063'].map((svn) => isBlockIir([model], 'G07', svn, parseDay('2021-001')))).toEqual([true, false]);
});

test('calibrations of different bands, spans and grids hold together', () => {
  const second = ANTEX_2.replace(/CODE(?= {5})/, 'PHASE')
    .replace('PHASE           1', 'PHASE          1')
    .replace(/G01( +START OF) CODE/, 'G05$1 PHASE')
    .replace('END OF CODE', 'END OF PHASE');
  const { records } = read(second).antennas;
  expect(records.slice(0, 3).map(({ frequencies }) => [...frequencies.keys()])).toEqual([['G5'], ['G1', 'G5'], ['G5']]);
  expect(records[1].frequencies.get('G5').variationMeters).toEqual([0.01, expect.closeTo(0.02, 9), 0.03]);
});

test('a blank variation is not a zero', () => {
  const { antennas, oddities } = read(ANTEX_2.replaceAll('    4.00   -2.00', '           -2.00'));
  expect(antennas.records[0].frequencies.get('G1').variationMeters[1]).toBeCloseTo(0.002, 9);
  expect(oddities).toMatchObject([{ skipped: false }]);
});

test.each([
  ['offsets that are not from the center of mass', 'COM ', 'ARP '],
  ['an unreadable offset', '394.00', '39x.00'],
  ['an unreadable variation', '4.00   -2', '4.x0   -2'],
])('an antenna with %s is skipped', (_, from, to) => {
  const { antennas, oddities } = read(ANTEX_2.replace(from, to));
  expect([antennas.records, oddities]).toMatchObject([model.records.slice(1), [{ skipped: true }]]);
});

test('a model has one name in either version', () => {
  const names = ['IGS20_2375.ATX', 'igs20_2375.atx2', 'igs20_sat_2375.atx2', 'igs20_2375_rcv.atx2'];
  expect(new Set(names.map((name) => antennaModelOf(name)))).toEqual(new Set(['igs20_2375']));
});

test('missing metadata, and a model of another frame than the clocks, are reported', () => {
  const reasons = (antennaModel, models, metadata?) => {
    const findings = [];
    checkAntennas([{ name: 'A', clock: { antennaModel } }], models, metadata, ({ reason }) => findings.push(reason));
    return findings;
  };
  const { metadata } = read(METADATA);
  expect([reasons('igs20_2375', [model], metadata), reasons('igs20', [twin])]).toEqual([[], []]);
  expect(reasons('igs20', [model])).toEqual(['antenna-missing']);
  expect(reasons('igs14_2188', [model], metadata)).toEqual(['antenna-models-differ']);
});
