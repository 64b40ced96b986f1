import type { Satellite } from '../../src/gnss/satellites.js';
import { formatTimeOfDay } from '../../src/gnss/time.js';
import { groupBy } from '../../src/math/collections.js';
import { CAUSES, TIES, type FloatCause } from '../../src/results/causes.js';
import { plural, type Reason, type Report } from '../../src/results/findings.js';
import type { EvidenceSource } from '../../src/results/summary.js';
import type { Setup } from '../data/setup.js';
import type { GroupSolution } from '../data/solution.js';

const PREFER = 'preferredCenter names a center to follow in a tie';

const CASTING_VOTES: readonly [EvidenceSource, string][] = [
  ['stations', 'the stations speak against it'],
  ['midnight', "the center's own product jumps at 00:00"],
  ['preferred-center', 'the campaign prefers another center'],
];

/** Tells of the centers' faults, and warns of every satellite and epoch that had phase biases at some center, and is not fixable in the product. */
export function explainFixability(
  { group, phaseClocks }: GroupSolution,
  { timeline, preferredCenter, publishWithheldClocks, narrowlaneGateCycles }: Setup,
  report: Report,
): void {
  const timeOf = (index: number): string => formatTimeOfDay(timeline.epochs[index]);
  const explained = (cause: FloatCause): string =>
    CAUSES[cause] + (TIES.includes(cause) && !preferredCenter ? `; ${PREFER}` : '');
  for (const [{ center, satellite }, { outliers, arcs }] of phaseClocks.fits) {
    const say = (reason: Reason, message: string): void => {
      report({ reason, group, center, satellite, message });
    };
    if (outliers > 0) say('clock-outliers', `${plural(outliers, 'clock epoch')} rejected`);
    const jumps = arcs.filter(({ cause }) => cause === 'jump' || cause === 'drift');
    if (jumps.length > 0)
      say(
        'clock-jumps',
        `${plural(jumps.length, 'jump')} against the combination, the first at ${timeOf(jumps[0].first)}`,
      );
    for (const { fix, first, last } of arcs)
      if (fix?.status === 'off-integer')
        say(
          'narrowlane-not-integer',
          `float from ${timeOf(first)} to ${timeOf(last)}: ${fix.residual.toFixed(2)} cycle from the majority, and the gate is ${narrowlaneGateCycles}`,
        );
  }
  const disputed: Satellite[] = [];
  for (const [satellite, { fixability, withheld, slips, disputes }] of phaseClocks.satellites) {
    for (const { against, logOdds, settled } of disputes) {
      const why = CASTING_VOTES.findLast(([source]) => (logOdds[source] ?? 0) > 0)?.[1];
      for (const center of settled && why ? against : [])
        report({ reason: 'casting-vote', group, center, satellite, message: `no vote in the tie: ${why}` });
    }
    for (const [because, spans] of groupBy(withheld, (span) => span.because)) {
      const times = spans.map(({ first, last }) => `${timeOf(first)} to ${timeOf(last)}`).join(', ');
      report({
        reason: 'epochs-withheld',
        group,
        satellite,
        message: `no ${publishWithheldClocks ? 'phase biases' : 'clock'} from ${times}, because ${explained(because)}`,
      });
    }
    const flagged = `its ${fixability.status === 'float' ? 'float clock may slip' : 'phase biases begin a new interval'} at ${slips.map(timeOf).join(', ')}, where the SP3 file flags it`;
    if (slips.length > 0) report({ reason: 'possible-slip', group, satellite, message: flagged });
    if (fixability.status !== 'float' || fixability.cause === 'no-biases') continue;
    if (fixability.cause === 'centers-float') disputed.push(satellite);
    else
      report({
        reason: 'not-fixable',
        group,
        satellite,
        message: `not fixable, because ${explained(fixability.cause)}`,
      });
  }
  const message = `${disputed.join(' ')}: not fixable, because ${explained('centers-float')}`;
  if (disputed.length > 0) report({ reason: 'not-fixable', group, message });
}
