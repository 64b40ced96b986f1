import type { System } from './satellites.js';

export const SPEED_OF_LIGHT = 299_792_458;

/** A RINEX 3 observation code, such as `C1W` or `L5Q`. */
export type Signal = string;
export type SignalPair = readonly [Signal, Signal];

export const isPhase = (signal: Signal): boolean => signal.startsWith('L');
export const bandOf = (signal: Signal): string => signal[1];
export const bandsOf = (pair: SignalPair): string => pair.map(bandOf).join('');

/** The phase that is tracked together with a code. */
export const phaseOf = (code: Signal): Signal => `L${code.slice(1)}`;

/** Carrier frequencies in MHz by RINEX band. GLONASS's first two are those of channel 0. */
const MEGAHERTZ: Record<System, Partial<Record<string, number>>> = {
  G: { 1: 1575.42, 2: 1227.6, 5: 1176.45 },
  E: { 1: 1575.42, 5: 1176.45, 6: 1278.75, 7: 1207.14, 8: 1191.795 },
  C: { 1: 1575.42, 2: 1561.098, 5: 1176.45, 6: 1268.52, 7: 1207.14, 8: 1191.795 },
  J: { 1: 1575.42, 2: 1227.6, 5: 1176.45, 6: 1278.75 },
  R: { 1: 1602, 2: 1246, 3: 1202.025, 4: 1600.995, 6: 1248.06 },
};

/** NaN for a band that the system does not have. */
export const frequencyHz = (system: System, signal: Signal): number => (MEGAHERTZ[system][bandOf(signal)] ?? NaN) * 1e6;

/** The two frequencies that a system's clocks refer to. */
export interface BasePair {
  /** The IGS reference codes. */
  codes: SignalPair;
  /** The pair that stands in at a center that lacks the reference codes. */
  substitute?: SignalPair;
  /** Whether centers differ in their pair, so that a product which does not name it cannot be assumed to have ours. */
  disputed?: boolean;
  /** The tracking codes of each band, all of which get its phase bias. None where ambiguities are not fixed. */
  phases: readonly [readonly Signal[], readonly Signal[]];
}

export const BASE_PAIRS: Record<System, BasePair> = {
  G: {
    codes: ['C1W', 'C2W'],
    substitute: ['C1C', 'C2W'],
    phases: [
      ['L1W', 'L1C', 'L1L', 'L1S', 'L1X'],
      ['L2W', 'L2C', 'L2L', 'L2S', 'L2X'],
    ],
  },
  E: {
    codes: ['C1C', 'C5Q'],
    substitute: ['C1X', 'C5X'],
    phases: [
      ['L1C', 'L1B', 'L1X'],
      ['L5Q', 'L5I', 'L5X'],
    ],
  },
  C: {
    codes: ['C2I', 'C6I'],
    // Centers moved from B1I/B2I to B1I/B3I, each in its own time.
    disputed: true,
    phases: [
      ['L2I', 'L2Q', 'L2X'],
      ['L6I', 'L6Q', 'L6X'],
    ],
  },
  J: {
    codes: ['C1C', 'C2L'],
    substitute: ['C1X', 'C2X'],
    phases: [
      ['L1C', 'L1L', 'L1S', 'L1X'],
      ['L2L', 'L2S', 'L2X'],
    ],
  },
  R: { codes: ['C1P', 'C2P'], substitute: ['C1C', 'C2C'], phases: [[], []] },
};
