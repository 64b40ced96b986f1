/** The statistics of two products' differences. A row is a satellite's series. */
import { sumBy } from '../math/collections.js';
import { median, wrap } from '../math/statistics.js';

const ITERATIONS = 5;

type Rows = readonly Float64Array[];

/** The fraction that values have in common: the median about their mean direction, which is steady even without a cluster. */
export function commonFraction(cycles: ArrayLike<number>): number {
  const present = Array.from(cycles).filter(Number.isFinite);
  const [sin, cos] = [Math.sin, Math.cos].map((part) => sumBy(present, (value) => part(2 * Math.PI * value)));
  const direction = Math.atan2(sin, cos) / (2 * Math.PI);
  return direction + median(present.map((value) => wrap(value - direction)));
}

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
  const offsets = rows.at(0)?.map((_, t) => commonFraction(rows.map((row) => row[t]))) ?? [];
  return rows.map((row) => row.map((cycles, t) => wrap(cycles - offsets[t])));
}
