/** One epoch's share of a station's normal equations, on the ionosphere-free combination. */
import type { Group } from '../../gnss/satellites.js';
import { huberWeight } from '../../math/statistics.js';
import type { Rows } from '../../math/symmetric.js';
import { type Vector } from '../../math/vector.js';
import type { Sample, Source } from '../model/samples.js';
import { ionosphereFree } from '../model/signals.js';
import { gradientFactor } from '../model/troposphere.js';
import { workspace } from '../model/workspace.js';

export interface SampledArc {
  source: Source;
  samples: Sample[];
}

/** At the zenith. */
const SIGMA_METERS = { phase: 0.006, code: 0.9 };
/** Keeps an epoch with too few satellites from being singular. */
export const LOOSE = 1e-12;
const MIN_SATELLITES = 5;
/** All satellites share the position, and the two neighboring parameters of the wet delay and of each gradient. */
const SHARED = 9;
/** A sample's row of the design has their partials, its phase and code, and its elevation factor. */
const PHASE = 9,
  CODE = 10,
  NOISE = 11;
export const DESIGN_WIDTH = 12;

/** How much noisier an observation is than at the zenith. */
export const elevationFactor = ({ sight }: Sample): number => Math.sqrt(0.5 + 0.5 / (sight[2] * sight[2]));
export const phaseSigma = (sample: Sample): number => SIGMA_METERS.phase * elevationFactor(sample);

const cleared = workspace();

/** The samples of one epoch, and the index of each one's arc. */
export interface InView {
  samples: Sample[];
  arcIndices: number[];
}

/**
 * The columns are a clock for each group, the shared unknowns, an ambiguity for each sample, and observed less computed.
 * The first of them are local, and are eliminated: the clocks, and the position if it moves.
 */
export class EpochEquations {
  private readonly t: number;
  private readonly arcIndices: readonly number[];
  /** For each sample, its clock's column. */
  private readonly clocks: readonly number[];

  /** The numbers of clocks, of local columns and of all. */
  private readonly groups: number;
  private readonly local: number;
  private readonly width: number;
  /** The day's unknown for each column that is not local. */
  private readonly unknowns: readonly number[];

  /** `places` are where the epoch lies among the unknowns of the wet delay and of the two gradients. `design` is to be filled. */ constructor(
    arcs: readonly SampledArc[],
    { samples, arcIndices }: InView,
    places: readonly number[],
    private readonly kinematic: boolean,
    private readonly design: Float64Array,
  ) {
    const groups: Group[] = [];
    this.t = samples[0].t;
    this.arcIndices = arcIndices;
    this.clocks = arcIndices.map((arc) => {
      const { group } = arcs[arc].source;
      const clock = groups.indexOf(group);
      return clock < 0 ? groups.push(group) - 1 : clock;
    });
    this.groups = groups.length;
    this.local = groups.length + (kinematic ? 3 : 0);
    this.width = groups.length + SHARED + samples.length + 1;
    const unknowns = kinematic ? [] : [arcs.length, arcs.length + 1, arcs.length + 2];
    for (const place of places) unknowns.push(Math.floor(place), Math.floor(place) + 1);
    this.unknowns = unknowns.concat(arcIndices);
    fillDesign(design, arcs, { samples, arcIndices }, places);
  }

  /** Of the rows of the local unknowns, one after the other. */
  get pivotsLength(): number {
    return this.local * this.width;
  }

  /**
   * Adds to the lower triangle of the day's equations, in which `rowOf` finds an unknown. `earlier` residuals are by arc.
   * The rows of the local unknowns go to `pivots`.
   */
  addTo(
    normal: Rows,
    right: Float64Array,
    rowOf: readonly number[],
    earlier: Readonly<Rows>,
    pivots: Float64Array,
  ): void {
    const { local, width } = this;
    const system = this.system(earlier);
    for (let k = 0; k < local; k++) {
      const pivot = k * width;
      system[pivot + k] += LOOSE;
      for (let i = k + 1; i < width - 1; i++) {
        if (system[pivot + i] === 0) continue;
        const share = system[pivot + i] / system[pivot + k];
        for (let j = i; j < width; j++) system[i * width + j] -= share * system[pivot + j];
      }
    }
    const rows = this.unknowns.map((unknown) => rowOf[unknown]);
    for (let i = 0; i < rows.length; i++) {
      const at = (local + i) * width + local;
      const row = rows[i];
      for (let j = i; j < rows.length; j++) {
        const value = system[at + j];
        if (value !== 0) normal[Math.max(row, rows[j])][Math.min(row, rows[j])] += value;
      }
      right[row] += system[at + rows.length];
    }
    for (let i = 0; i < local * width; i++) pivots[i] = system[i];
  }

