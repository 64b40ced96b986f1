import { applyHelmert, fitHelmert, type Helmert } from '../geometry/helmert.js';
import { meanSquareDifference } from '../geometry/orbit-difference.js';
import { groupBy, mapValues, pairsOf, sumBy } from '../math/collections.js';
import { divide, subtract } from '../math/series.js';
import { positionsFrom, type Positions } from '../products/orbit.js';
import { bridgeAbsences } from './bridge-absences.js';
import {
  measurable,
  satelliteFactors,
  votersOf,
  weighCenters,
  type CenterWeight,
  type PairVariance,
  type Voter,
  type WeightLimit,
} from './variance-components.js';

/** One center's orbit of one satellite, on the common grid. */
export interface OrbitSeries<G> extends Voter {
  satellite: string;
  /** Weights are estimated per group. */
  group: G;
  positions: Positions;
}

export interface OrbitMember<G> extends OrbitSeries<G> {
  /** After the center's Helmert transformation. */
  aligned: Positions;
  sigma: number;
  /** How many times its usual variance the center has for this satellite. */
  factor: number;
  outlier: boolean;
}

export interface OrbitMean<G> {
  satellites: Map<string, { positions: Positions; members: OrbitMember<G>[] }>;
  helmerts: Map<string, Helmert>;
  weights: Map<G, Map<string, CenterWeight>>;
}

/** SP3 gives positions to a millimeter. */
const MIN_SIGMA_METERS = 0.001;
const ALIGNMENTS = 2;
/** A center whose orbit of a satellite is this many times further off than the best one's has no weight in it. */
const OUTLIER_RATIO = 5;

/**
 * The weighted mean of the centers' orbits, each after a Helmert transformation to that mean. A center's weight in a
 * satellite is the same all day, since a weight that changed would put kinks into the orbit.
 */
export function meanOrbits<G>(
  series: readonly OrbitSeries<G>[],
  intervalSeconds: number,
  limit: WeightLimit,
): OrbitMean<G> {
  const members = series.map((own) => ({ ...own, aligned: own.positions, sigma: NaN, factor: 1, outlier: false }));
  const bySatellite = groupBy(members, ({ satellite }) => satellite);
  const helmerts = new Map<string, Helmert>();
  const weigh = (): Map<G, Map<string, CenterWeight>> =>
    mapValues(
      groupBy(members, ({ group }) => group),
      (own) => weighMembers(own, limit),
    );

  let weights = weigh();
  for (let alignment = 0; alignment < ALIGNMENTS; alignment++) {
    const means = mapValues(bySatellite, meanOf);
    for (const [center, own] of groupBy(members, (member) => member.center)) {
      const samples = own.flatMap((member) => {
        const to = means.get(member.satellite);
        const isShared = bySatellite.get(member.satellite)?.some((other) => other !== member && other.votes);
        return to && isShared && !member.outlier ? [{ from: member.positions, to, weight: member.sigma ** -2 }] : [];
      });
      const helmert = fitHelmert(samples);
      helmerts.set(center, helmert);
      for (const member of own) member.aligned = applyHelmert(helmert, member.positions);
    }
    weights = weigh();
  }

  const satellites = mapValues(bySatellite, (own) => {
    const positions = meanOf(own);
    positions.forEach((mean, axis) => {
      const residualsOf = ({ aligned }: OrbitMember<G>): Float64Array => subtract(aligned[axis].slice(), mean);
      bridgeAbsences(
        mean,
        own.map((member) => ({ residuals: residualsOf(member), weight: weightOf(member) })),
        intervalSeconds,
      );
    });
    return { positions, members: own };
  });
  return { satellites, helmerts, weights };
}

export const weightOf = <G>({ votes, outlier, sigma }: OrbitMember<G>): number => (votes && !outlier ? sigma ** -2 : 0);

function weighMembers<G>(members: readonly OrbitMember<G>[], limit: WeightLimit): Map<string, CenterWeight> {
  const bySatellite = groupBy(members, ({ satellite }) => satellite);
  const pairs = [...groupBy(measurable(members), ({ satellite }) => satellite)].flatMap(([satellite, own]) =>
    Array.from(pairsOf(own), ([a, b]): PairVariance => {
      return { centers: [a.center, b.center], satellite, variance: meanSquareDifference(a.aligned, b.aligned) };
    }).filter(({ variance }) => !Number.isNaN(variance)),
  );

  const weights = weighCenters(votersOf(members), pairs, { minSigma: MIN_SIGMA_METERS, limit });
  const factorOf = satelliteFactors(pairs, weights);
  for (const [satellite, own] of bySatellite) {
    for (const member of own) {
      member.factor = factorOf(satellite, member.center);
      member.sigma = (weights.get(member.center)?.sigma ?? NaN) * Math.sqrt(member.factor);
    }
    const best = Math.min(...own.filter(({ votes }) => votes).map(({ factor }) => factor));
    for (const member of own) member.outlier = member.factor > OUTLIER_RATIO ** 2 * best;
  }
  return weights;
}

function meanOf<G>(members: readonly OrbitMember<G>[]): Positions {
  const voters = members.filter((member) => weightOf(member) > 0);
  const total = sumBy(voters, weightOf);
  return positionsFrom((axis) => {
    const [sums, totals] = [0, 1].map(() => new Float64Array(members[0].aligned[axis].length));
    for (const member of voters) addWeighted(member.aligned[axis], weightOf(member) / total, sums, totals);
    return divide(sums, totals);
  });
}

function addWeighted(values: Float64Array, weight: number, sums: Float64Array, totals: Float64Array): void {
  for (let t = 0; t < values.length; t++) {
    if (Number.isNaN(values[t])) continue;
    sums[t] += weight * values[t];
    totals[t] += weight;
  }
}
