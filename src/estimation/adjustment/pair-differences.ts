/** The statistics of two products' differences. A row is a satellite's series. */
import { circularMedian, median, wrap } from '../../math/statistics.js';

const ITERATIONS = 5;

type Rows = readonly Float64Array[];

/** Takes a median offset per epoch out, and tells each row's constant. */
export function withoutOffsets(rows: Rows): { rows: Float64Array[]; constants: number[] } {
  let [centered, constants] = [[...rows], rows.map(() => 0)];
  for (let i = 0; i <= ITERATIONS && rows.length > 0; i++) {
    const offsets = rows[0].map((_, t) => median(rows.map((row, s) => row[t] - constants[s])));
    centered = rows.map((row) => row.map((value, t) => value - offsets[t]));
    constants = centered.map((row) => median(row));
  }
  return { rows: centered, constants };
}

/** Takes the common fraction per epoch out, and the whole cycles. */
export function fractionsOf(rows: Rows): Float64Array[] {
  const offsets = rows.at(0)?.map((_, t) => circularMedian(rows.map((row) => row[t]))) ?? [];
  return rows.map((row) => row.map((cycles, t) => wrap(cycles - offsets[t])));
}
