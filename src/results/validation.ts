/** How products fare at stations. A rate counts all arcs of 30 min or more on which all products can be tried. */
import type { Group, Satellite } from '../gnss/satellites.js';
import type { ProductConvergence } from './convergence.js';
import type { Finding } from './findings.js';

export interface FixRates {
  group: Group;
  arcs: number;
  /** Further arcs, of satellites for which the product lacks a bias. */
  floatArcs: number;
  /** Further arcs, which are not counted since another product cannot be tried on them. */
  otherArcs: number;
  widelaneFixed?: number;
  narrowlaneFixed?: number;
  /** The shares of the arcs whose float residual is within 0.15 cycle. */
  widelaneClose?: number;
  narrowlaneClose?: number;
}

export interface LaneRates {
  group: Group;
  lane: string;
  arcs: number;
  fixed?: number;
  close?: number;
  medianCycles?: number;
}

/** North, east and up. Of a kinematic solution, the 68th percentile of the sizes. */
export interface Errors {
  floatMm?: number[];
  /** Absent where too few narrowlanes were fixed to trust them. */
  fixedMm?: number[];
}

export interface StationResult extends Errors {
  station: string;
  /** Earth-fixed, in meters; the fixed one if there is one. Of a kinematic solution, the median. */
  position?: number[];
  phaseRmsMm?: number;
  rates: FixRates[];
}

/** Its errors are RMS over the stations. */
export interface ProductValidation extends Errors, ProductConvergence {
  product: string;
  /** Of the static positions after a Helmert fit, from five stations on. */
  helmertMm?: number[];
  rates: FixRates[];
  /** Without geometry. */
  lanes: LaneRates[];
  /** The satellites with most of their arcs unfixed at most stations. */
  failing: Satellite[];
  stations: StationResult[];
}

export interface Validation {
  schemaVersion: 1;
  day: string;
  kinematic: boolean;
  products: ProductValidation[];
  findings: Finding[];
}
