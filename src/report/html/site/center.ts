/** A center's page. */
import type { Group } from '../../../gnss/satellites.js';
import { formatDay } from '../../../gnss/time.js';
import { sortedUnique } from '../../../math/collections.js';
import { plural } from '../../../results/findings.js';
import { centerIn, deliveryOf, groupIn, groupsOf, type DayDigest } from '../../../results/monitor.js';
import { alertCountText } from '../../monitor.js';
import { dots, figureOf } from '../figures.js';
import { htmlTable, list, markup, noteOf, type Content } from '../markup.js';
import { logScale } from '../scales.js';
import { DELIVERY_KEY, deliveryStrip, onTimeText } from './calendar.js';
import { ALL_QUANTITIES, centersTrend, medianColumns } from './figures.js';
import { alertList, centerPath, medianOf, PLOT_DAYS, sitePage, TABLE_DAYS, type Site } from './layout.js';
import { satelliteMap } from './satellite-map.js';
import { figureRow, legendOf, looksOf, trendFigure } from './trends.js';

function blocksTrend(days: readonly DayDigest[], group: Group, center: string): Content {
  const blocks = sortedUnique(days.flatMap((day) => groupIn(day, group)?.blocks ?? [])).filter(Boolean);
  if (blocks.length === 0)
    return noteOf(
      'There are no residuals by block, since the campaign has no satellite metadata or antenna model to tell the blocks.',
    );
  const lines = looksOf(blocks).map((look) => ({
    look,
    valueOf: (day: DayDigest) => {
      const digest = groupIn(day, group);
      return medianOf(
        Array.from(centerIn(digest, center)?.satelliteScatterPs ?? []).filter(
          (_, i) => digest?.blocks[i] === look.name,
        ),
        (ps) => ps,
      );
    },
  }));
  return trendFigure(days, {
    title: `${group} clock residuals by block`,
    reading: "RMS against the combination; median over a block's satellites.",
    key: 'clockRmsPs',
    unit: 'ps',
    lines,
  });
}

function stability({ palette }: Site, days: readonly DayDigest[], group: Group, chosen: string): Content {
  const rows = palette.looks.flatMap(({ name: center }) => {
    const given = days.map((day) => centerIn(groupIn(day, group), center)?.hadamardDeviation ?? {});
    const taus = [...new Set(given.flatMap((byTau) => Object.keys(byTau)))];
    return taus.map((tau) => ({
      center,
      tauSeconds: Number(tau),
      deviation: Number(medianOf(given, (byTau) => byTau[tau])?.toPrecision(3)),
    }));
  });
  if (!rows.some(({ center }) => center === chosen)) return false;
  return figureOf(
    `${group} clock stability`,
    `Hadamard deviation; median of satellites and ${plural(days.length, 'day')}.`,
    rows,
    () => {
      const x = {
        key: 'tauSeconds',
        scale: logScale(
          rows.map(({ tauSeconds }) => tauSeconds),
          'averaging time, s',
        ),
      };
      const looks = palette.looks.filter(({ name }) => rows.some(({ center }) => center === name));
      return markup`${dots(palette, rows, x, { key: 'deviation', label: 's/s', log: true })}${legendOf(looks)}`;
    },
  );
}

export function centerPage(site: Site, center: string): string {
  // The page of a center that has left shows its last days.
  const days = site.days.slice(0, site.days.findLastIndex((day) => deliveryOf(day, center)) + 1);
  const [recent, plotted] = [days.slice(-TABLE_DAYS), days.slice(-PLOT_DAYS)];
  const alerts = site.alerts.filter((alert) => alert.center === center);
  const groups = groupsOf(days).filter((group) => days.some((day) => centerIn(groupIn(day, group), center)));
  const conventions = new Map(
    recent.flatMap(({ day, conventions }) =>
      conventions
        .filter((found) => found.center === center)
        .map(({ does, corrected }) => [
          does,
          `${center} ${does} (${corrected ? 'corrected' : 'not corrected'}; last seen on ${formatDay(day)}).`,
        ]),
    ),
  );
  const section = (group: Group): Content => [
    markup`<h2 id="${group}">${group}</h2>`,
    figureRow([
      ALL_QUANTITIES.filter((key) => key !== 'fixedPercent').map((key) =>
        centersTrend(site, plotted, group, key, center),
      ),
      stability(site, recent, group, center),
      blocksTrend(plotted, group, center),
      days.length > PLOT_DAYS && centersTrend(site, days, group, 'clockErrorPs', center),
    ]),
    satelliteMap(plotted, group, center),
  ];
  return sitePage(site, centerPath(center), `${center} in ${site.product}`, [
    markup`<p class="verdict ${alerts.length > 0 && 'warn'}"><b>${alertCountText(alerts.length)}.</b> ${center} was on time on ${onTimeText(recent, center)} days up to ${formatDay(days[days.length - 1].day)}.</p>`,
    alertList(site, alerts),
    htmlTable(
      groups.map((group) => ({ group, center })),
      [
        {
          title: 'system',
          cell: ({ group }) => group,
          markup: ({ group }) => markup`<a href="#${group}">${group}</a>`,
        },
        ...medianColumns(recent, ALL_QUANTITIES),
      ],
    ),
    noteOf(`Medians of ${plural(recent.length, 'day')}. In the plots, the other centers are pale.`),
    conventions.size > 0 && markup`<h2>Conventions</h2>${list([...conventions.values()])}`,
    markup`<h2>Availability since ${formatDay(plotted[0].day)}</h2>${deliveryStrip(plotted, center, site)}${DELIVERY_KEY}`,
    groups.map(section),
  ]);
}
