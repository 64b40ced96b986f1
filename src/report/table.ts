export type Cell = string | number | undefined;

export interface Column<T> {
  title: string;
  cell: (row: T) => Cell;
  /** Set for a column of numbers, which is right-aligned. */
  decimals?: number;
}

export const cellText = (value: Cell, decimals?: number): string =>
  typeof value === 'number' ? value.toFixed(decimals).replace(/^-(?=[0.]+$)/, '') : (value ?? '-');

/** RFC 4180. A text that a spreadsheet would take for a formula gets an apostrophe. */
export function csv(rows: readonly Readonly<Record<string, Cell>>[]): string {
  const names = new Set<string>();
  for (const row of rows) for (const key in row) names.add(key);
  const keys = [...names];
  const field = (value: Cell): string => {
    if (typeof value !== 'string') return value === undefined ? '' : String(value);
    const text = value.replace(/^[=+\-@\t\r]/, "'$&");
    return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return `${[keys.map(field).join(), ...rows.map((row) => keys.map((key) => field(row[key])).join())].join('\n')}\n`;
}

/** Lines of a plain-text table. What is absent shows as a dash. */
export function table<T>(rows: readonly T[], columns: readonly Column<T>[]): string[] {
  const texts = columns.map(({ title, cell, decimals }) => {
    const cells = [title, ...rows.map((row) => cellText(cell(row), decimals))];
    const width = Math.max(...cells.map((text) => text.length));
    return cells.map((text) => (decimals === undefined ? text.padEnd(width) : text.padStart(width)));
  });
  return texts[0].map((_, line) =>
    texts
      .map((cells) => cells[line])
      .join('  ')
      .trimEnd(),
  );
}

export const percent = (share: number | undefined): number | undefined =>
  share === undefined ? undefined : 100 * share;

export interface TitledTable {
  title: string;
  /** Explains the columns. */
  note: string;
  rows: readonly Cell[][];
  columns: Column<Cell[]>[];
}

/** With its cells worked out, so that tables of different things fit one list. An empty one is left out. */
export function titled<T>(
  title: string,
  note: string,
  rows: readonly T[] = [],
  columns: readonly Column<T>[],
): TitledTable[] {
  const cells = rows.map((row) => columns.map(({ cell }) => cell(row)));
  const byPlace = columns.map((column, i) => ({ ...column, cell: (row: Cell[]) => row[i] }));
  return rows.length > 0 ? [{ title, note, rows: cells, columns: byPlace }] : [];
}

export const textColumn = <K extends string>(key: K, title: string = key): Column<Partial<Record<K, string>>> => ({
  title,
  cell: (row) => row[key],
});

export const numberColumn = <K extends string>(
  key: K,
  title: string,
  decimals: number,
): Column<Partial<Record<K, number>>> => ({
  title,
  cell: (row) => row[key],
  decimals,
});

export const shareColumn = <K extends string>(key: K, title: string): Column<Partial<Record<K, number>>> => ({
  title,
  cell: (row) => percent(row[key]),
  decimals: 0,
});

/** Lines of a terminal's width. */
export const wrapped = (text: string): string[] => text.match(/\S.{0,117}(?=\s|$)|\S+/g) ?? [];

export const titledText = ({ title, note, rows, columns }: TitledTable): string[] => [
  title,
  ...[...table(rows, columns), ...wrapped(note)].map((line) => `  ${line}`),
  '',
];
