/** Plots over days. */
import { formatDay, type Day } from '../../../gnss/time.js';
import { groupBy } from '../../../math/collections.js';
import type { DayDigest } from '../../../results/monitor.js';
import { chart, layer, marker, paths, type Point } from '../chart.js';
import { figureOf } from '../figures.js';
import { markup, type Content } from '../markup.js';
import { Palette, swatchOf, type Look } from '../palette.js';
import { fixedScale, linearScale, type Scale } from '../scales.js';
import { medianOf, PLOT_DAYS, weekOf } from './layout.js';

/** A longer line has a marker only here and there. */
const MARKERS = 12;
const DAY_TICKS = 4;

export interface Line {
  look: Look;
  valueOf: (day: DayDigest) => number | undefined;
  /** Drawn pale, as the background of another. */
  faint?: boolean;
}

export interface Trend {
  title: string;
  reading: string;
  /** The column's name in the CSV, and the axis's label. */
  key: string;
  unit: string;
  /** Fixed ticks, in place of those that fit the values. */
  ticks?: readonly number[];
  lines: readonly Line[];
}

/** Lines that are not centers, such as blocks. */
export const looksOf = (names: readonly string[]): readonly Look[] => new Palette(names).looks;

export function dayScale(days: readonly DayDigest[]): Scale {
  const at = (day: Day): number => (day - days[0].day + 0.5) / days.length;
  const every = Math.ceil(days.length / DAY_TICKS);
  const ticked = days.filter((_, i) => (days.length - 1 - i) % every === 0);
  return { at, ticks: ticked.map(({ day }) => ({ at: at(day), text: formatDay(day) })) };
}

export const legendOf = (looks: readonly Look[]): Content =>
  looks.length > 1 && markup`<p class="note key">${looks.map((look) => markup`<span>${swatchOf(look)}</span>`)}</p>`;

/** A value for each day or, over a long time, each week's median. A line breaks where there is none. */
export function trendFigure(days: readonly DayDigest[], { title, reading, key, unit, ticks, lines }: Trend): Content {
  const isWeekly = days.length > PLOT_DAYS;
  const bins = isWeekly ? [...groupBy(days, weekOf).values()] : days.map((day) => [day]);
  const series = lines
    .map((line) => ({
      ...line,
      points: bins.flatMap((bin, index) => {
        const value = medianOf(bin, line.valueOf);
        return value === undefined ? [] : [{ index, day: bin[0].day, value: Number(value.toPrecision(4)) }];
      }),
    }))
    .filter(({ points }) => points.length > 0);
  if (series.every(({ faint }) => faint)) return false;
  const rows = series.flatMap(({ look, points }) =>
    points.map(({ day, value }) => ({ day: formatDay(day), series: look.name, [key]: value })),
  );
  const x = dayScale(days);
  const y = ticks
    ? fixedScale(ticks, unit)
    : linearScale(
        series.flatMap(({ points }) => points.map(({ value }) => value)),
        unit,
      );
  const every = Math.ceil(bins.length / MARKERS);
  const marks = series
    .toSorted((a, b) => Number(b.faint ?? false) - Number(a.faint ?? false))
    .map(({ look, points, faint }) => {
      const placeOf = ({ day, value }: (typeof points)[number]): Point => [x.at(day), y.at(value)];
      const runs = [...groupBy(points.entries(), ([i, { index }]) => index - i).values()].map((run) =>
        run.map(([, point]) => point),
      );
      const marked = runs.flatMap((run) => run.filter((_, i) => (run.length - 1 - i) % every === 0));
      const drawn = layer(look, [
        paths(runs.map((run) => run.map(placeOf))),
        marked.map((point) =>
          marker(look, placeOf(point), `${look.name} ${formatDay(point.day)}: ${point.value} ${unit}`),
        ),
      ]);
      return faint ? markup`<g opacity=".3">${drawn}</g>` : drawn;
    });
  return figureOf(
    isWeekly ? `${title}, by week` : title,
    isWeekly ? `${reading} Weekly medians.` : reading,
    rows,
    () => markup`${chart(x, y, marks, 150, '22px 28px 22px 40px')}${legendOf(series.map(({ look }) => look))}`,
  );
}

export const figureRow = (figures: Content): Content => markup`<div class="row pairs">${figures}</div>`;
