/** From what pairs of centers show to what each center does. */
import { groupBy, sumBy } from '../../math/collections.js';
import { DisjointSets } from '../../math/disjoint-sets.js';

/** That the first center's value less the second's is `difference`. */
export interface Link {
  centers: readonly [string, string];
  difference: number;
}

export interface Values {
  allowed: readonly number[];
  /** Of a convention whose two values differ alike either way round, as half a cycle does. */
  isSymmetric?: boolean;
}

/**
 * For each set of linked centers, the cheapest ways to give all of them values that agree with the links. Differences
 * cannot show what all centers share, so the costs decide that. There are several ways where those are within `margin`, and none
 * where the links contradict one another.
 */
export function attribute(
  links: readonly Link[],
  { allowed, isSymmetric }: Values,
  costOf: (center: string, value: number) => number,
  margin: number,
): Map<string, number>[][] {
  const sets = new DisjointSets<string>();
  for (const { centers } of links) sets.join(...centers);
  const reduced = (value: number): number => (isSymmetric ? Math.abs(value) % 2 : value);

  return Array.from(groupBy(links, ({ centers }) => sets.find(centers[0])).values(), (linked) => {
    const ways = allowed.flatMap((start) => {
      const values = new Map([[linked[0].centers[0], start]]);
      // A map's iterator goes on to the entries that are added meanwhile.
      for (const [center, value] of values)
        for (const { centers, difference } of linked.filter((link) => link.centers.includes(center))) {
          const [other, sign] = centers[0] === center ? [centers[1], -1] : [centers[0], 1];
          const implied = reduced(value + sign * difference);
          if (!allowed.includes(implied) || (values.get(other) ?? implied) !== implied) return [];
          values.set(other, implied);
        }
      return { values, cost: sumBy(values, ([center, value]) => costOf(center, value)) };
    });
    const least = Math.min(...ways.map(({ cost }) => cost));
    return ways.filter(({ cost }) => cost < least + margin).map(({ values }) => values);
  });
}
