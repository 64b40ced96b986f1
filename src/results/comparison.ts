/** How products agree in pairs. A difference is the first less the second; what could not be measured is absent. */
import type { Group, Satellite } from '../gnss/satellites.js';
import type { Finding } from './findings.js';
import type { HelmertSummary } from './summary.js';

export const LIKELY_CAUSES = {
  'antenna-convention': 'antenna offsets are applied in the biases of only one of the two',
  'antenna-model': 'the clocks differ by a constant per satellite, and the headers name different antenna models',
  'axis-convention': 'just the Block IIR satellites are half a cycle off',
  'other-clock':
    'the clocks differ by a constant per satellite under one antenna model, as with biases made for another clock',
  'constant-offsets':
    'the clocks differ by a constant per satellite: another antenna model, or biases made for another clock',
  eclipse: 'the clocks part in the shadow or in a turn',
} as const;

export type Cause = keyof typeof LIKELY_CAUSES;

export interface Agreement {
  /** `float-only` where one of the two has no phase biases, and `untested` where they have no clocks in common. */
  verdict: 'interoperable' | 'float-only' | 'not-interoperable' | 'untested';
  cause?: Cause;
  widelaneCycles?: number;
  narrowlaneCycles?: number;
  /** After an offset per epoch, and whole cycles. */
  integerRmsPs?: number;
  /** After an offset per epoch, and one per satellite. */
  scatterPs?: number;
  /** Of the code clocks, after an offset per epoch alone. */
  codeRmsPs?: number;
  dcbNs?: number;
  /** RMS, after the Helmert transformation. */
  radialMm?: number;
  alongMm?: number;
  crossMm?: number;
}

/** Its figures are medians of the satellites' sizes. */
export interface PairComparison extends Agreement {
  first: string;
  second: string;
  group: Group;
  /** From the second's frame to the first's. */
  helmert?: Omit<HelmertSummary, 'center'>;
  satellites: (Agreement & { satellite: Satellite; block?: string })[];
}

export interface Comparison {
  schemaVersion: 1;
  day: string;
  pairs: PairComparison[];
  findings: Finding[];
  /** The tables of residuals that were written. */
  residualFiles?: string[];
  /** In a study, why the day could not be compared. */
  error?: string;
}

export const pairName = ({ first, second }: { first: string; second: string }): string => `${first}-${second}`;

export const AGREEMENT_FIGURES = [
  'widelaneCycles',
  'narrowlaneCycles',
  'integerRmsPs',
  'scatterPs',
  'codeRmsPs',
  'dcbNs',
  'radialMm',
  'alongMm',
  'crossMm',
] as const;
