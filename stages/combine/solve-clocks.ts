import type { GivenClock } from '../../src/estimation/clocks/series.js';
import { solveClocks } from '../../src/estimation/fixability/solve.js';
import { countPresent, subtract } from '../../src/math/series.js';
import { plural, type Report } from '../../src/results/findings.js';
import type { GroupContributions } from '../data/contribution.js';
import type { Evidence } from '../data/evidence.js';
import type { Harmonized } from '../data/harmonized.js';
import type { Setup } from '../data/setup.js';
import type { ClockContribution, SolvedGroup } from '../data/solution.js';

/** A satellite may need this long to catch up with nominal yaw. */
const TURN_MARGIN_SECONDS = 900;

/** Step 3a: the centers' time scales, the size of their errors, and their faults. No integer is needed for those. */
export function solvePhaseClocks(
  { group, pair, contributions: all }: GroupContributions,
  { attitudes }: Harmonized,
  setup: Setup,
  evidence: Evidence,
  report: Report,
): SolvedGroup['clocks'] {
  const contributions = all.filter(
    (contribution): contribution is ClockContribution => contribution.codeClockSeconds !== undefined,
  );
  if (!contributions.some(({ votes }) => votes)) return undefined;
  const intervalSeconds = setup.clockIntervalSeconds;
  const solved = solveClocks(
    contributions.map((contribution) => seriesOf(contribution, report)),
    {
      intervalSeconds,
      cycleSeconds: pair.narrowlaneSeconds,
      limit: setup,
      stated: Object.fromEntries(setup.centers.map(({ name, clockSigmaPs }) => [name, clockSigmaPs])),
      earlier: evidence.clockSigmasPs?.[group],
      isManeuvering: (satellite, { first, last }) =>
        !attitudes.known.has(satellite) &&
        (attitudes.yawManeuvers.get(satellite) ?? []).some(
          ({ start, end }) =>
            last * intervalSeconds >= start - TURN_MARGIN_SECONDS &&
            first * intervalSeconds <= end + TURN_MARGIN_SECONDS,
        ),
    },
  );
  for (const [center, count] of solved.unlinkedEpochs) {
    const message = `${plural(count, 'epoch')} not used: it shares no satellite with the others there`;
    if (count > 0) report({ reason: 'clock-unused', center, message });
  }
  return { ...solved, contributions: new Map(solved.members.map((member, i) => [member, contributions[i]])) };
}

/** The constant part of B − C is left in, so that the combined clock starts out near the code clocks. */
function seriesOf(
  { center, satellite, votes, breaks, codeClockSeconds: clock, phase }: ClockContribution,
  report: Report,
): GivenClock {
  const values = phase?.variationSeconds ? subtract(clock.slice(), phase.variationSeconds) : clock;
  const unbiased = values === clock ? 0 : countPresent(clock) - countPresent(values);
  if (unbiased > 0)
    report({
      reason: 'biases-incomplete',
      center,
      satellite,
      message: `${plural(unbiased, 'clock epoch')} without a phase bias`,
    });
  return { center, satellite, votes, breaks, values };
}
