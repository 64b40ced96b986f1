/** Orbits and clocks that are partly predicted. */
import type { Satellite } from '../gnss/satellites.js';
import { DAY_SECONDS } from '../gnss/time.js';
import { mapValues } from '../math/collections.js';
import type { ClockProduct, Timeline } from './clock.js';
import { mapOrbit, type OrbitProduct } from './orbit.js';

type Flagged = Timeline & Pick<OrbitProduct, 'predicted'>;

/** An ultra-rapid file is observed for a day from its first epoch, whatever it flags. The epoch between serves both halves. */
export function withPredictionsFlagged<T extends { orbit?: OrbitProduct; clock?: ClockProduct }>(product: T): T {
  const { orbit, clock } = product;
  const start = orbit ?? clock;
  const flagged = <P extends Flagged>(part: P, satellites: Iterable<Satellite>): P => {
    const end = start ? (start.day - part.day + 1) * DAY_SECONDS + start.epochs[0] : NaN;
    const later = [...part.epochs].filter((seconds) => seconds > end);
    const earlier = (satellite: Satellite): number[] =>
      part.predicted?.get(satellite)?.filter((seconds) => seconds < end) ?? [];
    return {
      ...part,
      predicted: new Map(Array.from(satellites, (satellite) => [satellite, [...earlier(satellite), ...later]])),
    };
  };
  return {
    ...product,
    orbit: orbit && flagged(orbit, orbit.positions.keys()),
    clock: clock && flagged(clock, clock.clockSeconds.keys()),
  };
}

export const observedOrbit = (orbit: OrbitProduct): OrbitProduct =>
  orbit.predicted ? mapOrbit(orbit, (values, satellite) => observed(orbit, satellite, values)) : orbit;

export const observedClock = (clock: ClockProduct): ClockProduct =>
  clock.predicted
    ? {
        ...clock,
        clockSeconds: mapValues(clock.clockSeconds, (values, satellite) => observed(clock, satellite, values)),
      }
    : clock;

function observed({ epochs, predicted }: Flagged, satellite: Satellite, values: Float64Array): Float64Array {
  const flagged = new Set(predicted?.get(satellite));
  return values.map((value, t) => (flagged.has(epochs[t]) ? NaN : value));
}
