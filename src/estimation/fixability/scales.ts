/** The size of the centers' errors: by center, and then by satellite and hour. All comes from differences, in cycles. */

import { groupBy, mapValues, remembering } from '../../math/collections.js';
import { withoutOutliers } from '../../math/series.js';
import { median, rms, robustSigma, select } from '../../math/statistics.js';
import type { WeightSource } from '../../results/summary.js';
import {
  isOutstanding,
  measurable,
  votersOf,
  weighCenters,
  type CenterWeight,
  type Voter,
  type WeightLimit,
  type WeightOptions,
} from '../adjustment/variance-components.js';
import type { AlignedClock } from '../clocks/align.js';
import { roughnessPart } from '../clocks/roughness.js';
import { PICOSECOND } from '../clocks/series.js';
import type { Detection } from './detect.js';
import { deviationsOf, type Difference, HOURS, runsIn, scatterLimit } from './difference.js';
import { CHANCES_A_DAY, SIGNIFICANCE, STEP_RATIO, USUAL_SIGMA_SECONDS } from './model.js';

export interface Member extends AlignedClock {
  /** By hour, the sigma of its error but for what all centers share, and its weight. */
  sigmas: Float64Array;
  weights: Float64Array;
}

export interface Pair {
  members: readonly [Member, Member];
  difference: Difference;
}

/** What a group's satellites usually show of two centers' difference. */
interface UsualDifference {
  sigma: number;
  /** That of the quiet hours. Weak centers have others too, which their distance then shows. */
  core: number;
  roughness: number;
}

export interface GroupErrors {
  weights: Map<string, CenterWeight>;
  /** Absent for a single center. */
  weightsFrom?: WeightSource;
  usual: (pair: Pair) => UsualDifference;
  /** From a sigma to that with which the risk is reckoned: that of the quiet hours, or what the steps imply if that is more. */
  riskFactor: number;
  /** Of two centers' errors, beyond what all share. */
  correlation: (a: Voter, b: Voter) => number;
}

export interface ScaleOptions {
  intervalSeconds: number;
  cycleSeconds: number;
  limit: WeightLimit;
  /** By center, the sigma that the campaign states, and that of an earlier day, in any one unit. */
  stated?: Partial<Record<string, number>>;
  earlier?: Partial<Record<string, number>>;
}

const keyOf = (a: string, b: string): string => (a < b ? `${a} ${b}` : `${b} ${a}`);

export function groupErrors(members: readonly Member[], pairs: readonly Pair[], options: ScaleOptions): GroupErrors {
  const measured = new Set(measurable(members));
  const byCenters = groupBy(
    pairs.filter((pair) => pair.members.every((member) => measured.has(member))),
    ({ members: [a, b] }) => keyOf(a.center, b.center),
  );
  // Daily constants agree to the last digit, and a satellite whose values vary is then not infinitely worse.
  const least = (Math.SQRT2 * PICOSECOND) / options.cycleSeconds;
  const usual = mapValues(byCenters, (same) => {
    const deviations = deviationsOf(same.flatMap(({ difference }) => runsIn(difference)));
    const white = Math.sqrt(median(same.map(({ difference }) => whiteVarianceOf(difference))));
    const core = robustSigma(deviations, 0);
    return {
      centers: [same[0].members[0].center, same[0].members[1].center] as const,
      sigma: Math.max(least, Math.hypot(white, rms(withoutOutliers(deviations, 0, SIGNIFICANCE * core)))),
      core: Math.max(least, Math.hypot(white, core)),
      roughness: median(same.map(({ difference }) => Math.min(...difference.roughness))),
    };
  });
  const weigh = (key: keyof UsualDifference, split?: WeightOptions['split']): Map<string, CenterWeight> =>
    weighCenters(
      votersOf(members),
      [...usual.values()].flatMap(({ centers, [key]: sigma }) =>
        sigma >= 0 ? { centers, satellite: 'all', variance: sigma ** 2 } : [],
      ),
      { minSigma: PICOSECOND / options.cycleSeconds, limit: options.limit, split },
    );

  const voters = votersOf(members).filter(({ votes }) => votes);
  const between = (a: string, b: string): number => usual.get(keyOf(a, b))?.sigma ?? NaN;
  const sigmaUsual = USUAL_SIGMA_SECONDS / options.cycleSeconds;
  let weightsFrom: WeightSource = 'differences';
  const weights = weigh('sigma', (first, second, areAlone) => {
    const byRoughness = (): number | undefined => {
      const [a, b] = [first, second].map((center) => members.filter((member) => member.center === center));
      return roughnessPart(a, b, options.intervalSeconds, (sigmaUsual / between(first, second)) ** 2);
    };
    if (!areAlone) {
      // Centers that share their errors seem good. They show it by clocks that are rougher than their differences allow.
      const fast = weigh('roughness');
      const part = partOf(first, second, (center) => fast.get(center)?.ownSigma) < 0.5 ? byRoughness() : undefined;
      if (!part || part < 0.5) return undefined;
      weightsFrom = 'roughness';
      return part;
    }
    const earlier = partOf(first, second, (center) => options.earlier?.[center]);
    const sources: [WeightSource, () => number | undefined][] = [
      ['campaign', () => partOf(first, second, (center) => options.stated?.[center])],
      ['roughness', byRoughness],
      ['earlier-days', () => (isOutstanding(earlier) ? earlier : undefined)],
      ['equal', () => 0.5],
    ];
    for (const [source, partFrom] of sources) {
      const part = partFrom();
      weightsFrom = source;
      if (part) return part;
    }
    return undefined;
  });
  const isMeasured = voters.some((a) => voters.some((b) => between(a.center, b.center) >= 0));
  if (!isMeasured)
    for (const { center } of voters)
      weights.set(center, { sigma: sigmaUsual, ownSigma: sigmaUsual, share: 1 / voters.length });

  const sigmaOfCenter = ({ center }: Voter): number => weights.get(center)?.ownSigma ?? NaN;
  const correlations = mapValues(usual, ({ centers, sigma }) => {
    const [a, b] = centers.map((center) => sigmaOfCenter({ center, votes: true }));
    // Series without errors, as daily constants are, show nothing of it.
    return sigma > (2 * PICOSECOND) / options.cycleSeconds
      ? Math.min(1, Math.max(0, (a * a + b * b - sigma * sigma) / (2 * a * b))) || 0
      : 0;
  });
  // It is asked too often to form a key.
  const correlationWith = remembering((a: string) => remembering((b: string) => correlations.get(keyOf(a, b)) ?? 0));
  return {
    weights,
    weightsFrom: voters.length > 1 ? weightsFrom : undefined,
    correlation: (a, b) => correlationWith(a.center)(b.center),
    usual: ({ members: [a, b] }) => {
      const predicted = Math.hypot(sigmaOfCenter(a), sigmaOfCenter(b));
      const measured = usual.get(keyOf(a.center, b.center));
      return measured && measured.sigma >= 0
        ? measured
        : { sigma: predicted, core: predicted, roughness: measured?.roughness ?? NaN };
    },
    riskFactor:
      median(
        Array.from(
          usual.values(),
          ({ core, sigma, roughness }) =>
            Math.max(
              core,
              Math.min(
                roughness / STEP_RATIO || 0,
                core * scatterLimit(((measured.size / voters.length) * CHANCES_A_DAY) / 2),
              ),
            ) / sigma,
        ),
      ) || 1,
  };
}

