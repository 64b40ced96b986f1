/** A stream's day as the products of a center. */

import { bodyAxes, quaternionOf } from '../../geometry/attitude.js';
import { type Satellite, systemOf } from '../../gnss/satellites.js';
import { BASE_PAIRS, isPhase, type Signal } from '../../gnss/signals.js';
import { type Day, dayGrid, gpsSecondsOf } from '../../gnss/time.js';
import { getOrCreate, groupBy, mapValues, maxBy, sortedUnique } from '../../math/collections.js';
import { anyPresent, countPresent, missing, occupiedIndices, pick } from '../../math/series.js';
import type { Interval, Osb } from '../../products/bias.js';
import type { ClockProduct } from '../../products/clock.js';
import type { CombinedProducts } from '../../products/combined.js';
import { type Positions, positionsFrom } from '../../products/orbit.js';
import { WHOLE_DAY } from '../../products/timeline.js';
import { Feed } from './feed.js';
import { steeringsOf } from './reference-point.js';

export const CLOCK_SECONDS = 30;
const ORBIT_SECONDS = 300;
/** Fewer positions could not be interpolated, so a shorter recording keeps them all. */
const MIN_ORBIT_EPOCHS = 8;
/** A bias gets a new record when it has moved by this much, which is 0.3 mm. */
const BIAS_STEP_SECONDS = 1e-12;

export interface StreamDay extends CombinedProducts {
  clock: ClockProduct;
  /** The satellites that have lost phase biases outside their longest interval. */
  shortened: Satellite[];
}

interface Collected {
  svn?: string;
  clock: Float64Array;
  positions: Positions;
  quaternions: Float64Array[];
  /** By signal. A phase's records also name their count of cycles. */
  records: Map<Signal, (Osb & { count?: string })[]>;
}

/**
 * Undefined if the stream has nothing of the day. `withhold` keeps to the rule of a combined day: a satellite with phase
 * biases has no clock outside their interval.
 */
export function streamDay(feed: Feed, day: Day, withhold: boolean): StreamDay | undefined {
  const epochs = dayGrid(CLOCK_SECONDS).slice(0, -1);
  const collected = collect(feed, day, epochs);
  if (collected.size === 0) return undefined;

  const records: Osb[] = [];
  const shortened: Satellite[] = [];
  for (const [satellite, series] of collected) {
    const { kept, interval, isShortened } = longestInterval(satellite, series);
    const outside = series.clock.map((seconds, t) =>
      epochs[t] >= interval.start && epochs[t] < interval.end ? NaN : seconds,
    );
    const isFixable = !withhold || 2 * countPresent(outside) <= countPresent(series.clock);
    if (withhold && isFixable)
      series.clock = series.clock.map((seconds, t) => (Number.isNaN(outside[t]) ? seconds : NaN));
    if (isShortened) shortened.push(satellite);
    const { svn } = series;
    for (const record of kept) if (isFixable || !isPhase(record.signal)) records.push({ ...record, svn });
  }

  const occupied = occupiedIndices(
    Array.from(collected.values(), ({ clock }) => clock),
    epochs.length,
  );
  const span = Int32Array.from({ length: occupied[occupied.length - 1] - occupied[0] + 1 }, (_, i) => occupied[0] + i);
  const coarse = span.filter((t) => epochs[t] % ORBIT_SECONDS === 0);
  const orbitIndices = coarse.length >= MIN_ORBIT_EPOCHS ? coarse : span;
  const withYaw = new Map([...collected].filter(([, { quaternions }]) => anyPresent(quaternions[0])));
  const clockReferences = new Map(
    sortedUnique(records.map(({ satellite }) => systemOf(satellite) ?? 'G')).map((system) => [
      system,
      BASE_PAIRS[system].codes,
    ]),
  );
  return {
    shortened,
    orbit: {
      day,
      epochs: pick(epochs, orbitIndices),
      frame: 'ITRF',
      positions: mapValues(collected, ({ positions }) => positionsFrom((axis) => pick(positions[axis], orbitIndices))),
    },
    clock: { day, epochs: pick(epochs, span), clockSeconds: mapValues(collected, ({ clock }) => pick(clock, span)) },
    biases: records.length > 0 ? { day, records, clockReferences } : undefined,
    attitude:
      withYaw.size > 0
        ? {
            day,
            epochs: pick(epochs, span),
            quaternions: mapValues(withYaw, ({ quaternions }) =>
              quaternions.map((quaternion) => pick(quaternion, span)),
            ),
          }
        : undefined,
  };
}

