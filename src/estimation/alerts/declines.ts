/** Alerts on figures that have worsened against their own past: centers' errors, and the shares that are fixed. */
import type { Group } from '../../gnss/satellites.js';
import { formatDay } from '../../gnss/time.js';
import { pairsOf, sortedUnique } from '../../math/collections.js';
import { median } from '../../math/statistics.js';
import {
  centerIn,
  centersOf,
  clockErrorPs,
  continuousShare,
  fixableShare,
  groupIn,
  type Alert,
  type DayDigest,
  type GroupDigest,
} from '../../results/monitor.js';
import { detectRise, type Rise, type RiseModel } from './cusum.js';

/** Of the logarithm of an error. No rise under a quarter counts, and it takes three days, however bad. */
const ERROR_MODEL: RiseModel = { referenceDays: 7, leastSigma: 0.1, leastAllowance: Math.log(1.25), clipSigmas: 2 };

/** A share scatters by at least one satellite. Users lose by a single bad day, so one can be enough. */
const shareModel = (satellites: number): RiseModel => ({
  referenceDays: 3,
  leastSigma: Math.max(0.03, 1 / satellites),
  leastAllowance: 0.075,
  clipSigmas: Infinity,
});

/** Differences alone tell errors apart only among so many centers. */
const SEPARABLE_CENTERS = 3;

type Groups = readonly (GroupDigest | undefined)[];
type ErrorOf = (group: GroupDigest, center: string) => number;

const hasSigmas = (group?: GroupDigest): boolean =>
  group?.centers.some(({ clockSigmaPs }) => clockSigmaPs !== undefined) ?? false;

const isSeparable = ({ centers }: GroupDigest, weight: 'clockWeight' | 'orbitWeight'): boolean =>
  centers.filter((center) => (center[weight] ?? 0) > 0).length >= SEPARABLE_CENTERS;

/** Between two centers, only the roughness of their clocks says on the day itself whose the error is. */
const attributedClockError: ErrorOf = (group, center) =>
  group.weightsFrom === 'roughness' ||
  (group.weightsFrom ? group.weightsFrom === 'differences' : isSeparable(group, 'clockWeight'))
    ? clockErrorPs(centerIn(group, center))
    : NaN;

const attributedOrbitError: ErrorOf = (group, center) =>
  isSeparable(group, 'orbitWeight') ? (centerIn(group, center)?.orbitRmsMm ?? NaN) : NaN;

/** A center's rise counts as far as it exceeds the median rise of the others: a hard day for all is no center's fault. */
function errorRises(groups: Groups, centers: readonly string[], errorOf: ErrorOf): (Rise | undefined)[] {
  const series = centers.map((center) => groups.map((group) => (group ? Math.log(errorOf(group, center)) : NaN)));
  const deviations = series.map((values) => detectRise(values, ERROR_MODEL).deviations);
  return series.map((values, i) => {
    const others = deviations.filter((_, j) => j !== i);
    const common = values.map((_, t) => Math.max(0, median(others.map((other) => other[t]))));
    return detectRise(values, ERROR_MODEL, common).rise;
  });
}

const riseText = ({ before, now }: Rise, unit: string): string =>
  `from ${Math.exp(before).toFixed(1)} to ${Math.exp(now).toFixed(1)} ${unit}`;

