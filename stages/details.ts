import { groupBy } from '../src/collections.js';
import { hadamardDeviation, median } from '../src/estimation/statistics.js';
import type { Group } from '../src/gnss/satellites.js';
import type { GroupSolution, TimeScale } from '../src/products/combined.js';
import { BUCKET_SECONDS, type Details, type GroupDetails } from '../src/report/details.js';

const TAUS_SECONDS = [30, 60, 120, 300, 900, 1800, 3600, 7200];

/** The residual series, thinned, and the clocks' stability. */
export function detailsOf(
  groups: readonly GroupSolution[],
  timeScales: ReadonlyMap<Group, TimeScale>,
  intervalSeconds: number,
): Details {
  const stabilityOf = (clocks: readonly Float64Array[], center?: string): GroupDetails['stability'] =>
    TAUS_SECONDS.filter((tauSeconds) => tauSeconds % intervalSeconds === 0).flatMap((tauSeconds) => {
      const deviation = median(
        clocks.map((clock) => hadamardDeviation(clock, tauSeconds / intervalSeconds, tauSeconds)),
      );
      return deviation > 0 ? [{ center, tauSeconds, deviation: Number(deviation.toPrecision(3)) }] : [];
    });
  return groups.map(({ group, phaseClocks: { fits, satellites } }) => {
    const shift = timeScales.get(group)?.shiftSeconds;
    const combined = Array.from(satellites.values(), ({ clockSeconds }) => {
      const clock = clockSeconds.slice();
      for (let t = 0; shift && t < clock.length; t++) clock[t] += shift[t];
      return clock;
    });
    return {
      group,
      series: Array.from(fits, ([{ center, satellite, codeClockSeconds }, { residualSeconds }]) => ({
        center,
        satellite,
        ...thinned(residualSeconds, codeClockSeconds ?? residualSeconds, intervalSeconds),
      })),
      stability: [
        ...[...groupBy(fits.keys(), ({ center }) => center)].flatMap(([center, own]) =>
          stabilityOf(
            own.flatMap(({ codeClockSeconds }) => codeClockSeconds ?? []),
            center,
          ),
        ),
        ...stabilityOf(combined),
      ],
    };
  });
}

function thinned(
  residuals: Float64Array,
  given: Float64Array,
  intervalSeconds: number,
): Pick<GroupDetails['series'][number], 'buckets' | 'outlierHours'> {
  const [buckets, outlierHours]: [[number, number, number][], number[]] = [[], []];
  const size = Math.ceil(BUCKET_SECONDS / intervalSeconds);
  const hoursAt = (t: number): number => Math.round((t * intervalSeconds) / 36) / 100;
  for (let first = 0; first < residuals.length - 1; first += size) {
    let [low, high, outlier] = [Infinity, -Infinity, -1];
    for (let t = first; t < first + size && t < residuals.length; t++) {
      if (residuals[t] < low) low = residuals[t];
      if (residuals[t] > high) high = residuals[t];
      if (Number.isNaN(residuals[t]) && !Number.isNaN(given[t])) outlier = t;
    }
    if (low <= high) buckets.push([hoursAt(first), Math.round(1e12 * low) + 0, Math.round(1e12 * high) + 0]);
    if (outlier >= 0) outlierHours.push(hoursAt(outlier));
  }
  return { buckets, outlierHours };
}
