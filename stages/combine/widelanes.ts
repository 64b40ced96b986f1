import { fractionDisputes } from '../../src/estimation/fixability/disputes.js';
import { fixFractions } from '../../src/estimation/fixability/fractions.js';
import { FAULT_PRIOR, momentaryRisk } from '../../src/estimation/fixability/model.js';
import { groupBy, mapValues } from '../../src/math/collections.js';
import type { Report } from '../../src/results/findings.js';
import { dayEdge, type GroupContributions } from '../data/contribution.js';
import type { Evidence } from '../data/evidence.js';
import { onFractions } from '../data/likelihoods.js';
import type { Setup } from '../data/setup.js';
import type { Widelanes } from '../data/solution.js';

/** The day-to-day repeatability of the best widelane biases (Schaer et al. 2021). */
const MIN_SIGMA_CYCLES = 0.005;

/** Step 2: W(center) = W + offset + whole widelane cycles (Banville et al. 2020, equation 36). */
export function combineWidelanes(
  { contributions }: GroupContributions,
  setup: Setup,
  evidence: Evidence,
  report: Report,
): Widelanes {
  const gateCycles = setup.widelaneGateCycles;
  // The sigmas in bias files are not comparable, and often zero, so only the residual is gated.
  const edges = contributions.flatMap((contribution) =>
    contribution.phase
      ? {
          ...dayEdge(contribution, contribution.phase.widelaneCycles),
          satellite: contribution.satellite,
          sigma: 0,
          broken: 0,
          startSeconds: 0,
        }
      : [],
  );
  const {
    nodes,
    edges: fixes,
    weights,
    nonIntegerCenters,
    choices,
  } = fixFractions(edges, {
    gate: gateCycles,
    minSigma: MIN_SIGMA_CYCLES,
    limit: setup,
    risk: setup.risk,
    sources: onFractions('widelane', evidence, setup),
  });
  const risks = mapValues(
    groupBy(
      [...fixes].filter(([{ votes }, { status }]) => votes && status === 'fixed'),
      ([{ satellite }]) => satellite,
    ),
    (fixed, satellite) => {
      const parts = fixed.map(([{ center }, { residual }]) => {
        const { share = 1, ownSigma = MIN_SIGMA_CYCLES } = weights.get(center) ?? {};
        return { residual, weight: share, sigma: ownSigma };
      });
      return (choices.get(satellite)?.risk ?? 0) + momentaryRisk(parts, undefined, FAULT_PRIOR);
    },
  );

  for (const center of nonIntegerCenters) {
    const message = "float: its widelane biases fit the other centers' no better than chance would";

    report({ reason: 'center-not-integer', center, message });
  }
  for (const [{ center, satelliteNode: satellite }, { status, residual }] of fixes) {
    const message = `float: its widelane is ${residual.toFixed(2)} cycle from the majority's, and the gate is ${gateCycles}`;
    if (status === 'off-integer') report({ reason: 'widelane-not-integer', center, satellite, message });
  }
  return {
    satellites: nodes,
    fixes: new Map(Array.from(fixes, ([edge, fix]) => [edge.contribution, fix])),
    weights,
    nonIntegerCenters,
    risks,
    disputes: mapValues(choices, (choice) => fractionDisputes('widelane', choice)),
  };
}
