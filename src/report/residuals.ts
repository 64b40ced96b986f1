import type { CenterSummary } from '../results/summary.js';

/** For each residual, the weight in the combination that it is taken from. */
const WEIGHT_OF = {
  orbitRmsMm: 'orbitWeight',
  clockScatterPs: 'clockWeight',
  codeClockResidualPs: 'clockWeight',
  dcbResidualNs: 'dcbWeight',
  widelaneResidualCycles: 'widelaneWeight',
  narrowlaneResidualCycles: 'widelaneWeight',
} as const;

export type Residual = keyof typeof WEIGHT_OF;
type Center = Omit<CenterSummary, 'satellites'>;

/** A center that has all of the weight is the combination, and its distance from that says nothing of its quality. */
export const isAlone = (center: Center, key: Residual): boolean => center[WEIGHT_OF[key]] === 1;

export const measured = (center: Center, key: Residual): number | undefined =>
  isAlone(center, key) ? undefined : center[key];
