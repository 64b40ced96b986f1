import type { CodeTable } from '../../src/biases/code-datum.js';
import type { EnsembleMember } from '../../src/estimation/clocks/ensemble.js';
import type { DayEdge, Edges } from '../../src/estimation/midnight/day-edge.js';
import type { MidnightGates } from '../../src/estimation/midnight/jumps.js';
import type { Group, Satellite } from '../../src/gnss/satellites.js';
import type { Signal } from '../../src/gnss/signals.js';

/** By member of an ensemble time scale: its weight, and its frequency at the start and the end of the day. */
export type EnsembleRates = Partial<Record<string, Pick<EnsembleMember, 'share' | 'rates'>>>;

/** One end of a day, at every center and in the combination. */
export interface Boundary {
  centers: Partial<Record<string, DayEdge>>;
  combined: DayEdge;
  clockSigmasPs?: ClockSigmas;
  ensemble?: EnsembleRates;
  fractions?: PairFractions;
}

/** Both ends of a day. */
export interface DayBoundaries {
  centers: Record<string, Edges>;
  combined: Edges;
  /** The satellites that have phase biases, also those without a clock at either end. */
  fixable: Partial<Record<Group, Satellite[]>>;
  /** Once a day is published, with the last known values of what it lacks. Releases before 0.3 have none. */
  codeBiases?: CodeTable;
  ensemble?: EnsembleRates;
  fractions?: PairFractions;
}

export interface ContinuityOptions extends MidnightGates {
  align: boolean;
}

/** A published day's start, and the phase signals on which it says that each satellite continues the day before. */
export interface Claims {
  opening: DayEdge;
  continuous: Partial<Record<Satellite, Signal[]>>;
}

export type ClockSigmas = Partial<Record<Group, Partial<Record<string, number>>>>;

/** By vehicle, one center's widelane and narrowlane less another's, in cycles. */
export type VehicleFractions = Partial<Record<string, [widelane: number, narrowlane: number]>>;

/** By a group and two centers, as in `Galileo COD GRG`. */
export type PairFractions = Partial<Record<string, VehicleFractions>>;
