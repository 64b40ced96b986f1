/**
 * Charts as SVG whose places are percentages. They therefore fit any width with their text at one size, which
 * plotting libraries do only with a script, and cost a day's report no time to speak of.
 */
import { markup, Markup, type Content } from './markup.js';
import { shapeOf, type Look } from './palette.js';
import type { Scale } from './scales.js';

const INK = '#1a1a1a';
const GRID = '#e4e4e4';
const UPRIGHT_LABEL_PIXELS = 14;

/** From the lower left corner, both from 0 to 1. */
export type Point = readonly [number, number];

export const across = (x: number): string => `${Math.round(1e4 * x) / 100}%`;
const down = (y: number): string => across(1 - y);

const tooltip = (text?: string): Content => text !== undefined && markup`<title>${text}</title>`;
export const linked = (href: string | undefined, content: Content): Content =>
  href ? markup`<a href="${href}">${content}</a>` : content;

export const rule = (
  [x1, y1]: Point,
  [x2, y2]: Point,
  style: { color?: string; dashed?: boolean; tip?: string } = {},
): Markup =>
  markup`<line x1="${across(x1)}" y1="${down(y1)}" x2="${across(x2)}" y2="${down(y2)}"${style.color && markup` stroke="${style.color}"`}${style.dashed && markup` stroke-dasharray="4 4"`}>${tooltip(style.tip)}</line>`;

export const box = ([x1, y1]: Point, [x2, y2]: Point, fill?: string, tip?: string): Markup =>
  markup`<rect x="${across(x1)}" y="${down(y2)}" width="${across(x2 - x1)}" height="${across(y2 - y1)}"${fill && markup` fill="${fill}"`} stroke="none">${tooltip(tip)}</rect>`;

export const marker = (look: Look, [x, y]: Point, tip: string): Markup =>
  markup`<use href="#${shapeOf(look)}" x="${across(x)}" y="${down(y)}" stroke="none">${tooltip(tip)}</use>`;

export const label = ([x, y]: Point, text: Content, attributes: Content = ''): Markup =>
  markup`<text x="${across(x)}" y="${down(y)}" ${attributes}>${text}</text>`;

/** Lines or, if `filled`, bands. A path knows no percentages, so it lies in a box that is stretched. */
export function paths(runs: readonly (readonly Point[])[], filled = false): Markup {
  const placeOf = (point: Point): string => `${Math.round(960 * point[0])},${Math.round(500 * (1 - point[1]))}`;
  const data = runs.map((run) => `M${run.map(placeOf).join(' ')}${filled ? 'z' : ''}`);
  return markup`<svg viewBox="0 0 960 500" preserveAspectRatio="none" overflow="visible"><path d="${data.join('')}" vector-effect="non-scaling-stroke" ${filled ? markup`fill-opacity=".3" stroke-width=".4"` : markup`fill="none" stroke-width="1.4"`}/></svg>`;
}

/** One center's marks, in its color. The page hides them by their class, and a saved plot makes its legend from them. */
export const layer = ({ name, color, index }: Look, marks: Content): Markup =>
  markup`<g class="c${index}" data-name="${name}" fill="${color}" stroke="${color}">${marks}</g>`;

/** The space around it, in which the axes' labels lie, is the padding of its frame. */
export const canvas = (height: number, minWidth: number, marks: Content, padding = '20px 26px 38px 52px'): Markup =>
  markup`<div class="scroll"><div class="frame" style="padding:${padding};min-width:${minWidth}px"><svg width="100%" height="${height}" overflow="visible" font-size="11" font-family="Helvetica,Arial,sans-serif" fill="${INK}">${marks}</svg></div></div>`;

export function chart<X, Y>(x: Scale<X>, y: Scale<Y>, marks: Content, height = 170, padding?: string): Markup {
  const below = x.crowded ? markup`dy="6" writing-mode="vertical-rl"` : markup`dy="15" text-anchor="middle"`;
  return canvas(
    height,
    x.crowded ? UPRIGHT_LABEL_PIXELS * x.ticks.length : 0,
    [
      markup`<g stroke="${GRID}">${x.ticks.map(({ at }) => rule([at, 0], [at, 1]))}${y.ticks.map(({ at }) => rule([0, at], [1, at]))}</g>`,
      x.ticks.map(({ at, text, href }) => linked(href, label([at, 0], text, below))),
      markup`<g text-anchor="end">${y.ticks.map(({ at, text }) => label([0, at], text, markup`dx="-6" dy="4"`))}</g>`,
      x.label && label([1, 0], x.label, markup`dy="31" text-anchor="end"`),
      y.label && label([0, 1], y.label, markup`dy="-9"`),
      marks,
    ],
    padding,
  );
}
