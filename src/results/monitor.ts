/** What `monitor` keeps of each published day, and what it finds in them. */
import type { Group, Satellite } from '../gnss/satellites.js';
import type { Day } from '../gnss/time.js';
import { sortedUnique } from '../math/collections.js';
import type { ConventionSummary } from './conventions.js';
import type { CenterSummary, Dispute, WeightSource } from './summary.js';
import type { PublishedValidation } from './validation.js';

export const CENTER_FIGURES = [
  'clockWeight',
  'orbitWeight',
  'clockSigmaPs',
  'clockScatterPs',
  'orbitRmsMm',
  'widelaneResidualCycles',
  'narrowlaneResidualCycles',
] as const;

export type CenterFigure = (typeof CENTER_FIGURES)[number];

export interface CenterDigest extends Pick<CenterSummary, 'center' | 'role' | 'hadamardDeviation' | CenterFigure> {
  /** Of the satellites for which it has a clock, the share whose integers were fixed. */
  fixedShare?: number;
  /** Its clock RMS in ps, in the order of the group's satellites; NaN where it has none. */
  satelliteScatterPs: Float32Array;
}

/** `against` were outvoted by `centers` if it is settled. Otherwise neither side is known to be right. */
export interface DisputeDigest extends Pick<Dispute, 'kind' | 'centers' | 'against' | 'settled'> {
  satellite: Satellite;
  cycles?: number;
}

export interface GroupDigest {
  group: Group;
  weightsFrom?: WeightSource;
  satellites: readonly Satellite[];
  /** In the order of the satellites; empty for one whose block is not known. */
  blocks: readonly string[];
  fixable: number;
  /** Absent without a product of the day before. */
  continuous?: number;
  centers: CenterDigest[];
  disputes: DisputeDigest[];
}

export interface DayDigest {
  day: Day;
  /** A day is degraded if it lacks a center, and damaged if its summary cannot be read. */
  state: 'published' | 'degraded' | 'unpublished' | 'damaged';
  revision?: number;
  /** The names in its folder. */
  files: string[];
  missing: string[];
  /** The centers that its first revision lacked, and that it now has. */
  late: string[];
  conventions: Pick<ConventionSummary, 'center' | 'does' | 'corrected'>[];
  groups: GroupDigest[];
}

export type AlertKind =
  | 'decline'
  | 'divergence'
  | 'outvoted'
  | 'disputed'
  | 'fixed-share'
  | 'convention'
  | 'availability'
  | 'fixable-share'
  | 'continuity'
  | 'no-product';

/** A trouble that lasts on the last day. */
export interface Alert {
  kind: AlertKind;
  /** Its first day. */
  since: string;
  message: string;
  /** Absent where the days cannot tell whose fault it is. */
  center?: string;
  group?: Group;
  satellite?: Satellite;
}

/** A product line's days, with none left out between the first and the last. */
export interface ServiceRecord {
  product: string;
  days: readonly DayDigest[];
  alerts: readonly Alert[];
  /** By GPS week. */
  validations?: ReadonlyMap<number, PublishedValidation | undefined>;
}

export interface Monitoring {
  /** The first field of its files' names. */
  product: string;
  from: string;
  to: string;
  publishedDays: number;
  alerts: Alert[];
  /** The first page, if a site was asked for. */
  site?: string;
}

export type Delivery = 'on time' | 'late' | 'missing';

/** Undefined on a day that did not expect the center, or has no summary. */
export function deliveryOf({ missing, late, groups }: DayDigest, center: string): Delivery | undefined {
  if (missing.includes(center)) return 'missing';
  if (late.includes(center)) return 'late';
  return groups.some((group) => centerIn(group, center)) ? 'on time' : undefined;
}

export const groupIn = ({ groups }: DayDigest, name: Group): GroupDigest | undefined =>
  groups.find(({ group }) => group === name);

export const centerIn = (group: GroupDigest | undefined, name: string): CenterDigest | undefined =>
  group?.centers.find(({ center }) => center === name);

export const groupsOf = (days: readonly DayDigest[]): Group[] => [
  ...new Set(days.flatMap(({ groups }) => groups.map(({ group }) => group))),
];

export const centersOf = (days: readonly DayDigest[]): string[] =>
  sortedUnique(
    days.flatMap(({ missing, groups }) => [
      ...missing,
      ...groups.flatMap(({ centers }) => centers.map(({ center }) => center)),
    ]),
  );

export const fixableShare = (group?: GroupDigest): number => (group ? group.fixable / group.satellites.length : NaN);

/** Of the fixable satellites. */
export const continuousShare = (group?: GroupDigest): number =>
  group?.continuous === undefined || group.fixable === 0 ? NaN : Math.min(1, group.continuous / group.fixable);

/** Release 0.1 did not estimate a center's own error. Its RMS against the combination then stands in. */
export const clockErrorPs = (center?: CenterDigest): number => center?.clockSigmaPs ?? center?.clockScatterPs ?? NaN;
