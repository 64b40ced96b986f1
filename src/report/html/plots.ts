import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { COMBINED } from '../../products/combined.js';
import { Markup, type Palette, type Row } from './page.js';

const WIDTH = 968;
const { document } = parseHTML('<!doctype html><html></html>') as { document: unknown };

/** A plot as SVG, in the centers' colors. A tenth of a pixel is all that a file needs. */
export function draw(palette: Palette, options: Plot.PlotOptions): Markup {
  const color = { domain: [...palette.keys(), COMBINED], range: [...palette.values(), '#000'] };
  const all = {
    document,
    width: WIDTH,
    height: 220,
    marginLeft: 56,
    marginTop: 28,
    marginBottom: 36,
    style: { fontSize: '11px' },
    color,
    ...options,
  };
  const { outerHTML } = Plot.plot(all) as { outerHTML: string };
  return new Markup(
    outerHTML.replace(/ (?:d|c[xy]|[xy][12]?|transform|width|height)="[^"]*"/g, (text) =>
      text.replace(/(\.\d)\d+/g, '$1'),
    ),
  );
}

export interface Axis {
  key: string;
  label: string;
  /** Marked by dashed lines, on both sides of zero. */
  gate?: number;
  log?: boolean;
  /** Linear up to about this size and logarithmic beyond, so that one wild value does not flatten the rest. */
  knee?: number;
}

function scaleOf({ log, knee }: Axis): Plot.ScaleOptions {
  if (log) return { type: 'log', tickFormat: '~f' };
  if (!knee) return { zero: true, nice: true };
  const sizes = [1, 10, 100, 1000, 10_000].map((times) => times * knee);
  return { type: 'symlog', constant: knee / 2, ticks: [0, ...sizes, ...sizes.map((size) => -size)], tickFormat: '~s' };
}

/** A dot per center above each satellite or day. `joined` draws lines through them. */
export function dots(
  palette: Palette,
  rows: readonly Row[],
  x: { key: string; domain: string[] },
  y: Axis,
  joined = false,
): Markup {
  const gates = y.gate === undefined ? [] : [-y.gate, y.gate];
  const channels = { x: x.key, y: y.key };
  const every = Math.ceil(x.domain.length / (joined ? 14 : 60));
  return draw(palette, {
    x: {
      type: 'point',
      domain: x.domain,
      label: null,
      ticks: x.domain.filter((_, i) => i % every === 0),
      tickRotate: x.domain.length > 32 && !joined ? -90 : 0,
      grid: true,
    },
    y: {
      label: y.label,
      grid: true,
      inset: 8,
      ticks: 6,
      ...scaleOf(y),
    },
    marks: [
      Plot.ruleY(y.log ? [] : [0], { stroke: '#888' }),
      Plot.ruleY(gates, { stroke: '#888', strokeDasharray: '4 4' }),
      joined ? Plot.line(rows, { ...channels, z: 'center', stroke: 'center' }) : null,
      Plot.dot(rows, { ...channels, fill: 'center', r: 3.2, fillOpacity: 0.85 }),
    ],
  });
}
