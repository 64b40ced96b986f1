import { groupBy, pairsOf, sumBy } from '../math/collections.js';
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
    ([center, own]) => ({ center, own, worth: sumBy(own, (item) => worths.get(item) ?? 0) }),
  ).sort((a, b) => b.worth - a.worth);
  const copies: Copy<T>[] = [];
  for (const [original, { center, own }] of pairsOf(centers)) {
    const isOffered = (item: T): boolean =>
      hasWorth(item) || !own.some((other) => other.satellite === item.satellite && hasWorth(other));
    const theirs = new Map(original.own.filter(isOffered).map((item) => [item.satellite, item]));
    const shared = own.filter(({ satellite }) => theirs.has(satellite));
    const isKnown = copies.some((copy) => copy.center === center && copy.items.length === own.length);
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
