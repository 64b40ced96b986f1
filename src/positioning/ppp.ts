import { FrequencyPair } from '../gnss/combinations.js';
import type { Group, Satellite } from '../gnss/satellites.js';
import { SPEED_OF_LIGHT } from '../gnss/signals.js';
import { dayGrid } from '../gnss/time.js';
import { interpolateLinearly } from '../math/interpolation.js';
import { matchEpochs, missing } from '../math/series.js';
import { median } from '../math/statistics.js';
import { norm, plus, vectorFrom, type Vector } from '../math/vector.js';
import type { Observations } from '../products/observations.js';
import { adjust, phaseSigma, type Adjustment, type PhaseArc } from './adjust.js';
import { bootstrap } from './bootstrap.js';
import { laneResiduals, meanOver, MIN_ARC_SECONDS, type LaneArc, type Sky } from './lanes.js';
import { samplesOf, stateOf, type Ephemeris, type Patterns, type Sample, type State } from './model.js';
import { melbourneWubbena, stretchesOf, type Band, type Stretch } from './signals.js';
import { siteAt, tideAt, type Site } from './site.js';

export interface Source extends Sky {
  /** The two base frequencies. */
  pair: readonly [Band, Band];
  patterns: Patterns;
}

export interface ArcOutcome {
  satellite: Satellite;
  group: Group;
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

export const GATES_CYCLES = { widelane: 0.25, narrowlane: 0.15 };
/** Products' clocks are not interpolated, and all have this sampling. */
const SAMPLING_SECONDS = 300;
const MIN_EPOCHS = 12;
/** The model is computed anew until the position moves by less than this. */
const LINEAR_METERS = 1;
/** A residual that steps by so many sigmas between two epochs is a slip that the screening missed. */
const STEP_SIGMAS = 7;
const [MAX_ITERATIONS, SCREENINGS] = [8, 3];
/** With fewer of the tried narrowlanes fixed, those that are may be so by chance. */
const MIN_FIXED = 0.6;

type Arc = PhaseArc & { source: Source; stretch: Stretch };

/** Precise point positioning of one station, float and then fixed; undefined if it has too few observations. */
export function solveStation(
  observations: Observations,
  sources: readonly Source[],
  ephemeris: Ephemeris,
  { start, kinematic }: { start: Vector; kinematic: boolean },
): Solution | undefined {
  const timeline = { day: observations.day, epochs: dayGrid(SAMPLING_SECONDS) };
  const indices = matchEpochs(observations.epochs, timeline.epochs);
  const tracks = sources.map((source) => ({
    source,
    stateAt: stateOf(ephemeris, source.satellite, timeline),
    stretches: stretchesOf(source.pair, observations.epochs),
  }));
  const shifted = ({ position, axes }: Site, offset: Vector): Vector =>
    axes.reduce((sum, axis, i) => plus(sum, axis, offset[i]), position);
  const arcsAt = (site: Site): Arc[] => {
    const antenna = shifted(site, observations.eccentricityMeters);
    const positions = Array.from(timeline.epochs, (seconds) => plus(antenna, tideAt(site, timeline.day, seconds)));
    return tracks.flatMap(({ source, stateAt, stretches }) => {
      const samples = samplesOf(source.pair, indices, stateAt, source.patterns, { site, positions }, timeline);
      return stretches.flatMap((stretch) => {
        const arc = {
          source,
          group: source.group,
          stretch,
          samples: samples.filter(({ t }) => indices[t] >= stretch.first && indices[t] <= stretch.last),
        };
        return split(arc, (before, sample) => wasHidden(before, sample, stateAt), indices);
      });
    });
  };

  let site = siteAt(start);
  for (let i = 0; i < MAX_ITERATIONS; i++) {
    let arcs = arcsAt(site);
    if (new Set(arcs.flatMap(({ samples }) => samples.map(({ t }) => t))).size < MIN_EPOCHS) return undefined;
    let adjustment = adjust(arcs, timeline.epochs, kinematic);
    const { offsets } = adjustment.evaluate(adjustment.values);
    const middle = vectorFrom((axis) => median(offsets.map((offset) => offset[axis])));
    if (Number.isNaN(norm(middle))) return undefined;
    if (norm(middle) > LINEAR_METERS) {
      site = siteAt(shifted(site, middle));
      continue;
    }
    for (let k = 0; k < SCREENINGS; k++) {
      const { residuals } = adjustment.evaluate(adjustment.values);
      const stepOf = (before: Sample, sample: Sample): number =>
        Math.abs((residuals.get(sample) ?? 0) - (residuals.get(before) ?? 0)) / phaseSigma(sample);
      // A slip spills into the other satellites' residuals, so only the largest steps are believed in each pass.
      const steps = arcs.flatMap(({ samples }) => samples.slice(1).map((sample, j) => stepOf(samples[j], sample)));
      const limit = Math.max(STEP_SIGMAS, steps.reduce((a, b) => Math.max(a, b), 0) / 2);
      arcs = arcs.flatMap((arc) => split(arc, (before, sample) => stepOf(before, sample) > limit, indices));
      adjustment = adjust(arcs, timeline.epochs, kinematic, residuals);
    }
    return { site, ...fixArcs(arcs, adjustment, observations.epochs, timeline.epochs) };
  }
  return undefined;
}

/** Whether the satellite was in a turn of unknown yaw in between, or lacked its clock: the whole cycles may differ after that. */
const wasHidden = (before: Sample, sample: Sample, stateAt: (t: number) => State | undefined): boolean =>
  Array.from({ length: sample.t - before.t - 1 }, (_, i) => stateAt(before.t + i + 1)).filter((state) => !state)
    .length > 2;

function split(arc: Arc, parts: (before: Sample, sample: Sample) => boolean, indices: Int32Array): Arc[] {
  const pieces: Sample[][] = [];
  arc.samples.forEach((sample, i) =>
    i === 0 || parts(arc.samples[i - 1], sample) ? pieces.push([sample]) : pieces[pieces.length - 1].push(sample),
  );
  return pieces
    .filter((samples) => samples.length > 1)
    .map((samples) => ({
      ...arc,
      samples,
      stretch: { first: indices[samples[0].t], last: indices[samples[samples.length - 1].t] },
    }));
}

function fixArcs(
  arcs: readonly Arc[],
  adjustment: Adjustment,
  observed: Float64Array,
  epochs: Float64Array,
): Omit<Solution, 'site'> {
  const long = arcs.flatMap(({ source, group, stretch, samples }, index) => {
    if (observed[stretch.last] - observed[stretch.first] < MIN_ARC_SECONDS) return [];
    const sines = missing(epochs.length);
    for (const { t, sight } of samples) sines[t] = sight[2];
    const sineAt = interpolateLinearly(epochs, sines, observed, MIN_ARC_SECONDS);
    const hasBiases = source.pair.every((band) => band.hasBiases);
    return [
      {
        source,
        group,
        index,
        lane: '',
        hasBiases,
        cycles: meanOver(melbourneWubbena(...source.pair), stretch, (t) => sineAt[t] ** 2),
      },
    ];
  });
  const widelanes = laneResiduals(long.filter(({ hasBiases }) => hasBiases));
  const candidates = [...widelanes]
    .filter(([, residual]) => Math.abs(residual) <= GATES_CYCLES.widelane)
    .map(([{ source, group, index, cycles }, residual]) => {
      // The receiver's fraction stays in: it is common to the group, and so is what it adds to the narrowlanes.
      const { f1, f2, narrowlaneSeconds } = FrequencyPair.of(source.system);
      return {
        index,
        group,
        cycleMeters: SPEED_OF_LIGHT * narrowlaneSeconds,
        knownMeters: (SPEED_OF_LIGHT * f2 * (cycles - residual)) / (f1 * f1 - f2 * f2),
      };
    });
  const { values, residuals, fixed } = bootstrap(adjustment, candidates, GATES_CYCLES.narrowlane);
  const float = adjustment.evaluate(adjustment.values);
  return {
    float: float.offsets,
    fixed: fixed.size > MIN_FIXED * candidates.length ? adjustment.evaluate(values).offsets : undefined,
    phaseRmsMeters: Math.sqrt(
      [...float.residuals.values()].reduce((sum, meters) => sum + meters ** 2, 0) / float.residuals.size,
    ),
    arcs: long.map((arc) => ({
      satellite: arc.source.satellite,
      group: arc.group,
      hasBiases: arc.hasBiases,
      widelaneCycles: widelanes.get(arc),
      narrowlaneCycles: residuals.get(arc.index),
      fixedLanes: Number(candidates.some(({ index }) => index === arc.index)) + Number(fixed.has(arc.index)),
    })),
  };
}

export interface StationOutcome {
  station: string;
  reference?: Vector;
  lanes: Map<LaneArc, number>;
  solution?: Solution;
}
