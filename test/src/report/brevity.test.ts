// What a person is shown first.
import { expect, test, vi } from 'vitest';
import { Terminal } from '../../../pipeline/cli/terminal.js';
import { spanLabel, spansOf } from '../../../src/report/period-spans.js';
import { CENTER_COLUMNS, headline } from '../../../src/report/text.js';

function logged(flags, days) {
  const lines = [];
  const spy = vi.spyOn(process.stderr, 'write').mockImplementation((line) => lines.push(line.trimEnd()));
  const terminal = new Terminal(flags);
  for (const day of days)
    for (const satellite of ['E01', 'E02', 'E03'])
      terminal.report({ reason: 'not-fixable', group: 'Galileo', satellite, message: 'why' }, day);
  terminal.finish();
  spy.mockRestore();
  return lines.filter((line) => line.startsWith('warning'));
}

test('warnings of one kind share a line, and days that repeat it another', () => {
  const days = ['2024-001', '2024-002', '2024-003'];
  expect(logged({}, days)).toEqual([
    'warning: 2024-001 3 Galileo satellites (E01 E02 E03): why',
    'warning: again on 2 days, from 2024-002 to 2024-003: 3 Galileo satellites (E01 E02 E03): why',
  ]);
  expect([logged({ verbose: true }, days).length, logged({ quiet: true }, days).length]).toEqual([9, 0]);
});

test('the headline counts unchecked satellites apart', () => {
  const satellites = ['fixable', 'unchecked', 'unchecked', 'float'].map((status) => ({ status, furtherBands: [] }));
  expect(headline({ group: 'GPS', satellites })).toBe('GPS: 1 of 4 satellites confirmed, 2 fixable but unchecked');
});

test('a float center shows no fixed arcs, and a lone one no distance from itself', () => {
  const cell = (title, row) => CENTER_COLUMNS.find((column) => column.title === title).cell(row);
  expect([0, 129].map((fixedArcs) => cell('fixed arcs', { fixedArcs, arcs: 130 }))).toEqual([undefined, '129/130']);
  expect([1, 0.5].map((clockWeight) => cell('clock ps', { clockWeight, clockScatterPs: 0 }))).toEqual([undefined, 0]);
});

test('ninety days take a row for each span that stands out', () => {
  const days = Array.from({ length: 90 }, (_, i) => ({
    day: String(i + 1),
    missing: i === 9 ? [{ center: 'AC2', why: 'late' }] : [],
    groups: [
      {
        group: 'GPS',
        fixable: i === 39 ? 20 : 31 + (i % 2),
        centers: [{ center: 'AC1', role: 'integer', clockScatterPs: i >= 80 ? 15 : 5 }],
      },
    ],
  }));
  expect(spansOf(days, () => '').map((span) => [spanLabel(span), span.remarks.length])).toEqual([
    ['1 to 9', 0],
    ['10', 0],
    ['11 to 39', 0],
    ['40', 1],
    ['41 to 80', 0],
    ['81 to 90', 1],
  ]);
});
