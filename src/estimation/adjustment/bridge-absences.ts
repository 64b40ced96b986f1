import { countsOf } from '../../math/series.js';

/** One center's part in a combined series: its residuals, NaN where it has none, and its weight. */
export interface Member {
  residuals: Float64Array;
  /** Zero for a center that is only compared. */
  weight: number;
  /** Indices at which the residuals start anew. */
  breaks?: readonly number[];
}

/** A center's pull on the combination fades over this time, which is about how long centers' errors persist. */
const REACH_SECONDS = 3600;
/** Residuals cannot be interpolated across a break, so such a center carries the series only if no other does. */
const BROKEN_WEIGHT = 1e-3;

const orElse = (residual: number, other: number): number => (Number.isNaN(residual) ? other || 0 : residual);

/**
 * Keeps a combined series free of steps where centers are missing, be it between the epochs of a sparse center, in a
 * gap or at the day's end. The centers that remain carry the series on, less their own residuals at the nearest fuller
 * epochs. For a sparse center that is the same as interpolating its difference from the dense ones (Schaer et al.
 * 2021). The series and the residuals are changed in place.
 */
export function bridgeAbsences(combined: Float64Array, members: readonly Member[], intervalSeconds: number): void {
  const voters = members.filter(({ weight }) => weight > 0);
  const counts = countsOf(
    voters.map(({ residuals }) => residuals),
    combined.length,
  );
  const reach = REACH_SECONDS / intervalSeconds;

  const correct = (t: number, before: number, after: number): void => {
    const span = Math.min(after - before, reach);
    const fromBefore = Math.max(0, 1 - (t - before) / span);
    const fromAfter = Math.max(0, 1 - (after - t) / span);
    if (fromBefore + fromAfter === 0) return;
    let sum = 0;
    let total = 0;
    for (const { residuals, weight: full, breaks } of voters) {
      if (Number.isNaN(residuals[t])) continue;
      const broken = breaks?.some((at) => at > (fromBefore > 0 ? before : t) && at <= (fromAfter > 0 ? after : t));
      const weight = broken ? BROKEN_WEIGHT * full : full;
      const first = fromBefore > 0 ? residuals[before] : NaN;
      const second = fromAfter > 0 ? residuals[after] : NaN;
      // A center that is at only one of the two epochs keeps that residual.
      const expected = fromBefore * orElse(first, second) + fromAfter * orElse(second, first);
      sum += weight * (residuals[t] - expected);
      total += weight;
    }
    combined[t] += sum / total;
    for (const { residuals } of members) residuals[t] -= sum / total;
  };

  // From the fullest epochs down, so that those with so many centers are corrected before they serve those with fewer.
  const sizes = voters.map((_, i) => voters.length - i).filter((size) => counts.includes(size));
  for (const size of sizes.slice(1)) {
    let before = -Infinity;
    let after = -1;
    for (let t = 0; t < counts.length; t++) {
      if (counts[t] > size) before = t;
      if (counts[t] !== size) continue;
      if (after < t) {
        for (after = t; after < counts.length && counts[after] <= size;) after++;
        if (after === counts.length) after = Infinity;
      }
      correct(t, before, after);
    }
  }
}
