import { cellText, type Cell, type Column } from '../table.js';

/** Text that is HTML already. Anything else is escaped where it is put in. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | undefined | false | readonly Content[];
export type Row = Readonly<Record<string, Cell>>;

function textOf(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === 'object') return content.reduce<string>((text, item) => text + textOf(item), '');
  return content === undefined || content === false
    ? ''
    : String(content).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

export const markup = (parts: TemplateStringsArray, ...values: Content[]): Markup =>
  new Markup(parts.reduce((text, part, i) => text + textOf(values[i - 1]) + part));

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

export const list = (items: readonly Content[]): Content =>
  items.length > 0 && markup`<ul>${items.map((item) => markup`<li>${item}</li>`)}</ul>`;

export const folded = (title: string, content: Content): Markup =>
  markup`<details><summary>${title}</summary>${content}</details>`;

export const noteOf = (text: string): Markup => markup`<p class="note">${text}</p>`;
