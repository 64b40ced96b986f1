/** The frame of a report: one file, no script, nothing fetched. */
import { cellText, csv, type Cell, type Column } from '../table.js';

/** Text that is HTML already. Anything else is escaped where it is put in. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | undefined | false | readonly Content[];
export type Row = Readonly<Record<string, Cell>>;

function textOf(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === 'object') return content.map(textOf).join('');
  return content === undefined || content === false
    ? ''
    : String(content).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

export const markup = (parts: TemplateStringsArray, ...values: Content[]): Markup =>
  new Markup(parts.map((part, i) => part + textOf(values[i])).join(''));

/** Okabe and Ito's palette without its yellow, then Tol's muted one: both are made for color-blind readers. */
const COLORS = [
  '#0072b2',
  '#e69f00',
  '#009e73',
  '#cc79a7',
  '#56b4e9',
  '#d55e00',
  '#332288',
  '#999933',
  '#882255',
  '#44aa99',
  '#aa4499',
  '#777777',
];

export type Palette = ReadonlyMap<string, string>;

/** A campaign's centers keep their colors on every day and in every report. */
export const paletteOf = (centers: readonly string[]): Palette =>
  new Map(centers.toSorted().map((center, i) => [center, COLORS[i % COLORS.length]]));

export const htmlTable = <T>(
  rows: readonly T[],
  columns: readonly (Column<T> & { markup?: (row: T) => Content })[],
): Markup =>
  markup`<div class="scroll"><table><tr>${columns.map(({ title, decimals }) => markup`<th${decimals !== undefined && markup` class="n"`}>${title}</th>`)}</tr>${rows.map(
    (row) =>
      markup`<tr>${columns.map(
        (column) =>
          markup`<td${column.decimals !== undefined && markup` class="n"`}>${column.markup?.(row) ?? cellText(column.cell(row), column.decimals)}</td>`,
      )}</tr>`,
  )}</table></div>`;

export const swatch = (palette: Palette, center: string): Markup =>
  markup`<i style="background:${palette.get(center) ?? '#000'}"></i>${center}`;

/** A plot with its line on how to read it and its numbers; nothing if there are none. */
export function figureOf(title: string, reading: string, rows: readonly Row[], draw: () => Markup): Content {
  const name = `${title.toLowerCase().replace(/\W+/g, '-')}.csv`;
  return (
    rows.length > 0 &&
    markup`<figure><figcaption><b>${title}</b> <a download="${name}" href="data:text/csv;base64,${new Markup(Buffer.from(csv(rows)).toString('base64'))}">CSV</a><br>${reading}</figcaption><div class="scroll">${draw()}</div></figure>`
  );
}

const STYLE = `
body{font:15px/1.45 system-ui,sans-serif;color:#1a1a1a;background:#fff;max-width:1000px;margin:0 auto;padding:0 16px 40px}
h1{font-size:22px;margin:18px 0 4px}h2{font-size:19px;margin:30px 0 8px;border-bottom:1px solid #bbb;scroll-margin-top:70px}h3{font-size:15px;margin:14px 0 4px}
.verdict{font-size:17px;padding:8px 12px;margin:8px 0;border-left:6px solid #009e73;background:#f3f5f4}.verdict.warn{border-color:#e69f00}.verdict.fail{border-color:#d55e00}
nav{position:sticky;top:0;background:#fff;padding:6px 0;border-bottom:1px solid #ddd;display:flex;flex-wrap:wrap;gap:2px 14px}
table{border-collapse:collapse;font-size:13px;font-variant-numeric:tabular-nums}th,td{padding:2px 8px;text-align:left;white-space:nowrap;border-bottom:1px solid #e6e6e6}.n{text-align:right}
i{display:inline-block;width:10px;height:10px;border-radius:5px;margin-right:5px;print-color-adjust:exact}ul{margin:4px 0;padding-left:20px;overflow-wrap:anywhere}
figure{margin:18px 0;break-inside:avoid}figcaption,small,pre{font-size:13px;color:#444}figcaption b{font-size:15px;color:#1a1a1a}pre{white-space:pre-wrap}
.scroll{overflow-x:auto}svg{display:block;width:100%;min-width:720px;height:auto}summary{cursor:pointer;margin:8px 0}
@media print{nav{position:static}nav a,figcaption a,input{display:none}svg{min-width:0}h2{break-before:page}.scroll{overflow:visible}}`;

/** The boxes beside the centers' names hide them in every plot, by their color. */
export function page(title: string, palette: Palette, sections: readonly string[], body: Content): string {
  const hiding = [...palette.values()].map(
    (color, i) => `body:has(#center-${i}:not(:checked)) svg :is([fill="${color}"],[stroke="${color}"]){display:none}`,
  );
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:"><link rel="icon" href="data:,">
<title>${title}</title><style>${new Markup(STYLE + hiding.join(''))}</style></head>
<body><h1>${title}</h1><nav>${sections.map((name) => markup`<a href="#${name}">${name}</a>`)}${Array.from(
    palette.keys(),
    (center, i) => markup`<label><input type="checkbox" id="center-${i}" checked>${swatch(palette, center)}</label>`,
  )}</nav>
${body}</body></html>
`.text;
}
