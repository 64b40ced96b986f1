/** What `explain` tells of a published day. */
import type { Group, Satellite } from '../gnss/satellites.js';
import type { ConventionSummary } from './conventions.js';
import type { Finding } from './findings.js';
import type { BoundarySummary } from './midnight.js';
import type { ContributionSummary, SatelliteSummary, StationTest } from './summary.js';

/** A key of the campaign, as `centers.COD.exclude`. A value is absent where the key was not set. */
export interface SettingChange {
  key: string;
  before?: unknown;
  after?: unknown;
}

/** A dated change of the campaign that held when a revision was combined. */
export interface ChangeNote {
  from?: string;
  until?: string;
  why: string;
}

export interface SatelliteState {
  status: SatelliteSummary['status'] | 'absent';
  fixableHours: number;
  /** Those whose clocks have weight in it. */
  centers: string[];
  continuous: boolean;
}

/** How far a satellite's values moved, where both revisions have them. */
export interface ValueChange {
  satellite: Satellite;
  /** RMS in three dimensions. */
  orbitMm?: number;
  /** RMS, less what its system shares at each epoch. */
  clockPs?: number;
  /** The largest of any signal, whole cycles included. */
  codeBiasNs?: number;
  phaseBiasNs?: number;
}

export interface RevisionExplanation {
  revision: number;
  created: string;
  program: string;
  /** Why it was made, and which files it changed. */
  change: string;
  datedChanges: ChangeNote[];
  /** Against the revision before. Absent for the first, and where either of the two is no longer in the folder. */
  differences?: {
    settings: SettingChange[];
    inputs: { center?: string; file: string; change: 'added' | 'removed' | 'replaced' }[];
    satellites: { satellite: Satellite; before: SatelliteState; after: SatelliteState }[];
    values: ValueChange[];
    /** The products whose values could not be compared, and why. */
    unread: string[];
  };
}

export interface Remedy {
  kind:
    'third-center' | 'stations' | 'correction' | 'preferred-center' | 'convention' | 'attitude' | 'inputs' | 'campaign';
  text: string;
}

export interface SatelliteExplanation extends Omit<SatelliteSummary, 'status' | 'centers'> {
  status: SatelliteState['status'];
  group?: Group;
  fixableHours: number;
  /** Whether its ambiguities carry over from the day before. */
  continuous: boolean;
  midnight?: BoundarySummary['satellites'][number];
  /** Each center of the day. One that gave nothing for the satellite has the role `excluded` or `none`. */
  centers: (Partial<Omit<ContributionSummary, 'role'>> & {
    center: string;
    role: ContributionSummary['role'] | 'excluded' | 'none';
    /** In the satellite's group. */
    clockWeight?: number;
  })[];
  conventions: ConventionSummary[];
  stationTests: StationTest[];
  findings: Finding[];
  /** What would settle what is open. */
  remedies: Remedy[];
}

export interface Explanation {
  schemaVersion: 1;
  day: string;
  prefix: string;
  revision: number;
  datedChanges: ChangeNote[];
  /** The satellites that are not fixable, or only for part of their clocks. */
  open: Pick<SatelliteSummary, 'satellite' | 'status' | 'cause'>[];
  /** One of these two, by whether a satellite was asked for. */
  revisions?: RevisionExplanation[];
  satellite?: SatelliteExplanation;
}
