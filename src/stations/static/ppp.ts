/** A station's day by precise point positioning, float and then fixed. */
import type { Satellite } from '../../gnss/satellites.js';
import { groupBy, maxBy } from '../../math/collections.js';
import { median } from '../../math/statistics.js';
import { norm, vectorFrom, type Vector } from '../../math/vector.js';
import type { Observations } from '../../products/observations.js';
import { isHidden } from '../model/ephemeris.js';
import { meanOver, MIN_ARC_SECONDS } from '../model/lanes.js';
import { receiverAt, samplesOf, type Loads, type Receiver, type Sample, type Source } from '../model/samples.js';
import { melbourneWubbena } from '../model/signals.js';
import { movedBy, siteAt } from '../model/site.js';
import type { PhaseArc } from '../model/slips.js';
import { workspace } from '../model/workspace.js';
import { adjust, type Adjustment, residualsOf, type Residuals } from './adjust.js';
import { phaseSigma, type SampledArc } from './epoch-equations.js';

/** A pass without a slip. Its span counts the observations' epochs. */
export interface Pass extends SampledArc {
  span: PhaseArc;
  /** Its float widelane, once that has been asked for. */
  cycles?: number;
}

export interface FloatSolution extends ReturnType<Adjustment['evaluate']> {
  receiver: Receiver;
  arcs: Pass[];
  adjustment: Adjustment;
  /** By satellite, the epochs at which the residuals showed a slip that the screening had missed. */
  breaks: Map<Satellite, number[]>;
}

export interface PppOptions {
  start: Vector;
  kinematic: boolean;
  intervalSeconds: number;
  loads: Loads;
  bandCount: number;
  /** Those of an earlier product at this station, so that all are tried on the same arcs. */
  breaks?: FloatSolution['breaks'];
}

const MIN_EPOCHS = 12;
/** The model is computed anew until the position moves by less than this. */
const LINEAR_METERS = 1;
/** A residual that steps by so many sigmas between two epochs is a slip. */
const STEP_SIGMAS = 7;
const [MAX_ITERATIONS, SCREENINGS] = [8, 6];

/** Undefined if the station has too few observations. */
export function solveFloat(
  observations: Observations,
  sources: readonly Source[],
  options: PppOptions,
): FloatSolution | undefined {
  const { kinematic, intervalSeconds, loads, bandCount } = options;
  const breaks = new Map(options.breaks);
  let site = siteAt(options.start);
  for (let i = 0; i < MAX_ITERATIONS; i++) {
    const receiver = receiverAt(site, observations, intervalSeconds, loads);
    const samples = sources.map((source) => samplesOf(source, receiver, bandCount));
    const passes = (): Pass[] =>
      sources.flatMap((source, s) => passesOf(source, samples[s], receiver.indices, breaks.get(source.satellite)));
    let arcs = passes();
    if (!hasEnoughEpochs(arcs)) return undefined;
    let adjustment = adjust(arcs, intervalSeconds, kinematic);
    let fit = adjustment.evaluate(adjustment.values);
    const { offsets } = fit;
    const middle = vectorFrom((axis) => median(offsets.map((offset) => offset[axis])));
    if (Number.isNaN(norm(middle))) return undefined;
    if (norm(middle) > LINEAR_METERS) {
      site = siteAt(movedBy(site, middle));
      continue;
    }
    for (let k = 0, found = true; found && k < SCREENINGS; k++) {
      const { residuals } = fit;
      const slips = options.breaks ? [] : slipsIn(arcs, residuals);
      for (const { satellite, t } of slips) breaks.set(satellite, [...(breaks.get(satellite) ?? []), t]);
      found = slips.length > 0;
      if (found) arcs = passes();
      adjustment = found ? adjust(arcs, intervalSeconds, kinematic, residuals) : adjustment.reweighted(residuals);
      fit = adjustment.evaluate(adjustment.values);
    }
    return { receiver, arcs, adjustment, ...fit, breaks };
  }
  return undefined;
}

