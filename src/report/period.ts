import type { Group } from '../gnss/satellites.js';
import { sortedUnique, sumBy } from '../math/collections.js';
import type { Finding } from './findings.js';
import { withStatus } from './midnight.js';
import { isFixable, type CenterSummary, type Summary } from './summary.js';
import { table } from './table.js';

export interface PeriodGroup {
  group: Group;
  satellites: number;
  fixable: number;
  /** Absent without a day before. */
  continuous?: number;
  docbCycles?: number;
  centers: Omit<CenterSummary, 'satellites'>[];
}

export interface PeriodDay {
  day: string;
  revision?: number;
  /** Why the day has no new product. */
  error?: string;
  /** Centers whose files were not to be had, or were broken. */
  missing: { center: string; why: string }[];
  warnings: number;
  groups: PeriodGroup[];
}

/** It describes the products, not the run, so that it is the same however they came about. */
export interface PeriodSummary {
  schemaVersion: 1;
  program: string;
  /** When it last changed. A day may have been revised since. */
  created: string;
  days: PeriodDay[];
}

export const missingIn = (findings: readonly Finding[]): PeriodDay['missing'] =>
  findings.flatMap(({ reason, center, message }) =>
    center && (reason === 'input-failed' || reason === 'input-unavailable') && message.startsWith('left out: ')
      ? [{ center, why: message.replace(/^left out: /, '') }]
      : [],
  );

export function periodDay({ day, groups, findings, midnight, revision = 1 }: Summary): PeriodDay {
  return {
    day,
    revision,
    missing: missingIn(findings),
    warnings: findings.filter(({ level }) => level === 'warning').length,
    groups: groups.map(({ group, satellites, centers }) => {
      const boundary = midnight?.boundaries.find((own) => own.group === group && !own.center);
      return {
        group,
        satellites: satellites.length,
        fixable: satellites.filter(isFixable).length,
        continuous:
          boundary?.widelaneCycles !== undefined && midnight?.aligned
            ? withStatus(boundary, 'continuous').length
            : undefined,
        docbCycles: boundary?.narrowlaneCycles,
        centers: centers.map((center) => ({ ...center, satellites: undefined })),
      };
    }),
  };
}

export const total = ({ groups }: PeriodDay, key: 'satellites' | 'fixable' | 'continuous'): number | undefined =>
  groups.some((group) => group[key] !== undefined) ? sumBy(groups, (group) => group[key] ?? 0) : undefined;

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
  const cell = (own: PeriodGroup['centers'][number] | undefined): string | undefined =>
    own?.clockScatterPs === undefined
      ? undefined
      : `${own.clockScatterPs.toFixed(1)}${own.role[0]} ${(100 * (own.clockWeight ?? 0)).toFixed(0).padStart(3)}%`;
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
        cell: (row: PeriodGroup) => cell(row.centers.find((own) => own.center === center)),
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
