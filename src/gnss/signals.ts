import { GROUP_SYSTEMS, GROUPS, type Group, type System } from './satellites.js';

export const SPEED_OF_LIGHT = 299_792_458;

/** A RINEX 3 observation code, such as `C1W` or `L5Q`. */
export type Signal = string;
export type SignalPair = readonly [Signal, Signal];

export const isPhase = (signal: Signal): boolean => signal.startsWith('L');
export const bandOf = (signal: Signal): string => signal[1];
export const bandsOf = (pair: SignalPair): string => pair.map(bandOf).join('');

/** The phase that is tracked together with a code. */
export const phaseOf = (code: Signal): Signal => `L${code.slice(1)}`;

/** By RINEX band, the carrier in MHz and the tracking codes (RINEX 4.00). GLONASS's first two are of channel 0. */
const BANDS: Record<System, Partial<Record<string, readonly [number, string]>>> = {
  G: { 1: [1575.42, 'CSLXPWYMN'], 2: [1227.6, 'CDSLXPWYMN'], 5: [1176.45, 'QIX'] },
  E: { 1: [1575.42, 'ABCXZ'], 5: [1176.45, 'QIX'], 6: [1278.75, 'CBXAZ'], 7: [1207.14, 'QIX'], 8: [1191.795, 'QIX'] },
  C: {
    1: [1575.42, 'PDXSLZA'],
    2: [1561.098, 'IQX'],
    5: [1176.45, 'PDX'],
    6: [1268.52, 'IQXDPZA'],
    7: [1207.14, 'IQXDPZ'],
    8: [1191.795, 'XDP'],
  },
  J: { 1: [1575.42, 'CESLXZB'], 2: [1227.6, 'SLX'], 5: [1176.45, 'QIXDPZ'], 6: [1278.75, 'SLXEZ'] },
  R: { 1: [1602, 'CP'], 2: [1246, 'CP'], 3: [1202.025, 'IQX'], 4: [1600.995, 'ABX'], 6: [1248.06, 'ABX'] },
};

/** NaN for a band that the system does not have. */
export const frequencyHz = (system: System, signal: Signal): number =>
  (BANDS[system][bandOf(signal)]?.[0] ?? NaN) * 1e6;

export const isKnownSignal = (system: System, signal: Signal): boolean =>
  BANDS[system][bandOf(signal)]?.[1].includes(signal[2]) ?? false;

/** The bands beyond the base pair on which ambiguities can be fixed. */
export const furtherBands = (system: System, { codes } = BASE_PAIRS[system]): string[] =>
  system === 'R' ? [] : Object.keys(BANDS[system]).filter((band) => !bandsOf(codes).includes(band));

/** The phases of a further band's open signal: the first three tracking codes, but BDS-3 has B2b where BDS-2 has B2I. */
export function furtherPhases(group: Group, band: string): Signal[] {
  const first = group === 'BDS-3' && band === '7' ? 3 : 0;
  return Array.from(BANDS[GROUP_SYSTEMS[group]][band]?.[1].slice(first, first + 3) ?? '', (code) => `L${band}${code}`);
}

/** The two frequencies that a group's clocks refer to. */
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

/** Each system's usual pair. */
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

/** Since 2026 centers refer BDS-3 to B1C and B2a, which BDS-2 does not transmit. */
const OTHER_PAIRS: Partial<Record<Group, readonly BasePair[]>> = {
  'BDS-3': [
    {
      codes: ['C1P', 'C5P'],
      substitute: ['C1X', 'C5X'],
      phases: [
        ['L1P', 'L1D', 'L1X'],
        ['L5P', 'L5D', 'L5X'],
      ],
    },
  ],
};

/** The pairs that a group can be combined on, the usual one first. */
export const basePairsOf = (group: Group): BasePair[] => [
  BASE_PAIRS[GROUP_SYSTEMS[group]],
  ...(OTHER_PAIRS[group] ?? []),
];

/** The group's pair on the bands of these signals, or else its usual one. */
export const basePairOf = (group: Group, signals?: SignalPair): BasePair =>
  OTHER_PAIRS[group]?.find(({ codes }) => signals && bandsOf(codes) === bandsOf(signals)) ??
  BASE_PAIRS[GROUP_SYSTEMS[group]];

/** The pairs of all of a system's groups. */
export const basePairsIn = (system: System): BasePair[] => [
  ...new Set(GROUPS.filter((group) => GROUP_SYSTEMS[group] === system).flatMap(basePairsOf)),
];

/** The codes behind the differences of RINEX 2's names, by system letter. */
export const LEGACY_PAIRS: Partial<Record<string, Partial<Record<string, SignalPair>>>> = {
  'P1-P2': { G: ['C1W', 'C2W'], R: ['C1P', 'C2P'] },
  'P1-C1': { G: ['C1W', 'C1C'], R: ['C1P', 'C1C'] },
  'P2-C2': { G: ['C2W', 'C2C'], R: ['C2P', 'C2C'] },
};
