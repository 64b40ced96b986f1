import type { Satellite } from '../../src/gnss/satellites.js';
import { formatTimeOfDay } from '../../src/gnss/time.js';
import { groupBy } from '../../src/math/collections.js';
import { CAUSES, TIES, type FloatCause } from '../../src/results/causes.js';
import type { Report } from '../../src/results/findings.js';
import type { Setup } from '../data/setup.js';
import type { GroupSolution } from '../data/solution.js';

const PREFER = 'preferredCenter names a center to follow in a tie';

/** Warns of every satellite and epoch that had phase biases at some center, and is not fixable in the product. */
export function explainFixability(
  { group, phaseClocks }: GroupSolution,
  { timeline, preferredCenter }: Setup,
  report: Report,
): void {
  const timeOf = (index: number): string => formatTimeOfDay(timeline.epochs[index]);
  const explained = (cause: FloatCause): string =>
    CAUSES[cause] + (TIES.includes(cause) && !preferredCenter ? `; ${PREFER}` : '');
  const disputed: Satellite[] = [];
  for (const [satellite, { fixability, withheld, slips }] of phaseClocks.satellites) {
    for (const [because, spans] of groupBy(withheld, (span) => span.because)) {
      const times = spans.map(({ first, last }) => `${timeOf(first)} to ${timeOf(last)}`).join(', ');
      report({
        reason: 'epochs-withheld',
        group,
        satellite,
        message: `no clock from ${times}, because ${explained(because)}`,
      });
    }
    const flagged = `its float clock may slip at ${slips.map(timeOf).join(', ')}, where the SP3 file flags it`;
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
