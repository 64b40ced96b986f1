import { Markup, markup } from './markup.js';

/** After Tol's and Okabe and Ito's palettes for color-blind readers, ordered so that neighbors differ in lightness too. */
const COLORS = [
  '#332288',
  '#e69f00',
  '#117733',
  '#cc6677',
  '#33bbee',
  '#882255',
  '#999933',
  '#666666',
  '#ee3377',
  '#44aa99',
  '#aa5500',
];

/** In print and in gray, the shapes tell the centers apart. Their number has no factor in common with the colors'. */
const SHAPES = [
  'M0-3.4a3.4 3.4 0 1 0 .01 0',
  'M-3-3h6v6h-6z',
  'M0-4 4 3h-8z',
  'M0-4.3 4.3 0 0 4.3-4.3 0z',
  'M0 4 4-3h-8z',
  'M-1.3-4h2.6v2.7H4v2.6H1.3V4h-2.6V1.3H-4v-2.6h2.7z',
  'M4 0-3 4v-8z',
];

export interface Look {
  name: string;
  color: string;
  /** Of its shape, and of the box that hides it. */
  index: number;
}

/** How each center is drawn. A campaign's centers keep their looks on every day and in every report. */
export class Palette {
  readonly looks: readonly Look[];

  constructor(centers: readonly string[]) {
    this.looks = centers.toSorted().map((name, index) => ({ name, index, color: COLORS[index % COLORS.length] }));
  }

  /** What is no center, such as the combination, is black. */
  of(name: string): Look {
    return this.looks.find((look) => look.name === name) ?? { name, color: '#000', index: this.looks.length };
  }

  swatch(name: string): Markup {
    return swatchOf(this.of(name));
  }
}

export const shapeOf = ({ index }: Look): string => `s${index % SHAPES.length}`;

export const swatchOf = (look: Look): Markup =>
  markup`<svg class="swatch" width="12" height="12" aria-hidden="true"><use href="#${shapeOf(look)}" x="6" y="6" fill="${look.color}"/></svg>${look.name}`;

export const SHAPE_DEFINITIONS = markup`<svg width="0" height="0" aria-hidden="true" style="position:absolute"><defs id="shapes">${SHAPES.map((path, i) => markup`<path id="s${i}" d="${path}"/>`)}</defs></svg>`;
