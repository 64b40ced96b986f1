import type { Satellite } from '../gnss/satellites.js';
import type { Signal } from '../gnss/signals.js';
import type { GpsSeconds } from '../gnss/time.js';
import type { Vector } from '../math/vector.js';

export type StreamSystem = 'G' | 'E' | 'C';

/** A broadcast ephemeris, in seconds, meters and radians. `week`, `toe` and `toc` are in the system's own time. */
export type Elements = Record<
  | 'week'
  | 'toe'
  | 'toc'
  | 'af0'
  | 'af1'
  | 'af2'
  | 'issue'
  | 'groupDelay'
  | 'rootA'
  | 'eccentricity'
  | 'meanAnomaly'
  | 'motionChange'
  | 'perigee'
  | 'node'
  | 'nodeRate'
  | 'inclination'
  | 'inclinationRate'
  | 'crs'
  | 'crc'
  | 'cus'
  | 'cuc'
  | 'cis'
  | 'cic',
  number
> &
  /** These are only passed on. */
  Partial<Record<'accuracy' | 'clockIssue' | 'secondGroupDelay' | 'health' | 'l2Code' | 'flags', number>>;

export interface EphemerisMessage {
  kind: 'ephemeris';
  system: StreamSystem;
  satellite: Satellite;
  elements: Elements;
  /** Galileo's corrections refer to I/NAV, whose clock is of other frequencies. */
  isFnav?: boolean;
}

export type CorrectionKind = 'orbit' | 'clock' | 'combined' | 'highRate' | 'codeBias' | 'phaseBias' | 'accuracy';

export type CorrectionField =
  | 'issue'
  | 'radial'
  | 'along'
  | 'cross'
  | 'radialRate'
  | 'alongRate'
  | 'crossRate'
  | 'c0'
  | 'c1'
  | 'c2'
  | 'highRate'
  | 'yaw'
  | 'yawRate'
  | 'accuracy';

/** As the message has it: in meters, and to be added to the observation. The indicators are those of phases. */
export interface SignalBias {
  signal: Signal;
  meters: number;
  integer?: number;
  widelane?: number;
  counter?: number;
}

export interface SatelliteCorrection {
  satellite: Satellite;
  /** Those of its kind of message, in meters, seconds and radians. */
  values: Partial<Record<CorrectionField, number>>;
  biases: SignalBias[];
}

/** What all of a stream's messages share. Corrections belong together only while `iodSsr` stays the same. */
export interface Sender {
  /** RTCM's own message numbers, or IGS SSR. */
  format: 'rtcm' | 'igs';
  provider: number;
  solution: number;
  iodSsr: number;
}

/** State-space corrections (SSR). */
export interface CorrectionMessage extends Sender {
  kind: CorrectionKind;
  system: StreamSystem;
  /** In GPS time. No message has the week. */
  secondsOfWeek: number;
  intervalSeconds: number;
  satellites: SatelliteCorrection[];
  /** Of phase biases: the center says that they and its code biases do not go together in the Melbourne-Wübbena combination. */
  lacksWidelanes?: boolean;
}

/** A thin shell's vertical electron content. The coefficients run by order, then by degree; -163.84 marks a missing one. */
export interface IonosphereLayer {
  heightMeters: number;
  degree: number;
  order: number;
  cosinesTecu: number[];
  sinesTecu: number[];
}

export interface IonosphereMessage extends Sender, Pick<CorrectionMessage, 'secondsOfWeek' | 'intervalSeconds'> {
  kind: 'ionosphere';
  /** Zero if it is unknown. */
  qualityTecu: number;
  layers: IonosphereLayer[];
  /** Whether the next message has further layers of this model. */
  isContinued: boolean;
}

export type SsrMessage = CorrectionMessage | IonosphereMessage;
export type StreamMessage = EphemerisMessage | SsrMessage;

/** An ephemeris whose week is known. */
export interface Broadcast extends EphemerisMessage {
  toe: GpsSeconds;
  toc: GpsSeconds;
}

/** What a stream says of one satellite at one epoch, with its corrections applied. */
export interface SatelliteState {
  broadcast: Broadcast;
  /** Its vehicle, if a metadata file tells it. */
  svn?: string;
  /** Earth-fixed: at the epoch, and a second later. */
  positions: readonly [Vector, Vector];
  /** As in SP3: without relativity and group delay. */
  clockSeconds: number;
  /** With the Bias-SINEX sign. */
  osbSeconds: Map<Signal, number>;
  /** Of each phase that is marked integer, a number that changes whenever its whole cycles may have. */
  counters: Map<Signal, number>;
  /** It changes when the center starts anew. */
  issue: string;
  /** The yaw that the phase biases go with, and its rate. Absent for nominal yaw. */
  yaw?: { radians: number; rate: number };
}

export type States = Map<Satellite, SatelliteState>;

/** What a stream's positions refer to. `antenna` is the phase center of the first frequency. */
export const REFERENCE_POINTS = ['antenna', 'ionosphere-free', 'center-of-mass'] as const;
export type ReferencePoint = (typeof REFERENCE_POINTS)[number];

/** The week and the second of GPS time at which each system's time begins. */
export const TIME_ORIGINS: Record<StreamSystem, { week: number; seconds: number }> = {
  G: { week: 0, seconds: 0 },
  E: { week: 1024, seconds: 0 },
  C: { week: 1356, seconds: 14 },
};
