import type { ProductFile } from '../formats/read.js';
import type { Group, Satellite } from '../gnss/satellites.js';
import { groupBy, sortedUnique } from '../math/collections.js';

/**
 * Every reason for a finding, with its weight: a warning needs the operator's eye, and a note explains a detail.
 * docs/findings.md is written from the comments.
 */
export const REASONS = {
  /** A file could not be used. The message says if its center is left out. */
  'input-failed': 'warning',
  /** In a comparison, a product has no orbit, so only its biases are compared. */
  'compared-in-part': 'warning',
  /** A product could not be fetched. Its center is left out, unless only the attitude is missing. */
  'input-unavailable': 'warning',
  /** Records of a file could not be used. */
  'records-skipped': 'warning',
  /** A file has something unusual that cost no data. */
  'input-oddity': 'note',
  /** A stream's corrections name an ephemeris that no stream has. */
  'ephemeris-missing': 'warning',
  /** A file covers part of the day. */
  'partial-day': 'warning',
  /** Predicted records or broadcast clocks of an SP3 file are left out. */
  'not-precise': 'warning',
  /** A center or a satellite has no clocks. */
  'no-clocks': 'note',
  /** The campaign leaves a satellite out. */
  excluded: 'note',
  /** Satellites are of a system that is not combined. */
  'unsupported-system': 'note',
  /** A center's biases are not of our two frequencies. */
  'biases-unusable': 'warning',
  /** Biases of a signal that the system does not have are left out. */
  'unknown-signal': 'warning',
  /** Differences of code biases that nothing anchors are left out. */
  'unanchored-codes': 'warning',
  /** Fixable satellites get no phase bias on a further frequency. */
  'frequency-not-fixable': 'warning',
  /** A center's biases lack a signal or a part of the day. */
  'biases-incomplete': 'note',
  /** Stand-in codes were used for the reference codes. */
  'substitute-signals': 'note',
  /** BDS-3 is combined on B1C and B2a. */
  'base-pair': 'note',
  /** A center has another antenna model or convention, uncorrected. */
  'antenna-models-differ': 'warning',
  /** ANTEX lacks a satellite, a frequency or a station's radome. */
  'antenna-missing': 'warning',
  /** A center's products prove a convention that it did not declare. */
  'convention-corrected': 'note',
  /**
   * A center's products suggest an antenna convention that is not proven, or that the campaign contradicts; the key is
   * named.
   */
  'antenna-convention': 'warning',
  /** A center's products suggest the manufacturer's axes for GPS Block IIR, which is not corrected. */
  'axis-convention': 'warning',
  /** An attitude file lacks records. */
  'attitude-missing': 'warning',
  /** No center's attitude is known in a yaw maneuver. */
  'attitude-unknown': 'warning',
  /** A center's Earth rotation is far from the others', or there is no agreed value and no ERP file. */
  'rotation-disputed': 'warning',
  /** `frameFile` has no rotation for a center. */
  'frame-missing': 'warning',
  /** A center's clock of a station cannot be used. */
  'station-clock-unused': 'note',
  /** The centers differ on a station's position or clock, and those values are left out. */
  'station-clock-disputed': 'note',
  /** A center's clock of a station jumps against the others'. */
  'station-clock-jumps': 'note',
  /** There are too few clocks for an ensemble time scale. */
  'ensemble-missing': 'warning',
  /** The clocks end before midnight, and a client would interpolate into the next day. */
  'ends-early': 'note',
  /** `timeCenter` or `timeFile` could not be followed. */
  'time-reference-missing': 'warning',
  /** A station's file is broken, its antenna unknown, or its observations too few. */
  'station-skipped': 'warning',
  /**
   * A station's codes are grossly wrong, a system lacks a base frequency, or a rover is too far from its median
   * position.
   */
  'observations-unused': 'warning',
  /** A reference position is old, one of several, or another monument's. */
  'coordinates-doubtful': 'warning',
  /** The BLQ file lacks a station. */
  'loading-missing': 'warning',
  /** A product is tried with another's code biases. */
  'code-biases-lent': 'warning',
  /** No product has a bias for a code that a station tracks. */
  'code-bias-missing': 'warning',
  /** A center's phase biases come from the stations. */
  'biases-estimated': 'note',
  /** Stations are tried with the biases of their group of receivers. */
  'receiver-group': 'note',
  /** Too few stations agree on a satellite's phase biases. */
  'not-estimated': 'warning',
  /** A center flags a maneuver. */
  maneuver: 'note',
  /** One center's orbit of a satellite has five times the best center's error, and no weight. */
  'orbit-outlier': 'note',
  /** No two centers' orbits of a satellite agree as well as usual. */
  'orbits-disagree': 'note',
  /** The centers' orbits of a satellite are so far apart that the best is only good to 20 m, and it is left out. */
  'orbit-rejected': 'warning',
  /** A satellite has no orbit with weight. */
  'no-orbit': 'note',
  /** Clock values have no orbit, or no satellite in common with the other centers. */
  'clock-unused': 'note',
  /** A DCB has changed since it was last published, and does not count in the datum. */
  'code-bias-jump': 'note',
  /** A center's code bias has no weight. */
  'code-bias-outlier': 'note',
  /** No center gives a DCB. */
  'no-dcb': 'note',
  /** A center is outvoted on a satellite's widelane, and is float for it. */
  'widelane-not-integer': 'note',
  /** A center is outvoted on an arc's narrowlane, and is float for it. */
  'narrowlane-not-integer': 'note',
  /** A center fixes no better than chance in a group, and is float there. */
  'center-not-integer': 'warning',
  /** A center's clock of a satellite has outliers. */
  'clock-outliers': 'note',
  /** A center's clock of a satellite jumps. */
  'clock-jumps': 'note',
  /** Clock epochs are left out so that the rest of the satellite's day is fixable. */
  'epochs-withheld': 'warning',
  /** A satellite has phase biases at some center, but none in the product. */
  'not-fixable': 'warning',
  /** A center repeats another, and the two count once. */
  'center-copy': 'warning',
  /** The clock of a satellite without phase biases may slip here; the SP3 file flags it. */
  'possible-slip': 'note',
  /** Centers are over 1 ns apart on a code bias, with no majority; from 33 ns it is left out. */
  'code-bias-disputed': 'warning',
  /** Centers are over 1 ns apart on a code clock, with no majority; from 33 ns it is left out. */
  'code-level-disputed': 'warning',
  /** Single positions of a center are suddenly 10 cm from another's, and are left out. */
  'orbit-spikes': 'warning',
  /** `codeCenter` lacks a satellite, so the others set its code level. */
  'code-reference-missing': 'note',
  /** A center's time scale jumps, which is kept out of the product. */
  'time-scale-jump': 'note',
  /**
   * No input names a satellite's vehicle, so the SVN field has only the system letter, or a BeiDou satellite's
   * generation is assumed.
   */
  'no-svn': 'warning',
  /** A center lost a tie to the stations, to its own jump at midnight, or to `preferredCenter`. */
  'casting-vote': 'warning',
  /** The output folder has no day before to continue. */
  'chain-starts': 'note',
  /** Satellites' ambiguities do not carry over from the day before. */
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
