import { DAY_SECONDS, dayOfDate, dayOfLabel } from '../gnss/time.js';
import type { DayStatus } from '../results/status.js';
import { gaugeLines, type Sample } from './prometheus.js';
import { table } from './table.js';

export const statusTable = (days: readonly DayStatus[]): string[] => [
  ...table(days, [
    { title: 'day', cell: (row) => row.day },
    {
      title: 'state',
      cell: (row) => [row.state, row.frozen && 'frozen', row.unannounced && 'unannounced'].filter(Boolean).join(', '),
    },
    { title: 'revision', cell: (row) => row.revision, decimals: 0 },
    { title: 'published', cell: (row) => row.created },
    { title: 'fixable', cell: (row) => row.revision && row.fixable, decimals: 0 },
    { title: 'continuous', cell: (row) => row.revision && row.continuous, decimals: 0 },
    { title: 'missing', cell: (row) => row.missing.join(' ') || undefined },
    { title: 'last change', cell: (row) => row.change },
  ]),
  'fixable and continuous count satellites. A day is degraded if a center is missing, and late if it has no product.',
  ...days.flatMap(({ day, faults }) => faults.map((fault) => `${day}: ${fault}`)),
];

/** In Prometheus's text format. No label holds a day, so the number of series does not grow. */
export function statusMetrics(days: readonly DayStatus[], prefix: string, now: Date): string {
  const gauge = (name: string, help: string, samples: Sample[]): string[] => gaugeLines(prefix, name, help, samples);
  const count = (holds: (day: DayStatus) => boolean): number => days.filter(holds).length;
  const latest = days.findLast(({ revision }) => revision);
  const ofLatest = (valueOf: (day: DayStatus) => number): Sample[] => (latest ? [[{}, valueOf(latest)]] : []);
  const states = ['published', 'degraded', 'late', 'damaged'] as const;
  return [
    ...gauge(
      'days',
      'Days in each state.',
      states.map((state) => [{ state }, count((status) => status.state === state)]),
    ),
    ...gauge('frozen_days', 'Days that are frozen.', [[{}, count(({ frozen }) => frozen)]]),
    ...gauge('unannounced_days', 'Days for which publish.command has yet to succeed.', [
      [{}, count(({ unannounced }) => unannounced)],
    ]),
    ...gauge(
      'latest_day_timestamp_seconds',
      'The start of the latest published day.',
      ofLatest(({ day }) => (dayOfLabel(day) - dayOfDate(1970, 1, 1)) * DAY_SECONDS),
    ),
    ...gauge(
      'latest_day_fixable_satellites',
      'Its fixable satellites.',
      ofLatest(({ fixable }) => fixable),
    ),
    ...gauge(
      'latest_day_continuous_satellites',
      'Those that continue the day before.',
      ofLatest(({ continuous }) => continuous),
    ),
    ...gauge(
      'latest_day_missing_centers',
      'The centers that it lacks.',
      ofLatest(({ missing }) => missing.length),
    ),
    ...gauge('checked_timestamp_seconds', 'When these figures were taken.', [[{}, Math.floor(now.getTime() / 1000)]]),
    '',
  ].join('\n');
}
