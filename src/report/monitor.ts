import { DAY_SECONDS, dayOfDate } from '../gnss/time.js';
import { plural } from '../results/findings.js';
import {
  centersOf,
  clockErrorPs,
  continuousShare,
  deliveryOf,
  fixableShare,
  type CenterDigest,
  type Monitoring,
  type ServiceRecord,
} from '../results/monitor.js';
import { gaugeLines, type Sample } from './prometheus.js';

const RECENT_DAYS = 30;

export const alertCountText = (count: number): string => (count > 0 ? plural(count, 'open alert') : 'No open alert');

export const monitorText = ({ product, from, to, publishedDays, alerts, site }: Monitoring): string[] => [
  `${alertCountText(alerts.length)} on ${to}, from ${plural(publishedDays, 'published day')} of ${product} since ${from}.`,
  ...alerts.map(({ kind, message }) => `  ${kind}: ${message}`),
  ...(site ? [`The site begins at ${site}`] : []),
];

/** No name is one of those of `status`, so both files can lie in one collector's folder. */
export function monitorMetrics({ product, days, alerts }: ServiceRecord): string {
  const gauge = (name: string, help: string, samples: readonly Sample[]): string[] =>
    gaugeLines(product, name, help, samples);
  const recent = days.slice(-RECENT_DAYS);
  const centers = centersOf(recent);
  const { day, groups } = days[days.length - 1];
  const byCenter = (valueOf: (center: CenterDigest) => number | undefined): Sample[] =>
    groups.flatMap(({ group, centers }) =>
      centers.map((digest): Sample => [{ center: digest.center, group }, valueOf(digest)]),
    );
  return [
    ...gauge('alerts', 'Open alerts.', [[{}, alerts.length]]),
    ...gauge('monitored_day_timestamp_seconds', 'The start of the last day read.', [
      [{}, (day - dayOfDate(1970, 1, 1)) * DAY_SECONDS],
    ]),
    ...gauge(
      'fixable_ratio',
      "The share of that day's satellites that are fixable.",
      groups.map((digest) => [{ group: digest.group }, fixableShare(digest)]),
    ),
    ...gauge(
      'continuous_ratio',
      'The share of those that continue the day before.',
      groups.map((digest) => [{ group: digest.group }, continuousShare(digest)]),
    ),
    ...gauge(
      'center_alerts',
      'Open alerts that name the center.',
      centers.map((center) => [{ center }, alerts.filter((alert) => alert.center === center).length]),
    ),
    ...(['missing', 'late'] as const).flatMap((delivery) =>
      gauge(
        `center_${delivery}_days`,
        `The days of the last ${RECENT_DAYS} on which the center was ${delivery}.`,
        centers.map((center) => [
          { center },
          recent.filter((digest) => deliveryOf(digest, center) === delivery).length,
        ]),
      ),
    ),
    ...gauge(
      'center_clock_weight_ratio',
      "The center's share of the last day's clocks.",
      byCenter(({ clockWeight }) => clockWeight),
    ),
    ...gauge(
      'center_clock_error_seconds',
      'The error of its clocks.',
      byCenter((center) => 1e-12 * clockErrorPs(center)),
    ),
    ...gauge(
      'center_orbit_rms_meters',
      'The RMS of its orbits against the combination.',
      byCenter(({ orbitRmsMm = NaN }) => 1e-3 * orbitRmsMm),
    ),
    ...gauge(
      'center_fixed_ratio',
      'The share of its satellites whose integers were fixed.',
      byCenter(({ fixedShare }) => fixedShare),
    ),
    '',
  ].join('\n');
}
