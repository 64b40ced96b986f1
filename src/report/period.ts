import type { Group } from '../gnss/satellites.js';
import { sortedUnique } from '../math/collections.js';
import { type PeriodDay, type PeriodGroup, type PeriodSummary } from '../results/period.js';
import { pooledTables, validatedDaysText } from './paired.js';
import { failuresIn, lacksIn, productOf, SPAN_COLUMNS, spanLabel, spansOf } from './period-spans.js';
import { measured } from './residuals.js';
import { cellText, table, titledText, wrapped } from './table.js';

/** A line for each span of like days. `outcome` tells what this run did with a day. */
export function periodTable<T extends PeriodDay>(days: readonly T[], outcome: (day: T) => string): string[] {
  const spans = spansOf(days, outcome);
  return [
    ...table(spans, [
      { title: 'day', cell: spanLabel },
      { title: 'product', cell: (span) => outcome(span.days[0]) },
      ...SPAN_COLUMNS,
    ]),
    'continuous: satellites whose ambiguities carry over from the day before. missing: centers that the day lacks.',
    ...failuresIn(spans),
  ];
}

function groupTable(days: readonly PeriodDay[], name: Group): string[] {
  const rows = days.flatMap(({ day, groups }) =>
    groups.filter(({ group }) => group === name).map((group) => ({ day, ...group })),
  );
  const cell = (row: PeriodGroup['centers'][number] | undefined): string | undefined =>
    row?.clockScatterPs === undefined
      ? undefined
      : `${cellText(measured(row, 'clockScatterPs'), 1)}${row.role[0]} ${(100 * (row.clockWeight ?? 0)).toFixed(0).padStart(3)}%`;
  return [
    '',
    name,
    ...table(rows, [
      { title: 'day', cell: (row) => row.day },
      { title: 'fixable', cell: (row) => `${row.fixable}/${row.satellites}`, decimals: 0 },
      { title: 'continuous', cell: (row) => row.continuous, decimals: 0 },
      { title: 'DOCB cyc', cell: (row) => row.docbCycles, decimals: 3 },
      ...sortedUnique(rows.flatMap(({ centers }) => centers.map(({ center }) => center))).map((center) => ({
        title: center,
        cell: (row: PeriodGroup) => cell(row.centers.find((other) => other.center === center)),
        decimals: 0,
      })),
    ]),
  ];
}

export const periodText = ({ program, created, days, validation }: PeriodSummary): string =>
  [
    `Combination of ${days[0].day} to ${days[days.length - 1].day} by ${program}, as of ${created}`,
    '',
    ...periodTable(days, productOf),
    ...lacksIn(spansOf(days, productOf)),
    '',
    "For each center: its clocks' RMS in ps, its role (i integer, f float, c comparison) and its share of the weight.",
    ...[...new Set(days.flatMap(({ groups }) => groups.map(({ group }) => group)))].flatMap((group) =>
      groupTable(days, group),
    ),
    '',
    ...(validation
      ? [...wrapped(validatedDaysText(validation)), '', ...pooledTables(validation).flatMap(titledText)]
      : []),
  ].join('\n');
