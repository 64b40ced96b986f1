import { groupBy, mapValues, sortedUnique } from '../math/collections.js';
import { median } from '../math/statistics.js';
import { plural } from '../results/findings.js';
import { type PeriodDay, total } from '../results/period.js';
import { measured } from './residuals.js';
import type { Column } from './table.js';

/** Days in a row that are alike. */
export interface Span<T extends PeriodDay> {
  days: T[];
  /** How they differ from the period's usual day, besides lacking a center. */
  remarks: string[];
}

/** Up to a week, each day has its row. */
const MAX_SINGLE_DAYS = 7;
/** A count stands out below this part of its median, and a center's clock RMS above this multiple of its median. */
const UNUSUAL = { countShare: 0.9, scatterFactor: 2 };

export const missingCenters = ({ missing }: PeriodDay): string[] => sortedUnique(missing.map(({ center }) => center));

/** The period in as few rows as hide nothing that stands out. Days of different `kindOf` share no row. */
export function spansOf<T extends PeriodDay>(days: readonly T[], kindOf: (day: T) => string): Span<T>[] {
  const remarksOn = remarksAgainst(days);
  const spans: Span<T>[] = [];
  let lastKey: string | undefined;
  for (const day of days) {
    const remarks = remarksOn(day);
    const key = JSON.stringify([kindOf(day), missingCenters(day), remarks]);
    if (key === lastKey && days.length > MAX_SINGLE_DAYS) spans[spans.length - 1].days.push(day);
    else spans.push({ days: [day], remarks });
    lastKey = key;
  }
  return spans;
}

function remarksAgainst(days: readonly PeriodDay[]): (day: PeriodDay) => string[] {
  const usual = (values: readonly (number | undefined)[]): number => median(values.flatMap((value) => value ?? []));
  const usualGroups = mapValues(
    groupBy(
      days.flatMap(({ groups }) => groups),
      ({ group }) => group,
    ),
    (groups) => ({
      fixable: usual(groups.map(({ fixable }) => fixable)),
      continuous: usual(groups.map(({ continuous }) => continuous)),
      centers: mapValues(
        groupBy(
          groups.flatMap(({ centers }) => centers),
          ({ center }) => center,
        ),
        (rows) => ({
          scatterPs: usual(rows.map((row) => measured(row, 'clockScatterPs'))),
          isInteger: 2 * rows.filter(({ role }) => role === 'integer').length > rows.length,
        }),
      ),
    }),
  );
  return ({ groups, error }) =>
    [...(error ? [] : usualGroups)].flatMap(([name, typical]) => {
      const group = groups.find(({ group }) => group === name);
      const few = (['fixable', 'continuous'] as const)
        .filter((key) => ((group ? group[key] : 0) ?? NaN) < UNUSUAL.countShare * typical[key])
        .map((key) => `few ${name} satellites ${key}`);
      const centers = (group?.centers ?? []).flatMap(({ center, role, clockScatterPs = NaN }) => {
        const { scatterPs = NaN, isInteger = false } = typical.centers.get(center) ?? {};
        return [
          ...(isInteger && role !== 'integer' ? [`${center} ${role} in ${name}`] : []),
          ...(clockScatterPs > UNUSUAL.scatterFactor * scatterPs ? [`${center}'s ${name} clocks noisy`] : []),
        ];
      });
      return [...few, ...centers];
    });
}

export const spanLabel = ({ days }: Span<PeriodDay>): string =>
  days.length > 1 ? `${days[0].day} to ${days[days.length - 1].day}` : days[0].day;

const rangeColumn = (title: string, value: (day: PeriodDay) => number | undefined): Column<Span<PeriodDay>> => ({
  title,
  decimals: 0,
  cell: ({ days }) => {
    const values = days.flatMap((day) => value(day) ?? []);
    return values.length > 0 ? [...new Set([Math.min(...values), Math.max(...values)])].join('-') : undefined;
  },
});

export const SPAN_COLUMNS: Column<Span<PeriodDay>>[] = [
  rangeColumn('revision', ({ revision }) => revision),
  ...(['satellites', 'fixable', 'continuous'] as const).map((key) => rangeColumn(key, (day) => total(day, key))),
  rangeColumn('warnings', ({ warnings }) => warnings),
  { title: 'missing', cell: ({ days }) => missingCenters(days[0]).join(' ') || undefined },
  { title: 'stands out', cell: ({ remarks }) => remarks.join('; ') || undefined },
];

/** Why centers are missing: the first reason of each, on the first day of each span. */
export const lacksIn = (spans: readonly Span<PeriodDay>[]): string[] =>
  spans.flatMap(({ days: [{ day, missing }, ...later] }) =>
    Array.from(
      groupBy(missing, ({ center }) => center),
      ([center, [{ why }]]) =>
        `${day} lacks ${center}${later.length > 0 ? `, like the ${plural(later.length, 'day')} after it` : ''}: ${why}`,
    ),
  );

export const failuresIn = (spans: readonly Span<PeriodDay>[]): string[] =>
  spans.flatMap((span) =>
    Array.from(
      groupBy(span.days, ({ error }) => error),
      ([error, days]) => {
        const label = days.length === span.days.length ? spanLabel(span) : days.map(({ day }) => day).join(' ');
        return error ? [`${label} failed: ${error}`] : [];
      },
    ).flat(),
  );

export const productOf = ({ error }: PeriodDay): string => (error ? 'failed' : 'written');
