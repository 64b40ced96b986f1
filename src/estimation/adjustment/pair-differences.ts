/** The statistics of two products' differences. A row is a satellite's series. */
import { addConstant, differences, subtract } from '../../math/series.js';
import { circularMedian, median, mediansAcross, wrap } from '../../math/statistics.js';
import { zeros } from '../../math/symmetric.js';

const ITERATIONS = 3;

type Rows = readonly Float64Array[];

/** Takes a median offset per epoch out, and tells each row's constant. */
export function withoutOffsets(rows: Rows): { rows: Float64Array[]; constants: number[] } {
  const length = rows.at(0)?.length ?? 0;
  // The start follows the median steps, so that it owes nothing to which satellites an epoch has.
  let sum = 0;
  const steps = mediansAcross(
    rows.map((row) => differences(row)),
    Math.max(0, length - 1),
  );
  let offsets: Float64Array = Float64Array.from({ length }, (_, t) => (sum += steps[t - 1] || 0));
  // To allocate such short rows takes longer than to work on them.
  const result = zeros(rows.length, length);
  const fresh = (s: number): Float64Array => (result[s].set(rows[s]), result[s]);
  const centered = (): Float64Array[] => rows.map((_, s) => subtract(fresh(s), offsets));
  for (let i = 0; i < ITERATIONS; i++) {
    const constants = centered().map((row) => median(row));
    offsets = mediansAcross(
      rows.map((_, s) => addConstant(fresh(s), -constants[s])),
      length,
    );
  }
  centered();
  return { rows: result, constants: result.map((row) => median(row)) };
}

/** Takes the common fraction per epoch out, and the whole cycles. */
export function fractionsOf(rows: Rows): Float64Array[] {
  const offsets = rows.at(0)?.map((_, t) => circularMedian(rows.map((row) => row[t]))) ?? [];
  return rows.map((row) => row.map((cycles, t) => wrap(cycles - offsets[t])));
}
