// Tables and headers as spreadsheets and editors leave them.
import { expect, test } from 'vitest';
import { readProduct, writeSp3 } from '../../../pipeline/index.js';
import { CLOCK_304, SP3_A, TABLE_TYPESET } from '../../support/samples.js';

const read = (content) => readProduct(Buffer.from(content), 'sample');

test('a table may have the year first with slashes, and a typeset minus sign', () => {
  const { biases, oddities } = read(TABLE_TYPESET);
  expect([biases.day, oddities]).toEqual([60_311, []]);
  expect(biases.records).toMatchObject([
    { satellite: 'G01', start: 0, end: 43_200, valueSeconds: expect.closeTo(-2.5e-9, 15) },
    { satellite: 'G02', start: 21_600, end: 86_400, valueSeconds: expect.closeTo(1.5e-10, 15) },
  ]);
});

test.each([' SYS / PCVS APPLIED', 'SYS / PCVS APPLIED x'])(
  'a clock header line with the label "%s" is read or counted',
  (label) => {
    const { clock, oddities } = read(CLOCK_304.replace('SYS / PCVS APPLIED', label));
    expect([clock.antennaModel, oddities.length]).toEqual(label.endsWith('x') ? [undefined, 1] : ['igs20', 0]);
  },
);

test('an SP3 file of one epoch has an interval', () => {
  const provenance = { agency: 'TST', program: 'test', created: new Date(0), comments: [] };
  const lines = writeSp3(read(SP3_A).orbit, undefined, provenance).toString().split('\n');
  expect(Number(lines[1].slice(24, 38))).toBe(30);
});

test('a file of GREAT-UPD is refused by name', () => {
  expect(() => read('% UPD generated using upd_WL\n G01           0.250     0.010   12\nEOF\n')).toThrow('GREAT-UPD');
});
