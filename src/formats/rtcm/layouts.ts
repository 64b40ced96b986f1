/** The messages of RTCM 10403.3, of its drafts for Galileo, BeiDou and phase biases, and of IGS SSR 1.00. Reader and writer share these. */

import type { Signal } from '../../gnss/signals.js';
import {
  type CorrectionField,
  type CorrectionKind,
  type CorrectionMessage,
  type Elements,
  type Sender,
  type StreamSystem,
  TIME_ORIGINS,
} from '../../products/stream.js';
import { type Field, type Part, signed, unsigned } from './bits.js';

type Element = Field<keyof Elements | 'prn' | 'spare'>;

const scaledBy = (name: keyof Elements, bits: number, exponent: number): Element => signed(name, bits, 2 ** -exponent);
const semicircles = (name: keyof Elements, bits: number, exponent: number): Element =>
  signed(name, bits, Math.PI * 2 ** -exponent);

/** BeiDou has two more bits for the harmonic terms, and finer ones. */
function orbitFields(toe: Element, isBeidou = false): Element[] {
  const radius = (name: keyof Elements): Element => (isBeidou ? scaledBy(name, 18, 6) : scaledBy(name, 16, 5));
  const angle = (name: keyof Elements): Element => (isBeidou ? scaledBy(name, 18, 31) : scaledBy(name, 16, 29));
  return [
    radius('crs'),
    semicircles('motionChange', 16, 43),
    semicircles('meanAnomaly', 32, 31),
    angle('cuc'),
    unsigned('eccentricity', 32, 2 ** -33),
    angle('cus'),
    unsigned('rootA', 32, 2 ** -19),
    toe,
    angle('cic'),
    semicircles('node', 32, 31),
    angle('cis'),
    semicircles('inclination', 32, 31),
    radius('crc'),
    semicircles('perigee', 32, 31),
    semicircles('nodeRate', 24, 43),
  ];
}

export const NUMBER = unsigned('number', 12);
export const PRN = unsigned('prn', 6);
const INCLINATION_RATE = semicircles('inclinationRate', 14, 43);

const GALILEO = [
  PRN,
  unsigned('week', 12),
  unsigned('issue', 10),
  unsigned('accuracy', 8),
  INCLINATION_RATE,
  unsigned('toc', 14, 60),
  scaledBy('af2', 6, 59),
  scaledBy('af1', 21, 46),
  scaledBy('af0', 31, 34),
  ...orbitFields(unsigned('toe', 14, 60)),
  scaledBy('groupDelay', 10, 32),
];

export const EPHEMERIDES: { number: number; system: StreamSystem; isFnav?: boolean; layout: Element[] }[] = [
  {
    number: 1019,
    system: 'G',
    layout: [
      PRN,
      unsigned('week', 10),
      unsigned('accuracy', 4),
      unsigned('l2Code', 2),
      INCLINATION_RATE,
      unsigned('issue', 8),
      unsigned('toc', 16, 16),
      scaledBy('af2', 8, 55),
      scaledBy('af1', 16, 43),
      scaledBy('af0', 22, 31),
      unsigned('clockIssue', 10),
      ...orbitFields(unsigned('toe', 16, 16)),
      scaledBy('groupDelay', 8, 31),
      unsigned('health', 6),
      unsigned('flags', 2),
    ],
  },
  {
    number: 1046,
    system: 'E',
    layout: [...GALILEO, scaledBy('secondGroupDelay', 10, 32), unsigned('health', 6), unsigned('spare', 2)],
  },
  { number: 1045, system: 'E', isFnav: true, layout: [...GALILEO, unsigned('health', 3), unsigned('spare', 7)] },
  {
    number: 1042,
    system: 'C',
    layout: [
      PRN,
      unsigned('week', 13),
      unsigned('accuracy', 4),
      INCLINATION_RATE,
      unsigned('issue', 5),
      unsigned('toc', 17, 8),
      scaledBy('af2', 11, 66),
      scaledBy('af1', 22, 50),
      scaledBy('af0', 24, 33),
      unsigned('clockIssue', 5),
      ...orbitFields(unsigned('toe', 17, 8), true),
      signed('groupDelay', 10, 1e-10),
      signed('secondGroupDelay', 10, 1e-10),
      unsigned('health', 1),
    ],
  },
];

/** IGS SSR is one RTCM message, with a subtype. */
export const IGS_NUMBER = 4076;
export const IGS_TYPE = [unsigned('version', 3), unsigned('subtype', 8)];

/** What a message begins with. `number` is the message number, or the IGS subtype. */
export const typeOf = (format: Sender['format'], number: number): Part =>
  format === 'igs'
    ? [[NUMBER, ...IGS_TYPE], { number: IGS_NUMBER, version: 1, subtype: number }]
    : [[NUMBER], { number }];

const KINDS = ['orbit', 'clock', 'combined', 'highRate', 'codeBias', 'phaseBias', 'accuracy'] as const;
/** In the order of the kinds: RTCM's numbers, and the first IGS subtype. */
const NUMBERS = {
  G: { rtcm: [1057, 1058, 1060, 1062, 1059, 1265, 1061], igs: 21 },
  E: { rtcm: [1240, 1241, 1243, 1245, 1242, 1267, 1244], igs: 61 },
  C: { rtcm: [1258, 1259, 1261, 1263, 1260, 1270, 1262], igs: 101 },
};

export const INTERVALS_SECONDS = [1, 2, 5, 10, 15, 30, 60, 120, 240, 300, 600, 900, 1800, 3600, 7200, 10_800];

type Block = Field<CorrectionField | 'prn' | 'count' | 'toeModulo' | 'checksum'>[];

