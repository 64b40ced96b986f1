import { applyHelmert, fitHelmert, IDENTITY, type Helmert } from '../../geometry/helmert.js';
import { meanSquareDifference } from '../../geometry/orbit-difference.js';
import { groupBy, mapValues, sumBy } from '../../math/collections.js';
import { addWeighted, countPresent, divide, subtract } from '../../math/series.js';
import { median } from '../../math/statistics.js';
import { positionsFrom, type Positions } from '../../products/orbit.js';
import { bridgeAbsences } from '../adjustment/bridge-absences.js';
import {
  votersOf,
  weighSeries,
  type CenterWeight,
  type Voter,
  type WeightLimit,
} from '../adjustment/variance-components.js';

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
 * satellite is the same all day, since a weight that changed would put kinks into the orbit. The frame is the
 * weighted mean of the centers' frames, or with `equalFrames` their plain mean, as at the IGS.
 */
export function meanOrbits<G>(
  series: readonly OrbitSeries<G>[],
  intervalSeconds: number,
  { limit, equalFrames }: { limit: WeightLimit; equalFrames: boolean },
): OrbitMean<G> {
  const members = series.map((orbit) => ({
    ...orbit,
    aligned: orbit.positions,
    sigma: NaN,
    factor: 1,
    outlier: false,
  }));
  const bySatellite = groupBy(members, ({ satellite }) => satellite);
  const helmerts = new Map<string, Helmert>();
  const weigh = (): Map<G, Map<string, CenterWeight>> =>
    mapValues(
      groupBy(members, ({ group }) => group),
      (ofGroup) => weighMembers(ofGroup, limit),
    );

  let weights = weigh();
  for (let alignment = 0; alignment < ALIGNMENTS; alignment++) {
    const means = mapValues(bySatellite, meanOf);
    for (const [center, ofCenter] of groupBy(members, (member) => member.center)) {
      const samples = ofCenter.flatMap((member) => {
        const to = means.get(member.satellite);
        const isShared = bySatellite.get(member.satellite)?.some((other) => other !== member && other.votes);
        return to && isShared && !member.outlier ? [{ from: member.positions, to, weight: member.sigma ** -2 }] : [];
      });
      helmerts.set(center, fitHelmert(samples));
    }
    const common = equalFrames
      ? plainMean(votersOf(members).flatMap(({ center, votes }) => (votes ? [helmerts.get(center) ?? IDENTITY] : [])))
      : IDENTITY;
    for (const [center, helmert] of helmerts)
      helmerts.set(
        center,
        helmert.map((value, i) => value - common[i]),
      );
    for (const member of members)
      member.aligned = applyHelmert(
        helmerts.get(member.center) ?? IDENTITY,
        member.positions,
        alignment > 0 ? member.aligned : undefined,
      );
    weights = weigh();
  }

  const satellites = mapValues(bySatellite, (ofSatellite) => {
    const positions = meanOf(ofSatellite);
    if (ofSatellite.every(({ aligned }) => countPresent(aligned[0]) === countPresent(positions[0])))
      return { positions, members: ofSatellite };
    positions.forEach((mean, axis) => {
      const residualsOf = ({ aligned }: OrbitMember<G>): Float64Array => subtract(aligned[axis].slice(), mean);
      bridgeAbsences(
        mean,
        ofSatellite.map((member) => ({ residuals: residualsOf(member), weight: weightOf(member) })),
        intervalSeconds,
      );
    });
    return { positions, members: ofSatellite };
  });
  return { satellites, helmerts, weights };
}

/** Without the centers whose frame is far off. */
function plainMean(helmerts: readonly Helmert[]): Helmert {
  const usual = median(helmerts.map((helmert) => Math.hypot(...helmert)));
  const kept = helmerts.filter((helmert) => Math.hypot(...helmert) <= OUTLIER_RATIO * usual);
  return IDENTITY.map((_, i) => sumBy(kept, (helmert) => helmert[i]) / kept.length || 0);
}

export const weightOf = <G>({ votes, outlier, sigma }: OrbitMember<G>): number =>
  votes && !outlier ? 1 / (sigma * sigma) : 0;

function weighMembers<G>(members: readonly OrbitMember<G>[], limit: WeightLimit): Map<string, CenterWeight> {
  const bySatellite = groupBy(members, ({ satellite }) => satellite);
  const { weights, factorOf } = weighSeries(members, (a, b) => meanSquareDifference(a.aligned, b.aligned), {
    minSigma: MIN_SIGMA_METERS,
    limit,
  });
  for (const [satellite, members] of bySatellite) {
    for (const member of members) {
      member.factor = factorOf(satellite, member.center);
      member.sigma = (weights.get(member.center)?.sigma ?? NaN) * Math.sqrt(member.factor);
    }
    const best = Math.min(...members.filter(({ votes }) => votes).map(({ factor }) => factor));
    for (const member of members) member.outlier = member.factor > OUTLIER_RATIO ** 2 * best;
  }
  return weights;
}

function meanOf<G>(members: readonly OrbitMember<G>[]): Positions {
  const voters = members.filter((member) => weightOf(member) > 0);
  const total = sumBy(voters, weightOf);
  const totals = new Float64Array(members[0].aligned[0].length);
  return positionsFrom((axis) => {
    const sums = new Float64Array(totals.fill(0).length);
    for (const member of voters) addWeighted(member.aligned[axis], weightOf(member) / total, sums, totals);
    return divide(sums, totals);
  });
}

/** The day's sigma counts as so many degrees of freedom, so that centers that happen to cross claim no more than they have. */
const DAILY_FREEDOM = 2;

/** The sigma of the mean in each coordinate and epoch, from the centers' scatter about it; NaN where one is alone. */
export function scatterOfMean<G>(mean: Positions, members: readonly OrbitMember<G>[]): Positions {
  const voters = members.filter((member) => weightOf(member) > 0);
  const weights = new Float64Array(voters.map(weightOf));
  return positionsFrom((axis) =>
    scatterAbout(
      mean[axis],
      voters.map(({ aligned }) => aligned[axis]),
      weights,
    ),
  );
}

function scatterAbout(mean: Float64Array, series: readonly Float64Array[], weights: Float64Array): Float64Array {
  const sigmas = new Float64Array(mean.length);
  for (let t = 0; t < mean.length; t++) {
    let squares = 0;
    let total = 0;
    let count = 0;
    for (let i = 0; i < series.length; i++) {
      const residual = series[i][t] - mean[t];
      if (Number.isNaN(residual)) continue;
      squares += weights[i] * (residual * residual);
      total += weights[i];
      count++;
    }
    sigmas[t] = count > 1 ? Math.sqrt((squares + DAILY_FREEDOM) / (count - 1 + DAILY_FREEDOM) / total) : NaN;
  }
  return sigmas;
}
