import { groupBy, mapValues, maxBy, sumBy } from '../../math/collections.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import { circularMedian, wrap } from '../../math/statistics.js';
import type { FixStatus } from '../../results/summary.js';
import { findNonIntegerCenters } from './chance.js';
import { addFollowers, adjustConstants, startOffsets, type Constant, type Edge } from './robust-adjustment.js';
import type { CenterWeight, WeightOptions } from './variance-components.js';

/** An edge in cycles: value = constant + offset + whole cycles. */
export interface CycleEdge extends Edge {
  sigma: number;
}

export interface FixOptions<E = CycleEdge> extends WeightOptions {
  /** The farthest that a fixed edge may be from whole cycles. */
  gate: number;
  /** The edges of a satellite that have its fraction, if any; by default those of most centers. */
  choose?: (edges: readonly E[], valueOf: (edge: E) => number) => E[];
  /** Of centers that all disagree as wholes, the one to believe. */
  favorite?: (centers: readonly string[]) => string | undefined;
}

export type NodeStatus =
  /** Most of its centers agree, two at least. */
  | 'agreed'
  /** Only one center has a say. */
  | 'unchecked'
  | 'no-majority'
  /** Fixed, but no chain of fixed edges ties it to the bulk of the satellites. */
  | 'disconnected';

export interface EdgeFix {
  /** `fixed` for an edge without a vote means that it would have been. */
  status: FixStatus;
  cycles: number;
  /** In cycles; NaN where the satellite has no constant. */
  residual: number;
  /** Whether the edge is in the spanning tree, whose integers are the datum. */
  datum: boolean;
}

export interface FixedConstants<E> {
  /** Of every satellite node that has a voting edge. Without a majority there is no constant, and its value is NaN. */
  nodes: Map<string, Constant & { status: NodeStatus }>;
  edges: Map<E, EdgeFix>;
  weights: Map<string, CenterWeight>;
  /** Centers whose edges fix no more often than chance would have them. */
  nonIntegerCenters: Set<string>;
}

/** With its sigma at most this part of the gate, an edge that passes is no accident. */
const MAX_SIGMA_IN_GATES = 1 / 3;

/** The second vote is taken on offsets that the first round's outvoted edges no longer affect. */
const ROUNDS = 2;

/**
 * Solves value = constant(satellite) + offset(center) + whole cycles, with the datum of Banville et al. (2020, section 4).
 * Each satellite's constant is put to a vote of its centers before any edge is trusted with the datum, so that another
 * spanning tree could only change the constants by whole cycles and a common offset.
 */
export function fixConstants<E extends CycleEdge>(edges: readonly E[], options: FixOptions<E>): FixedConstants<E> {
  const { gate } = options;
  const isSharp = (edge: E): boolean => edge.sigma <= MAX_SIGMA_IN_GATES * gate;
  const candidates = edges.filter((edge) => edge.votes && isSharp(edge));
  const nonIntegerCenters = findNonIntegerCenters(candidates, gate, options.favorite);
  const voting = candidates.filter((edge) => !nonIntegerCenters.has(edge.center));
  const bySatellite = groupBy(voting, (edge) => edge.satelliteNode);
  const checks = checkingEdges(voting, bySatellite);

  const offsets = startOffsets(voting, circularMedian);
  const values = new Map<string, number>();
  const floatOf = (edge: E): number =>
    edge.value - (offsets.get(edge.centerNode) ?? NaN) - (values.get(edge.satelliteNode) ?? NaN);
  let fixed = new Set<E>();
  let sigmas = new Map<string, number>();
  let weights = new Map<string, CenterWeight>();

  for (let round = 0; round < ROUNDS; round++) {
    values.clear();
    fixed = new Set();
    for (const [node, group] of bySatellite) {
      const reduced = (edge: E): number => edge.value - (offsets.get(edge.centerNode) ?? NaN);
      const voters = group.some(checks) ? group.filter(checks) : group;
      const winners = options.choose?.(voters, reduced) ?? majority(voters, reduced, gate);
      if (winners.length > 0) values.set(node, circularMedian(winners.map(reduced)));
      for (const edge of [...winners, ...group.filter((e) => !checks(e) && Math.abs(wrap(floatOf(e))) <= gate)])
        fixed.add(edge);
    }
    const steps = adjustConstants(
      Array.from(fixed, (edge) => ({ ...edge, value: wrap(floatOf(edge)) })),
      options,
    );
    for (const [node, { value }] of steps.constants) values.set(node, (values.get(node) ?? NaN) + value);
    for (const [node, offset] of steps.offsets) offsets.set(node, (offsets.get(node) ?? NaN) + offset);
    [sigmas, weights] = [mapValues(steps.constants, ({ sigma }) => sigma), steps.weights];
  }

  const { tree, isInBulk } = spanningForest(fixed, weights);
  absorbCycles(tree, floatOf, offsets, values);
  addFollowers(offsets, edges, values, circularMedian);

  const statusOfNode = (group: E[], node: string): NodeStatus => {
    if (!values.has(node)) return 'no-majority';
    if (!isInBulk(node)) return 'disconnected';
    const centers = new Set(group.filter((edge) => fixed.has(edge) && checks(edge)).map(({ center }) => center));
    return centers.size > 1 ? 'agreed' : 'unchecked';
  };
  const statusOfEdge = (edge: E, residual: number): EdgeFix['status'] => {
    if (nonIntegerCenters.has(edge.center)) return 'chance';
    if (!isSharp(edge)) return 'noisy';
    if (Number.isNaN(residual)) return 'no-majority';
    return (edge.votes ? fixed.has(edge) : Math.abs(residual) <= gate) ? 'fixed' : 'off-integer';
  };
  const fixOf = (edge: E): EdgeFix => {
    const residual = wrap(floatOf(edge));
    return { status: statusOfEdge(edge, residual), cycles: Math.round(floatOf(edge)), residual, datum: tree.has(edge) };
  };
  return {
    nodes: mapValues(bySatellite, (group, node) => ({
      value: values.get(node) ?? NaN,
      sigma: sigmas.get(node) ?? NaN,
      status: statusOfNode(group, node),
    })),
    edges: new Map(edges.map((edge) => [edge, fixOf(edge)])),
    weights,
    nonIntegerCenters,
  };
}

