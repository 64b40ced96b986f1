/** What the harmonizing steps hand on, in the order in which it arises. */
import type { CenterWeight } from '../../src/estimation/adjustment/variance-components.js';
import type { Signature } from '../../src/estimation/conventions/pair-tests.js';
import type { Helmert } from '../../src/geometry/helmert.js';
import type { Group, Satellite } from '../../src/gnss/satellites.js';
import { basePairOf, type BasePair, type SignalPair } from '../../src/gnss/signals.js';
import type { Series } from '../../src/math/series.js';
import type { AttitudeProduct } from '../../src/products/attitude.js';
import type { Interval, Osb } from '../../src/products/bias.js';
import type { CenterProducts, CenterSatellite } from '../../src/products/center.js';
import type { OrbitProduct } from '../../src/products/orbit.js';
import type { PairFractions } from './boundaries.js';
import type { Contribution, GroupContributions } from './contribution.js';
import type { FoundConventions } from './conventions.js';
import type { Inputs, Setup } from './setup.js';

/** The satellites of a day. */
export interface Constellation {
  readonly groups: ReadonlyMap<Group, readonly Satellite[]>;
  readonly vehicles: ReadonlyMap<Satellite, string>;
  /** Empty until the centers' biases are known. A group that is not listed has its usual pair. */
  readonly basePairs: ReadonlyMap<Group, BasePair>;
  /** As the metadata file names them, or else the antenna model. */
  readonly blocks: ReadonlyMap<Satellite, string>;
  /** GPS Block IIR and IIR-M, whose body axes have two conventions. */
  readonly blockIir: ReadonlySet<Satellite>;
  /** By center, the satellites that it may contribute. */
  readonly admitted: ReadonlyMap<string, ReadonlySet<Satellite>>;
}

export const basePairFor = ({ basePairs }: Constellation, group: Group): BasePair =>
  basePairs.get(group) ?? basePairOf(group);

export interface OrbitFit extends CenterSatellite {
  /** One-dimensional, after the center's Helmert transformation. */
  readonly rmsMeters: number;
}

export interface CombinedOrbits {
  /** At every epoch of the grid, rounded as SP3 will have it. */
  readonly orbit: OrbitProduct;
  /** By center and satellite, the center's geocentric distance less the combined one, on the same grid. */
  readonly radialMeters: ReadonlyMap<string, ReadonlyMap<Satellite, Series>>;
  /** By satellite, on the same grid: how far the range may be off over the Earth, by most centers' along-track and cross-track differences. */
  readonly transverseErrorMeters: ReadonlyMap<Satellite, Series>;
  readonly helmerts: ReadonlyMap<string, Helmert>;
  readonly weights: ReadonlyMap<Group, ReadonlyMap<string, CenterWeight>>;
  readonly fits: readonly OrbitFit[];
}

/** One center's biases for one day, whatever form they came in. */
export interface CenterOsbs {
  readonly bySatellite: ReadonlyMap<Satellite, readonly Osb[]>;
  /** Sets of code biases from the center's other files, of which only the differences count. */
  readonly furtherCodes: ReadonlyMap<Satellite, readonly (readonly Osb[])[]>;
  readonly references: ReadonlyMap<string, SignalPair>;
  /** Letters of the systems for which the center's clock says nothing about the reference codes. */
  readonly untiedFromCode: ReadonlySet<string>;
}

export interface CenterWithOsbs extends Readonly<CenterProducts> {
  readonly osbs: CenterOsbs;
}

/** The centers, with their clocks on one antenna model and their biases in one convention. */
export interface UnifiedAntennas {
  readonly centers: readonly CenterWithOsbs[];
  /** Whether antenna offsets are applied in the product's biases. */
  readonly applied: boolean;
  readonly clockModel?: string;
  readonly biasModel?: string;
  /** The centers in whose own biases they are taken to be applied. */
  readonly appliers: ReadonlySet<string>;
  /** Undefined without an ANTEX entry. */
  readonly signatureOf: (satellite: Satellite) => Signature | undefined;
}

export interface UnifiedAttitude {
  readonly contributions: readonly Contribution<'one attitude'>[];
  /** What the clocks now agree with; absent if no attitude was given or asked for. */
  readonly attitude?: AttitudeProduct;
  /** The shadow passages and the noon and midnight turns. */
  readonly yawManeuvers: ReadonlyMap<Satellite, readonly Interval[]>;
  /** The satellites that some center has a known attitude of in all of those. */
  readonly known: ReadonlySet<Satellite>;
}

/** The centers, ready to be combined or compared. */
export interface Harmonized {
  readonly constellation: Constellation;
  readonly orbits: CombinedOrbits;
  readonly antennas: UnifiedAntennas;
  readonly attitudes: UnifiedAttitude;
}

export interface PreparedDay {
  /** With their predictions, which `setup` has lost. */
  readonly inputs: Inputs;
  readonly setup: Setup;
  readonly harmonized: Harmonized;
  readonly groups: readonly GroupContributions<'one attitude'>[];
  readonly conventions: FoundConventions;
  readonly fractions: PairFractions;
}