function hasEnoughEpochs(arcs: readonly Pass[]): boolean {
  const epochs = new Set<number>();
  return arcs.some(({ samples }) => samples.some(({ t }) => epochs.add(t).size >= MIN_EPOCHS));
}

function passesOf(
  source: Source,
  samples: readonly Sample[],
  indices: Int32Array,
  breaks: readonly number[] = [],
): Pass[] {
  return source.arcs[0].flatMap(({ first, last }) => {
    const pieces: Sample[][] = [];
    let before = samples.at(0)?.t ?? 0;
    for (const sample of samples) {
      if (indices[sample.t] < first || indices[sample.t] > last) continue;
      let parts = pieces.length === 0;
      for (const t of breaks) parts ||= t > before && t <= sample.t;
      for (let t = before + 1; !parts && t < sample.t; t++) parts = isHidden(source.states, t);
      if (parts) pieces.push([]);
      pieces[pieces.length - 1].push(sample);
      before = sample.t;
    }
    return pieces
      .filter((samples) => samples.length > 1)
      .map((samples) => ({
        source,
        samples: samples,
        span: { first: indices[samples[0].t], last: indices[samples[samples.length - 1].t] },
      }));
  });
}

/** A slip spills into the other satellites' residuals, so of each epoch's steps only the largest is believed. */
function slipsIn(arcs: readonly Pass[], residuals: Residuals): { satellite: Satellite; t: number }[] {
  const steps: { satellite: Satellite; t: number; sigmas: number }[] = [];
  for (const arc of arcs) {
    const [{ source, samples }, meters] = [arc, residualsOf(residuals, arc)];
    for (let i = 1; i < samples.length; i++) {
      const { t } = samples[i];
      const sigmas = Math.abs(meters[t] - meters[samples[i - 1].t]) / phaseSigma(samples[i]);
      if (sigmas > STEP_SIGMAS) steps.push({ satellite: source.satellite, t, sigmas });
    }
  }
  const largest = steps.reduce((most, { sigmas }) => Math.max(most, sigmas), 0);
  return [
    ...groupBy(
      steps.filter(({ sigmas }) => sigmas > largest / 10),
      ({ t }) => t,
    ).values(),
  ].flatMap((atEpoch) => maxBy(atEpoch, ({ sigmas }) => sigmas) ?? []);
}

const weightRoom = workspace();

/** For each of a pass's observations, the squared sine of the elevation at the next sample. */
function elevationWeights({ samples, span }: Pass, { indices }: Receiver): Float64Array {
  const weights = weightRoom(span.last - span.first + 1);
  let i = 0;
  for (const { t, sight } of samples) for (; i <= indices[t] - span.first; i++) weights[i] = sight[2] * sight[2];
  return weights;
}

/** The arcs that are long enough to be fixed, each with its place among the unknowns and its float widelane. */
export function longArcs(
  { arcs, receiver }: Pick<FloatSolution, 'arcs' | 'receiver'>,
  epochs: Float64Array,
): (Pass & { index: number; cycles: number })[] {
  return arcs.flatMap((arc, index) => {
    const { source, span, samples } = arc;
    if (epochs[span.last] - epochs[span.first] < MIN_ARC_SECONDS) return [];

    arc.cycles ??= meanOver(melbourneWubbena(source.bands[0], source.bands[1], span), elevationWeights(arc, receiver));
    return { source, span, samples, index, cycles: arc.cycles };
  });
}

/** By second of the day, each phase's residual in parts of its sigma. */
export function residualsByPass(
  { arcs, residuals }: FloatSolution,
  intervalSeconds: number,
): { satellite: Satellite; residuals: Map<number, number> }[] {
  return arcs.map((arc) => {
    const meters = residualsOf(residuals, arc);
    return {
      satellite: arc.source.satellite,
      residuals: new Map(
        arc.samples.map((sample) => [sample.t * intervalSeconds, meters[sample.t] / phaseSigma(sample)]),
      ),
    };
  });
}
