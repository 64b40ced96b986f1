import type { Edge } from '../estimation/levels.js';
import type { Satellite } from '../gnss/satellites.js';
import type { SignalPair } from '../gnss/signals.js';
import type { AntennaModel } from './antenna.js';
import type { AttitudeProduct } from './attitude.js';
import type { BiasProduct, LaneProduct, Osb, StationArcs, UnfixableList } from './bias.js';
import type { CodeSet } from './code-sets.js';
import type { ClockProduct } from './clock.js';
import type { OrbitProduct } from './orbit.js';

/** What the combination is called among its centers. */
export const COMBINED = 'combined';

export const ROLES = ['integer', 'float', 'orbit-only', 'comparison'] as const;

/** The most that a center may contribute. Its files may allow less. */
export type Role = (typeof ROLES)[number];

/** One center's products, as read. */
export interface CenterProducts {
  name: string;
  /** By default `integer`. */
  role?: Role;
  /** A center without an orbit contributes biases alone. */
  orbit?: OrbitProduct;
  clock?: ClockProduct;
  /** With decoupled clocks, `clock` is the phase clock. */
  codeClock?: ClockProduct;
  stationArcs?: readonly StationArcs[];
  unfixable?: readonly UnfixableList[];
  /** By system letter, the codes that the clocks and lane biases refer to, if the files do not say. */
  referenceCodes?: Readonly<Record<string, SignalPair>>;
  biases?: readonly BiasProduct[];
  lanes?: readonly LaneProduct[];
  attitude?: AttitudeProduct;
  /** Its antenna model, if that is not the product's. A later one wins. */
  antennas?: readonly AntennaModel[];
  /** Overrides what its bias files say. */
  antennaOffsetsInBiases?: boolean;
  /** With `manufacturer`, its wind-up has the x axis of GPS Block IIR away from the Sun. */
  blockIirAxes?: 'igs' | 'manufacturer';
  /** Satellites, system letters or groups that this center does not contribute. */
  exclude?: readonly string[];
}

/** One center's biases for one day, whatever form they came in. */
export interface CenterOsbs {
  bySatellite: Map<Satellite, Osb[]>;
  /** Sets of code biases from the center's other files, of which only the differences count. */
  furtherCodes: Map<Satellite, Osb[][]>;
  references: Map<string, SignalPair>;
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
  /** clock − radial/c − C. Missing is NaN; absent if the center has only biases for the satellite. */
  codeClockSeconds?: Float64Array;
  /** The codes that C and W were given for. */
  codes: SignalPair;
  /** Whether that clock's level rests on code observations. */
  tiedToCode: boolean;
  /** Epoch indices at which the center declares a discontinuity. */
  breaks: number[];
  codeSets: CodeSet[];
  phase?: PhaseBiases;
}

export interface PhaseBiases {
  /** W, in widelane cycles. */
  widelaneCycles: number;
  /** The day's mean of B − C. */
  meanSeconds: number;
  /** B − C less that mean at each epoch, if it varies; NaN where the center gives none. */
  variationSeconds?: Float64Array;
  /** By band. */
  further: Map<string, FurtherPhase>;
}

export interface FurtherPhase {
  /** G: the phase bias less what the base pair's predict for it. One value if it holds all day. */
  seconds: Float64Array;
  /** The Melbourne-Wübbena bias with the nearer base frequency, without G's part in it; NaN if a code is lacking. */
  extraWidelaneCycles: number;
}

/** A contribution as an edge of the datum graph, for a quantity that holds all day. */
export function dayEdge(contribution: Contribution, value: number): Edge & { contribution: Contribution } {
  const { center, satellite, votes } = contribution;
  return { contribution, center, votes, centerNode: center, satelliteNode: satellite, value, coverage: 1 };
}
