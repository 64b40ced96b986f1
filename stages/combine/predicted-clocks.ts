import { bridgeAbsences } from '../../src/estimation/adjustment/bridge-absences.js';
import { weighSeries, type Voter } from '../../src/estimation/adjustment/variance-components.js';
import type { Satellite } from '../../src/gnss/satellites.js';
import { groupBy } from '../../src/math/collections.js';
import { interpolateLinearly } from '../../src/math/interpolation.js';
import { addWeighted, anyPresent, divide, matchEpochs, pick, presentIndices, subtract } from '../../src/math/series.js';
import { fitLine, median, rms } from '../../src/math/statistics.js';
import type { CenterProducts } from '../../src/products/center.js';
import type { ClockProduct } from '../../src/products/clock.js';
import { epochsFrom } from '../../src/products/timeline.js';
import type { Constellation } from '../data/harmonized.js';
import type { Setup } from '../data/setup.js';
import type { PredictedClocks } from '../data/solution.js';

/** Predictions are tenths of a nanosecond apart at best. */
const MIN_SIGMA_SECONDS = 10e-12;
/** A center's clock is held against the combined one over the last hours that were observed. */
const TIE_SECONDS = 3 * 3600;
/** Predictions are smooth, so those at 15 min serve at every epoch. */
const REACH_SECONDS = 450;

interface Prediction extends Voter {
  satellite: Satellite;
  values: Float64Array;
}

/**
 * The weighted mean of the centers' predicted clocks. Each center is first put on the product's time scale by the
 * offset and drift that it has in the observed half, and each of its satellites on the product's level.
 */
export function combinePredictedClocks(
  observed: ClockProduct | undefined,
  { groups, admitted }: Constellation,
  setup: Setup,
): PredictedClocks {
  const result: PredictedClocks = { clockSeconds: new Map(), fits: [] };
  if (!observed) return result;
  // All predictions miss what the clock will do, so the one in the middle only seems outstanding.
  const limit = { maxWeight: setup.maxWeight, strictMaxWeight: true };
  for (const [group, satellites] of groups) {
    const predictions = setup.centers.flatMap((center) =>
      predictionsOf(
        center,
        satellites.filter((satellite) => admitted.get(center.name)?.has(satellite)),
        observed,
        setup,
      ),
    );
    const meanSquare = (a: Prediction, b: Prediction): number => rms(subtract(a.values.slice(), b.values)) ** 2;
    const { weights, factorOf } = weighSeries(predictions, meanSquare, { minSigma: MIN_SIGMA_SECONDS, limit });
    const weightOf = ({ center, satellite, votes }: Prediction): number =>
      votes ? (weights.get(center)?.sigma ?? NaN) ** -2 / factorOf(satellite, center) : 0;

    for (const [satellite, ofSatellite] of groupBy(predictions, (prediction) => prediction.satellite)) {
      const [sums, totals] = [0, 1].map(() => new Float64Array(setup.timeline.epochs.length));
      for (const prediction of ofSatellite) addWeighted(prediction.values, weightOf(prediction), sums, totals);
      const mean = divide(sums, totals);
      for (const { values } of ofSatellite) subtract(values, mean);
      bridgeAbsences(
        mean,
        ofSatellite.map((prediction) => ({ residuals: prediction.values, weight: weightOf(prediction) })),
        setup.clockIntervalSeconds,
      );
      if (anyPresent(mean)) result.clockSeconds.set(satellite, mean);
    }
    for (const [center, ofCenter] of groupBy(predictions, (prediction) => prediction.center))
      result.fits.push({
        group,
        center,
        share: weights.get(center)?.share,
        scatterSeconds: median(ofCenter.map(({ values }) => rms(values))),
      });
  }
  return result;
}

function predictionsOf(
  { name: center, role, clock }: CenterProducts,
  satellites: readonly Satellite[],
  observed: ClockProduct,
  { timeline, clockCenter }: Setup,
): Prediction[] {
  if (!clock || role === 'orbit-only') return [];
  const indices = matchEpochs(epochsFrom(observed.day, clock), observed.epochs);
  const [before, epochs] = [epochsFrom(timeline.day, observed), epochsFrom(timeline.day, clock)];
  const series = satellites.flatMap((satellite) => {
    const [given, combined] = [clock, observed].map(({ clockSeconds }) => clockSeconds.get(satellite));
    return given && combined ? [{ satellite, given, offsets: subtract(pick(given, indices), combined) }] : [];
  });
  const drift = median(series.map(({ offsets }) => fitLine(before, offsets).slope));
  return series.flatMap(({ satellite, given, offsets }) => {
    const end = before[presentIndices(offsets).at(-1) ?? 0];
    const level = median(
      offsets.map((seconds, t) => (before[t] > end - TIE_SECONDS ? seconds - drift * before[t] : NaN)),
    );
    const aligned = given.map((seconds, t) => seconds - level - drift * epochs[t]);
    const values = interpolateLinearly(epochs, aligned, timeline.epochs, REACH_SECONDS, false);
    return anyPresent(values)
      ? [{ center, satellite, votes: role !== 'comparison' && (clockCenter ?? center) === center, values }]
      : [];
  });
}