function errorAlerts(days: readonly DayDigest[], group: Group, groups: Groups): Alert[] {
  const centers = centersOf(days);
  const sinceOf = (rises: readonly Rise[]): string => formatDay(days[Math.min(...rises.map(({ first }) => first))].day);
  // The RMS of release 0.1 is no reference for the errors of later releases.
  const bySigmas = groups.some(hasSigmas);
  const alike = groups.map((day) => (hasSigmas(day) === bySigmas ? day : undefined));
  const clocks = errorRises(alike, centers, attributedClockError);
  const orbits = errorRises(groups, centers, attributedOrbitError);
  const alerts = centers.flatMap((center, i): Alert[] => {
    const [clock, orbit] = [clocks[i], orbits[i]];
    const rises = [clock, orbit].filter((rise) => rise !== undefined);
    if (rises.length === 0) return [];
    const since = sinceOf(rises);
    const what = [
      clock && `clock error has grown ${riseText(clock, 'ps')}`,
      orbit && `orbit RMS has grown ${riseText(orbit, 'mm')}`,
    ]
      .filter(Boolean)
      .join(', and its ');
    return [
      {
        kind: 'decline',
        since,
        center,
        group,
        message: `Since ${since}, ${center}'s ${group} ${what}, which is more than the other centers show.`,
      },
    ];
  });

  // However two centers' errors are split, their squares add up to that of the difference.
  const pairs = [...pairsOf(centers.filter((_, i) => !clocks[i]))].flatMap((pair) => {
    const values = alike.map((day) =>
      Math.log(Math.hypot(...pair.map((center) => clockErrorPs(centerIn(day, center))))),
    );
    const { rise } = detectRise(values, ERROR_MODEL);
    return rise ? [{ pair, rise }] : [];
  });
  if (pairs.length === 0) return alerts;
  const since = sinceOf(pairs.map(({ rise }) => rise));
  const [{ pair, rise }] = pairs.toSorted((a, b) => b.rise.now - b.rise.before - (a.rise.now - a.rise.before));
  const others = sortedUnique(pairs.flatMap(({ pair }) => pair)).filter((center) => !pair.includes(center));
  const message = `Since ${since}, the difference between the ${group} clocks of ${pair.join(' and ')} has grown ${riseText(rise, 'ps')}${others.length > 0 ? `, and differences with ${others.join(', ')} have grown too` : ''}. The days do not tell whose error it is.`;
  return [...alerts, { kind: 'divergence', since, group, message }];
}

function shareAlerts(days: readonly DayDigest[], group: Group, groups: Groups): Alert[] {
  const model = shareModel(median(groups.map((day) => day?.satellites.length ?? NaN)));
  const fall = (alert: Pick<Alert, 'kind' | 'center'>, what: string, shares: readonly number[]): Alert[] => {
    const { rise } = detectRise(
      shares.map((share) => -share),
      model,
    );
    if (!rise) return [];
    const since = formatDay(days[rise.first].day);
    const [before, now] = [rise.before, rise.now].map((value) => Math.round(-100 * value));
    return [
      {
        ...alert,
        since,
        group,
        message: `Since ${since}, the share of ${what} has fallen from ${before} % to ${now} %.`,
      },
    ];
  };
  // A product that has lost the whole group has none of it fixable.
  const fixable = groups.map((day, t) =>
    !day && days[t].groups.length > 0 && groups.slice(0, t).some(Boolean) ? 0 : fixableShare(day),
  );
  return [
    ...fall({ kind: 'fixable-share' }, `${group} satellites that are fixable`, fixable),
    ...fall(
      { kind: 'continuity' },
      `fixable ${group} satellites that are continuous over midnight`,
      groups.map(continuousShare),
    ),
    ...centersOf(days).flatMap((center) =>
      fall(
        { kind: 'fixed-share', center },
        `the fixable ${group} satellites on which ${center}'s integers agree with the combination`,
        // Satellites that no center could fix are not held against this one.
        groups.map((day) =>
          day?.fixable ? Math.min(1, (centerIn(day, center)?.fixedShare ?? NaN) / fixableShare(day)) : NaN,
        ),
      ),
    ),
  ];
}

export function declineAlerts(days: readonly DayDigest[], group: Group): Alert[] {
  const groups = days.map((day) => groupIn(day, group));
  return [...shareAlerts(days, group, groups), ...errorAlerts(days, group, groups)];
}

/** Fewer days cannot show that a center has declined. */
export const DECLINE_DAYS = ERROR_MODEL.referenceDays + 3;
