import { cellText, type Cell, type Column } from '../table.js';

/** Text that is HTML already. Anything else is escaped where it is put in. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | undefined | false | readonly Content[];
export type Row = Readonly<Record<string, Cell>>;

const SPECIAL = /[&<>"']/g;
const entityOf = (sign: string): string => `&#${sign.charCodeAt(0)};`;

function textOf(content: Content): string {
  if (typeof content === 'string') return content.search(SPECIAL) < 0 ? content : content.replace(SPECIAL, entityOf);
  if (typeof content === 'number') return String(content);
  if (!content) return '';
  if (content instanceof Markup) return content.text;
  let text = '';
  for (const item of content) text += textOf(item);
  return text;
}

export function markup(parts: TemplateStringsArray, ...values: Content[]): Markup {
  let text = parts[0];
  for (let i = 0; i < values.length; i++) text += textOf(values[i]) + parts[i + 1];
  return new Markup(text);
}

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
