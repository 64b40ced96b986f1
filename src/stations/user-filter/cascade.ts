/** Fixes an epoch's ambiguities lane by lane, from the widest down. The filter itself stays float, so a wrong fix does not last. */
import { FrequencyPair } from '../../gnss/combinations.js';
import { bandOf } from '../../gnss/signals.js';
import { groupBy } from '../../math/collections.js';
import { decorrelate, nearestTwo, roundingSuccess } from '../../math/integer-search.js';
import { combinationsOf, condition, type Estimates, type Terms } from '../../math/symmetric.js';
import { DEGREE, vectorFrom, type Vector } from '../../math/vector.js';
import { hasBiases } from '../model/signals.js';
import { Filter, type Sighting } from './filter.js';

export interface EpochFix {
  /** North, east and up. */
  float: Vector;
  afterWidelanes: Vector;
  /** Absent unless enough narrowlanes are fixed. */
  fixed?: Vector;
}

/** The second best integers must be this many times as far off (Chen et al. 2021), and rounding them in turn this likely to be right. */
const [MIN_RATIO, MIN_SUCCESS] = [2, 0.999];
/** Five satellites. */
const MIN_NARROWLANES = 4;
const MIN_SINE = Math.sin(10 * DEGREE);
/** Fixing a few combinations does not yet pin the position. */
const MAX_HORIZONTAL_SIGMA_METERS = 0.03;

export function fixEpoch(filter: Filter, sightings: readonly Sighting[]): EpochFix {
  const lanes = laneDifferences(filter, sightings);
  const estimates = combinationsOf(filter.estimates, [[[0, 1]], [[1, 1]], [[2, 1]], ...lanes.flat()]);
  const position = (): Vector => vectorFrom((axis) => estimates.values[axis]);
  let next = 3;
  const [extra, wide, narrow] = lanes.map((differences) => differences.map(() => next++));
  const float = position();
  fixSome(estimates, extra, 1);
  fixSome(estimates, wide, 1);
  const afterWidelanes = position();
  const isFixed =
    fixSome(estimates, narrow, MIN_NARROWLANES) &&
    estimates.covariance[0][0] + estimates.covariance[1][1] < MAX_HORIZONTAL_SIGMA_METERS ** 2;
  return { float, afterWidelanes, fixed: isFixed ? position() : undefined };
}

/** The extra-widelanes, widelanes and first frequencies, each less that of the highest satellite of its group. That takes the receiver's biases out. */
function laneDifferences(filter: Filter, sightings: readonly Sighting[]): Terms[][] {
  const ambiguities = sightings
    .filter(
      ({ source, sample }) => sample.sight[2] >= MIN_SINE && hasBiases(source.bands[0]) && hasBiases(source.bands[1]),
    )
    .sort((a, b) => b.sample.sight[2] - a.sample.sight[2])
    .flatMap(({ source: { group, system, bands }, phases }) =>
      phases.map(({ band, pass }) => {
        const other = band === 1 ? 0 : FrequencyPair.of(system).nearerTo(bands[band].hz);
        const terms: Terms = [
          [filter.placeOf(pass), 1],
          ...(band === 0 ? [] : [[filter.placeOf(phases[other].pass), -1] as const]),
        ];
        return { lane: Math.max(0, 2 - band), name: group + bandOf(bands[band].signal), terms };
      }),
    );
  const differences = [...groupBy(ambiguities, ({ name }) => name).values()].flatMap(([highest, ...others]) =>
    others.map(({ lane, terms }) => ({
      lane,
      terms: [...terms, ...highest.terms.map(([place, factor]) => [place, -factor] as const)],
    })),
  );
  return [0, 1, 2].map((wanted) => differences.filter(({ lane }) => lane === wanted).map(({ terms }) => terms));
}

/** Conditions the estimates on as many integer combinations of these unknowns as pass both tests; false for fewer than `least`. */
function fixSome(estimates: Estimates, places: readonly number[], least: number): boolean {
  if (places.length < least) return false;
  const reduced = decorrelate(
    combinationsOf(
      estimates,
      places.map((place) => [[place, 1]]),
    ),
  );
  let count = 0;
  for (let success = 1; count < places.length && (success *= roundingSuccess(reduced.variances[count])) >= MIN_SUCCESS;)
    count++;
  for (; count >= least; count--) {
    const found = nearestTwo(reduced, count);
    if (found.length < 2 || found[1].distance < MIN_RATIO * found[0].distance) continue;
    found[0].integers.forEach((integer, i) => {
      const terms = places
        .map((place, j) => [place, reduced.transform[i][j]] as const)
        .filter(([, factor]) => factor !== 0);
      condition(estimates, terms, integer, 1e-10);
    });
    return true;
  }
  return false;
}
