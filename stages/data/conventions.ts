/** The conventions that can be found, each with its key of the campaign. Their values are numbers, so that pairs of centers have differences. */
import type { Values } from '../../src/estimation/conventions/attribute.js';
import type { PairTest } from '../../src/estimation/conventions/pair-tests.js';
import { isPhase } from '../../src/gnss/signals.js';
import {
  appliesOffsets,
  type CenterProducts,
  type CenterTraits,
  DCB_CONVENTIONS,
  offsetsInDcbs,
} from '../../src/products/center.js';
import type { ConventionSummary } from '../../src/results/conventions.js';
import type { Reason } from '../../src/results/findings.js';
import type { Inputs } from './setup.js';

export interface Convention extends Values {
  key: keyof CenterTraits;
  reason: Reason;
  /** What a center is taken to do. */
  valueOf: (center: CenterProducts) => number;
  /** Whether the campaign says so, and whether anything does: for the DCBs, also the widelanes. */
  isDeclared: (center: CenterProducts) => boolean;
  isStated?: (center: CenterProducts) => boolean;
  traitsOf: (value: number, test: PairTest) => CenterTraits;
  does: (value: number) => string;
}

const statesOffsets = ({ antennaOffsetsInBiases, biases = [] }: CenterProducts): boolean =>
  antennaOffsetsInBiases !== undefined || biases.some(({ antennaOffsets }) => antennaOffsets !== undefined);

export const hasPhases = ({ biases = [], lanes = [] }: CenterProducts): boolean =>
  lanes.length > 0 || biases.some(({ records }) => records.some(({ signal }) => isPhase(signal)));

/** The DCBs come after the other biases, which they follow unless they show otherwise. */
export const CONVENTIONS: Record<PairTest['kind'], Convention> = {
  'offsets-in-biases': {
    key: 'antennaOffsetsInBiases',
    reason: 'antenna-convention',
    allowed: [0, 1],
    valueOf: (center) => Number(appliesOffsets(center)),
    isDeclared: ({ antennaOffsetsInBiases }) => antennaOffsetsInBiases !== undefined,
    isStated: statesOffsets,
    traitsOf: (value) => ({ antennaOffsetsInBiases: value === 1 }),
    does: (value) => `${value === 1 ? 'applies' : 'applies no'} antenna offsets in its widelanes`,
  },
  'offsets-in-dcbs': {
    key: 'antennaOffsetsInDcbs',
    reason: 'antenna-convention',
    allowed: [0, 1, -1],
    valueOf: (center) => offsetsInDcbs(center),
    isDeclared: ({ antennaOffsetsInDcbs }) => antennaOffsetsInDcbs !== undefined,
    isStated: (center) => statesOffsets(center) || hasPhases(center),
    traitsOf: (value) => ({ antennaOffsetsInDcbs: DCB_CONVENTIONS[value + 1] }),
    does: (value) =>
      `applies ${value === 0 ? 'no ' : ''}antenna offsets in its DCBs${value < 0 ? ' with the reverse sign' : ''}`,
  },
  'block-offsets': {
    key: 'zOffsetsMeters',
    reason: 'antenna-convention',
    allowed: [0, 1],
    // Whatever is declared has been taken out.
    valueOf: () => 0,
    isDeclared: ({ antennas = [], zOffsetsMeters }) => antennas.length > 0 || zOffsetsMeters !== undefined,
    traitsOf: (_, { zMeters }) => ({ zOffsetsMeters: zMeters }),
    does: () => 'has made its Galileo clocks with one z-offset for each block',
  },
  'iir-axes': {
    key: 'blockIirAxes',
    reason: 'axis-convention',
    allowed: [0, 1],
    isSymmetric: true,
    valueOf: ({ blockIirAxes }) => Number(blockIirAxes === 'manufacturer'),
    isDeclared: ({ blockIirAxes = 'auto' }) => blockIirAxes !== 'auto',
    traitsOf: (value) => ({ blockIirAxes: value === 1 ? 'manufacturer' : 'igs' }),
    does: (value) => `has the ${value === 1 ? "manufacturer's" : "IGS's"} axes for GPS Block IIR`,
  },
};

export interface FoundConventions {
  /** By center, what the campaign would have had to say. */
  readonly traits: ReadonlyMap<string, CenterTraits>;
  readonly summaries: readonly ConventionSummary[];
}

export const withTraits = <T extends Pick<Inputs, 'centers'>>(
  inputs: T,
  { traits }: Pick<FoundConventions, 'traits'>,
): T => ({
  ...inputs,
  centers: inputs.centers.map((center) => ({ ...center, ...traits.get(center.name) })),
});