/** The first center's part in the variance of two. */
const partOf = (first: string, second: string, sigmaOf: (center: string) => number | undefined): number =>
  1 / (1 + ((sigmaOf(second) ?? NaN) / (sigmaOf(first) ?? NaN)) ** 2);

/** What the slots' means have averaged away of the variance of single values. */
const whiteVarianceOf = ({ roughness, samples }: Difference): number =>
  ((Math.min(...roughness) ** 2 || 0) / 2) * (1 - 1 / median(samples.map(({ count }) => count)));

/** By hour, the least sigma that goes with a difference's roughness, where that is significantly more than usual; else zero. */
function sigmasByRoughness({ roughness, samples }: Difference, usual: UsualDifference): number[] {
  const least = usual.roughness * scatterLimit(samples.length);
  const factor = Math.min(1 / STEP_RATIO, usual.sigma / usual.roughness || Infinity);
  return roughness.map((sigma) => (sigma > least ? factor * sigma : 0));
}

/** By hour, the sigma with which a difference is tested for faults. It must not learn from those. */
export const testSigmas = ({ difference }: Pair, usual: UsualDifference): number[] =>
  sigmasByRoughness(difference, usual).map((sigma) => Math.max(sigma, usual.core));

/**
 * Gives one satellite's members their sigmas and weights. A day has few independent samples, so a satellite has the group's
 * sigma unless it is significantly worse. A member gets the lower median of its pairs' excess, so that of three only the odd one has it.
 */
export function scaleMembers(
  members: readonly Member[],
  pairs: readonly (Pair & Pick<Detection, 'levels'>)[],
  errors: GroupErrors,
): void {
  const factors = pairs.map((pair) => {
    const usual = errors.usual(pair);
    const seen =
      Math.sqrt(robustSigma(deviationsOf(pair.levels), 0) ** 2 + whiteVarianceOf(pair.difference)) / usual.core;
    const slow = seen > scatterLimit(CHANCES_A_DAY) ? seen : 1;
    return sigmasByRoughness(pair.difference, usual).map((sigma) => Math.max(slow, sigma / usual.core || 0));
  });
  const column = new Float64Array(pairs.length);
  for (const member of members) {
    const { sigma = NaN, ownSigma = NaN } = errors.weights.get(member.center) ?? {};
    const rows = factors.filter(
      (_, i) => pairs[i].members.includes(member) && pairs[i].members.some((other) => other !== member && other.votes),
    );
    const middle = (rows.length - 1) >> 1;
    for (let hour = 0; hour < HOURS; hour++) {
      for (let i = 0; i < rows.length; i++) column[i] = rows[i][hour];
      select(column, rows.length, middle);
      const factor = rows.length > 0 ? column[middle] : 1;
      member.sigmas[hour] = factor * ownSigma;
      member.weights[hour] = member.votes ? (factor * sigma) ** -2 : 0;
    }
  }
}
