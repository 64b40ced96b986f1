import { sortedUnique } from '../src/collections.js';
import { adjustLevels, DISPUTE_SECONDS } from '../src/estimation/levels.js';
import type { Report } from '../src/findings.js';
import { dayEdge, type Contribution } from '../src/products/center.js';
import type { CodeBiases, CodeDifference } from '../src/products/combined.js';

/** Daily code biases do not repeat better than this, however closely two files agree. */
const MIN_SIGMA_SECONDS = 20e-12;

/** Step 1: the DCB of the base pair, and every other code against its base code (Banville et al. 2020, 34 and 35). */
export function combineCodeBiases(
  contributions: readonly Contribution[],
  maxShare: number,
  report: Report,
): CodeBiases {
  const combine = (name: string, valueOf: (contribution: Contribution) => number | undefined): CodeDifference => {
    const edges = contributions.flatMap((contribution) => {
      const value = valueOf(contribution);
      return value === undefined ? [] : [dayEdge(contribution, value)];
    });
    const { levels, weights, residuals, outliers, disputes } = adjustLevels(edges, {
      minSigma: MIN_SIGMA_SECONDS,
      maxShare,
    });
    for (const edge of outliers) {
      const message = `${name} has no weight: it is ${(1e9 * (residuals.get(edge) ?? NaN)).toFixed(2)} ns off`;
      report({ reason: 'code-bias-outlier', center: edge.center, satellite: edge.satelliteNode, message });
    }
    for (const [satellite, apart] of disputes) {
      const fatal = apart > DISPUTE_SECONDS.fatal;
      if (fatal) levels.delete(satellite);
      const message = `the centers are ${(1e9 * apart).toFixed(1)} ns apart on the ${name}, with no majority; ${fatal ? 'it is left out' : 'their mean is used'}`;
      if (apart > DISPUTE_SECONDS.notable) report({ reason: 'code-bias-disputed', satellite, message });
    }
    return {
      levels,
      weights,
      residuals: new Map(Array.from(residuals, ([edge, value]) => [edge.contribution, value])),
    };
  };

  const signals = sortedUnique(contributions.flatMap(({ otherCodes }) => [...otherCodes.keys()]));
  return {
    dcb: combine('DCB', ({ dcbSeconds }) => dcbSeconds),
    others: new Map(
      signals.map((signal) => [signal, combine(`${signal} bias`, ({ otherCodes }) => otherCodes.get(signal))]),
    ),
  };
}
