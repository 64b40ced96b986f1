import { groupBy, pairsOf, sumBy } from '../../math/collections.js';
import type { Voter } from './variance-components.js';

export interface Copy<T> {
  center: string;
  original: string;
  /** Those of its items that the original has too. */
  items: T[];
}

/**
 * The voting centers that repeat another. `isSame` gets two centers' items of their common satellites, in one order.
 * The center with more to offer, by the sum of `worthOf`, is the original.
 */
export function findCopies<T extends Voter & { satellite: string }>(
  items: readonly T[],
  isSame: (first: readonly T[], second: readonly T[]) => boolean,
  worthOf: (item: T) => number,
): Copy<T>[] {
  const worths = new Map(items.map((item) => [item, worthOf(item)]));
  const hasWorth = (item: T): boolean => (worths.get(item) ?? 0) > 0;
  const centers = Array.from(
    groupBy(
      items.filter(({ votes }) => votes),
      ({ center }) => center,
    ),
    ([center, ofCenter]) => ({ center, ofCenter, worth: sumBy(ofCenter, (item) => worths.get(item) ?? 0) }),
  ).sort((a, b) => b.worth - a.worth);
  const copies: Copy<T>[] = [];
  for (const [original, { center, ofCenter }] of pairsOf(centers)) {
    const isOffered = (item: T): boolean =>
      hasWorth(item) || !ofCenter.some((other) => other.satellite === item.satellite && hasWorth(other));
    const theirs = new Map(original.ofCenter.filter(isOffered).map((item) => [item.satellite, item]));
    const shared = ofCenter.filter(({ satellite }) => theirs.has(satellite));
    const isKnown = copies.some((copy) => copy.center === center && copy.items.length === ofCenter.length);
    if (
      !isKnown &&
      isSame(
        shared,
        shared.flatMap(({ satellite }) => theirs.get(satellite) ?? []),
      )
    )
      copies.push({ center, original: original.center, items: shared });
  }
  return copies;
}
