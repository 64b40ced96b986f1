import { differences } from './series.js';
import { median, robustSigma } from './statistics.js';

const WINDOW = 5;
const SIGMAS = 5;
/** The least ratio of the two levels, by how many values the shorter side has. One value is no level. */
const MIN_RATIOS = [Infinity, Infinity, 3, 1.5];

/** Where a series of sizes goes to another level and stays there. Sizes well under `floor` count as alike. */
export function levelSteps(
  sizes: readonly number[],
  floor: number,
): { index: number; before: number; after: number }[] {
  const levels = sizes.map((size) => Math.log(Math.hypot(size, floor)));
  const noise = robustSigma(differences(Float64Array.from(levels)), 0) / Math.SQRT2;
  return [...sizes.keys()].flatMap((index) => {
    const sidesOf = (values: readonly number[]): number[][] => [
      values.slice(Math.max(0, index - WINDOW), index).reverse(),
      values.slice(index, index + WINDOW),
    ];
    const sides = sidesOf(levels);
    const count = Math.min(MIN_RATIOS.length - 1, ...sides.map(({ length }) => length));
    const [before, after] = sides.map((side) => median(side));
    const middle = (before + after) / 2;
    const isSharp = sides.every((side, i) =>
      side.slice(0, count).every((level) => (level - middle) * ([before, after][i] - middle) > 0),
    );
    if (!isSharp || !(Math.abs(after - before) > Math.max(Math.log(MIN_RATIOS[count]), SIGMAS * noise))) return [];
    const [from, to] = sidesOf(sizes).map((side) => median(side));
    return [{ index, before: from, after: to }];
  });
}
