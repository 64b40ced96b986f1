import type { Group, Satellite } from '../gnss/satellites.js';

export interface JumpFigures {
  radialMm?: number;
  codeClockPs?: number;
  widelaneCycles?: number;
  narrowlaneCycles?: number;
}

/** One product's jumps in one group, at the day's opening midnight. Its own figures are medians of sizes. */
export interface BoundarySummary extends JumpFigures {
  group: Group;
  /** Absent for the combination. */
  center?: string;
  clockStepNs?: number;
  satellites: (JumpFigures & {
    satellite: Satellite;
    status: JumpStatus;
    extrapolated: boolean;
    sigmaCycles?: number;
  })[];
}

export interface MidnightSummary {
  aligned: boolean;
  boundaries: BoundarySummary[];
}

export const withStatus = ({ satellites }: BoundarySummary, wanted: JumpStatus): Satellite[] =>
  satellites.filter(({ status }) => status === wanted).map(({ satellite }) => satellite);

export type JumpStatus =
  'continuous' | 'jump' | 'uncertain' | 'clock-step' | 'refitted' | 'no-bias' | 'new-vehicle' | 'new-pair' | 'no-data';
