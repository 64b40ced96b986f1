import type { Constant } from '../../src/estimation/adjustment/robust-adjustment.js';
import { lengthOf } from '../../src/estimation/clocks/network.js';
import type { Satellite } from '../../src/gnss/satellites.js';
import { maxBy, sumBy } from '../../src/math/collections.js';
import type { Report } from '../../src/results/findings.js';
import type { Setup } from '../data/setup.js';
import type { Fixability, GroupSolution, SatelliteClock } from '../data/solution.js';

/** The integer centers must have seen this part of the existing clock's day. */
const MIN_CHECKED = 0.9;
/** That clock may wander this far against theirs, which with their own error stays within a quarter cycle. */
const MAX_RANGE_GATES = 1.3;

/**
 * With `clockCenter`, gives an existing clock integers (Seepersad et al. 2016): the product is that center's clock as it is, and the phase
 * biases are the constants that take it to the combined phase clocks.
 */
export function fixExistingClock(
  solution: GroupSolution,
  { clockCenter: center, narrowlaneGateCycles: gateCycles }: Setup,
  report: Report,
): GroupSolution {
  if (center === undefined) return solution;
  const { group, phaseClocks, codeClocks } = solution;
  const gateSeconds = gateCycles * solution.pair.narrowlaneSeconds;
  const satellites = new Map<Satellite, SatelliteClock>();
  const constants = new Map<Satellite, Constant>();

  for (const [
    { center: name, satellite, codeClockSeconds: clock },
    { arcs, scatterSeconds, rangeCycles },
  ] of phaseClocks.fits) {
    const [combined, longest] = [phaseClocks.satellites.get(satellite), maxBy(arcs, lengthOf)];
    if (name !== center || !clock || !combined || !longest) continue;
    const span = clock.findLastIndex(Number.isFinite) - clock.findIndex(Number.isFinite);
    const strays = scatterSeconds > gateSeconds / 2 || rangeCycles > MAX_RANGE_GATES * gateCycles;
    // Its epochs cannot be withheld, since it is to stay as it is.
    const isUnchecked = combined.withheld.length > 0 || sumBy(arcs, lengthOf) < MIN_CHECKED * span;
    const fixability: Fixability =
      combined.fixability.status !== 'float' && (strays || isUnchecked)
        ? { status: 'float', cause: strays ? 'existing-clock-strays' : 'existing-clock-unchecked' }
        : combined.fixability;
    satellites.set(satellite, {
      clockSeconds: clock.map((seconds) => seconds - longest.constant),
      fixability,
      withheld: [],
      slips: [],
    });
    constants.set(satellite, { value: longest.constant, sigma: NaN });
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