  /**
   * With the `pivots` of `addTo`, writes the phases' residuals, by arc. Gives the epoch's own position, if it has one
   * and enough satellites for it.
   */
  evaluate(pivots: Float64Array, values: Float64Array, residuals: Readonly<Rows>): Vector | undefined {
    const { t, arcIndices, clocks, design, groups, local, width, unknowns } = this;
    const all = cleared(width);
    for (let i = 0; i < unknowns.length; i++) all[local + i] = values[unknowns[i]];
    all[width - 1] = -1;
    for (let k = local - 1; k >= 0; k--) {
      let sum = 0;
      for (let j = k + 1; j < width; j++) sum += pivots[k * width + j] * all[j];
      all[k] = -sum / pivots[k * width + k];
    }
    for (let i = 0; i < clocks.length; i++) {
      let computed = all[clocks[i]];
      for (let k = 0; k < SHARED; k++) computed += design[DESIGN_WIDTH * i + k] * all[groups + k];
      residuals[arcIndices[i]][t] = design[DESIGN_WIDTH * i + PHASE] - (computed + all[groups + SHARED + i]);
    }
    const isSolid = clocks.length - local + 3 >= MIN_SATELLITES - 1;
    return this.kinematic && isSolid ? [all[groups], all[groups + 1], all[groups + 2]] : undefined;
  }

  /** The upper triangle of the epoch's normal equations. A code and its phase differ only in the ambiguity, and so enter together. */
  private system(earlier: Readonly<Rows>): Float64Array {
    const { t, arcIndices, clocks, design, groups, width } = this;
    const last = width - 1;
    const system = cleared(width * width);
    for (let i = 0; i < clocks.length; i++) {
      const at = DESIGN_WIDTH * i;
      const residuals = earlier[arcIndices[i]];
      const residual = t < residuals.length ? residuals[t] || 0 : 0;
      const phaseWeight = huberWeight(residual, SIGMA_METERS.phase * design[at + NOISE]);
      const codeWeight = huberWeight(0, SIGMA_METERS.code * design[at + NOISE]);
      const weight = phaseWeight + codeWeight;
      const weighted = phaseWeight * design[at + PHASE] + codeWeight * design[at + CODE];
      const ambiguity = groups + SHARED + i;
      const clockRow = clocks[i] * width;

      system[clockRow + clocks[i]] += weight;
      system[clockRow + ambiguity] = system[ambiguity * width + ambiguity] = phaseWeight;
      system[clockRow + last] += weighted;
      system[ambiguity * width + last] = phaseWeight * design[at + PHASE];
      for (let k = 0; k < SHARED; k++) {
        const row = (groups + k) * width;
        const partial = design[at + k];
        const share = weight * partial;
        system[clockRow + groups + k] += share;
        for (let j = k; j < SHARED; j++) system[row + groups + j] += share * design[at + j];
        system[row + ambiguity] = phaseWeight * partial;
        system[row + last] += weighted * partial;
      }
    }
    return system;
  }
}

function fillDesign(
  design: Float64Array,
  arcs: readonly SampledArc[],
  { samples, arcIndices }: InView,
  places: readonly number[],
): void {
  // The receiver's clock may be a millisecond, which is taken out so that the sums keep their digits.
  const clock = samples[0].codes[0];
  for (let i = 0; i < samples.length; i++) {
    const { sight, wetFactor, phases, codes } = samples[i];
    const { source } = arcs[arcIndices[i]];
    const at = DESIGN_WIDTH * i;
    const tilt = gradientFactor(sight[2]);
    for (let k = 0; k < 3; k++) {
      const factor = k === 0 ? wetFactor : tilt * sight[k - 1];
      const later = places[k] - Math.floor(places[k]);
      design[at + k] = -sight[k];
      design[at + 3 + 2 * k] = factor * (1 - later);
      design[at + 4 + 2 * k] = factor * later;
    }
    design[at + PHASE] = ionosphereFree(source, phases) - clock;
    design[at + CODE] = ionosphereFree(source, codes) - clock;
    design[at + NOISE] = elevationFactor(samples[i]);
  }
}
