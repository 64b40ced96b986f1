import type { SatelliteEdge } from '../../src/estimation/midnight/day-edge.js';
import { GROUPS } from '../../src/gnss/satellites.js';
import { sumBy } from '../../src/math/collections.js';
import { median, robustSigma } from '../../src/math/statistics.js';
import type { Boundary, DayBoundaries } from '../data/boundaries.js';
import type { Inputs } from '../data/setup.js';

/** A member whose frequency changes this many sigmas more than the others' has been adjusted. */
const OUTLIER_SIGMAS = 4;

/** The ensemble time scale of the day before less this day's, at 00:00; undefined unless both have one, with common members. */
export function timeScaleStep(before: Boundary, day: DayBoundaries): Inputs['timeScaleBefore'] {
  const changes = Object.entries(day.ensemble ?? {}).flatMap(([name, own]) => {
    const earlier = before.ensemble?.[name];
    return own && earlier
      ? [{ rate: own.rates[0] - earlier.rates[1], weight: Math.min(own.share, earlier.share) }]
      : [];
  });
  const rates = changes.map(({ rate }) => rate);
  const [usual, sigma] = [median(rates), robustSigma(rates)];
  const kept = changes.filter(({ rate }) => Math.abs(rate - usual) <= OUTLIER_SIGMAS * sigma);
  const rate = sumBy(kept, (own) => own.weight * own.rate) / sumBy(kept, ({ weight }) => weight);

  const atMidnight = (edge?: SatelliteEdge): number =>
    edge ? edge.clock.seconds - edge.clock.rate * edge.clock.at : NaN;
  // Each system has a level of its own, and the time scale is that of the first.
  const steps = GROUPS.map((group) =>
    median(
      Object.entries(day.combined.opening).map(([name, own]) =>
        own?.group === group ? atMidnight(own) - atMidnight(before.combined[name]) : NaN,
      ),
    ),
  );
  const seconds = steps.find(Number.isFinite) ?? NaN;
  return Number.isNaN(seconds + rate) ? undefined : { seconds, rate };
}
