/** How products agree over a range of days. A figure that could not be measured is absent. */
import type { Group, Satellite } from '../gnss/satellites.js';
import type { Agreement, Cause, Comparison } from './comparison.js';

/** Its figures are medians over the days. */
export interface PairStudy extends Omit<Agreement, 'verdict'> {
  first: string;
  second: string;
  group: Group;
  days: number;
  interoperableDays: number;
  /** Of the satellite-days on which both have phase biases, the part within both gates. */
  interoperableShare?: number;
}

/** One center's change from one day to the next, after what its satellites share. Lanes are distances from whole cycles. */
export interface DayToDay {
  /** The later day. */
  day: string;
  center: string;
  group: Group;
  satellite: Satellite;
  widelaneCycles?: number;
  dcbNs?: number;
  /** At midnight: the DOCB of Duan et al. (2024). Absent where it would rest on too rough an extrapolation. */
  narrowlaneCycles?: number;
}

/** Its figures are medians of the sizes of a center's `DayToDay` rows. */
export interface CenterStudy extends Pick<
  DayToDay,
  'center' | 'group' | 'widelaneCycles' | 'dcbNs' | 'narrowlaneCycles'
> {
  /** How many narrowlane jumps were measured, and the part of them beyond the gate. */
  jumps: number;
  jumpingShare?: number;
}

export interface Failure {
  group: Group;
  /** Those that disagree with most others. Two alone cannot show which of them it is. */
  centers: string[];
  /** Set if most of a block's satellites fail. */
  block?: string;
  satellites: Satellite[];
  /** Satellite-days. */
  failed: number;
  tested: number;
  /** Of the failed ones, those on which a third center had the satellite. */
  identified: number;
  cause?: Cause;
  /** The likely cause in words, or else what is seen. */
  because: string;
}

export interface Change {
  /** The first day of the new behavior. */
  day: string;
  /** One, or the two of a pair if no other pair tells which it was. */
  centers: string[];
  group?: Group;
  what: string;
  before: string;
  after: string;
}

export interface Study {
  schemaVersion: 1;
  program: string;
  widelaneGateCycles: number;
  narrowlaneGateCycles: number;
  days: Comparison[];
  pairs: PairStudy[];
  centers: CenterStudy[];
  dayToDay: DayToDay[];
  failures: Failure[];
  changes: Change[];
}