const ORBIT = [
  signed('radial', 22, 1e-4),
  signed('along', 20, 4e-4),
  signed('cross', 20, 4e-4),
  signed('radialRate', 21, 1e-6),
  signed('alongRate', 19, 4e-6),
  signed('crossRate', 19, 4e-6),
];
const CLOCK = [signed('c0', 22, 1e-4), signed('c1', 21, 1e-6), signed('c2', 27, 2e-8)];
const COUNT = unsigned('count', 5);
const SIGNAL = unsigned('signal', 5);
const BIASES = {
  codeBias: [SIGNAL, signed('meters', 14, 0.01)],
  phaseBias: [
    SIGNAL,
    unsigned('integer', 1),
    unsigned('widelane', 2),
    unsigned('counter', 4),
    signed('meters', 20, 1e-4),
  ],
};

function blockOf(kind: CorrectionKind, issue: Block): Block {
  const blocks = {
    orbit: [...issue, ...ORBIT],
    clock: CLOCK,
    combined: [...issue, ...ORBIT, ...CLOCK],
    highRate: [signed('highRate', 22, 1e-4)],
    codeBias: [COUNT],
    phaseBias: [COUNT, unsigned('yaw', 9, Math.PI / 256), signed('yawRate', 8, Math.PI / 8192)],
    accuracy: [unsigned('accuracy', 6)],
  };
  return [PRN, ...blocks[kind]];
}

/** The band and tracking mode of each signal number: in both formats, in RTCM's alone, and in the IGS's alone. */
const SIGNALS: Record<StreamSystem, Record<'both' | Sender['format'], Partial<Record<number, string>>>> = {
  G: {
    both: { 0: '1C', 1: '1P', 2: '1W', 5: '2C', 6: '2D', 7: '2S', 8: '2L', 10: '2P', 11: '2W', 14: '5I', 15: '5Q' },
    rtcm: { 9: '2X', 16: '5X', 17: '1S', 18: '1L', 19: '1X' },
    igs: { 3: '1S', 4: '1L' },
  },
  E: {
    both: { 0: '1A', 1: '1B', 2: '1C', 5: '5I', 6: '5Q', 8: '7I', 9: '7Q', 14: '6A', 15: '6B', 16: '6C' },
    rtcm: { 3: '1X', 4: '1Z', 7: '5X', 10: '7X', 11: '8I', 12: '8Q', 13: '8X', 17: '6X', 18: '6Z' },
    igs: {},
  },
  C: {
    both: { 0: '2I', 1: '2Q', 3: '6I', 4: '6Q', 6: '7I', 7: '7Q', 9: '1D', 10: '1P', 12: '5D', 13: '5P' },
    rtcm: { 2: '2X', 5: '6X', 8: '7X', 11: '1X', 14: '5X' },
    igs: { 15: '1A', 18: '6A' },
  },
};

export interface CorrectionLayout extends Pick<CorrectionMessage, 'kind' | 'system' | 'format'> {
  /** The message number, or the IGS subtype. */
  number: number;
  header: Field<
    | 'epoch'
    | 'interval'
    | 'more'
    | 'regional'
    | 'iodSsr'
    | 'provider'
    | 'solution'
    | 'dispersive'
    | 'widelanes'
    | 'count'
  >[];
  /** A satellite's fields. The second, if any, is that of an older draft. */
  blocks: Block[];
  bias?: Field<'signal' | 'meters' | 'integer' | 'widelane' | 'counter'>[];
  signals: (Signal | undefined)[];
  /** What takes its epoch to GPS time. */
  lagSeconds: number;
}

function layoutOf(format: Sender['format'], system: StreamSystem, kind: CorrectionKind): CorrectionLayout {
  const [isRtcm, hasOrbit] = [format === 'rtcm', kind === 'orbit' || kind === 'combined'];
  const datum = hasOrbit ? [unsigned('regional', 1)] : [];
  const isBeidouDraft = isRtcm && system === 'C' && hasOrbit;
  const issues: Block[] = isBeidouDraft
    ? [
        [unsigned('toeModulo', 10), unsigned('issue', 8)],
        [unsigned('toeModulo', 10), unsigned('checksum', 24)],
      ]
    : [[unsigned('issue', isRtcm && system === 'E' ? 10 : 8)]];
  const modes = { ...SIGNALS[system].both, ...SIGNALS[system][format] };
  return {
    format,
    system,
    kind,
    number: isRtcm ? NUMBERS[system].rtcm[KINDS.indexOf(kind)] : NUMBERS[system].igs + KINDS.indexOf(kind),
    header: [
      unsigned('epoch', 20),
      unsigned('interval', 4),
      unsigned('more', 1),
      ...(isRtcm ? datum : []),
      unsigned('iodSsr', 4),
      unsigned('provider', 16),
      unsigned('solution', 4),
      ...(isRtcm ? [] : datum),
      ...(kind === 'phaseBias' ? [unsigned('dispersive', 1), unsigned('widelanes', 1)] : []),
      unsigned('count', 6),
    ],
    blocks: issues.map((issue) => blockOf(kind, issue)),
    bias: kind === 'codeBias' || kind === 'phaseBias' ? BIASES[kind] : undefined,
    signals: Array.from({ length: 32 }, (_, i) => modes[i] && (kind === 'codeBias' ? 'C' : 'L') + modes[i]),
    lagSeconds: isRtcm ? TIME_ORIGINS[system].seconds : 0,
  };
}

export const CORRECTIONS = (['rtcm', 'igs'] as const).flatMap((format) =>
  (['G', 'E', 'C'] as const).flatMap((system) => KINDS.map((kind) => layoutOf(format, system, kind))),
);
