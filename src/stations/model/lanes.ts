/** Widelanes and extra-widelanes of a station. They need no geometry, and so test the biases alone. */
import { FrequencyPair } from '../../gnss/combinations.js';
import type { Group, Satellite } from '../../gnss/satellites.js';
import { bandOf, SPEED_OF_LIGHT } from '../../gnss/signals.js';
import { groupBy } from '../../math/collections.js';
import { circularMedian, median, robustSigma, wrap } from '../../math/statistics.js';
import { codeAt, hasBiases, melbourneWubbena, widelanePhase, type CorrectedBand } from './signals.js';
import { within, type PhaseArc, type TrackedSatellite } from './slips.js';
import { workspace } from './workspace.js';

/** How far from whole cycles a station's float ambiguity may be, and still be fixed. */
export const GATES_CYCLES = { widelane: 0.25, narrowlane: 0.15 };
/** Shorter arcs are not tried, and not counted. */
export const MIN_ARC_SECONDS = 1800;
const OUTLIER_SIGMAS = 4;

export interface CorrectedSatellite extends TrackedSatellite<CorrectedBand> {
  group: Group;
}

export interface LaneArc extends PhaseArc {
  satellite: Satellite;
  group: Group;
  /** Such as `L1-L2`. */
  lane: string;
  cycles: number;
}

const isLong = ({ first, last }: PhaseArc, epochs: Float64Array): boolean =>
  epochs[last] - epochs[first] >= MIN_ARC_SECONDS;

const weightRoom = workspace();

/** Half a sine wave, by Chebyshev's recurrence. */
function archOf(length: number): Float64Array {
  const weights = weightRoom(length);
  const step = Math.PI / (length + 1);
  const twiceCos = 2 * Math.cos(step);
  weights[0] = Math.sin(step);
  for (let i = 1; i < length; i++) weights[i] = twiceCos * weights[i - 1] - (i > 1 ? weights[i - 2] : 0);
  return weights;
}

/** The weighted mean over an arc, without its outliers. By default the ends, which are low in the sky, count less. */
export function meanOver(values: Float64Array, weights = archOf(values.length)): number {
  const middle = median(values);
  const limit = OUTLIER_SIGMAS * robustSigma(values, middle);
  let sum = 0;
  let total = 0;
  for (let i = 0; i < values.length; i++)
    if (Math.abs(values[i] - middle) <= limit && weights[i] > 0) {
      sum += weights[i] * values[i];
      total += weights[i];
    }
  return sum / total;
}

/**
 * The arcs that are tied to one another by overlaps. When a receiver loses all satellites at once, as in a restart, its own
 * phase biases come back with other fractions.
 */
export function sessionsOf<T extends PhaseArc>(arcs: readonly T[]): T[][] {
  const sessions: T[][] = [];
  let reach = -Infinity;
  for (const arc of arcs.toSorted((a, b) => a.first - b.first)) {
    if (arc.first >= reach) sessions.push([]);
    sessions[sessions.length - 1].push(arc);
    reach = Math.max(reach, arc.last);
  }
  return sessions;
}

/** Each arc's distance from whole cycles, after the receiver's own fraction on its lane and group. */
export function laneResiduals<T extends Omit<LaneArc, 'satellite'>>(arcs: readonly T[]): Map<T, number> {
  const sessions = [...groupBy(arcs, ({ group, lane }) => group + lane).values()].flatMap(sessionsOf);
  return new Map(
    sessions.flatMap((session) => {
      const common = circularMedian(session.map(({ cycles }) => cycles));
      // One satellite alone defines the fraction, and tests nothing.
      return session.length > 1 ? session.map((arc) => [arc, wrap(arc.cycles - common)] as const) : [];
    }),
  );
}

/** The base pair's widelane, and every further frequency's with the nearer of the two; for Galileo's E6, the cascade. */
export function laneArcs(satellites: readonly CorrectedSatellite[], epochs: Float64Array): LaneArc[] {
  const arcs = satellites.flatMap(({ satellite, system, group, bands, arcs }) =>
    bands.flatMap((band, k) => {
      const other = bands[k === 0 ? 1 : FrequencyPair.of(system).nearerTo(band.hz)];
      if (k === 1 || !hasBiases(band) || !hasBiases(other)) return [];

      const lane = `L${bandOf(band.signal)}-L${bandOf(other.signal)}`;
      return arcs[k]
        .filter((arc) => isLong(arc, epochs))
        .map((arc) => ({
          satellite,
          group,
          lane,
          ...arc,
          cycles: meanOver(melbourneWubbena(band, other, arc)),
        }));
    }),
  );
  const first = laneResiduals(arcs.filter(({ group, lane }) => group === 'Galileo' && lane === 'L7-L5'));
  return [
    ...arcs,
    ...satellites.flatMap((sky) =>
      [...first].flatMap(([arc, residual]) =>
        arc.satellite === sky.satellite ? cascade(sky, arc, residual, epochs) : [],
      ),
    ),
  ];
}

/**
 * Gazzino and Lelarge: once E5b−E5a is fixed, its phase is a range that is far better than a code. With a little of the
 * E1 code against the ionosphere, it takes the place of the codes in E6−E5b.
 */
function cascade(
  { bands, arcs }: CorrectedSatellite,
  fixed: LaneArc,
  residual: number,
  epochs: Float64Array,
): LaneArc[] {
  const [e1, e5a, e5b, e6] = ['1', '5', '7', '6'].map((band) => bands.find(({ signal }) => bandOf(signal) === band));
  if (!e1 || !e5a || !e5b || !e6 || !hasBiases(e1) || !hasBiases(e6)) return [];
  const share = (1 / (e6.hz * e5b.hz) - 1 / e1.hz ** 2) / (1 / (e5b.hz * e5a.hz) - 1 / e1.hz ** 2);
  const ambiguityMeters = ((fixed.cycles - residual) * SPEED_OF_LIGHT) / (e5b.hz - e5a.hz);
  const series = epochs.map((_, t) => {
    const range = share * (widelanePhase(e5b, e5a, t) - ambiguityMeters) + (1 - share) * codeAt(e1, t);
    return ((widelanePhase(e6, e5b, t) - range) * (e6.hz - e5b.hz)) / SPEED_OF_LIGHT;
  });
  return within(arcs[bands.indexOf(e6)], [fixed])
    .filter((arc) => isLong(arc, epochs))
    .map((arc) => ({
      ...fixed,
      ...arc,
      lane: 'L6-L7 cascade',
      cycles: meanOver(series.subarray(arc.first, arc.last + 1)),
    }));
}
