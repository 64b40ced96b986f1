/** A center's clock residuals, by satellite and day. */
import type { Group } from '../../../gnss/satellites.js';
import { formatDay } from '../../../gnss/time.js';
import { groupBy, sortedUnique } from '../../../math/collections.js';
import { figure } from '../../../results/figure.js';
import { centerIn, groupIn, type DayDigest } from '../../../results/monitor.js';
import { canvas, label } from '../chart.js';
import { figureOf } from '../figures.js';
import { markup, type Content } from '../markup.js';
import { dayScale } from './trends.js';

const ROW_PIXELS = 13;
/** The same for every center, so that their pages compare. */
const LIMITS_PS = [5, 10, 20, 40];
const COLORS = ['#e3edf5', '#b1cde3', '#6fa3cc', '#3268a3', '#14305c', '#ee5511'];
const MEANINGS = [...LIMITS_PS.map((limit) => `under ${limit} ps`), 'more', 'outvoted'];

export function satelliteMap(days: readonly DayDigest[], group: Group, center: string): Content {
  const rows = days.flatMap((digest) => {
    const ofGroup = groupIn(digest, group);
    const scatters = centerIn(ofGroup, center)?.satelliteScatterPs;
    if (!ofGroup || !scatters) return [];
    const day = formatDay(digest.day);
    return ofGroup.satellites.flatMap((satellite, i) => {
      const outvoted = ofGroup.disputes.some(
        (dispute) => dispute.satellite === satellite && dispute.settled && dispute.against.includes(center),
      );
      const clockRmsPs = figure(scatters[i], 1, 1);
      return outvoted || clockRmsPs !== undefined ? [{ day, satellite, clockRmsPs, outvoted: Number(outvoted) }] : [];
    });
  });
  return figureOf(
    `${group} clock residuals by satellite`,
    "RMS against the combination, after each arc's constant. White is a day without a clock.",
    rows,
    () => {
      const satellites = sortedUnique(rows.map(({ satellite }) => satellite));
      const columns = new Map(days.map(({ day }, i) => [formatDay(day), i]));
      const byColor = groupBy(rows, ({ outvoted, clockRmsPs = 0 }) =>
        outvoted ? COLORS.length - 1 : LIMITS_PS.filter((limit) => clockRmsPs >= limit).length,
      );
      const cells = Array.from(
        byColor,
        ([color, some]) =>
          markup`<path fill="${COLORS[color]}" d="${some.map(({ day, satellite }) => `M${columns.get(day) ?? 0} ${satellites.indexOf(satellite)}h1v.92h-1z`).join('')}"/>`,
      );
      const marks = [
        markup`<svg viewBox="0 0 ${days.length} ${satellites.length}" preserveAspectRatio="none" shape-rendering="crispEdges">${cells}</svg>`,
        satellites.map((satellite, i) =>
          label([0, 1 - (i + 0.5) / satellites.length], satellite, markup`dx="-6" dy="4" text-anchor="end"`),
        ),
        dayScale(days).ticks.map(({ at, text }) => label([at, 0], text, markup`dy="16" text-anchor="middle"`)),
      ];
      const legend = MEANINGS.map(
        (meaning, i) => markup`<span><i style="background:${COLORS[i]}"></i>${meaning}</span>`,
      );
      return markup`${canvas(ROW_PIXELS * satellites.length, 0, marks, '8px 28px 22px 40px')}<p class="note key">${legend}</p>`;
    },
  );
}
