import type { Group } from '../gnss/satellites.js';
import { sumBy } from '../math/collections.js';
import type { Finding } from './findings.js';
import { withStatus } from './midnight.js';
import { isFixable, type CenterSummary, type Summary } from './summary.js';
import type { PublishedValidation } from './validation.js';

export interface PeriodGroup {
  group: Group;
  satellites: number;
  fixable: number;
  /** Absent without a day before. */
  continuous?: number;
  docbCycles?: number;
  centers: Omit<CenterSummary, 'satellites'>[];
}

export interface PeriodDay {
  day: string;
  revision?: number;
  /** Why the day has no new product. */
  error?: string;
  /** Centers whose files were not to be had, or were broken. */
  missing: { center: string; why: string }[];
  warnings: number;
  groups: PeriodGroup[];
}

/** It describes the products, not the run, so that it is the same however they came about. */
export interface PeriodSummary {
  schemaVersion: 1;
  program: string;
  /** When it last changed. A day may have been revised since. */
  created: string;
  days: PeriodDay[];
  /** Absent unless `validate --out` has tried some of the days. */
  validation?: PublishedValidation;
}

export const missingIn = (findings: readonly Finding[]): PeriodDay['missing'] =>
  findings.flatMap(({ reason, center, message }) =>
    center && (reason === 'input-failed' || reason === 'input-unavailable') && message.startsWith('left out: ')
      ? [{ center, why: message.replace(/^left out: /, '') }]
      : [],
  );

export function periodDay({ day, groups, findings, midnight, revision = 1 }: Summary): PeriodDay {
  return {
    day,
    revision,
    missing: missingIn(findings),
    warnings: findings.filter(({ level }) => level === 'warning').length,
    groups: groups.map(({ group, satellites, centers }) => {
      const boundary = midnight?.boundaries.find((boundary) => boundary.group === group && !boundary.center);
      return {
        group,
        satellites: satellites.length,
        fixable: satellites.filter(isFixable).length,
        continuous:
          boundary?.widelaneCycles !== undefined && midnight?.aligned
            ? withStatus(boundary, 'continuous').length
            : undefined,
        docbCycles: boundary?.narrowlaneCycles,
        centers: centers.map((center) => ({ ...center, satellites: undefined })),
      };
    }),
  };
}

export const total = ({ groups }: PeriodDay, key: 'satellites' | 'fixable' | 'continuous'): number | undefined =>
  groups.some((group) => group[key] !== undefined) ? sumBy(groups, (group) => group[key] ?? 0) : undefined;
