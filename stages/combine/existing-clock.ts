import type { Constant } from '../../src/estimation/adjustment/robust-adjustment.js';
import { lengthOf } from '../../src/estimation/clocks/series.js';
import { LIMIT_CYCLES, SLOT_SECONDS } from '../../src/estimation/fixability/model.js';
import type { Satellite } from '../../src/gnss/satellites.js';
import { sumBy } from '../../src/math/collections.js';
import type { Series } from '../../src/math/series.js';
import { mean, median } from '../../src/math/statistics.js';
import type { Report } from '../../src/results/findings.js';
import type { Setup } from '../data/setup.js';
import type { Fixability, GroupSolution, SatelliteClock } from '../data/solution.js';

/** The integer centers must have seen this part of the existing clock's day. */
const MIN_CHECKED = 0.9;
/** That clock may wander this far against theirs, which with their own error stays within a quarter cycle. */
const MAX_RANGE_CYCLES = 0.2;

/**
 * With `clockCenter`, gives an existing clock integers (Seepersad et al. 2016): the product is that center's clock as it is, and the phase
 * biases are the constants that take it to the combined phase clocks.
 */
export function fixExistingClock(
  solution: GroupSolution,
  { clockCenter: center, clockIntervalSeconds }: Setup,
  report: Report,
): GroupSolution {
  if (center === undefined) return solution;
  const { group, phaseClocks, codeClocks } = solution;

  const satellites = new Map<Satellite, SatelliteClock>();
  const constants = new Map<Satellite, Constant>();

  for (const [
    { center: name, satellite, codeClockSeconds: clock },
    { arcs, constantSeconds, distanceCycles },
  ] of phaseClocks.fits) {
    const combined = phaseClocks.satellites.get(satellite);
    if (name !== center || !clock || !combined || Number.isNaN(constantSeconds)) continue;
    const span = clock.findLastIndex(Number.isFinite) - clock.findIndex(Number.isFinite);
    const strays = rangeOf(distanceCycles(), clockIntervalSeconds) > MAX_RANGE_CYCLES;
    // Its epochs cannot be withheld, since it is to stay as it is.
    const isUnchecked = combined.withheld.length > 0 || sumBy(arcs, lengthOf) < MIN_CHECKED * span;
    const fixability: Fixability =
      combined.fixability.status !== 'float' && (strays || isUnchecked)
        ? { status: 'float', cause: strays ? 'existing-clock-strays' : 'existing-clock-unchecked' }
        : combined.fixability;
    satellites.set(satellite, {
      clockSeconds: clock.map((seconds) => seconds - constantSeconds),
      fixability,
      withheld: [],
      slips: [],
      disputes: combined.disputes,
    });
    constants.set(satellite, { value: constantSeconds, sigma: NaN });
  }
  const lacking = [
    ...new Set(
      solution.contributions
        .filter((contribution) => contribution.codeClockSeconds)
        .map((contribution) => contribution.satellite),
    ),
  ].filter((satellite) => !satellites.has(satellite));
  if (lacking.length > 0)
    report({
      reason: 'no-clocks',
      group,
      message: `${lacking.join(' ')}: no clock, for want of one of ${center} beside another center's`,
    });
  return { ...solution, phaseClocks: { ...phaseClocks, satellites }, codeClocks: { ...codeClocks, constants } };
}

/** Of the half hours' means. A single epoch may be twice the limit off. */
function rangeOf(cycles: Series, intervalSeconds: number): number {
  const size = Math.ceil((2 * SLOT_SECONDS) / intervalSeconds);
  const means = Array.from({ length: Math.ceil(cycles.length / size) }, (_, k) =>
    mean(cycles.subarray(k * size, (k + 1) * size)),
  ).filter(Number.isFinite);
  const level = median(means);
  return cycles.some((value) => Math.abs(value - level) > 2 * LIMIT_CYCLES)
    ? Infinity
    : Math.max(...means) - Math.min(...means);
}
