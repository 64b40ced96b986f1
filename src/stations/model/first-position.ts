/** A station's position from its codes alone, which needs no start and shows the codes that are grossly wrong. */
import { turnWithEarth } from '../../geometry/kepler.js';
import type { Satellite } from '../../gnss/satellites.js';
import { SPEED_OF_LIGHT } from '../../gnss/signals.js';
import { dayGrid } from '../../gnss/time.js';
import { groupBy, maxBy } from '../../math/collections.js';
import { anyPresent, matchEpochs } from '../../math/series.js';
import { median } from '../../math/statistics.js';
import { addScaled, choleskyFactor, inner, solveFactored, zeros } from '../../math/symmetric.js';
import { dot, norm, plus, scaled, unit, vectorFrom, type Vector } from '../../math/vector.js';
import { positionWhenSent, stateAt, type Ephemeris } from './ephemeris.js';
import type { TrackedSatellite } from './slips.js';

/** Ten times the noise of a low ionosphere-free code, with room for code biases and a rough troposphere. */
export const MAX_CODE_ERROR_METERS = 30;
/** The ionosphere and a receiver's biases part two codes by far less. */
const MAX_CODE_DIFFERENCE_METERS = 1000;
/** The model of a moving antenna is linear about one place, which costs d²/2ρ: 6 mm at this distance. */
export const MAX_TRAVEL_METERS = 500;
const ZENITH_DELAY_METERS = 2.3;
/** Below 5° the troposphere is too rough for a test. */
const MIN_SINE = 0.087;
const MAX_ITERATIONS = 10;
const GEOCENTER: Vector = [0, 0, 0];

/** An ionosphere-free code without the satellite's clock. */
interface Range {
  sky: TrackedSatellite;
  sent: Vector;
  meters: number;
  isPossible: boolean;
}

export interface FirstPosition {
  position: Vector;
  /** The satellites, without the codes that were left out. */
  tracked: TrackedSatellite[];
  /** Those that had wrong codes. */
  blundered: Satellite[];
  /** The number of epochs left out because a moving antenna was too far from `position`. */
  distantEpochs: number;
}

/** The median of the epochs' positions. Every code is then tested against it, or if the antenna moves against its epoch's. */
export function firstPosition(
  tracked: readonly TrackedSatellite[],
  epochs: Float64Array,
  ephemeris: Ephemeris,
  kinematic: boolean,
): FirstPosition | undefined {
  let last = GEOCENTER;
  const solved = Array.from(matchEpochs(epochs, dayGrid(ephemeris.intervalSeconds)), (index, t) => {
    const ranges = index < 0 ? [] : tracked.flatMap((sky) => rangeOf(sky, index, ephemeris, t) ?? []);
    const possible = ranges.filter(({ isPossible }) => isPossible);
    const place = snoop(possible, last) ?? snoop(possible, GEOCENTER);
    last = place ?? last;
    return { index, ranges, place };
  });
  const places = solved.flatMap(({ place }) => (place ? [place] : []));
  if (places.length === 0) return undefined;
  const position = vectorFrom((axis) => median(places.map((place) => place[axis])));

  const tests = new Map(tracked.map((sky) => [sky, new Map<number, boolean>()]));
  const blundered = new Set<Satellite>();
  let distantEpochs = 0;
  for (const { index, ranges, place = position } of solved) {
    const isDistant = kinematic && norm(plus(place, position, -1)) > MAX_TRAVEL_METERS;
    if (isDistant) distantEpochs++;
    for (const [{ sky }, isSound] of testRanges(ranges, kinematic ? place : position)) {
      tests.get(sky)?.set(index, isSound && !isDistant);
      if (!isSound) blundered.add(sky.satellite);
    }
  }
  return {
    position,
    tracked: Array.from(tests, ([sky, passed]) => withoutFailed(sky, passed)),
    blundered: [...blundered].sort(),
    distantEpochs,
  };
}

function rangeOf(sky: TrackedSatellite, index: number, { states }: Ephemeris, t: number): Range | undefined {
  const [[a, b], table] = [sky.bands, states.get(sky.satellite)];
  const meters = (a.hz ** 2 * a.code[index] - b.hz ** 2 * b.code[index]) / (a.hz ** 2 - b.hz ** 2);
  const state = table && !Number.isNaN(meters) ? stateAt(table, t) : undefined;
  return (
    state && {
      sky,
      sent: positionWhenSent(state, a.code[index]),
      meters: meters + SPEED_OF_LIGHT * state.clockSeconds,
      isPossible: Math.abs(a.code[index] - b.code[index]) < MAX_CODE_DIFFERENCE_METERS,
    }
  );
}

