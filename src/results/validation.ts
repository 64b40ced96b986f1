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

/** The RMS at the zenith of the same phases' residuals, under a center's product and under the combination. */
export interface PairedFit {
  samples: number;
  productMm: number;
  combinedMm: number;
}

/** The combination against one center, in one group. */
export interface PairedComparison extends PairedFit {
  product: string;
  group: Group;
  stations: number;
  /** At how many of them each has the smaller RMS. The rest are tied, to a micrometer. */
  combinedBetter: number;
  productBetter: number;
  /** Of the exact two-sided sign test over the stations. */
  pValue: number;
  byStation: (PairedFit & { station: string })[];
  /** The worst first, by the larger of the two RMS. */
  bySatellite: (PairedFit & { satellite: Satellite })[];
}

export interface Validation {
  schemaVersion: 1;
  day: string;
  /** Of the published day, if that was tried. */
  revision?: number;
  kinematic: boolean;
  products: ProductValidation[];
  /** Empty unless a product is named `combined`. */
  paired: PairedComparison[];
  findings: Finding[];
}

export type ProductRates = Pick<FixRates, 'group' | 'arcs' | 'widelaneFixed' | 'narrowlaneFixed'> & { product: string };

/** Several days taken together. A station counts once in the sign test, since its days are not independent. */
export interface PooledValidation {
  rates: ProductRates[];
  paired: PairedComparison[];
}

/** The standard deviation of a station's daily positions: north, east and up. */
export interface Repeatability {
  product: string;
  /** The RMS over the stations. */
  scatterMm: number[];
  stations: { station: string; days: number; scatterMm: number[] }[];
}

export interface RangeValidation extends PooledValidation {
  schemaVersion: 1;
  from: string;
  to: string;
  repeatability: Repeatability[];
  /** One that failed has an `error`, and no products. */
  days: (Validation & { error?: string })[];
}

export const STORED_VALIDATION_VERSION = 1;

/** What is kept of a published day's validation. It holds for that revision and those files alone. */
export interface StoredValidation extends PooledValidation {
  schemaVersion: typeof STORED_VALIDATION_VERSION;
  program: string;
  day: string;
  revision: number;
  /** The SHA-256 of each product file that was tried. */
  hashes: string[];
}

/** Within the output folder. */
export const storedValidationPath = (prefix: string, day: string): string => `validations/${day}/${prefix}.json`;

/** What stations say of a period's published days, as they now stand. */
export interface PublishedValidation extends PooledValidation {
  days: string[];
  /** The days that have been revised since they were validated, and do not count. */
  superseded: string[];
}
