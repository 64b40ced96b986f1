import { getOrCreate, groupBy, mapValues, maxBy, pairsOf, sumBy } from '../../math/collections.js';
import { huberWeight, median, robustSigma } from '../../math/statistics.js';
import {
  measurable,
  votersOf,
  weighCenters,
  type CenterWeight,
  type PairVariance,
  type Voter,
  type WeightOptions,
} from './variance-components.js';

/** One center's value for one satellite, and an edge of the datum graph: value = constant + offset. */
export interface Edge extends Voter {
  /** Carries the offset. A center has several nodes if nothing ties one part of its day to another. */
  centerNode: string;
  /** Carries the constant; likewise one or more for a satellite. */
  satelliteNode: string;
  value: number;
  /** The part of the satellite node's time for which the value speaks. */
  coverage: number;
}

export interface Constant {
  value: number;
  /** NaN where there is no second center to measure it by. */
  sigma: number;
}

export interface Constants<E extends Edge> {
  constants: Map<string, Constant>;
  offsets: Map<string, number>;
  weights: Map<string, CenterWeight>;
  /** Of every edge whose satellite has a constant, voting or not. */
  residuals: Map<E, number>;
  /** Voting edges that were given no weight. */
  outliers: Set<E>;
  /** By satellite node, the range of its values where they are far apart and no majority settles it. */
  disputes: Map<string, number>;
}

/** A dispute over a code bias or code clock is worth a warning from 30 cm on. From 10 m on, the mean is of no use. */
export const DISPUTE_SECONDS = { notable: 1e-9, fatal: 33e-9 };

const ITERATIONS = 20;
/** In parts of the least sigma. */
const CONVERGED = 1e-6;
const OUTLIER_SIGMAS = 6;
/** Fewer common satellites than this say nothing about a center's variance. */
const MIN_SAMPLES = 5;

/**
 * Solves value = constant(satellite) + offset(center) robustly: from medians, by Huber weights over variance components.
 * The datum is that the median offset of the voting centers is zero.
 */
export function adjustConstants<E extends Edge>(edges: readonly E[], options: WeightOptions): Constants<E> {
  const pairs = pairVariances(measurable(edges));
  // The most agreeable center leads the start, so that not even the last digits depend on the centers' names.
  const discord = mapValues(
    groupBy(edges, ({ center }) => center),
    (_, center) => sumBy(pairs, (pair) => (pair.centers.includes(center) ? pair.variance : 0)),
  );
  const voting = edges
    .filter(({ votes }) => votes)
    .sort((a, b) => (discord.get(a.center) ?? 0) - (discord.get(b.center) ?? 0));
  // One value per satellite is too little to show a center as outstanding.
  const limit = { maxWeight: options.limit.maxWeight, strictMaxWeight: true };
  const weights = weighCenters(votersOf(edges), pairs, { ...options, limit });
  const sigmaOf = (edge: E): number => weights.get(edge.center)?.sigma ?? NaN;
  const bySatellite = groupBy(voting, (edge) => edge.satelliteNode);

  const offsets = startOffsets(voting, median);
  const offsetOf = (edge: E): number => offsets.get(edge.centerNode) ?? NaN;
  const values = mapValues(bySatellite, (group) => median(group.map((edge) => edge.value - offsetOf(edge))));
  const residualOf = (edge: E): number => edge.value - offsetOf(edge) - (values.get(edge.satelliteNode) ?? NaN);

  const outliers = new Set<E>();
  const weightOf = (edge: E): number =>
    outliers.has(edge) ? 0 : edge.coverage * huberWeight(residualOf(edge), sigmaOf(edge));
  // The iteration looks nothing up by name.
  const [satelliteNodes, centerNodes] = [values, offsets].map((unknowns) =>
    mapValues(unknowns, (value): Node => ({ value, terms: [] })),
  );
  for (const edge of voting) {
    const [satellite, center] = [satelliteNodes.get(edge.satelliteNode), centerNodes.get(edge.centerNode)];
    if (!satellite || !center) continue;
    const term = { edge, satellite, center, sigma: sigmaOf(edge) };
    satellite.terms.push(term);
    center.terms.push(term);
  }
  const converge = (): void => {
    for (let iteration = 0; iteration < ITERATIONS; iteration++)
      if (improve(satelliteNodes, outliers) + improve(centerNodes, outliers) < CONVERGED * options.minSigma) break;
    satelliteNodes.forEach(({ value }, node) => values.set(node, value));
    centerNodes.forEach(({ value }, node) => offsets.set(node, value));
  };

  // Outliers are judged on Huber's solution, which owes nothing to the start. Only a minority can be outliers.
  converge();
  const disputes = new Map<string, number>();
  for (const [node, group] of bySatellite) {
    const far = group.filter((edge) => Math.abs(residualOf(edge)) > OUTLIER_SIGMAS * sigmaOf(edge));
    if (2 * sumBy(far, (edge) => edge.coverage) < sumBy(group, (edge) => edge.coverage))
      for (const edge of far) outliers.add(edge);
    else disputes.set(node, Math.max(...group.map(residualOf)) - Math.min(...group.map(residualOf)));
  }
  if (outliers.size > 0) converge();

  const datum = median([...offsets.values()]);
  for (const [node, offset] of offsets) offsets.set(node, offset - datum);
  for (const [node, value] of values) values.set(node, value + datum);
  addFollowers(offsets, edges, values, median);
  const measured = pairs.length > 0 && new Set(voting.map(({ center }) => center)).size > 1;
  return {
    constants: mapValues(bySatellite, (group, node) => ({
      value: values.get(node) ?? NaN,
      sigma: measured ? Math.max(sumBy(group, weightOf) ** -0.5, (disputes.get(node) ?? 0) / 2) : NaN,
    })),
    offsets,
    weights,
    residuals: new Map(edges.filter((edge) => values.has(edge.satelliteNode)).map((edge) => [edge, residualOf(edge)])),
    outliers,
    disputes,
  };
}

