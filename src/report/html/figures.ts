/** The kinds of figure that the reports share. */
import { groupBy, sumBy } from '../../math/collections.js';
import { csv } from '../table.js';
import { box, chart, layer, marker, paths, rule, type Point } from './chart.js';
import { Markup, markup, type Content, type Row } from './markup.js';
import { Palette } from './palette.js';
import { fixedScale, kneeScale, linearScale, logScale, type Scale } from './scales.js';

const BIN_CYCLES = 0.02;
const GUIDE = '#888';

/** A plot with its line on how to read it and its numbers; nothing if there are none. */
export function figureOf(title: string, reading: Content, rows: readonly Row[], draw: () => Markup): Content {
  if (rows.length === 0) return false;
  const name = title.toLowerCase().replace(/\W+/g, '-');
  const numbers = new Markup(Buffer.from(csv(rows)).toString('base64'));
  return markup`<figure><figcaption><b>${title}</b> <a download="${name}.csv" href="data:text/csv;base64,${numbers}">CSV</a> ${saveLink(name)}<br>${reading}</figcaption>${draw()}</figure>`;
}

/** The page's script shows it. */
export const saveLink = (name: string): Markup => markup`<a class="save" download="${name}.svg" hidden>SVG</a>`;

export interface Axis {
  key: string;
  label: string;
  /** Marked by dashed lines, on both sides of zero. */
  gate?: number;
  log?: boolean;
  knee?: number;
}

/** A dot per row, in the look of its `center`. Over days, or over a number, they are joined by lines. */
export function dots<X extends string | number>(
  palette: Palette,
  rows: readonly Row[],
  x: { key: string; scale: Scale<X> },
  y: Axis,
): Markup {
  const gates = y.gate === undefined ? [] : [-y.gate, y.gate];
  const values = [...gates, ...rows.map((row) => Number(row[y.key]))];
  const scale = y.log
    ? logScale(values, y.label)
    : y.knee
      ? kneeScale(values, y.knee, y.label)
      : linearScale(values, y.label);
  const placeOf = (row: Row): Point => [x.scale.at(row[x.key] as X), scale.at(Number(row[y.key]))];
  const tipOf = (row: Row): string => `${row.center ?? ''} ${row[x.key] ?? ''}: ${row[y.key] ?? ''} ${y.label}`;
  return chart(x.scale, scale, [
    gates.map((gate) => rule([0, scale.at(gate)], [1, scale.at(gate)], { color: GUIDE, dashed: true })),
    Array.from(
      groupBy(rows, ({ center }) => String(center)),
      ([center, ofCenter]) => {
        const look = palette.of(center);
        return layer(look, [
          !x.scale.crowded && paths([ofCenter.map(placeOf)]),
          ofCenter.map((row) => marker(look, placeOf(row), tipOf(row))),
        ]);
      },
    ),
  ]);
}

/** Counts of distances from whole cycles. */
export const binned = (cycles: readonly number[]): { cycles: number; count: number }[] =>
  Array.from(
    groupBy(cycles, (value) => Math.round(value / BIN_CYCLES) + 0),
    ([bin, inBin]) => ({ cycles: Number((bin * BIN_CYCLES).toFixed(2)), count: inBin.length }),
  ).sort((a, b) => a.cycles - b.cycles);

/** The bins of several centers stand on one another. */
export function histogram(
  palette: Palette,
  rows: readonly { center: string; cycles: number; count: number }[],
  gate: number,
  [xLabel, yLabel]: readonly string[],
): Markup {
  const x = fixedScale([-0.5, -0.25, 0, 0.25, 0.5], xLabel);
  const y = linearScale(
    Array.from(groupBy(rows, ({ cycles }) => cycles).values(), (stack) => sumBy(stack, ({ count }) => count)),
    yLabel,
  );
  const heights = new Map<number, number>();
  const bar = ({ center, cycles, count }: (typeof rows)[number]): Markup => {
    const base = heights.get(cycles) ?? 0;
    heights.set(cycles, base + count);
    const [left, right] = [-0.45, 0.45].map((side) => x.at(cycles + side * BIN_CYCLES));
    return box(
      [left, y.at(base)],
      [right, y.at(base + count)],
      undefined,
      `${center}: ${count} ${yLabel} at ${cycles} cycle`,
    );
  };
  return chart(
    x,
    y,
    [
      Array.from(
        groupBy(rows, ({ center }) => center),
        ([center, ofCenter]) => layer(palette.of(center), ofCenter.map(bar)),
      ),
      [-gate, gate].map((cycles) => rule([x.at(cycles), 0], [x.at(cycles), 1], { color: GUIDE, dashed: true })),
    ],
    140,
  );
}
