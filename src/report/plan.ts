import { groupBy } from '../math/collections.js';
import { plural } from '../results/findings.js';
import type { PlannedDay } from '../results/plan.js';
import { table, wrapped } from './table.js';

export function planText(days: readonly PlannedDay[]): string[] {
  const count = days.filter(({ status }) => status === 'combined' || status === 'realigned').length;
  const doubts = groupBy(
    days.flatMap(({ day, unknown }) => unknown.map((text) => ({ day, text }))),
    ({ text }) => text,
  );
  const named = (rows: readonly { day: string }[]): string =>
    rows.length > 3 ? `${rows.length} days from ${rows[0].day} on` : rows.map(({ day }) => day).join(', ');
  return [
    ...table(days, [
      { title: 'day', cell: ({ day }) => day },
      { title: 'would be', cell: ({ status }) => status },
      { title: 'why', cell: ({ reasons }) => reasons.join('; ') || undefined },
    ]),
    '',
    `A run would publish ${count} of ${plural(days.length, 'day')}. Nothing was fetched or written.`,
    ...[...doubts].flatMap(([text, rows]) => wrapped(`For ${named(rows)}, only the run can tell ${text}.`)),
  ];
}
