import * as Plot from '@observablehq/plot';
import { median } from '../../math/statistics.js';
import { BUCKET_SECONDS, type GroupPlotData } from '../plot-data.js';
import type { GroupSummary } from '../summary.js';
import { figureOf, type Content, type Markup, type Palette } from './page.js';
import { draw } from './plots.js';

const COLUMNS = 4;
const ROW_PIXELS = 84;
const BUCKET_HOURS = BUCKET_SECONDS / 3600;

/** A small panel per satellite, with each center's residuals. */
export function seriesFigure(summary: GroupSummary, details: GroupPlotData, palette: Palette): Content {
  const rows = details.series.flatMap(({ satellite, center, buckets }) =>
    buckets.map(([hour, lowPs, highPs]) => ({ satellite, center, hour, lowPs, highPs })),
  );
  return figureOf(
    `${summary.group} residual series`,
    "Each center's clock less the combination and its arc's constant, from lowest to highest in each hour. Gray is a shadow or turn, an upright line a new arc, × a rejected value. What leaves a panel is held at its edge, and a center that mostly does is pale.",
    rows,
    () => panels(summary, details, palette),
  );
}

/** The panels share one pair of scales, and each center is one path through all of them, which is far quicker than facets. */
function panels({ satellites, centers }: GroupSummary, { series }: GroupPlotData, palette: Palette): Markup {
  const names = satellites.filter(({ satellite }) => series.some((own) => own.satellite === satellite));
  const worst = series.map(({ buckets }) => Math.max(...buckets.map(([, low, high]) => Math.max(-low, high))));
  const limit = [20, 50, 100, 200, 500, 1000].find((ps) => ps >= 1.5 * median(worst)) ?? 2000;
  const places = new Map(names.map(({ satellite }, i) => [satellite, i]));
  const at = (satellite: string, hours: number, ps: number): [number, number] => {
    const place = places.get(satellite) ?? NaN;
    return [26 * (place % COLUMNS) + hours, Math.max(-1, Math.min(1, ps / limit)) - 2.5 * Math.floor(place / COLUMNS)];
  };
  const box = (satellite: string, from: number, to: number): number[] => [
    ...at(satellite, from, -limit),
    ...at(satellite, to, limit),
  ];
  const corners = { x1: '0', y1: '1', x2: '2', y2: '3' };
  const rowCount = Math.ceil(names.length / COLUMNS);

  const marksOf = ({
    center,
    clockScatterPs = 0,
    satellites: own,
  }: GroupSummary['centers'][number]): Plot.Markish[] => {
    const [mine, stroke] = [series.filter((entry) => entry.center === center), palette.get(center)];
    const points = mine.flatMap(({ satellite, buckets }) =>
      buckets.flatMap(([hour, low, high], i) => [
        ...(i > 0 && hour - buckets[i - 1][0] < 1.5 * BUCKET_HOURS ? [] : [[NaN, NaN]]),
        at(satellite, hour + BUCKET_HOURS / 4, low),
        at(satellite, hour + (3 * BUCKET_HOURS) / 4, high),
      ]),
    );
    const starts = own.flatMap(({ satellite, arcs }) =>
      arcs.slice(1).map(({ startSeconds }) => box(satellite, startSeconds / 3600, startSeconds / 3600)),
    );
    const outliers = mine.flatMap(({ satellite, outlierHours }) =>
      outlierHours.map((hours) => at(satellite, hours, 0.85 * limit)),
    );
    // A center that fills the panels would hide the others.
    const opacity = clockScatterPs > limit / 2 ? 0.2 : 1;
    return [
      Plot.line(points, { stroke, strokeWidth: 0.7, opacity }),
      Plot.ruleX(starts, { x: '0', y1: '1', y2: '3', stroke, opacity }),
      Plot.dot(outliers, { symbol: 'times', r: 2, stroke, strokeWidth: 1 }),
    ];
  };
  const ticks = (count: number, spacing: number, offsets: number[]): number[] =>
    Array.from({ length: count }, (_, i) => offsets.map((offset) => spacing * i + offset)).flat();
  return draw(palette, {
    height: ROW_PIXELS * rowCount + 64,
    x: {
      domain: [0, 26 * COLUMNS - 2],
      ticks: ticks(COLUMNS, 26, [0, 6, 12, 18, 24]),
      tickFormat: (x: number) => x % 26,
      label: 'hour, GPS time',
    },
    y: {
      domain: [1.5 - 2.5 * rowCount, 1],
      ticks: ticks(rowCount, -2.5, [-1, 0, 1]),
      tickFormat: (y: number) => limit * (y - 2.5 * Math.round(y / 2.5)),
      label: 'ps',
    },
    marks: [
      Plot.rect(
        names.flatMap(({ satellite, turns }) =>
          turns.map((turn) => box(satellite, turn.startSeconds / 3600, turn.endSeconds / 3600 + 0.08)),
        ),
        { ...corners, fill: '#ddd' },
      ),
      Plot.rect(
        names.map(({ satellite }) => box(satellite, 0, 24)),
        { ...corners, stroke: '#bbb' },
      ),
      ...centers.flatMap(marksOf),
      Plot.text(
        names.map(({ satellite }) => [...at(satellite, 0, limit), satellite]),
        { x: '0', y: '1', text: '2', textAnchor: 'start', dx: 2, dy: -7, fontWeight: 600 },
      ),
    ],
  });
}
