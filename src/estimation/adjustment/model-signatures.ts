/** Patterns in the differences between two products, in cycles, that give their cause away. */
import { sumBy } from '../../math/collections.js';
import { circularMedian, wrap } from '../../math/statistics.js';

const MIN_SATELLITES = 3;
/** A fit is clearly better if it leaves this part of the other's spread, and gains so many cycles. */
const CLEARLY = { ratio: 0.6, gainCycles: 0.01 };
const CLUSTER_CYCLES = 0.1;

/** The mean distance from the common fraction. */
function spreadOf(cycles: readonly number[]): number {
  const common = circularMedian(cycles);
  return sumBy(cycles, (value) => Math.abs(wrap(value - common))) / cycles.length;
}

/** Whether the differences lie clearly nearer to whole cycles once each has its change added. */
export function fitsBetter(rows: readonly { cycles: number; change: number }[]): boolean {
  const usable = rows.filter(({ cycles, change }) => !Number.isNaN(cycles + change));
  if (usable.length < 2 * MIN_SATELLITES) return false;
  const [before, after] = [0, 1].map((times) => spreadOf(usable.map(({ cycles, change }) => cycles + times * change)));
  return after < CLEARLY.ratio * before && before - after > CLEARLY.gainCycles;
}

/** Whether the marked differences agree with each other, the rest do too, and the two lie half a cycle apart. */
export function splitByHalf(rows: readonly { cycles: number; marked: boolean }[]): boolean {
  const sides = [true, false].map((side) =>
    rows.filter(({ cycles, marked }) => marked === side && !Number.isNaN(cycles)).map(({ cycles }) => cycles),
  );
  if (sides.some((side) => side.length < MIN_SATELLITES || spreadOf(side) > CLUSTER_CYCLES)) return false;
  return Math.abs(wrap(circularMedian(sides[0]) - circularMedian(sides[1]))) > 0.5 - CLUSTER_CYCLES;
}
