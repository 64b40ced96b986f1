export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export function getOrCreate<K, V>(map: Map<K, V>, key: K, create: (key: K) => V): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = create(key)));
  return value;
}

/** The same function, which computes each of its results once. */
export function remembering<K, V>(compute: (key: K) => V): (key: K) => V {
  const known = new Map<K, V>();
  return (key) => getOrCreate(known, key, compute);
}

export function mapValues<K, V, W>(map: ReadonlyMap<K, V>, convert: (value: V, key: K) => W): Map<K, W> {
  const converted = new Map<K, W>();
  map.forEach((value, key) => converted.set(key, convert(value, key)));
  return converted;
}

/** The first of the items with the highest score. */
export function maxBy<T>(items: Iterable<T>, score: (item: T) => number): T | undefined {
  let best: T | undefined;
  let bestScore = -Infinity;
  for (const item of items) {
    const value = score(item);
    if (best !== undefined && !(value > bestScore)) continue;
    best = item;
    bestScore = value;
  }
  return best;
}

export function sumBy<T>(items: Iterable<T>, amount: (item: T) => number): number {
  let sum = 0;
  for (const item of items) sum += amount(item);
  return sum;
}

/** Distinct and in code-point order, which no locale changes. */
export const sortedUnique = <T extends string>(items: Iterable<T>): T[] => [...new Set(items)].sort();

/** The most frequent text; of equally frequent ones, the last in order. */
export function mostCommon(items: readonly (string | undefined)[]): string | undefined {
  const given = items.filter((item) => item !== undefined);
  return maxBy(sortedUnique(given).reverse(), (candidate) => given.filter((item) => item === candidate).length);
}

export function* pairsOf<T>(items: readonly T[]): Generator<[T, T]> {
  for (let i = 0; i < items.length; i++) for (let j = i + 1; j < items.length; j++) yield [items[i], items[j]];
}

export function chunks<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) => items.slice(i * size, (i + 1) * size));
}
