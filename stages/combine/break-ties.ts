import type { CenterSatellite } from '../../src/products/center.js';
import { FRACTION_TIES, TIES } from '../../src/results/causes.js';
import type { Finding, Report } from '../../src/results/findings.js';
import { nameOf, type GroupContributions } from '../data/contribution.js';
import type { Evidence } from '../data/evidence.js';
import type { Setup } from '../data/setup.js';
import type { GroupSolution } from '../data/solution.js';

type Given = GroupContributions<'one attitude'>;

/**
 * The contributions for a second combination, without the votes of those that lose a tie; undefined if nothing breaks
 * one. A center loses where stations speak against it, where its own product jumps at midnight, or else where another is the `preferredCenter`.
 */
export function breakTies(
  given: Given,
  { phaseClocks }: GroupSolution,
  { preferredCenter }: Setup,
  { jumpingAtMidnight = [], stationTests = [] }: Evidence,
  report: Report,
): Given | undefined {
  const verdicts = new Map(stationTests.map((own) => [nameOf(own), own.verdict]));
  const jumping = new Set(jumpingAtMidnight.map(nameOf));
  const hasLostGroup = (center: string): boolean => {
    const own = stationTests.filter((entry) => entry.center === center && phaseClocks.satellites.has(entry.satellite));
    return own.length > 0 && own.every(({ verdict }) => verdict === 'refuted');
  };
  const losses: Finding[] = [];
  for (const [satellite, { fixability, withheld }] of phaseClocks.satellites) {
    const isFloat = fixability.status === 'float' && TIES.includes(fixability.cause);
    const voters = given.contributions.filter((own) => own.satellite === satellite && own.votes);
    const canWin = (own: (typeof voters)[number]): boolean =>
      Boolean(own.phase && own.codeClockSeconds) && !jumping.has(nameOf(own));
    const lose = (losers: readonly CenterSatellite[], why: string): void => {
      for (const { center } of losers)
        losses.push({ reason: 'casting-vote', center, satellite, message: `no vote in the tie: ${why}` });
    };

    const isOnFraction = fixability.status === 'float' && FRACTION_TIES.includes(fixability.cause);
    const jumpers = voters.filter((own) => jumping.has(nameOf(own)));
    const preferred = voters.find((own) => own.center === preferredCenter && canWin(own));
    const refuted = voters.filter((own) => verdicts.get(nameOf(own)) === 'refuted');
    const isConfirmed = voters.some((own) => verdicts.get(nameOf(own)) === 'confirmed');
    // A center that stays on a few satellites of a group that it has lost would tie the group again.
    const isGroupLost =
      isFloat &&
      fixability.cause === 'centers-float' &&
      stationTests.some((own) => own.verdict === 'confirmed' && phaseClocks.satellites.has(own.satellite));
    const losers = isGroupLost ? voters.filter(({ center }) => hasLostGroup(center)) : isConfirmed ? refuted : [];
    if (isOnFraction && losers.length > 0 && losers.length < voters.length)
      lose(losers, 'the stations cannot fix its ambiguities');
    else if (isOnFraction && jumpers.length > 0 && voters.some(canWin))
      lose(jumpers, "the center's own product jumps at 00:00");
    else if (preferred && (isFloat || withheld.some(({ because }) => TIES.includes(because))))
      lose(
        voters.filter((own) => own !== preferred),
        `the campaign prefers ${preferred.center}`,
      );
  }
  if (losses.length === 0) return undefined;
  for (const loss of losses) report(loss);
  const lost = new Set(losses.map(({ center = '', satellite = '' }) => nameOf({ center, satellite })));
  return {
    ...given,
    contributions: given.contributions.map((own) => (lost.has(nameOf(own)) ? { ...own, votes: false } : own)),
  };
}