/** An unknown, with the edges that meet in it. */
interface Node {
  value: number;
  terms: { edge: Edge; satellite: Node; center: Node; sigma: number }[];
}

/** Moves each node by the weighted mean of its residuals, and returns the largest move. */
function improve(nodes: ReadonlyMap<string, Node>, outliers: ReadonlySet<Edge>): number {
  let largest = 0;
  for (const node of nodes.values()) {
    let sum = 0;
    let total = 0;
    for (const { edge, satellite, center, sigma } of node.terms) {
      if (outliers.size > 0 && outliers.has(edge)) continue;
      const residual = edge.value - center.value - satellite.value;
      const weight = edge.coverage * huberWeight(residual, sigma);
      sum += weight * residual;
      total += weight;
    }
    const step = sum / total || 0;
    node.value += step;
    largest = Math.max(largest, Math.abs(step));
  }
  return largest;
}

type Location = (values: readonly number[]) => number;

/**
 * First offsets, from joining one center after another to those before it. Each is joined through all the satellites
 * that it shares with them, so that no single bad edge carries the datum.
 */
export function startOffsets(edges: readonly Edge[], location: Location): Map<string, number> {
  const pending = groupBy(edges, (edge) => edge.centerNode);
  const offsets = new Map<string, number>();
  const known = new Map<string, number[]>();
  const linksOf = (group: Edge[]): Edge[] => group.filter((edge) => known.has(edge.satelliteNode));
  const strength = ([, group]: [string, Edge[]]): number =>
    linksOf(group).length * edges.length + sumBy(group, (edge) => edge.coverage);

  for (let next = maxBy(pending, strength); next; next = maxBy(pending, strength)) {
    const [node, group] = next;
    const differences = linksOf(group).map((edge) => edge.value - location(known.get(edge.satelliteNode) ?? []));
    const offset = differences.length > 0 ? location(differences) : 0;
    for (const edge of group) getOrCreate(known, edge.satelliteNode, () => []).push(edge.value - offset);
    offsets.set(node, offset);
    pending.delete(node);
  }
  return offsets;
}

/** Gives the center nodes that took no part their offsets from the finished constants. */
export function addFollowers(
  offsets: Map<string, number>,
  edges: readonly Edge[],
  constants: ReadonlyMap<string, number>,
  location: Location,
): void {
  const following = edges.filter((edge) => !offsets.has(edge.centerNode) && constants.has(edge.satelliteNode));
  for (const [node, group] of groupBy(following, (edge) => edge.centerNode))
    offsets.set(node, location(group.map((edge) => edge.value - (constants.get(edge.satelliteNode) ?? NaN))));
}

/** For each pair of centers, the differences over their common satellites, from the longest edges of their main nodes. */
export function centerDifferences(edges: readonly Edge[]): { centers: [string, string]; differences: number[] }[] {
  const coverageOf = (group: readonly Edge[]): number => sumBy(group, (edge) => edge.coverage);
  const tables = [...groupBy(edges, (edge) => edge.center)].map(([center, edges]) => {
    const main = maxBy(groupBy(edges, (edge) => edge.centerNode).values(), coverageOf) ?? [];
    const longestLast = main.sort((a, b) => a.coverage - b.coverage);
    return { center, values: new Map(longestLast.map((edge) => [edge.satelliteNode, edge.value])) };
  });
  return Array.from(pairsOf(tables), ([a, b]) => ({
    centers: [a.center, b.center],
    differences: [...a.values].map(([node, value]) => value - (b.values.get(node) ?? NaN)).filter(Number.isFinite),
  }));
}

function pairVariances(edges: readonly Edge[]): PairVariance[] {
  const all = centerDifferences(edges).filter(({ differences }) => differences.length > 1);
  const pooled = robustSigma(
    all.flatMap(({ differences }) => {
      const usual = median(differences);
      return differences.map((difference) => difference - usual);
    }),
    0,
  );
  return all.map(({ centers, differences }) => ({
    centers,
    satellite: 'all',
    variance: (differences.length < MIN_SAMPLES ? pooled : robustSigma(differences)) ** 2,
  }));
}
