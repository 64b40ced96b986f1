/** One epoch's share of a station's normal equations, on the ionosphere-free combination. */
import type { Group } from '../../gnss/satellites.js';
import { huberWeight } from '../../math/statistics.js';
import type { Rows } from '../../math/symmetric.js';
import { type Vector, vectorFrom } from '../../math/vector.js';
import type { Sample, Source } from '../model/samples.js';
import { ionosphereFree } from '../model/signals.js';
import { gradientFactor } from '../model/troposphere.js';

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
const NOT_ELIMINATED = new Float64Array(0);

/** How much noisier an observation is than at the zenith. */
export const elevationFactor = ({ sight }: Sample): number => Math.sqrt(0.5 + 0.5 / (sight[2] * sight[2]));
export const phaseSigma = (sample: Sample): number => SIGMA_METERS.phase * elevationFactor(sample);

/** A station has some ten thousand epochs to solve, and allocating for each would cost more than the arithmetic. */
const partials = new Float64Array(SHARED);
let scratch = new Float64Array(0);

function cleared(length: number): Float64Array {
  if (scratch.length < length) scratch = new Float64Array(2 * length);
  return scratch.fill(0, 0, length);
}

/**
 * The columns are a clock for each group, the shared unknowns, an ambiguity for each sample, and observed less computed.
 * The first of them are local, and are eliminated: the clocks, and the position if it moves.
 */
export class EpochEquations {
  private readonly groups: Group[] = [];
  private readonly samples: Sample[] = [];
  /** For each sample, the index of its arc and of its group's clock. */
  private readonly arcIndices: number[] = [];
  private readonly clocks: number[] = [];
  /** The rows of the local unknowns, one after the other, once they are eliminated. */
  private pivots = NOT_ELIMINATED;

  /** `places` are where the epoch lies among the unknowns of the wet delay and of the two gradients. */
  constructor(
    private readonly arcs: readonly SampledArc[],
    private readonly places: readonly number[],
    private readonly kinematic: boolean,
  ) {}

  add(arc: number, sample: Sample): void {
    const { group } = this.arcs[arc].source;
    const clock = this.groups.indexOf(group);
    this.clocks.push(clock < 0 ? this.groups.push(group) - 1 : clock);
    this.arcIndices.push(arc);
    this.samples.push(sample);
  }

  /** Adds to the lower triangle of the day's equations, in which `rowOf` finds an unknown. `earlier` residuals are by arc. */
  addTo(normal: Rows, right: Float64Array, rowOf: readonly number[], earlier: Readonly<Rows>): void {
    const { local, width } = this;
    const system = this.system(earlier);
    for (let k = 0; k < local; k++) {
      const pivot = k * width;
      system[pivot + k] += LOOSE;
      for (let i = k + 1; i < width - 1; i++) {
        const share = system[pivot + i] / system[pivot + k];
        if (share !== 0) for (let j = i; j < width; j++) system[i * width + j] -= share * system[pivot + j];
      }
    }
    this.pivots = system.slice(0, local * width);

    const rows = this.unknowns().map((unknown) => rowOf[unknown]);
    for (let i = 0; i < rows.length; i++) {
      const at = (local + i) * width + local;
      const row = rows[i];
      for (let j = i; j < rows.length; j++) {
        const value = system[at + j];
        if (value !== 0) normal[Math.max(row, rows[j])][Math.min(row, rows[j])] += value;
      }
      right[row] += system[at + rows.length];
    }
  }

