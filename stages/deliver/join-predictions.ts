import type { Satellite } from '../../src/gnss/satellites.js';
import { DAY_SECONDS, dayGrid } from '../../src/gnss/time.js';
import { mapValues, sortedUnique } from '../../src/math/collections.js';
import { matchEpochs, missing, pick } from '../../src/math/series.js';
import { rms } from '../../src/math/statistics.js';
import type { ClockProduct, Timeline } from '../../src/products/clock.js';
import type { CombinedProducts } from '../../src/products/combined.js';
import { positionsFrom, trimOrbit, type OrbitProduct } from '../../src/products/orbit.js';
import { epochsFrom } from '../../src/products/timeline.js';
import type { Setup } from '../data/setup.js';
import type { PredictedDay } from '../data/solution.js';

/** The halves have different weights, and so differ by centimeters where they meet. That fades over this time. */
const FADE_SECONDS = 3 * 3600;

/** The observed products, continued by predictions wherever they have no value. Biases stay with the observed half. */
export function joinPredictions(
  products: CombinedProducts,
  days: readonly PredictedDay[],
  setup: Setup,
): CombinedProducts {
  const { day, orbitIntervalSeconds, clockIntervalSeconds } = setup;
  const [orbitEpochs, clockEpochs] = [orbitIntervalSeconds, clockIntervalSeconds].map((interval) =>
    dayGrid(interval, 2),
  );
  const orbit = joinedOrbit([products.orbit, ...days.map(({ orbits }) => orbits.orbit)], { day, epochs: orbitEpochs });
  const clocks = days.map(({ orbits, clocks: { clockSeconds } }) => ({
    day: orbits.orbit.day,
    epochs: setup.timeline.epochs,
    clockSeconds,
  }));
  const [observed, predicted] = [products.erp, days.at(-1)?.rotation.erp];
  return {
    ...products,
    orbit: trimOrbit(orbit, orbitIntervalSeconds),
    clock: products.clock && joinedClock(products.clock, clocks, { day, epochs: clockEpochs }),
    erp:
      observed && predicted
        ? {
            ...observed,
            records: [
              ...observed.records,
              ...predicted.records
                .slice(1)
                .map((rotation) => ({ ...rotation, seconds: rotation.seconds + DAY_SECONDS })),
            ],
          }
        : observed,
  };
}

/** One product's series on the whole span; missing if it has none. */
const onto = ({ day, epochs }: Timeline, product: Timeline, values: Float64Array | undefined): Float64Array =>
  values ? pick(values, matchEpochs(epochsFrom(day, product), epochs)) : missing(epochs.length);

/** The first series, with its gaps filled from the others in turn. Each starts from where the one before it ends. */
function filled([first, ...others]: readonly Float64Array[], epochs: Float64Array): Float64Array {
  const values = first.slice();
  for (const other of others) {
    let [step, since] = [0, 0];
    values.forEach((value, t) => {
      if (Number.isNaN(value)) values[t] = other[t] + step * Math.max(0, 1 - (epochs[t] - since) / FADE_SECONDS);
      else if (!Number.isNaN(other[t])) [step, since] = [value - other[t], epochs[t]];
    });
  }
  return values;
}

/** As at the IGS, the first epoch of the second half counts as predicted. */
const predictedEpochs = (observed: Float64Array, joined: Float64Array, epochs: Float64Array): number[] =>
  [...epochs].filter((seconds, t) => !Number.isNaN(joined[t]) && (seconds >= DAY_SECONDS || Number.isNaN(observed[t])));

function joinedOrbit(parts: readonly OrbitProduct[], timeline: Timeline): OrbitProduct {
  const { day, epochs } = timeline;
  const orbit: Required<Omit<OrbitProduct, 'ofAntenna'>> = {
    ...timeline,
    frame: parts[0].frame,
    positions: new Map(),
    sigmaMeters: new Map(),
    accuracyMeters: new Map(),
    maneuvers: new Map(),
    predicted: new Map(),
  };
  for (const satellite of sortedUnique(parts.flatMap(({ positions }) => [...positions.keys()]))) {
    const seriesOf = (key: 'positions' | 'sigmaMeters', axis: number): Float64Array[] =>
      parts.map((part) => onto(timeline, part, part[key]?.get(satellite)?.[axis]));
    const positions = positionsFrom((axis) => filled(seriesOf('positions', axis), epochs));
    const xs = seriesOf('positions', 0);
    const sources = xs[0].map((_, t) => xs.findIndex((x) => !Number.isNaN(x[t])));
    orbit.positions.set(satellite, positions);
    orbit.sigmaMeters.set(
      satellite,
      positionsFrom((axis) => {
        const sigmas = seriesOf('sigmaMeters', axis);
        return sources.map((source, t) => sigmas[Math.max(0, source)][t]);
      }),
    );
    orbit.predicted.set(satellite, predictedEpochs(xs[0], positions[0], epochs));
    orbit.maneuvers.set(
      satellite,
      parts.flatMap((part) =>
        (part.maneuvers?.get(satellite) ?? []).map((seconds) => seconds + (part.day - day) * DAY_SECONDS),
      ),
    );
    const accuracy = rms(Float64Array.from(parts, ({ accuracyMeters }) => accuracyMeters?.get(satellite) ?? NaN));
    if (accuracy) orbit.accuracyMeters.set(satellite, accuracy);
  }
  return orbit;
}

/** The predictions are on the observed clocks' level already. */
function joinedClock(observed: ClockProduct, predictions: readonly ClockProduct[], timeline: Timeline): ClockProduct {
  const predicted = new Map<Satellite, number[]>();
  const clockSeconds = mapValues(observed.clockSeconds, (_, satellite) => {
    const series = [observed, ...predictions].map((part) => onto(timeline, part, part.clockSeconds.get(satellite)));
    const values = series[0].map((_, t) => series.find((part) => !Number.isNaN(part[t]))?.[t] ?? NaN);
    predicted.set(satellite, predictedEpochs(series[0], values, timeline.epochs));
    return values;
  });
  const sigmaSeconds =
    observed.sigmaSeconds && mapValues(observed.sigmaSeconds, (values) => onto(timeline, observed, values));
  return { ...observed, ...timeline, clockSeconds, sigmaSeconds, predicted };
}
