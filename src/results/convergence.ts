import type { Satellite } from '../gnss/satellites.js';

/** How soon a receiver has its position. Times are in minutes, and absent where too many runs never got there. */
export interface Convergence {
  systems: string;
  frequencies: number;
  kinematic: boolean;
  intervalSeconds?: number;
  runs: number;
  /** The median. */
  firstFixMinutes?: number;
  /** 68th percentiles of the time from which the horizontal error stays under 10 cm. */
  floatMinutes?: number;
  widelaneMinutes?: number;
  fixedMinutes?: number;
  /** Of the runs, those that never get there even with fixing. */
  neverShare?: number;
  /** Of the fixed epochs, those that are over 10 cm off horizontally or 20 cm in height. */
  wrongFixShare?: number;
  /** Percentiles of the horizontal error, with all that can be fixed, for each minute from the start. */
  errorCm: Record<'50' | '68' | '95', (number | null)[]>;
}

/** A phase bias that leaves a satellite's ambiguities about half a cycle from whole ones. */
export interface SuspectSignal {
  satellite: Satellite;
  /** The band, as in `L5`. */
  signal: string;
  arcs: number;
  cycles?: number;
}

/** Over the stations, from the last epoch of the day to the first of the next. */
export interface MidnightCrossing {
  stations: number;
  /** Of the satellites in view, those whose ambiguities are kept. */
  keptShare?: number;
  staysFixedShare?: number;
  /** The median step of the kinematic position. */
  stepMm?: number;
}

export interface ProductConvergence {
  convergence?: Convergence[];
  suspects?: SuspectSignal[];
  midnight?: MidnightCrossing;
}
