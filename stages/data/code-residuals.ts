import type { CodeSet } from '../../src/biases/code-sets.js';
import type { Signal } from '../../src/gnss/signals.js';
import { groupBy, pairsOf, sortedUnique } from '../../src/math/collections.js';
import { median } from '../../src/math/statistics.js';
import type { CodeBiasResidual, ResidualSource } from '../../src/results/residuals.js';

/** The bias of one code less that of another; NaN if no set has both. */
export const differenceIn = (sets: readonly CodeSet[], first: Signal, second: Signal): number =>
  sets.map((set) => (set.get(first) ?? NaN) - (set.get(second) ?? NaN)).find(Number.isFinite) ?? NaN;

export interface CodesAgainstReference {
  source: ResidualSource;
  codeSets: readonly CodeSet[];
  referenceSeconds: (first: Signal, second: Signal) => number;
}

/** Every pair of codes of one group. A center's datum is arbitrary, so its median is taken out, which needs two satellites. */
export function codeBiasResiduals(satellites: readonly CodesAgainstReference[]): CodeBiasResidual[] {
  const rows = satellites.flatMap(({ source, codeSets, referenceSeconds }) =>
    Array.from(pairsOf(sortedUnique(codeSets.flatMap((set) => [...set.keys()]))), ([first, second]) => ({
      ...source,
      first,
      second,
      seconds: differenceIn(codeSets, first, second) - referenceSeconds(first, second),
    })).filter(({ seconds }) => !Number.isNaN(seconds)),
  );
  const keyOf = ({ satellite, first, second }: (typeof rows)[number]): string => `${satellite} ${first} ${second}`;
  const givers = groupBy(rows, keyOf);
  const centersOf = (row: (typeof rows)[number]): number => (row.against ? 2 : (givers.get(keyOf(row))?.length ?? 1));
  return [...groupBy(rows, ({ center, first, second }) => `${center} ${first} ${second}`).values()].flatMap((same) => {
    const datum = median(same.map(({ seconds }) => seconds));
    return same.length > 1
      ? same.map((row) => ({ ...row, seconds: row.seconds - datum, centers: centersOf(row) }))
      : [];
  });
}
