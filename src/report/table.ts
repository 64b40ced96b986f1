export type Cell = string | number | undefined;

export interface Column<T> {
  title: string;
  cell: (row: T) => Cell;
  /** Set for a column of numbers, which is right-aligned. */
  decimals?: number;
}

/** Lines of a plain-text table. What is absent shows as a dash. */
export function table<T>(rows: readonly T[], columns: readonly Column<T>[]): string[] {
  const texts = columns.map(({ title, cell, decimals }) => {
    const format = (value: Cell): string => (typeof value === 'number' ? value.toFixed(decimals) : (value ?? '-'));
    const cells = [title, ...rows.map((row) => format(cell(row)))];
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
