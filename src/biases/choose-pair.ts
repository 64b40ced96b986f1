import { GROUP_SYSTEMS, type Group } from '../gnss/satellites.js';
import { bandsOf, basePairsOf, type BasePair, type SignalPair } from '../gnss/signals.js';
import { sumBy } from '../math/collections.js';
import type { Osb } from '../products/bias.js';
import { baseSeriesOf } from './base-quantities.js';
import { codePairOf } from './code-sets.js';

/** The base pairs on which a center can fix ambiguities, and those to which its code clock can be referred. */
export interface PairSupport {
  byPhases: readonly BasePair[];
  byCodes: readonly BasePair[];
}

/** A pair counts if it serves more than half as many satellites as the center's best, so that a few cannot sway the choice. */
export function supportedPairs(
  group: Group,
  satellites: readonly (readonly Osb[])[],
  declared: SignalPair | undefined,
): PairSupport {
  const pairs = basePairsOf(group);
  if (pairs.length === 1) return { byPhases: [], byCodes: [] };
  const serving = (serves: (base: BasePair, records: readonly Osb[]) => unknown): BasePair[] => {
    const counts = pairs.map((base) => satellites.filter((records) => serves(base, records)).length);
    return pairs.filter((_, i) => 2 * counts[i] > Math.max(...counts));
  };
  return {
    byPhases: serving(
      (base, records) => baseSeriesOf(GROUP_SYSTEMS[group], records, Float64Array.of(0), declared, base).phases,
    ),
    byCodes: serving(
      (base, records) => codePairOf(base, records) ?? (declared && bandsOf(declared) === bandsOf(base.codes)),
    ),
  };
}

/** The pair on which most centers can fix. Their code clocks decide a tie, and then the usual pair stays. */
export function chooseBasePair(group: Group, centers: readonly PairSupport[]): BasePair {
  const lead = (key: keyof PairSupport, a: BasePair, b: BasePair): number =>
    sumBy(centers, (center) => Number(center[key].includes(a)) - Number(center[key].includes(b)));
  return basePairsOf(group).reduce((best, base) =>
    (lead('byPhases', base, best) || lead('byCodes', base, best)) > 0 ? base : best,
  );
}
