import type { CenterSatellite } from '../../src/products/center.js';
import { TIES, type FloatCause } from '../../src/report/causes.js';
import type { Finding, Report } from '../../src/report/findings.js';
import { nameOf, type GroupContributions } from '../data/contribution.js';
import type { Setup } from '../data/setup.js';
import type { GroupSolution } from '../data/solution.js';

type Given = GroupContributions<'one attitude'>;

/** A jump at midnight says who has the wrong fraction. It does not say who slipped later on. */
const ON_FRACTION: readonly FloatCause[] = ['centers-float', 'widelane-tie', 'no-majority'];

/**
 * The contributions for a second combination, without the votes of those that lose a tie; undefined if nothing breaks
 * one. A center loses where its own product jumps at midnight, or else where another is the `preferredCenter`.
 */
export function breakTies(
  given: Given,
  { phaseClocks }: GroupSolution,
  setup: Setup,
  report: Report,
): Given | undefined {
  const { preferredCenter, doubted = [] } = setup;
  const jumping = new Set(doubted.map(nameOf));
  const losses: Finding[] = [];
  for (const [satellite, { verdict, withheld }] of phaseClocks.satellites) {
    const isFloat = verdict.status === 'float' && TIES.includes(verdict.cause);
    const voters = given.contributions.filter((own) => own.satellite === satellite && own.votes);
    const canWin = (own: (typeof voters)[number]): boolean =>
      Boolean(own.phase && own.codeClockSeconds) && !jumping.has(nameOf(own));
    const lose = (losers: readonly CenterSatellite[], why: string): void => {
      for (const { center } of losers)
        losses.push({ reason: 'casting-vote', center, satellite, message: `no vote in the tie: ${why}` });
    };

    const isOnFraction = verdict.status === 'float' && ON_FRACTION.includes(verdict.cause);
    const jumpers = voters.filter((own) => jumping.has(nameOf(own)));
    const preferred = voters.find((own) => own.center === preferredCenter && canWin(own));
    if (isOnFraction && jumpers.length > 0 && voters.some(canWin))
      lose(jumpers, "the center's own product jumps at 00:00");
    else if (preferred && (isFloat || withheld.some(({ because }) => TIES.includes(because))))
      lose(
        voters.filter((own) => own !== preferred),
        `the campaign prefers ${preferred.center}`,
      );
  }
  if (losses.length === 0) return undefined;
  for (const loss of losses) report(loss);
  const losers = new Set(losses.map(({ center = '', satellite = '' }) => nameOf({ center, satellite })));
  return {
    ...given,
    contributions: given.contributions.map((own) => (losers.has(nameOf(own)) ? { ...own, votes: false } : own)),
  };
}
