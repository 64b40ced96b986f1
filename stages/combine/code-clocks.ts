import { adjustConstants, DISPUTE_SECONDS } from '../../src/estimation/adjustment/robust-adjustment.js';
import { groupBy } from '../../src/math/collections.js';
import { median } from '../../src/math/statistics.js';
import type { Report } from '../../src/results/findings.js';
import { dayEdge } from '../data/contribution.js';
import type { Setup } from '../data/setup.js';
import type { CodeClocks, PhaseClocks } from '../data/solution.js';

/** Code clocks do not agree better than this, even from one software and network. */
const MIN_SIGMA_SECONDS = 10e-12;

/** Step 4: the constant from each combined clock to the centers' code clocks (Banville et al. 2020, equation 40). */
export function combineCodeClocks({ fits }: PhaseClocks, setup: Setup, report: Report): CodeClocks {
  const reference = setup.codeCenter;
  const all = [...fits].flatMap(([contribution, { constantSeconds }]) =>
    Number.isNaN(constantSeconds) ? [] : dayEdge(contribution, constantSeconds),
  );
  const anyTied = all.some(({ votes, contribution }) => votes && contribution.tiedToCode);
  const edges = all.map((edge) => ({ ...edge, votes: edge.votes && (edge.contribution.tiedToCode || !anyTied) }));
  const { constants, offsets, disputes } = adjustConstants(edges, { minSigma: MIN_SIGMA_SECONDS, limit: setup });
  const reduced = ({ value, center }: (typeof all)[number]): number => value - (offsets.get(center) ?? 0);

  const lacking: string[] = [];
  for (const [satellite, edges] of groupBy(all, (edge) => edge.satelliteNode)) {
    const named = edges.find(({ center }) => center === reference);
    const values = edges.filter(({ votes }) => votes).map(reduced);
    const apart = disputes.get(satellite) ?? 0;
    if (reference !== undefined && !named) lacking.push(satellite);
    // A phase clock lies within some cycles of the code clock, which must do where there is nothing better.
    if (named || !constants.has(satellite))
      constants.set(satellite, { value: named ? reduced(named) : median(values), sigma: NaN });
    else if (apart > DISPUTE_SECONDS.notable) {
      const middle = median(values);
      const settled = 2 * values.filter((value) => Math.abs(value - middle) < apart / 4).length > values.length;
      if (settled) constants.set(satellite, { value: middle, sigma: NaN });
      else if (apart > DISPUTE_SECONDS.fatal) constants.delete(satellite);
      const outcome = settled
        ? 'the median of all clocks is used'
        : constants.has(satellite)
          ? 'their mean is used'
          : 'the clock is left out';
      report({
        reason: 'code-level-disputed',
        satellite,
        message: `the centers' code clocks are ${(1e9 * apart).toFixed(1)} ns apart; ${outcome}`,
      });
    }
  }
  if (lacking.length > 0) {
    const message = `${lacking.join(' ')}: it has no clock, so the other centers set the code level`;
    report({ reason: 'code-reference-missing', center: reference, message });
  }
  const residuals = all.map(
    (edge) => [edge.contribution, reduced(edge) - (constants.get(edge.satelliteNode)?.value ?? NaN)] as const,
  );
  return { constants, offsets, residuals: new Map(residuals) };
}
