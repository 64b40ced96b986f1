import { maxBy, pairsOf, sumBy } from '../../math/collections.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import type { Arc, CenterSeries, ClockSeries, SatelliteSeries } from './network.js';

/**
 * Arcs that overlap by less than this are not taken to share a constant. Through a satellite's turn in eclipse, a chain
 * of short arcs can carry the combined on and still slip by a fraction of a cycle.
 */
const MIN_OVERLAP_SECONDS = 3600;

export const lengthOf = ({ first, last }: Arc): number => last - first + 1;
const overlapOf = (a: Arc, b: Arc): number => Math.min(a.last, b.last) - Math.max(a.first, b.first) + 1;

/** The stretches of a satellite's day that each need a constant of their own. Mostly there is one. */
export interface SatelliteNodes {
  count: number;
  /** The one with the most epochs. */
  main: number;
  /** The node of each epoch, or −1 where there is no clock. */
  ofEpoch: Int32Array;
  ofArc: Map<Arc, number>;
}

/** For each epoch, the set of overlapping arcs that the longest arc across it is in, or −1. */
function ownersOf(members: readonly ClockSeries[], epochCount: number, intervalSeconds: number): Int32Array {
  const arcs = members.flatMap((member) => member.arcs).sort((a, b) => lengthOf(a) - lengthOf(b));
  const sets = new DisjointSets<number>();
  for (const [i, j] of pairsOf([...arcs.keys()]))
    if (overlapOf(arcs[i], arcs[j]) * intervalSeconds >= MIN_OVERLAP_SECONDS) sets.join(i, j);
  const owners = new Int32Array(epochCount).fill(-1);
  arcs.forEach(({ first, last }, i) => owners.fill(sets.find(i), first, last + 1));
  return owners;
}

/**
 * Only integer arcs make nodes, since a float arc has no say in a constant. It does carry a node on into the epochs
 * that no integer arc spans. What is left after that is one more node, which nothing can fix.
 */
export function satelliteNodes({ members, combined }: SatelliteSeries, intervalSeconds: number): SatelliteNodes {
  const voters = members.filter(({ votes }) => votes);
  const integers = voters.filter(({ phaseOffset }) => phaseOffset !== undefined);
  const [ofEpoch, carriers] = [integers, voters].map((own) => ownersOf(own, combined.length, intervalSeconds));
  const rest = sumBy(integers, ({ arcs }) => arcs.length);
  carryOn(ofEpoch, carriers, 1);
  carryOn(ofEpoch, carriers, -1);
  markRest(ofEpoch, combined, rest);
  const largestWithin = ({ first, last }: Pick<Arc, 'first' | 'last'>): number => {
    const sizes = sizesOf(ofEpoch.subarray(first, last + 1), rest + 1);
    return maxBy(sizes.keys(), (node) => sizes[node]) ?? rest;
  };
  return {
    count: rest + 1,
    main: largestWithin({ first: 0, last: combined.length - 1 }),
    ofEpoch,
    ofArc: new Map(members.flatMap(({ arcs }) => arcs).map((arc) => [arc, largestWithin(arc)])),
  };
}

function carryOn(nodes: Int32Array, carriers: Int32Array, direction: 1 | -1): void {
  for (let t = direction > 0 ? 1 : nodes.length - 2; t >= 0 && t < nodes.length; t += direction)
    if (nodes[t] < 0 && carriers[t] >= 0 && carriers[t] === carriers[t - direction]) nodes[t] = nodes[t - direction];
}

function markRest(nodes: Int32Array, combined: Float64Array, rest: number): void {
  for (let t = 0; t < combined.length; t++) nodes[t] = Number.isNaN(combined[t]) ? -1 : nodes[t] < 0 ? rest : nodes[t];
}

function sizesOf(nodes: Int32Array, count: number): Int32Array {
  const sizes = new Int32Array(count);
  for (let t = 0; t < nodes.length; t++) if (nodes[t] >= 0) sizes[nodes[t]]++;
  return sizes;
}

/** Numbers a center's arcs by the stretch of the day that they are in. Its offset is free wherever all of them break. */
export function centerNodes({ members }: CenterSeries): Map<Arc, number> {
  let node = -1;
  let reach = -1;
  const arcs = members.flatMap((member) => member.arcs).sort((a, b) => a.first - b.first);
  return new Map(
    arcs.map((arc) => {
      if (arc.first > reach) node++;
      reach = Math.max(reach, arc.last);
      return [arc, node];
    }),
  );
}
