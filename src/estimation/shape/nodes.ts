import { maxBy, pairsOf } from '../../collections.js';
import { DisjointSets } from '../disjoint-sets.js';
import type { Arc, CenterTracks, SatelliteTracks, Track } from './tracks.js';

/**
 * Arcs that overlap by less than this are not taken to share a level. Through a satellite's turn in eclipse, a chain
 * of short arcs can carry the shape on and still slip by a fraction of a cycle.
 */
const MIN_OVERLAP_SECONDS = 3600;

export const lengthOf = ({ first, last }: Arc): number => last - first + 1;
const overlapOf = (a: Arc, b: Arc): number => Math.min(a.last, b.last) - Math.max(a.first, b.first) + 1;

/** The stretches of a satellite's day that each need a level of their own. Mostly there is one. */
export interface SatelliteNodes {
  /** The node of each epoch, or −1 where there is no clock. */
  ofEpoch: Int32Array;
  ofArc: Map<Arc, number>;
}

/** Each epoch belongs to the set of the longest arc that has it, and each arc to the node of most of its epochs. */
export function satelliteNodes({ tracks, shape }: SatelliteTracks, intervalSeconds: number): SatelliteNodes {
  const withTracks = (own: readonly Track[]): { arc: Arc; residuals: Float64Array }[] =>
    own.flatMap(({ arcs, residuals }) => arcs.map((arc) => ({ arc, residuals })));
  const voting = withTracks(tracks.filter(({ votes }) => votes)).sort((a, b) => lengthOf(a.arc) - lengthOf(b.arc));
  const sets = new DisjointSets<number>();
  for (const [i, j] of pairsOf([...voting.keys()]))
    if (overlapOf(voting[i].arc, voting[j].arc) * intervalSeconds >= MIN_OVERLAP_SECONDS) sets.join(i, j);

  const ofEpoch = new Int32Array(shape.length).fill(-1);
  voting.forEach(({ arc, residuals }, i) => {
    const node = sets.find(i);
    for (let t = arc.first; t <= arc.last; t++) if (!Number.isNaN(residuals[t])) ofEpoch[t] = node;
  });
  const nodeOf = ({ arc, residuals }: (typeof voting)[number]): number => {
    const counts = new Int32Array(voting.length);
    for (let t = arc.first; t <= arc.last; t++) if (!Number.isNaN(residuals[t])) counts[ofEpoch[t]]++;
    return maxBy(counts.keys(), (node) => counts[node]) ?? -1;
  };
  return { ofEpoch, ofArc: new Map(withTracks(tracks).map((own) => [own.arc, nodeOf(own)])) };
}

/** Numbers a center's arcs by the stretch of the day that they are in. Its offset is free wherever all of them break. */
export function centerNodes({ tracks }: CenterTracks): Map<Arc, number> {
  let node = -1;
  let reach = -1;
  const arcs = tracks.flatMap((track) => track.arcs).sort((a, b) => a.first - b.first);
  return new Map(
    arcs.map((arc) => {
      if (arc.first > reach) node++;
      reach = Math.max(reach, arc.last);
      return [arc, node];
    }),
  );
}
