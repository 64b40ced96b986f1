/** What the steps of the combination hand to one another. */
import type { EdgeFix, NodeStatus } from '../estimation/datum-graph.js';
import type { Level } from '../estimation/levels.js';
import type { Arc } from '../estimation/shape/tracks.js';
import type { CenterWeight } from '../estimation/variance-components.js';
import type { Helmert } from '../geometry/helmert.js';
import type { Group, Satellite } from '../gnss/satellites.js';
import type { Signal } from '../gnss/signals.js';
import type { AttitudeProduct } from './attitude.js';
import type { BiasProduct, Interval } from './bias.js';
import type { Contribution } from './center.js';
import type { ClockProduct } from './clock.js';
import type { OrbitProduct } from './orbit.js';

export interface OrbitFit {
  center: string;
  satellite: Satellite;
  /** One-dimensional, after the center's Helmert transformation. */
  rmsMeters: number;
  weighted: boolean;
}

export interface CombinedOrbits {
  /** At every epoch of the grid, rounded as SP3 will have it. */
  orbit: OrbitProduct;
  /** By center and satellite, the center's geocentric distance less the combined one, on the same grid. */
  radialMeters: Map<string, Map<Satellite, Float64Array>>;
  helmerts: Map<string, Helmert>;
  weights: Map<Group, Map<string, CenterWeight>>;
  fits: OrbitFit[];
}

export interface AntennaConvention {
  /** Whether antenna offsets are applied in the product's biases. */
  applied: boolean;
  clockModel?: string;
  biasModel?: string;
  /** The centers in whose own biases they are taken to be applied. */
  appliers: ReadonlySet<string>;
  /** What applying them adds to W; NaN without an ANTEX entry. */
  widelaneCycles: (satellite: Satellite) => number;
}

export interface Attitudes {
  /** What the clocks now agree with; absent if no attitude was given or asked for. */
  attitude?: AttitudeProduct;
  /** The shadow passages and the noon and midnight turns. */
  turns: Map<Satellite, Interval[]>;
  /** The satellites that some center has a known attitude of in all of those. */
  known: Set<Satellite>;
}

/** One difference of two code biases, in seconds. */
export interface CodeDifference {
  levels: Map<Satellite, Level>;
  weights: Map<string, CenterWeight>;
  residuals: Map<Contribution, number>;
}

export interface CodeBiases {
  dcb: CodeDifference;
  /** Each further code less what the base pair predicts for its frequency. */
  others: Map<Signal, CodeDifference>;
}

export interface Widelanes {
  /** In widelane cycles. */
  satellites: Map<Satellite, Level & { status: NodeStatus }>;
  fixes: Map<Contribution, EdgeFix>;
  weights: Map<string, CenterWeight>;
  atChance: Set<string>;
}

export type Verdict =
  | {
      /** Users can fix this satellite; `unchecked` if that rests on one center. */
      status: 'fixable' | 'unchecked';
      /** The phase clock less `clockSeconds`. */
      level: Level;
    }
  | { status: 'float'; because: string };

export interface SatelliteClock {
  /** Has the combined shape, and lies within a few hundred picoseconds of the code clock. */
  clockSeconds: Float64Array;
  /** Absent where one center has the whole group. */
  sigmaSeconds?: Float64Array;
  verdict: Verdict;
  /** Epoch indices at which it may slip by whole cycles. */
  slips: number[];
}

export interface ClockFit {
  epochs: number;
  outliers: number;
  /** With each arc's constant removed. */
  scatterSeconds: number;
  residualSeconds: Float64Array;
  /** Their levels are the center's code clock less its offsets and `clockSeconds`. */
  arcs: (Arc & { fix?: EdgeFix })[];
}

export interface PhaseClocks {
  satellites: Map<Satellite, SatelliteClock>;
  fits: Map<Contribution, ClockFit>;
  /** Each center's time scale less the group's, at every epoch. */
  offsetSeconds: Map<string, Float64Array>;
  weights: Map<string, CenterWeight>;
  atChance: Set<string>;
}

export interface CodeClocks {
  /** The code clock less `clockSeconds`. */
  levels: Map<Satellite, Level>;
  /** What each center's code clocks are offset by, besides `offsetSeconds`. */
  offsets: Map<string, number>;
  residuals: Map<Contribution, number>;
}

export interface FurtherBand {
  intervalSeconds: number;
  /** G at every epoch, for the satellites that are fixable on the band. */
  satellites: Map<Satellite, { seconds: Float64Array; sigma: number }>;
  /** Of each contribution's longest arc. */
  fixes: Map<Contribution, EdgeFix>;
}

export interface GroupSolution {
  group: Group;
  contributions: Contribution[];
  codeBiases: CodeBiases;
  widelanes: Widelanes;
  phaseClocks: PhaseClocks;
  codeClocks: CodeClocks;
  furtherBands: Map<string, FurtherBand>;
}

export interface TimeScale {
  /** The center whose time scale the group's clocks follow. */
  reference: string;
  /** To be added to all of the group's clocks. */
  shiftSeconds: Float64Array;
}

export interface CombinedProducts {
  orbit: OrbitProduct;
  /** Absent when no center has clocks. */
  clock?: ClockProduct;
  /** Absent when no center has biases. */
  biases?: BiasProduct;
  /** Absent when no attitude is given or asked for. */
  attitude?: AttitudeProduct;
}