function collect(feed: Feed, day: Day, epochs: Float64Array): Map<Satellite, Collected> {
  const collected = new Map<Satellite, Collected>();
  const empty = (): Float64Array => missing(epochs.length);
  epochs.forEach((start, t) => {
    const time = gpsSecondsOf(day, start);
    for (const [satellite, state] of feed.statesAt(time)) {
      const series = getOrCreate(collected, satellite, (): Collected => ({
        svn: state.svn,
        clock: empty(),
        positions: positionsFrom(empty),
        quaternions: [0, 1, 2, 3].map(empty),
        records: new Map(),
      }));
      series.clock[t] = state.clockSeconds;
      state.positions[0].forEach((meters, axis) => (series.positions[axis][t] = meters));
      if (state.yaw)
        quaternionOf(bodyAxes(steeringsOf(state, time)[0], state.yaw.radians)).forEach(
          (part, k) => (series.quaternions[k][t] = part),
        );
      for (const [signal, valueSeconds] of state.osbSeconds) {
        const counter = state.counters.get(signal);
        // In a file, a phase bias is the claim that the satellite is fixable.
        if (isPhase(signal) && counter === undefined) continue;
        const [list, end] = [getOrCreate(series.records, signal, () => []), start + CLOCK_SECONDS];
        const last = list.at(-1);
        const name = counter === undefined ? undefined : `${state.issue} ${counter}`;
        // A counter comes round again, so the time at which it first had this value is part of the count.
        const count = name && (last?.count?.startsWith(`${name} `) ? last.count : `${name} ${start}`);
        if (
          last &&
          last.count === count &&
          (last.end === start || !count) &&
          Math.abs(last.valueSeconds - valueSeconds) < BIAS_STEP_SECONDS
        )
          last.end = end;
        else list.push({ satellite, signal, start, end, valueSeconds, count });
      }
    }
  });
  return new Map([...collected].sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** A file cannot tell its reader that the cycles have changed, so it has each phase's longest count alone, within that of the base pair. */
function longestInterval(
  satellite: Satellite,
  { records }: Collected,
): { kept: Osb[]; interval: Interval; isShortened: boolean } {
  const lengthOf = ({ start, end }: Interval): number => end - start;
  const shared = (a: Interval, b: Interval): Interval => ({
    start: Math.max(a.start, b.start),
    end: Math.min(a.end, b.end),
  });
  const countsOn = (signal?: Signal): Interval[] =>
    Array.from(groupBy(records.get(signal ?? '') ?? [], ({ count }) => count).values(), (osbs) => ({
      start: osbs[0].start,
      end: osbs[osbs.length - 1].end,
    }));
  const longestOf = (all: readonly Interval[]): Interval => maxBy(all, lengthOf) ?? { start: 0, end: 0 };
  const [first, second] = BASE_PAIRS[systemOf(satellite) ?? 'G'].phases.map((names) =>
    countsOn(names.find((signal) => records.has(signal))),
  );
  const interval = longestOf(first.flatMap((a) => second.map((b) => shared(a, b))));

  const all = [...records].flatMap(([signal, osbs]) => {
    const within = isPhase(signal) ? longestOf(countsOn(signal).map((count) => shared(count, interval))) : WHOLE_DAY;
    return osbs.map(({ valueSeconds, ...record }) => ({ satellite, signal, valueSeconds, ...shared(record, within) }));
  });
  const kept = all.filter((record) => lengthOf(record) > 0);
  return { kept, interval, isShortened: kept.length < all.length };
}
