import { stepOf } from '../../src/estimation/clocks/series.js';
import { DAY_SECONDS } from '../../src/gnss/time.js';
import { groupBy, mapValues } from '../../src/math/collections.js';
import { add, type Series } from '../../src/math/series.js';
import { stabilityOf } from '../../src/estimation/clocks/stability.js';
import { BUCKET_SECONDS, type GroupPlotData, type PlotData } from '../../src/results/plot-data.js';
import type { Setup } from '../data/setup.js';
import type { DaySolution } from '../data/solution.js';

const TAUS_SECONDS = [30, 60, 120, 300, 900, 1800, 3600, 7200];

/** The residual series, thinned, and the clocks' stability. */
export function plotDataOf(
  { groups, timeScales }: DaySolution,
  { clockIntervalSeconds: intervalSeconds }: Setup,
): PlotData {
  const ofProduct = (clocks: readonly Float64Array[], center?: string): GroupPlotData['stability'] =>
    stabilityOf(clocks, intervalSeconds, TAUS_SECONDS).map((point) => ({ center, ...point }));
  return groups.map(({ group, phaseClocks: { fits, satellites } }) => {
    const shift = timeScales.get(group)?.shiftSeconds;
    const combined = Array.from(satellites.values(), ({ clockSeconds }) => {
      return shift ? add(clockSeconds.slice(), shift) : clockSeconds;
    });
    return {
      group,
      coverage: Object.fromEntries(
        mapValues(satellites, ({ clockSeconds }) => coverageOf(clockSeconds, intervalSeconds)),
      ),
      series: Array.from(fits, ([{ center, satellite, codeClockSeconds }, { residualSeconds }]) => ({
        center,
        satellite,
        ...thinned(residualSeconds, codeClockSeconds ?? residualSeconds, intervalSeconds),
      })),
      stability: [
        ...[...groupBy(fits.keys(), ({ center }) => center)].flatMap(([center, contributions]) =>
          ofProduct(
            contributions.flatMap(({ codeClockSeconds }) => codeClockSeconds ?? []),
            center,
          ),
        ),
        ...ofProduct(combined),
      ],
    };
  });
}

/** A sparse center's clock has no gaps between its own epochs. */
function coverageOf(clock: Series, intervalSeconds: number): [number, number][] {
  const step = stepOf(clock);
  const spans: [number, number][] = [];
  for (let t = 0; t < clock.length; t++) {
    if (Number.isNaN(clock[t])) continue;
    const start = t * intervalSeconds;
    const end = Math.min(DAY_SECONDS, (t + step) * intervalSeconds);
    const last = spans.at(-1);
    if (last && start <= last[1]) last[1] = end;
    else if (end > start) spans.push([start, end]);
  }
  return spans;
}

function thinned(
  residuals: Float64Array,
  given: Float64Array,
  intervalSeconds: number,
): Pick<GroupPlotData['series'][number], 'buckets' | 'outlierHours'> {
  const [buckets, outlierHours]: [[number, number, number][], number[]] = [[], []];
  const size = Math.ceil(BUCKET_SECONDS / intervalSeconds);
  const hoursAt = (t: number): number => Math.round((t * intervalSeconds) / 36) / 100;
  for (let first = 0; first < residuals.length - 1; first += size) {
    let low = Infinity;
    let high = -Infinity;
    let outlier = -1;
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
