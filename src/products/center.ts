import type { Edge } from '../estimation/levels.js';
import type { Satellite } from '../gnss/satellites.js';
import type { Signal } from '../gnss/signals.js';
import type { BiasProduct, LaneProduct, Osb } from './bias.js';
import type { ClockProduct } from './clock.js';
import type { OrbitProduct } from './orbit.js';

export const ROLES = ['integer', 'float', 'orbit-only', 'comparison'] as const;

/** The most that a center may contribute. Its files may allow less. */
export type Role = (typeof ROLES)[number];

/** One center's products, as read. */
export interface CenterProducts {
  name: string;
  /** By default `integer`. */
  role?: Role;
  orbit: OrbitProduct;
  clock?: ClockProduct;
  biases?: readonly BiasProduct[];
  lanes?: readonly LaneProduct[];
  /** Satellites, system letters or groups that this center does not contribute. */
  exclude?: readonly string[];
}

/** One center's biases for one day, whatever form they came in. */
export interface CenterOsbs {
  bySatellite: Map<Satellite, Osb[]>;
  /** Letters of the systems for which the center's clock says nothing about the reference codes. */
  untiedFromCode: Set<string>;
}

export interface CenterSatellite {
  center: string;
  satellite: Satellite;
}

/** What one center says of one satellite, on the combined orbit and the output's epochs. */
export interface Contribution extends CenterSatellite {
  votes: boolean;
  /** Whether it must give way where the centers are tied. */
  doubted?: boolean;
  /** clock − radial/c − C. Missing is NaN. */
  codeClockSeconds: Float64Array;
  /** Whether that clock's level rests on code observations. */
  tiedToCode: boolean;
  /** Epoch indices at which the center declares a discontinuity. */
  breaks: number[];
  dcbSeconds?: number;
  /** Each further code's bias, less that of its base code. */
  otherCodes: Map<Signal, number>;
  phase?: PhaseBiases;
}

export interface PhaseBiases {
  /** W, in widelane cycles. */
  widelaneCycles: number;
  /** The day's mean of B − C. */
  meanSeconds: number;
  /** B less its mean at each epoch, if it varies; NaN where the center gives none. */
  variationSeconds?: Float64Array;
}

/** A contribution as an edge of the datum graph, for a quantity that holds all day. */
export function dayEdge(contribution: Contribution, value: number): Edge & { contribution: Contribution } {
  const { center, satellite, votes } = contribution;
  return { contribution, center, votes, centerNode: center, satelliteNode: satellite, value, coverage: 1 };
}
