import type { Group } from '../gnss/satellites.js';
import { sortedUnique } from '../math/collections.js';
import { total, type PeriodDay, type PeriodGroup, type PeriodSummary } from '../results/period.js';
import { table } from './table.js';

/** A line a day. `outcome` tells what this run did with it. */
export const periodTable = <T extends PeriodDay>(days: readonly T[], outcome: (day: T) => string): string[] => [
  ...table(days, [
    { title: 'day', cell: (row) => row.day },
    { title: 'product', cell: outcome },
    { title: 'revision', cell: (row) => row.revision, decimals: 0 },
    { title: 'satellites', cell: (row) => total(row, 'satellites'), decimals: 0 },
    { title: 'fixable', cell: (row) => total(row, 'fixable'), decimals: 0 },
    { title: 'continuous', cell: (row) => total(row, 'continuous'), decimals: 0 },
    { title: 'warnings', cell: (row) => row.warnings, decimals: 0 },
    { title: 'missing', cell: (row) => sortedUnique(row.missing.map(({ center }) => center)).join(' ') || undefined },
  ]),
  'continuous: satellites whose ambiguities carry over from the day before. missing: centers that the day lacks.',
  ...days.flatMap(({ day, error }) => (error ? [`${day} failed: ${error}`] : [])),
];

function groupTable(days: readonly PeriodDay[], name: Group): string[] {
  const rows = days.flatMap(({ day, groups }) =>
    groups.filter(({ group }) => group === name).map((group) => ({ day, ...group })),
  );
  const cell = (row: PeriodGroup['centers'][number] | undefined): string | undefined =>
    row?.clockScatterPs === undefined
      ? undefined
      : `${row.clockScatterPs.toFixed(1)}${row.role[0]} ${(100 * (row.clockWeight ?? 0)).toFixed(0).padStart(3)}%`;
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

export const periodText = ({ program, created, days }: PeriodSummary): string =>
  [
    `Combination of ${days[0].day} to ${days[days.length - 1].day} by ${program}, as of ${created}`,
    '',
    ...periodTable(days, ({ error }) => (error ? 'failed' : 'written')),
    ...days.flatMap(({ day, missing }) => missing.map(({ center, why }) => `${day} lacks ${center}: ${why}`)),
    '',
    "For each center: its clocks' RMS in ps, its role (i integer, f float, c comparison) and its share of the weight.",
    ...[...new Set(days.flatMap(({ groups }) => groups.map(({ group }) => group)))].flatMap((group) =>
      groupTable(days, group),
    ),
    '',
  ].join('\n');
