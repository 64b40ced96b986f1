import type { ProductFile } from '../formats/read.js';
import type { Group, Satellite } from '../gnss/satellites.js';
import { groupBy, sortedUnique } from '../math/collections.js';

/** Every reason for a finding, with its weight: a warning needs the operator's eye, and a note explains a detail. */
export const REASONS = {
  'input-failed': 'warning',
  'compared-in-part': 'warning',
  'input-unavailable': 'warning',
  'records-skipped': 'warning',
  'input-oddity': 'note',
  'ephemeris-missing': 'warning',
  'partial-day': 'warning',
  'not-precise': 'warning',
  'no-clocks': 'note',
  excluded: 'note',
  'unsupported-system': 'note',
  'biases-unusable': 'warning',
  'unknown-signal': 'warning',
  'unanchored-codes': 'warning',
  'frequency-not-fixable': 'warning',
  'biases-incomplete': 'note',
  'substitute-signals': 'note',
  'base-pair': 'note',
  'antenna-models-differ': 'warning',
  'antenna-missing': 'warning',
  'convention-corrected': 'note',
  'antenna-convention': 'warning',
  'axis-convention': 'warning',
  'attitude-missing': 'warning',
  'attitude-unknown': 'warning',
  'rotation-disputed': 'warning',
  'frame-missing': 'warning',
  'station-clock-unused': 'note',
  'station-clock-disputed': 'note',
  'station-clock-jumps': 'note',
  'ensemble-missing': 'warning',
  'ends-early': 'note',
  'time-reference-missing': 'warning',
  'station-skipped': 'warning',
  'observations-unused': 'warning',
  'coordinates-doubtful': 'warning',
  'loading-missing': 'warning',
  'code-biases-lent': 'warning',
  'code-bias-missing': 'warning',
  'biases-estimated': 'note',
  'receiver-group': 'note',
  'not-estimated': 'warning',
  maneuver: 'note',
  'orbit-outlier': 'note',
  'orbits-disagree': 'note',
  'orbit-rejected': 'warning',
  'no-orbit': 'note',
  'clock-unused': 'note',
  'code-bias-jump': 'note',
  'code-bias-outlier': 'note',
  'no-dcb': 'note',
  'widelane-not-integer': 'note',
  'narrowlane-not-integer': 'note',
  'center-not-integer': 'warning',
  'clock-outliers': 'note',
  'clock-jumps': 'note',
  'epochs-withheld': 'warning',
  'not-fixable': 'warning',
  'center-copy': 'warning',
  'possible-slip': 'note',
  'code-bias-disputed': 'warning',
  'code-level-disputed': 'warning',
  'orbit-spikes': 'warning',
  'code-reference-missing': 'note',
  'time-scale-jump': 'note',
  'no-svn': 'warning',
  'casting-vote': 'warning',
  'chain-starts': 'note',
  'chain-broken': 'warning',
} as const;

export type Reason = keyof typeof REASONS;

/** Something that was left out, changed or doubted, and why. */
export interface Finding {
  reason: Reason;
  message: string;
  center?: string;
  group?: Group;
  satellite?: Satellite;
  file?: string;
  line?: number;
}

export type Report = (finding: Finding) => void;

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** Findings that differ only in their satellite become one, which names the satellites first. */
export function reportTogether(findings: readonly Finding[], report: Report): void {
  for (const same of groupBy(findings, ({ center = '', message }) => `${center} ${message}`).values()) {
    const { reason, center, message } = same[0];
    const satellites = sortedUnique(same.flatMap(({ satellite }) => satellite ?? []));
    report({ reason, center, message: `${satellites.join(' ')}: ${message}` });
  }
}

/** What was odd about a file, as findings. */
export const oddityFindings = ({ oddities }: Pick<ProductFile, 'oddities'>, file: string): Finding[] =>
  oddities.map(({ what, line, count, skipped }) => ({
    reason: skipped ? 'records-skipped' : 'input-oddity',
    file,
    line,
    message: `${file}:${line}: ${what}${count > 1 ? ` (${plural(count, 'time')})` : ''}`,
  }));

/** For the steps of one group, which do not name it themselves. */
export const reportIn =
  (group: Group, report: Report): Report =>
  (finding) => {
    report({ group, ...finding });
  };

/** Every product at every station would say the same again. */
export const distinct = (findings: readonly Finding[]): Finding[] => [
  ...new Map(
    findings.map((finding) => [`${finding.center ?? ''} ${finding.satellite ?? ''} ${finding.message}`, finding]),
  ).values(),
];
