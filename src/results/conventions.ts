/** What a center's products show of how they were made. */
import type { Group } from '../gnss/satellites.js';

export type ConventionKind =
  'offsets-in-biases' | 'offsets-in-dcbs' | 'block-offsets' | 'iir-axes' | 'repeated-fractions';

export interface ConventionSummary {
  center: string;
  kind: ConventionKind;
  /** What the center does, in words. */
  does: string;
  /** Otherwise it is only suspected, or the campaign says differently. */
  corrected: boolean;
  /** The evidence: where it shows, and against which centers. */
  groups: Group[];
  against: string[];
  /** Against the likeliest other explanation, with the center that shows it best. */
  logOdds: number;
  /** The satellites of that comparison, and how many agree without the correction and with it. */
  satellites: number;
  agreeingBefore: number;
  agreeing: number;
  /** The lines of a campaign that would declare it. */
  yaml?: string;
}

export const evidenceText = ({ against, groups, agreeing, agreeingBefore, satellites }: ConventionSummary): string =>
  `against ${against.join(', ')} (${groups.join(', ')}), ${agreeing} of ${satellites} satellites then agree, in place of ${agreeingBefore}`;