/** Observed less computed, which still holds the receiver's clock. */
function misfitOf({ sent, meters }: Range, place: Vector): { meters: number; sight: Vector; sine: number } {
  const line = plus(turnWithEarth(sent, -norm(plus(sent, place, -1)) / SPEED_OF_LIGHT), place, -1);
  const sight = unit(line);
  const sine = dot(sight, scaled(place, 1 / (norm(place) || 1)));
  return { meters: meters - norm(line) - ZENITH_DELAY_METERS / Math.sqrt(0.002 + sine ** 2), sight, sine };
}

/** Data snooping (Baarda 1968): the code with the largest normalized residual is left out until the rest agree. */
function snoop(ranges: readonly Range[], start: Vector, redundancy = 0): Vector | undefined {
  const systems = [...new Set(ranges.map(({ sky }) => sky.system))];
  const size = 3 + systems.length;
  if (ranges.length < size + redundancy) return undefined;
  let place = start;
  for (let i = 0; i < MAX_ITERATIONS; i++) {
    const [normal, right] = [zeros(size), new Float64Array(size)];
    const equations = ranges.map((range) => {
      const { meters, sight } = misfitOf(range, place);
      const row = new Float64Array(size);
      row.set(scaled(sight, -1));
      row[3 + systems.indexOf(range.sky.system)] = 1;
      normal.forEach((sums, k) => {
        addScaled(sums, row, row[k]);
      });
      addScaled(right, row, meters);
      return { range, row, meters };
    });
    const factor = choleskyFactor(normal);
    const step = solveFactored(factor, right);
    place = vectorFrom((axis) => place[axis] + step[axis]);
    if (!(Math.hypot(step[0], step[1], step[2]) < MAX_CODE_ERROR_METERS) && i < MAX_ITERATIONS - 1) continue;
    const residuals = equations.map(({ range, row, meters }) => ({
      range,
      // A code that nothing checks has no residual either.
      size: Math.abs(meters - inner(row, step)) / Math.sqrt(Math.max(1e-6, 1 - inner(row, solveFactored(factor, row)))),
    }));
    const worst = maxBy(residuals, (residual) => residual.size);
    if (!worst || !Number.isFinite(norm(place))) return undefined;
    if (worst.size <= MAX_CODE_ERROR_METERS) return place;
    // Without a spare code, any choice would seem right.
    return snoop(
      ranges.filter((range) => range !== worst.range),
      start,
      1,
    );
  }
  return undefined;
}

/** Whether each code agrees with most others of its system, which share the receiver's clock. Low ones are not tested. */
function testRanges(ranges: readonly Range[], place: Vector): [Range, boolean][] {
  const misfits = ranges
    .map((range) => ({ range, ...misfitOf(range, place) }))
    .filter(({ range, sine }) => !range.isPossible || Math.abs(sine) > MIN_SINE);
  return [...groupBy(misfits, ({ range }) => range.sky.system).values()].flatMap((ofSystem) => {
    const clock = median(ofSystem.map(({ range, meters }) => (range.isPossible ? meters : NaN)));
    return ofSystem.map(({ range, meters }): [Range, boolean] => [
      range,
      range.isPossible && Math.abs(meters - clock) <= MAX_CODE_ERROR_METERS,
    ]);
  });
}

/** A fault may have begun just after the last epoch that passed, and may last until the next. */
function withoutFailed(sky: TrackedSatellite, passed: ReadonlyMap<number, boolean>): TrackedSatellite {
  if (![...passed.values()].includes(false)) return sky;
  const bands = sky.bands.map((band) => ({ ...band, code: band.code.slice() }));
  let [from, hasFailed] = [0, false];
  for (const [index, isSound] of [...passed, [Infinity, true] as const]) {
    if (isSound && hasFailed) for (const { code } of bands) code.fill(NaN, from, index);
    if (isSound) from = index + 1;
    hasFailed = !isSound;
  }
  const arcs = sky.arcs.map((ofBand, k) =>
    ofBand.filter(({ first, last }) => anyPresent(bands[k].code.subarray(first, last + 1))),
  );
  return { ...sky, bands, arcs };
}
