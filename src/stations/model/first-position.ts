/** A station's position from its codes alone, which needs no start and shows the codes that are grossly wrong. */
import type { Satellite } from '../../gnss/satellites.js';
import { SPEED_OF_LIGHT } from '../../gnss/signals.js';
import { dayGrid } from '../../gnss/time.js';
import { groupBy, maxBy } from '../../math/collections.js';
import { anyPresent, matchEpochs } from '../../math/series.js';
import { median } from '../../math/statistics.js';
import { addScaled, choleskyFactor, inner, solveFactored, substituteForward, zeros } from '../../math/symmetric.js';
import { dot, norm, plus, scaled, vectorFrom, type Vector } from '../../math/vector.js';
import { clockSecondsAt, type Ephemeris, lineOfSight, positionWhenSent } from './ephemeris.js';
import { ionosphereFree } from './signals.js';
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
  /** Its place among the tracked satellites. */
  number: number;
  sent: Vector;
  meters: number;
  isPossible: boolean;
}

interface Misfit {
  range: Range;
  meters: number;
  sight: Vector;
  sine: number;
}

/** Of a satellite's codes at one of the observations' epochs. */
interface Test {
  index: number;
  isSound: boolean;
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
  const tables = tracked.map(({ satellite }) => ephemeris.states.get(satellite));
  let last = GEOCENTER;
  const solved = Array.from(matchEpochs(epochs, dayGrid(ephemeris.intervalSeconds)), (index, t) => {
    const ranges = index < 0 ? [] : rangesAt(tracked, tables, index, t);
    const possible = ranges.filter(({ isPossible }) => isPossible);
    const place = snoop(possible, last) ?? snoop(possible, GEOCENTER);
    last = place ?? last;
    return { index, ranges, place };
  });
  const places = solved.flatMap(({ place }) => (place ? [place] : []));
  if (places.length === 0) return undefined;
  const position = vectorFrom((axis) => median(places.map((place) => place[axis])));

  const tests = tracked.map((): Test[] => []);
  const blundered = new Set<Satellite>();
  let distantEpochs = 0;
  for (const { index, ranges, place = position } of solved) {
    const isDistant = kinematic && norm(plus(place, position, -1)) > MAX_TRAVEL_METERS;
    if (isDistant) distantEpochs++;
    testRanges(ranges, kinematic ? place : position, ({ sky, number }, isSound) => {
      tests[number].push({ index, isSound: isSound && !isDistant });
      if (!isSound) blundered.add(sky.satellite);
    });
  }
  return {
    position,
    tracked: tracked.map((sky, number) => withoutFailed(sky, tests[number])),
    blundered: [...blundered].sort(),
    distantEpochs,
  };
}

function rangesAt(
  tracked: readonly TrackedSatellite[],
  tables: readonly (Float64Array | undefined)[],
  index: number,
  t: number,
): Range[] {
  const ranges: Range[] = [];
  for (let number = 0; number < tracked.length; number++) {
    const sky = tracked[number];
    const table = tables[number];
    const first = sky.bands[0].code[index];
    const second = sky.bands[1].code[index];
    if (!table || !Number.isFinite(first + second + clockSecondsAt(table, t))) continue;
    ranges.push({
      sky,
      number,
      sent: positionWhenSent(table, t, first),
      meters: ionosphereFree(sky, [first, second]) + SPEED_OF_LIGHT * clockSecondsAt(table, t),
      isPossible: Math.abs(first - second) < MAX_CODE_DIFFERENCE_METERS,
    });
  }
  return ranges;
}

/** Observed less computed, which still holds the receiver's clock. */
function misfitOf(range: Range, place: Vector): Misfit {
  const line = lineOfSight(range.sent, place);
  const length = norm(line);
  const sight = scaled(line, 1 / length);
  const sine = dot(sight, place) / (norm(place) || 1);
  return { range, meters: range.meters - length - ZENITH_DELAY_METERS / Math.sqrt(0.002 + sine * sine), sight, sine };
}

/** Data snooping (Baarda 1968): the code with the largest normalized residual is left out until the rest agree. */
function snoop(ranges: readonly Range[], start: Vector, redundancy = 0): Vector | undefined {
  const systems = [...new Set(ranges.map(({ sky }) => sky.system))];
  const size = 3 + systems.length;
  if (ranges.length < size + redundancy) return undefined;
  const row = new Float64Array(size);
  const setRow = ({ range, sight }: Misfit): void => {
    for (let k = 0; k < size; k++) row[k] = k < 3 ? -sight[k] : Number(systems[k - 3] === range.sky.system);
  };
  let place = start;
  for (let i = 0; i < MAX_ITERATIONS; i++) {
    const [normal, right] = [zeros(size), new Float64Array(size)];
    const misfits = ranges.map((range) => misfitOf(range, place));
    for (const misfit of misfits) {
      setRow(misfit);
      for (let k = 0; k < size; k++) if (row[k] !== 0) addScaled(normal[k], row, row[k], k + 1);
      addScaled(right, row, misfit.meters);
    }
    const factor = choleskyFactor(normal, normal);
    const step = solveFactored(factor, right);
    place = vectorFrom((axis) => place[axis] + step[axis]);
    if (!(Math.hypot(step[0], step[1], step[2]) < MAX_CODE_ERROR_METERS) && i < MAX_ITERATIONS - 1) continue;
    const normalized = (misfit: Misfit): number => {
      setRow(misfit);
      const residual = misfit.meters - inner(row, step);
      substituteForward(factor, row);
      // A code that nothing checks has no residual either.
      return Math.abs(residual) / Math.sqrt(Math.max(1e-6, 1 - inner(row, row)));
    };
    const worst = maxBy(misfits, normalized);
    if (!worst || !Number.isFinite(norm(place))) return undefined;
    if (normalized(worst) <= MAX_CODE_ERROR_METERS) return place;
    // Without a spare code, any choice would seem right.
    return snoop(
      ranges.filter((range) => range !== worst.range),
      start,
      1,
    );
  }
  return undefined;
}

/** Tells whether each code agrees with most others of its system, which share the receiver's clock. Low ones are not tested. */
function testRanges(ranges: readonly Range[], place: Vector, tell: (range: Range, isSound: boolean) => void): void {
  const misfits = ranges
    .map((range) => misfitOf(range, place))
    .filter(({ range, sine }) => !range.isPossible || Math.abs(sine) > MIN_SINE);
  for (const ofSystem of groupBy(misfits, ({ range }) => range.sky.system).values()) {
    const clock = median(ofSystem.map(({ range, meters }) => (range.isPossible ? meters : NaN)));
    for (const { range, meters } of ofSystem)
      tell(range, range.isPossible && Math.abs(meters - clock) <= MAX_CODE_ERROR_METERS);
  }
}

/** A fault may have begun just after the last epoch that passed, and may last until the next. */
function withoutFailed(sky: TrackedSatellite, tests: readonly Test[]): TrackedSatellite {
  if (tests.every(({ isSound }) => isSound)) return sky;
  const bands = sky.bands.map((band) => ({ ...band, code: band.code.slice() }));
  let [from, hasFailed] = [0, false];
  for (const { index, isSound } of [...tests, { index: Infinity, isSound: true }]) {
    if (isSound && hasFailed) for (const { code } of bands) code.fill(NaN, from, index);
    if (isSound) from = index + 1;
    hasFailed = !isSound;
  }
  const arcs = sky.arcs.map((ofBand, k) =>
    ofBand.filter(({ first, last }) => anyPresent(bands[k].code.subarray(first, last + 1))),
  );
  return { ...sky, bands, arcs };
}
