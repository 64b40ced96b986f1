import { groupBy, sortedUnique } from '../../math/collections.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import { centerDifferences, type Edge } from './robust-adjustment.js';

/** A cluster counts if random fractions give fewer than this many as tight. Over all sizes, under 1 % of them pass. */
const MAX_CHANCE = 0.001;

function binomial(n: number, k: number): number {
  let product = 1;
  for (let i = 1; i <= k; i++) product *= (n - k + i) / i;
  return product;
}

/**
 * Whether most of the values share one fraction of a cycle, more tightly than chance would have them. Of n random
 * fractions, k·C(n,k)·w^(k−1)·(1−w)^(n−k) windows of width w are expected to hold k. A few values can never reach
 * that degree of proof, so it is also enough that all lie within the gate of each other.
 */
export function clusterBeyondChance(cycles: readonly number[], gate: number): boolean {
  const fractions = cycles.map((value) => value - Math.floor(value)).sort((a, b) => a - b);
  const n = fractions.length;
  for (let k = n; k > n / 2; k--) {
    const width = Math.min(...fractions.map((first, i) => fractions[(i + k - 1) % n] - first + (i + k > n ? 1 : 0)));
    if (k === n && width <= gate) return true;
    if (k * binomial(n, k) * width ** (k - 1) * (1 - width) ** (n - k) < MAX_CHANCE) return true;
  }
  return false;
}

/**
 * The centers whose values are not whole cycles from the others'. If the centers split into sets that agree within
 * themselves, only a set larger than any other keeps its integers. Of two centers that disagree, neither does,
 * unless one is the `favorite`.
 */
export function findNonIntegerCenters(
  edges: readonly Edge[],
  gate: number,
  favorite?: (centers: readonly string[]) => string | undefined,
): Set<string> {
  const tests = centerDifferences(edges)
    .filter(({ differences }) => differences.length > 1)
    .map(({ centers, differences }) => ({ centers, agree: clusterBeyondChance(differences, gate) }));
  const clusters = new DisjointSets<string>();
  for (const { centers, agree } of tests) if (agree) clusters.join(...centers);

  const members = groupBy(sortedUnique(edges.map(({ center }) => center)), (center) => clusters.find(center));
  const out = new Set<string>();
  for (const { centers } of tests) {
    const [a = [], b = []] = centers.map((center) => members.get(clusters.find(center)));
    if (a === b) continue;
    for (const center of [...(a.length <= b.length ? a : []), ...(b.length <= a.length ? b : [])]) out.add(center);
  }
  const sets = [...members.values()];
  const isTie = sets.length > 1 && sets.flat().every((center) => out.has(center));
  const chosen = isTie ? favorite?.(sets.map(([first]) => first)) : undefined;
  for (const center of chosen === undefined ? [] : (members.get(clusters.find(chosen)) ?? [])) out.delete(center);
  return out;
}
