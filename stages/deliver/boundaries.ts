import { type GroupCodes, groupCodesOf } from '../../src/biases/code-datum.js';
import type { EnsembleMember } from '../../src/estimation/clocks/ensemble.js';
import { edgesOf } from '../../src/estimation/midnight/day-edge.js';
import type { Group, Satellite } from '../../src/gnss/satellites.js';
import { basePairOf, isPhase } from '../../src/gnss/signals.js';
import type { Day } from '../../src/gnss/time.js';
import { groupBy, mapValues } from '../../src/math/collections.js';
import type { CombinedProducts } from '../../src/products/combined.js';
import type { DayBoundaries } from '../data/boundaries.js';
import type { CenterWithOsbs, Constellation } from '../data/harmonized.js';

/** What the day's product, and each center's, says next to its two midnights. */
export function boundariesOf(
  centers: readonly CenterWithOsbs[],
  constellation: Pick<Constellation, 'groups' | 'vehicles' | 'basePairs'>,
  { orbit, clock, biases }: CombinedProducts,
  ensemble?: readonly EnsembleMember[],
): DayBoundaries {
  const osbs = groupBy(biases?.records ?? [], ({ satellite }) => satellite);
  const isFixable = (satellite: Satellite): boolean =>
    osbs.get(satellite)?.some(({ signal }) => isPhase(signal)) ?? false;

  const codesOf = (satellites: readonly Satellite[], group: Group): GroupCodes =>
    groupCodesOf(
      satellites.flatMap((satellite) => osbs.get(satellite) ?? []),
      (constellation.basePairs.get(group) ?? basePairOf(group)).codes,
    );

  return {
    centers: centerEdges(centers, orbit.day, constellation),
    combined: edgesOf({ orbit, clock, osbs }, orbit.day, constellation, true),
    fixable: Object.fromEntries(mapValues(constellation.groups, (satellites) => satellites.filter(isFixable))),
    codeBiases: Object.fromEntries(mapValues(constellation.groups, codesOf)),
    ...(ensemble && {
      ensemble: Object.fromEntries(ensemble.map(({ name, share, rates }) => [name, { share, rates }])),
    }),
  };
}

export const centerEdges = (
  centers: readonly CenterWithOsbs[],
  day: Day,
  constellation: Pick<Constellation, 'groups' | 'vehicles' | 'basePairs'>,
): DayBoundaries['centers'] =>
  Object.fromEntries(
    centers
      .filter(({ role }) => role !== 'orbit-only')
      .map((center) => [center.name, edgesOf({ ...center, osbs: center.osbs.bySatellite }, day, constellation)]),
  );
