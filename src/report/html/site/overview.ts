/** The first page: how the service stands. */
import type { Group } from '../../../gnss/satellites.js';
import { formatDay } from '../../../gnss/time.js';
import { mean } from '../../../math/statistics.js';
import { plural } from '../../../results/findings.js';
import {
  centerIn,
  centersOf,
  clockErrorPs,
  continuousShare,
  fixableShare,
  groupIn,
  groupsOf,
  type DayDigest,
} from '../../../results/monitor.js';
import { alertCountText } from '../../monitor.js';
import { percent } from '../../table.js';
import { htmlTable, markup, noteOf, type Content } from '../markup.js';
import { calendar, dayText, DELIVERY_KEY, deliveryStrip, onTimeText } from './calendar.js';
import { centersTrend, sharesTrend } from './figures.js';
import {
  alertList,
  centerLink,
  dayHref,
  medianOf,
  percentText,
  PLOT_DAYS,
  sitePage,
  TABLE_DAYS,
  type Site,
} from './layout.js';
import { figureRow } from './trends.js';

/** The figures of the centers' table are those of the last week. */
const WEEK_DAYS = 7;

function verdict(site: Site, latest: DayDigest): Content {
  const { alerts } = site;
  const isHarmed = alerts.some(
    ({ kind }) => kind === 'fixable-share' || kind === 'continuity' || kind === 'no-product',
  );
  return markup`<p class="verdict ${isHarmed ? 'fail' : alerts.length > 0 && 'warn'}"><b>${alertCountText(alerts.length)}.</b> The latest day is <a href="${dayHref(site, latest)}">${formatDay(latest.day)}</a>: ${dayText(latest)}.</p>`;
}

function tile(recent: readonly DayDigest[], group: Group): Content {
  const groups = recent.map((day) => groupIn(day, group));
  const part = (name: string, shareOf: typeof fixableShare): Content =>
    markup`<div><b>${percentText(shareOf(groups.at(-1)))}</b><small>${name}</small><small>${percentText(mean(Float64Array.from(groups, shareOf)))} over ${plural(recent.length, 'day')}</small></div>`;
  return markup`<div class="tile"><h3>${group}</h3>${part('fixable', fixableShare)}${part('continuous', continuousShare)}</div>`;
}

function centersTable(site: Site, recent: readonly DayDigest[]): Content {
  const week = recent.slice(-WEEK_DAYS);
  const groupCell = (center: string, group: Group): string | undefined => {
    const digests = week.map((day) => centerIn(groupIn(day, group), center));
    const [errorPs, weight] = [
      medianOf(digests, clockErrorPs),
      percent(medianOf(digests, (digest) => digest?.clockWeight)),
    ];
    const role = digests.findLast(Boolean)?.role;
    return (
      [errorPs && `${errorPs.toFixed(1)} ps`, weight && `${weight.toFixed(0)} %`, role !== 'integer' && role]
        .filter(Boolean)
        .join(' · ') || role
    );
  };
  return [
    htmlTable(centersOf(recent), [
      { title: 'center', cell: (center) => center, markup: (center) => centerLink(site, center) },
      {
        title: 'alerts',
        decimals: 0,
        cell: (center) => site.alerts.filter((alert) => alert.center === center).length || undefined,
      },
      {
        title: 'days on time',
        cell: (center) => center,
        markup: (center) => [deliveryStrip(recent, center), onTimeText(recent, center)],
      },
      ...groupsOf(week).map((group) => ({
        title: group,
        decimals: 0,
        cell: (center: string) => groupCell(center, group),
      })),
    ]),
    markup`<div class="strip-key">${DELIVERY_KEY}</div>`,
    noteOf(
      `Under each system: the center's clock error and weight, as medians of the last ${plural(week.length, 'day')}.`,
    ),
  ];
}

export function overviewPage(site: Site): string {
  const { product, days, alerts } = site;
  const recent = days.slice(-TABLE_DAYS);
  const isEverFixable = (group: Group, some: readonly DayDigest[]): boolean =>
    some.some((day) => groupIn(day, group)?.fixable);
  const fixable = groupsOf(recent).filter((group) => isEverFixable(group, recent));
  const float = groupsOf(recent).filter((group) => !fixable.includes(group));
  const trends = (some: readonly DayDigest[]): Content =>
    groupsOf(some).map((group) =>
      figureRow([
        isEverFixable(group, some) && sharesTrend(some, group),
        centersTrend(site, some, group, 'clockErrorPs'),
        centersTrend(site, some, group, 'orbitRmsMm'),
      ]),
    );
  return sitePage(site, 'index.html', `${product}: combined clocks, orbits and biases`, [
    verdict(site, days[days.length - 1]),
    markup`<div class="tiles">${fixable.map((group) => tile(recent, group))}</div>`,
    float.length > 0 &&
      noteOf(
        `Combined, but with no fixable satellite in the last ${plural(recent.length, 'day')}: ${float.join(', ')}.`,
      ),
    alertList(site, alerts),
    markup`<h2>Days</h2>${calendar(site)}`,
    markup`<h2>Centers</h2>${centersTable(site, recent)}`,
    markup`<h2>Trends</h2>${trends(days.slice(-PLOT_DAYS))}`,
    days.length > PLOT_DAYS && markup`<h2>Since ${formatDay(days[0].day)}</h2>${trends(days)}`,
  ]);
}
