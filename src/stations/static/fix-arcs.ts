import { FrequencyPair } from '../../gnss/combinations.js';
import type { Group, Satellite } from '../../gnss/satellites.js';
import { SPEED_OF_LIGHT } from '../../gnss/signals.js';
import { rms } from '../../math/statistics.js';
import type { Vector } from '../../math/vector.js';
import { GATES_CYCLES, laneResiduals } from '../model/lanes.js';
import { hasBiases } from '../model/signals.js';
import type { Site } from '../model/site.js';
import { bootstrap, type Candidate } from './bootstrap.js';
import { longArcs, type FloatSolution } from './ppp.js';

export interface ArcOutcome {
  satellite: Satellite;
  group: Group;
  /** In seconds of the day. */
  start: number;
  end: number;
  hasBiases: boolean;
  widelaneCycles?: number;
  narrowlaneCycles?: number;
  /** How many of the two lanes are fixed. */
  fixedLanes: number;
}

export interface Solution {
  site: Site;
  /** North, east and up from the site: one if static, or one per epoch. */
  float: Vector[];
  fixed?: Vector[];
  phaseRmsMeters: number;
  /** Those long enough to be tried. */
  arcs: ArcOutcome[];
}
/** With fewer of the tried narrowlanes fixed, those that are may be so by chance. */
export const MIN_FIXED = 0.6;

type LongArc = ReturnType<typeof longArcs>[number] & { group: Group; hasBiases: boolean };

/** Rounds the widelanes. The arcs that pass are the candidates for the narrowlane. */
export function fixWidelanes(
  solution: Pick<FloatSolution, 'arcs' | 'receiver'>,
  epochs: Float64Array,
): { long: LongArc[]; widelanes: Map<LongArc, number>; candidates: Candidate[] } {
  const long = longArcs(solution, epochs).map(({ source, samples, span, index, cycles }) => ({
    source,
    samples,
    span,
    index,
    cycles,
    first: span.first,
    last: span.last,
    group: source.group,
    lane: '',
    hasBiases: source.bands.slice(0, 2).every(hasBiases),
  }));
  const widelanes = laneResiduals(long.filter((arc) => arc.hasBiases));
  const candidates = [...widelanes]
    .filter(([, residual]) => Math.abs(residual) <= GATES_CYCLES.widelane)
    .map(([{ source, group, index, cycles, first, last }, residual]) => {
      // The receiver's fraction stays in: it is common to the group, and so is what it adds to the narrowlanes.
      const { phasePerWidelaneCycle, narrowlaneSeconds } = FrequencyPair.of(source.system);
      return {
        index,
        group,
        first,
        last,
        cycleMeters: SPEED_OF_LIGHT * narrowlaneSeconds,
        knownMeters: SPEED_OF_LIGHT * phasePerWidelaneCycle * (cycles - residual),
      };
    });
  return { long, widelanes, candidates };
}

/** Widelanes by rounding, and then narrowlanes by bootstrapping. */
export function fixArcs(solution: FloatSolution, epochs: Float64Array): Solution {
  const { adjustment, receiver } = solution;
  const { long, widelanes, candidates } = fixWidelanes(solution, epochs);
  const { values, residuals, fixed } = bootstrap(adjustment, candidates, GATES_CYCLES.narrowlane);

  return {
    site: receiver.site,
    float: solution.offsets,
    fixed: fixed.size > MIN_FIXED * candidates.length ? adjustment.offsetsOf(values) : undefined,
    phaseRmsMeters: rms(joined([...solution.residuals.values()])),
    arcs: long.map((arc) => ({
      satellite: arc.source.satellite,
      group: arc.group,
      start: epochs[arc.span.first],
      end: epochs[arc.span.last],
      hasBiases: arc.hasBiases,
      widelaneCycles: widelanes.get(arc),
      narrowlaneCycles: residuals.get(arc.index),
      fixedLanes: Number(candidates.some(({ index }) => index === arc.index)) + Number(fixed.has(arc.index)),
    })),
  };
}

function joined(series: readonly Float64Array[]): Float64Array {
  const length = series.at(0)?.length ?? 0;
  const all = new Float64Array(series.length * length);
  series.forEach((values, i) => {
    all.set(values, i * length);
  });
  return all;
}