/** A center node that shares only one satellite agrees with anything, since its offset takes up the difference. */
function checkingEdges<E extends Edge>(voting: readonly E[], bySatellite: Map<string, E[]>): (edge: E) => boolean {
  const shared = voting.filter((edge) => bySatellite.get(edge.satelliteNode)?.some((e) => e.center !== edge.center));
  const counts = mapValues(
    groupBy(shared, (edge) => edge.centerNode),
    (group) => new Set(group.map((edge) => edge.satelliteNode)).size,
  );
  return (edge) => (counts.get(edge.centerNode) ?? 0) > 1;
}

/** Kruskal's (1956) forest of the longest edges of the best centers, and which nodes its largest tree holds. */
function spanningForest<E extends Edge>(
  fixed: ReadonlySet<E>,
  weights: ReadonlyMap<string, CenterWeight>,
): { tree: Set<E>; isInBulk: (satelliteNode: string) => boolean } {
  const quality = (edge: E): number => edge.coverage * (weights.get(edge.center)?.share ?? 0);
  const sets = new DisjointSets<string>();
  const tree = [...fixed]
    .sort((a, b) => quality(b) - quality(a))
    .filter((edge) => sets.join(`center ${edge.centerNode}`, edge.satelliteNode));
  const components = groupBy(tree, (edge) => sets.find(edge.satelliteNode));
  const bulk = maxBy(components, ([, edges]) => edges.length)?.[0];
  return { tree: new Set(tree), isInBulk: (node) => sets.find(node) === bulk };
}

/** Moves whole cycles into the constants and offsets until every edge of the forest has none left. */
function absorbCycles<E extends Edge>(
  tree: ReadonlySet<E>,
  floatOf: (edge: E) => number,
  offsets: Map<string, number>,
  values: Map<string, number>,
): void {
  const pending = new Set(tree);
  const [centers, satellites] = [new Set<string>(), new Set<string>()];
  while (pending.size > 0) {
    const all = [...pending];
    const edge = all.find((e) => centers.has(e.centerNode) || satellites.has(e.satelliteNode)) ?? all[0];
    const [unknowns, node] = satellites.has(edge.satelliteNode)
      ? [offsets, edge.centerNode]
      : [values, edge.satelliteNode];
    unknowns.set(node, (unknowns.get(node) ?? NaN) + Math.round(floatOf(edge)));
    centers.add(edge.centerNode);
    satellites.add(edge.satelliteNode);
    pending.delete(edge);
  }
}

const centersIn = (edges: readonly Edge[]): number => new Set(edges.map(({ center }) => center)).size;

/** The sets of edges that lie within the gate of one of them: first that with most centers, then the longer, then the tighter. */
export function clustersOf<E extends Edge>(group: readonly E[], valueOf: (edge: E) => number, gate: number): E[][] {
  const clusters = group.map((leader) => {
    const distanceOf = (edge: E): number => Math.abs(wrap(valueOf(edge) - valueOf(leader)));
    const edges = group.filter((edge) => edge === leader || distanceOf(edge) <= gate);
    return {
      edges,
      rank: centersIn(edges) + sumBy(edges, (edge) => edge.coverage - 1e-3 * distanceOf(edge)) / (1 + group.length),
    };
  });
  const best = maxBy(clusters, ({ rank }) => rank)?.edges;
  return best
    ? [
        best,
        ...clustersOf(
          group.filter((edge) => !best.includes(edge)),
          valueOf,
          gate,
        ),
      ]
    : [];
}

/** The edges of most centers, unless another fraction has as many. A center whose edges differ counts for each of its fractions. */
function majority<E extends Edge>(group: readonly E[], valueOf: (edge: E) => number, gate: number): E[] {
  const [best, rival = []] = clustersOf(group, valueOf, gate);
  return 2 * centersIn(best) > centersIn(group) && centersIn(best) > centersIn(rival) ? best : [];
}
