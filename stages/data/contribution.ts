import type { PhaseBiases } from '../../src/biases/base-quantities.js';
import type { CodeSet } from '../../src/biases/code-sets.js';
import type { Edge } from '../../src/estimation/adjustment/robust-adjustment.js';
import type { FrequencyPair } from '../../src/gnss/combinations.js';
import type { Group } from '../../src/gnss/satellites.js';
import type { BasePair, SignalPair } from '../../src/gnss/signals.js';
import type { Series } from '../../src/math/series.js';
import type { CenterSatellite } from '../../src/products/center.js';

/** How far a contribution has been brought. Each includes those before it. */
type Progress = 'one orbit' | 'one attitude' | 'reference codes';

/** What one center says of one satellite, on the combined orbit and the output's epochs. */
export interface Contribution<On extends Progress = 'reference codes'> extends CenterSatellite {
  readonly on: On;
  readonly votes: boolean;

  /** clock − radial/c − C. Absent if the center has only biases for the satellite. */
  readonly codeClockSeconds?: Series;
  /** The codes that C and W were given for. */
  readonly codes: SignalPair;
  /** Whether that clock rests on code observations. */
  readonly tiedToCode: boolean;
  /** Epoch indices at which the center declares a discontinuity. */
  readonly breaks: readonly number[];
  readonly codeSets: readonly CodeSet[];
  readonly phase?: Readonly<PhaseBiases>;
}

/** The contributions to one group, which is combined on its own. */
export interface GroupContributions<On extends Progress = 'reference codes'> {
  readonly group: Group;
  /** The signals to which its clocks and widelanes refer on this day, and their two frequencies. */
  readonly base: BasePair;
  readonly pair: FrequencyPair;
  readonly contributions: readonly Contribution<On>[];
}

export const nameOf = ({ center, satellite }: CenterSatellite): string => `${center} ${satellite}`;

/** A contribution as an edge of the datum graph, for a quantity that holds all day. */
export function dayEdge<C extends Contribution<Progress>>(contribution: C, value: number): Edge & { contribution: C } {
  const { center, satellite, votes } = contribution;
  return { contribution, center, votes, centerNode: center, satelliteNode: satellite, value, coverage: 1 };
}

/** The difference of its two codes' biases; NaN if it gives none. */
export function dcbOf(contribution: Contribution<Progress> | undefined): number {
  const [first, second] = contribution?.codes ?? ['', ''];
  return (
    contribution?.codeSets.map((set) => (set.get(first) ?? NaN) - (set.get(second) ?? NaN)).find(Number.isFinite) ?? NaN
  );
}
