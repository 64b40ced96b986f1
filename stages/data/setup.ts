import type { Group } from '../../src/gnss/satellites.js';
import type { Day } from '../../src/gnss/time.js';
import type { AntennaModel } from '../../src/products/antenna.js';
import type { AttitudeProduct } from '../../src/products/attitude.js';
import type { SatelliteMetadata } from '../../src/products/bias.js';
import type { CenterProducts, CenterSatellite } from '../../src/products/center.js';
import type { ClockProduct, Timeline } from '../../src/products/clock.js';
import type { FrameRotations } from '../../src/products/frame.js';
import type { OrbitProduct } from '../../src/products/orbit.js';
import type { StationTestimony } from '../../src/report/summary.js';

export type ClockSigmas = Partial<Record<Group, Partial<Record<string, number>>>>;

export interface Inputs {
  day: Day;
  centers: readonly CenterProducts[];
  /** An outside orbit, in place of a combined one. */
  referenceOrbit?: OrbitProduct;
  /** An outside attitude, to which the clocks are brought. */
  referenceAttitude?: AttitudeProduct;
  /** An outside clock product, whose time scale the product takes by offset and drift. */
  referenceClock?: ClockProduct;
  /** The product's antenna model. A later one wins. */
  antennas?: readonly AntennaModel[];
  metadata?: SatelliteMetadata;
  /** For the centers that have no rotation of their own. */
  frames?: FrameRotations;
  /** Centers' satellites that lose their vote where there is no majority. */
  doubted?: readonly CenterSatellite[];
  /** What stations say of tied satellites. It counts before `doubted`. */
  testimony?: readonly StationTestimony[];
  /** By group and center, the clock errors of an earlier day. They weigh two centers that nothing else tells apart. */
  earlierSigmasPs?: ClockSigmas;
  /** The time scale of the day before, less this day's own ensemble, at 00:00. */
  timeScaleBefore?: { seconds: number; rate: number };
}

/** The campaign's keys that the steps read. docs/campaign-keys.md describes them. */
export interface MethodOptions {
  exclude: readonly string[];
  minCenters: number;
  maxWeight: number;
  strictMaxWeight: boolean;
  minFixableShare: number;
  preferredCenter?: string;
  widelaneGateCycles: number;
  narrowlaneGateCycles: number;
  orbitCenter?: string;
  codeCenter?: string;
  clockCenter?: string;
  timeCenter?: string;
  attitudeCenter?: string;
  antennaOffsetsInBiases?: boolean;
  timeScale: 'center' | 'ensemble';
  stationClocks: boolean;
  /** The day is the observed half of an ultra-rapid product, and a predicted half follows. */
  ultraRapid?: boolean;
  datum: 'code' | 'phase';
  clockIntervalSeconds?: number;
  orbitIntervalSeconds: number;
}

/** All that is given for a day. Every step may read it. */
export interface Setup extends Readonly<Inputs>, Readonly<MethodOptions> {
  readonly clockIntervalSeconds: number;
  /** The epochs of the combined clocks. */
  readonly timeline: Timeline;
}

/** The options that name a center, with that name. */
export const namedCenters = (options: MethodOptions): [string, string][] =>
  (['orbitCenter', 'codeCenter', 'clockCenter', 'timeCenter', 'attitudeCenter'] as const).flatMap((key) => {
    const name = options[key];
    return name === undefined || (key === 'attitudeCenter' && name === 'nominal') ? [] : [[key, name]];
  });
