import type { Group, Satellite } from '../gnss/satellites.js';
import type { Timeline } from '../products/clock.js';
import type { ArcSummary } from './summary.js';

/** Whose residual it is. Every value is `center` less the combination, or in a comparison less the center `against`. */
export interface ResidualSource {
  center: string;
  against?: string;
  satellite: Satellite;
  group: Group;
  /** Known from satellite metadata or an antenna model. */
  block?: string;
}

export interface ResidualArc {
  status: ArcSummary['status'];
  /** The whole cycles that were taken from the center's widelane bias and phase clock. Their datum is arbitrary. */
  widelaneCycles?: number;
  narrowlaneCycles?: number;
}

/** One value per epoch, on one orbit and attitude, and after the center's time offset at that epoch. Missing is NaN. */
export interface ClockResiduals extends ResidualSource {
  /** After a constant per arc. Rejected epochs are included. */
  phaseClockSeconds: Float64Array;
  /** After whole cycles alone (Banville et al. 2020, equation 38). */
  fixedPhaseClockSeconds: Float64Array;
  /** With no constant removed. NaN where the center's clock does not rest on code observations. */
  codeClockSeconds: Float64Array;
  /** The center's part in a combination. */
  usage?: {
    /** Its share among the centers that have the epoch. */
    weight: Float64Array;
    /** 1 where its value was left out as faulty. */
    rejected: Uint8Array;
    /** An index into `arcs`, or −1. Epochs that are rejected between two arcs count to the earlier one. */
    arc: Int16Array;
    arcs: ResidualArc[];
  };
}

/** Of the bias of the code `first` less that of `second`, after the median over the group's satellites. */
export interface CodeBiasResidual extends ResidualSource {
  first: string;
  second: string;
  seconds: number;
  /** How many centers give this pair for the satellite. With one, the residual says nothing. */
  centers: number;
}

export interface Residuals extends Timeline {
  clocks: ClockResiduals[];
  codeBiases: CodeBiasResidual[];
}
