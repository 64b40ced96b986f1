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
  /**
   * A center's clock error or orbit RMS has grown by over a quarter, against its own past and beyond the others'
   * growth. It takes ten days of data, three of them bad.
   */
  | 'decline'
  /**
   * Centers' clocks differ more than they did, and the days cannot tell whose error it is, as often with two centers.
   */
  | 'divergence'
  /**
   * A center was outvoted on a satellite on 3 of the last 14 days, and more often than its other satellites explain
   * (binomial, 10⁻⁴).
   */
  | 'outvoted'
  /**
   * A dispute over a satellite stayed undecided on 3 of the last 14 days, and more often than the other satellites
   * explain.
   */
  | 'disputed'
  /** The share of satellites that a center fixes has fallen by over 7.5 points. */
  | 'fixed-share'
  /** A center showed an uncorrected convention on 3 of the last 14 days. */
  | 'convention'
  /**
   * A center was missing or late on 3 of the last 14 days. Late means that the day's first revision lacked it, which
   * shows until that is pruned.
   */
  | 'availability'
  /**
   * The share of fixable satellites has fallen by over 7.5 points. One day is enough for a fall of a quarter in a
   * system of 32.
   */
  | 'fixable-share'
  /** The share of satellites that are continuous at midnight has fallen by over 7.5 points. */
  | 'continuity'
  /** One of the last 14 days has no product, or no readable summary. */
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
