/** Alerts on what happens again and again: a center that is outvoted, late or missing. */
import type { Group } from '../../gnss/satellites.js';
import { formatDay } from '../../gnss/time.js';
import { groupBy, mostCommon, sortedUnique } from '../../math/collections.js';
import { binomialTail, median } from '../../math/statistics.js';
import { plural } from '../../results/findings.js';
import {
  centersOf,
  deliveryOf,
  groupIn,
  type Alert,
  type DayDigest,
  type DisputeDigest,
} from '../../results/monitor.js';

/** A trouble recurs if it came on so many of the window's days. It is over after a week without it. */
const LEAST_DAYS = 3;
const WINDOW_DAYS = 14;
const CLEAR_DAYS = 7;
/** The probability with which chance may pick out a given satellite of a center. */
const SATELLITE_RISK = 1e-4;

interface Event {
  day: number;
}

const countDays = (events: readonly Event[]): number => new Set(events.map(({ day }) => day)).size;

/** The events of the trouble that lasts on the last day, if it recurs, with its first day and its count in words. */
function recurrence<E extends Event>(
  events: readonly E[],
  lastDay: number,
): { run: E[]; since: string; often: string } | undefined {
  const run = events.slice(
    events.findLastIndex(({ day }, i) => (events.at(i + 1)?.day ?? lastDay + 1) - day > CLEAR_DAYS) + 1,
  );
  if (countDays(run.filter(({ day }) => day > lastDay - WINDOW_DAYS)) < LEAST_DAYS) return undefined;
  const since = formatDay(run[0].day);
  return { run, since, often: `on ${countDays(run)} of the ${lastDay - run[0].day + 1} days since ${since}` };
}

const DIFFERENCES = {
  widelane: 'the widelane biases differ',
  narrowlane: 'the phase clocks differ',
  step: 'the clocks jump apart',
  drift: 'the clocks drift apart',
};

function differenceText(run: readonly DisputeDigest[]): string {
  const kind = mostCommon(run.map(({ kind }) => kind)) as DisputeDigest['kind'];
  const cycles = median(run.map((dispute) => (dispute.kind === kind ? Math.abs(dispute.cycles ?? NaN) : NaN)));
  return `${DIFFERENCES[kind]} by ${Number.isNaN(cycles) ? 'a fraction of a' : `a median of ${cycles.toFixed(2)}`} cycle`;
}

/** A noisy center is outvoted here and there by chance, so a satellite must stand out from that center's others. */
export function disputeAlerts(days: readonly DayDigest[], group: Group): Alert[] {
  const lastDay = days[days.length - 1].day;
  const satellites = days.map((day) => groupIn(day, group)).findLast(Boolean)?.satellites.length ?? 0;
  const trials = days.slice(-WINDOW_DAYS).filter((day) => groupIn(day, group)).length;
  const events = days.flatMap((digest) =>
    (groupIn(digest, group)?.disputes ?? []).flatMap((dispute) =>
      (dispute.settled ? dispute.against : [undefined]).map((center) => ({ ...dispute, center, day: digest.day })),
    ),
  );
  return [...groupBy(events, ({ center }) => center)].flatMap(([center, ofCenter]) => {
    const bySatellite = [...groupBy(ofCenter, ({ satellite }) => satellite)];
    const counts = bySatellite.map(([, all]) => countDays(all.filter(({ day }) => day > lastDay - WINDOW_DAYS)));
    const total = counts.reduce((sum, count) => sum + count, 0);
    return bySatellite.flatMap(([satellite, all], i): Alert[] => {
      const found = recurrence(all, lastDay);
      const chance = (total - counts[i]) / (trials * Math.max(1, satellites - 1));
      if (!found || binomialTail(counts[i], trials, chance) > SATELLITE_RISK) return [];
      const { run, since, often } = found;
      const others = sortedUnique(run.flatMap(({ centers, against }) => (center ? centers : [...centers, ...against])))
        .filter((name) => name !== center)
        .join(', ');
      const message = center
        ? `${center} was outvoted on ${satellite}${others && ` by ${others}`} ${often}: ${differenceText(run)}.`
        : `${others} disagreed on ${satellite} ${often}: ${differenceText(run)}, and nothing tells which is right.`;
      return [{ kind: center ? 'outvoted' : 'disputed', since, center, group, satellite, message }];
    });
  });
}

export function centerAlerts(days: readonly DayDigest[]): Alert[] {
  const lastDay = days[days.length - 1].day;
  return centersOf(days).flatMap((center) => {
    const alerts: Alert[] = [];
    const deliveries = days.map((digest) => ({ day: digest.day, delivery: deliveryOf(digest, center) }));
    const absent = recurrence(
      deliveries.filter(({ delivery }) => delivery === 'late' || delivery === 'missing'),
      lastDay,
    );
    if (absent) {
      const counts = Array.from(
        groupBy(absent.run, ({ delivery }) => delivery),
        ([delivery, all]) => `${delivery ?? ''} on ${all.length}`,
      );
      const message = `${center}'s products were not there in time ${absent.often}: ${counts.join(' and ')}, last on ${formatDay(absent.run[absent.run.length - 1].day)}.`;
      alerts.push({ kind: 'availability', since: absent.since, center, message });
    }
    const suspected = recurrence(
      days.flatMap(({ day, conventions }) =>
        conventions.filter((found) => found.center === center && !found.corrected).map(({ does }) => ({ day, does })),
      ),
      lastDay,
    );
    if (suspected) {
      const message = `${center}'s products showed a convention that the combination does not correct ${suspected.often}: it ${suspected.run[suspected.run.length - 1].does}.`;
      alerts.push({ kind: 'convention', since: suspected.since, center, message });
    }
    return alerts;
  });
}

/** A single day without a product is one too many. */
export function gapAlerts(days: readonly DayDigest[]): Alert[] {
  const gaps = days.slice(-WINDOW_DAYS).filter(({ state }) => state === 'unpublished' || state === 'damaged');
  if (gaps.length === 0) return [];
  const list = gaps.map(({ day, state }) => `${formatDay(day)} (${state})`).join(', ');
  return [
    {
      kind: 'no-product',
      since: formatDay(gaps[0].day),
      message: `The last two weeks have ${plural(gaps.length, 'day')} with no product, or with a summary that cannot be read: ${list}.`,
    },
  ];
}
