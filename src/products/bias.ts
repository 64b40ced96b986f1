import type { Satellite } from '../gnss/satellites.js';
import type { Signal, SignalPair } from '../gnss/signals.js';
import type { Day } from '../gnss/time.js';

/** From `start` up to `end`, in seconds from the start of the product's day. An open end is infinite. */
export interface Interval {
  start: number;
  end: number;
}

export const overlaps = (a: Interval, b: Interval): boolean => a.start < b.end && b.start < a.end;

/** An observable-specific bias of a satellite. Corrected = observed − bias. */
export interface Osb extends Interval {
  satellite: Satellite;
  svn?: string;
  signal: Signal;
  valueSeconds: number;
  sigmaSeconds?: number;
  /** Seconds per second, about the middle of the interval, or about its only finite end. */
  slope?: number;
}

/** The jump of a signal at a midnight, new day less old. A phase's includes that of the clock and the radial orbit. */
export interface Discontinuity extends Pick<Osb, 'satellite' | 'svn' | 'signal' | 'valueSeconds'> {
  atSeconds: number;
}

export interface BiasProduct {
  day: Day;
  records: Osb[];
  /** By system letter, the observables that the accompanying clock agrees with. */
  clockReferences: Map<string, SignalPair>;
  discontinuities?: Discontinuity[];
  /** The antenna model whose offsets were applied in the biases (APC_MODEL). */
  antennaModel?: string;
}

export function osbAt({ valueSeconds, slope, start, end }: Osb, seconds: number): number {
  if (!slope) return valueSeconds;
  const [first, last = first] = [start, end].filter(Number.isFinite);
  return valueSeconds + slope * (seconds - (first + last) / 2);
}

/** A widelane (W) or ionosphere-free phase (B) bias in its own cycles, with the Bias-SINEX sign. */
export interface LaneBias extends Interval {
  satellite: Satellite;
  lane: 'widelane' | 'narrowlane';
  cycles: number;
  /** The two RINEX bands, such as `12`, where the file tells them. */
  bands?: string;
}

/** The bias forms that predate OSBs. */
export interface LaneProduct {
  day: Day;
  /** A phase clock holds the narrowlane bias itself, so B = 0; a code clock needs it from the records. */
  clock: 'phase' | 'code';
  records: LaneBias[];
}

/** The vehicle that transmitted as a PRN during an interval. */
export interface Assignment extends Interval {
  satellite: Satellite;
  svn: string;
}

export interface SatelliteMetadata {
  day: Day;
  records: Assignment[];
}
