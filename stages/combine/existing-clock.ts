import { lengthOf } from '../../src/estimation/clocks/nodes.js';
import type { Constant } from '../../src/estimation/robust-adjustment.js';
import { FrequencyPair } from '../../src/gnss/combinations.js';
import { GROUP_SYSTEMS, type Satellite } from '../../src/gnss/satellites.js';
import { maxBy, sumBy } from '../../src/math/collections.js';
import type { Report } from '../../src/report/findings.js';
import type { Setup } from '../data/setup.js';
import type { GroupSolution, SatelliteClock, Verdict } from '../data/solution.js';

/** The integer centers must have seen this part of the adopted clock's day. */
const MIN_CHECKED = 0.5;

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
  const gateSeconds = gateCycles * FrequencyPair.of(GROUP_SYSTEMS[group]).narrowlaneSeconds;
  const satellites = new Map<Satellite, SatelliteClock>();
  const constants = new Map<Satellite, Constant>();

  for (const [{ center: name, satellite, codeClockSeconds: clock }, { arcs, scatterSeconds }] of phaseClocks.fits) {
    const [combined, longest] = [phaseClocks.satellites.get(satellite), maxBy(arcs, lengthOf)];
    if (name !== center || !clock || !combined || !longest) continue;
    const span = clock.findLastIndex(Number.isFinite) - clock.findIndex(Number.isFinite);
    const because =
      scatterSeconds > gateSeconds || arcs.some(({ constant }) => Math.abs(constant - longest.constant) > gateSeconds)
        ? `the clock of ${center} does not keep one distance from the integer centers'`
        : sumBy(arcs, lengthOf) < MIN_CHECKED * span
          ? `the integer centers have too little of the day of ${center}`
          : undefined;
    const isLost = because !== undefined && combined.verdict.status !== 'float';
    if (isLost) report({ reason: 'not-fixable', group, satellite, message: `not fixable, because ${because}` });
    const verdict: Verdict = isLost ? { status: 'float', because } : combined.verdict;
    satellites.set(satellite, {
      clockSeconds: clock.map((seconds) => seconds - longest.constant),
      verdict,
      slips: combined.slips,
    });
    constants.set(satellite, { value: longest.constant, sigma: NaN });
  }
  const lacking = [
    ...new Set(solution.contributions.filter((own) => own.codeClockSeconds).map((own) => own.satellite)),
  ].filter((satellite) => !satellites.has(satellite));
  if (lacking.length > 0)
    report({
      reason: 'no-clocks',
      group,
      message: `${lacking.join(' ')}: no clock, for want of one of ${center} beside another center's`,
    });
  return { ...solution, phaseClocks: { ...phaseClocks, satellites }, codeClocks: { ...codeClocks, constants } };
}