  /** Writes the phases' residuals, by arc. Gives the epoch's own position, if it has one and enough satellites for it. */
  evaluate(values: Float64Array, residuals: Readonly<Rows>): Vector | undefined {
    const { arcs, arcIndices, clocks, samples, pivots, local, width, offsetMeters } = this;
    const shared = this.groups.length;
    const all = cleared(width);
    this.unknowns().forEach((unknown, i) => (all[local + i] = values[unknown]));
    all[width - 1] = -1;
    for (let k = local - 1; k >= 0; k--) {
      let sum = 0;
      for (let j = k + 1; j < width; j++) sum += pivots[k * width + j] * all[j];
      all[k] = -sum / pivots[k * width + k];
    }
    for (let i = 0; i < samples.length; i++) {
      this.setPartials(samples[i]);
      let computed = all[clocks[i]];
      for (let k = 0; k < SHARED; k++) computed += partials[k] * all[shared + k];
      const observed = ionosphereFree(arcs[arcIndices[i]].source, samples[i].phases) - offsetMeters;
      residuals[arcIndices[i]][samples[i].t] = observed - (computed + all[shared + SHARED + i]);
    }
    const isSolid = samples.length - local + 3 >= MIN_SATELLITES - 1;
    return this.kinematic && isSolid ? vectorFrom((axis) => all[shared + axis]) : undefined;
  }

  private get local(): number {
    return this.groups.length + (this.kinematic ? 3 : 0);
  }

  private get width(): number {
    return this.groups.length + SHARED + this.samples.length + 1;
  }

  /** The receiver's clock may be a millisecond, which is taken out so that the sums keep their digits. */
  private get offsetMeters(): number {
    return this.samples[0].codes[0];
  }

  /** The day's unknown for each column that is not local. */
  private unknowns(): number[] {
    const position = this.arcs.length;
    const unknowns = this.kinematic ? [] : [position, position + 1, position + 2];
    for (const place of this.places) unknowns.push(Math.floor(place), Math.floor(place) + 1);
    return unknowns.concat(this.arcIndices);
  }

  private setPartials({ sight, wetFactor }: Sample): void {
    const tilt = gradientFactor(sight[2]);
    for (let k = 0; k < 3; k++) {
      const factor = k === 0 ? wetFactor : tilt * sight[k - 1];
      const later = this.places[k] - Math.floor(this.places[k]);
      partials[k] = -sight[k];
      partials[3 + 2 * k] = factor * (1 - later);
      partials[4 + 2 * k] = factor * later;
    }
  }

  /** The upper triangle of the epoch's normal equations. A code and its phase differ only in the ambiguity, and so enter together. */
  private system(earlier: Readonly<Rows>): Float64Array {
    const { arcs, arcIndices, clocks, samples, width, offsetMeters } = this;
    const shared = this.groups.length;
    const last = width - 1;
    const system = cleared(width * width);
    for (let i = 0; i < samples.length; i++) {
      const sample = samples[i];
      const { source } = arcs[arcIndices[i]];
      const noise = elevationFactor(sample);
      const residuals = earlier[arcIndices[i]];
      const residual = sample.t < residuals.length ? residuals[sample.t] || 0 : 0;
      const phaseWeight = huberWeight(residual, SIGMA_METERS.phase * noise);
      const codeWeight = huberWeight(0, SIGMA_METERS.code * noise);
      const weightedPhase = phaseWeight * (ionosphereFree(source, sample.phases) - offsetMeters);
      const weighted = weightedPhase + codeWeight * (ionosphereFree(source, sample.codes) - offsetMeters);
      const weight = phaseWeight + codeWeight;
      const ambiguity = shared + SHARED + i;
      const clockRow = clocks[i] * width;

      system[clockRow + clocks[i]] += weight;
      system[clockRow + ambiguity] = system[ambiguity * width + ambiguity] = phaseWeight;
      system[clockRow + last] += weighted;
      system[ambiguity * width + last] = weightedPhase;
      this.setPartials(sample);
      for (let k = 0; k < SHARED; k++) {
        const row = (shared + k) * width;
        const share = weight * partials[k];
        system[clockRow + shared + k] += share;
        for (let j = k; j < SHARED; j++) system[row + shared + j] += share * partials[j];
        system[row + ambiguity] = phaseWeight * partials[k];
        system[row + last] += weighted * partials[k];
      }
    }
    return system;
  }
}
