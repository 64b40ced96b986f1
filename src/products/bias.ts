import { BEIDOU_RENUMBERING, type Satellite } from '../gnss/satellites.js';
import type { Signal, SignalPair } from '../gnss/signals.js';
import { DAY_SECONDS, type Day } from '../gnss/time.js';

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

/** The jump of a signal at a midnight, new day less old. It includes that of the clock and the radial orbit. */
export interface Discontinuity extends Pick<Osb, 'satellite' | 'svn' | 'signal' | 'valueSeconds' | 'sigmaSeconds'> {
  atSeconds: number;
}

/** Any record of Bias-SINEX. For a station's or a whole system's, `satellite` is the system's letter. */
export interface BiasRecord extends Osb {
  type: 'OSB' | 'DSB' | 'ISB';
  /** The second signal of a DSB or ISB. */
  second?: Signal;
  /** A station, or a group of receivers if it begins with `@`. */
  station?: string;
}

/** A receiver that belongs to a group with biases of its own. A blank station or system stands for any. */
export interface GroupMember extends Interval {
  station: string;
  system: string;
  /** Begins with `@`. */
  group: string;
  receiver: string;
}

export interface BiasProduct {
  day: Day;
  /** The satellites' OSBs. */
  records: Osb[];
  /** All other records: DSBs, ISBs, and those of stations, links and receiver groups. */
  others?: BiasRecord[];
  /** The system that the stations' clocks refer to, and the lines that say which receivers they have. */
  receiverReference?: string;
  receiverLines?: string[];
  /** The groups that those lines define. They are written only where there are no lines. */
  groupMembers?: GroupMember[];
  /** By system letter, the observables that the accompanying clock agrees with. */
  clockReferences: Map<string, SignalPair>;
  discontinuities?: Discontinuity[];
  /** Whether the satellites' antenna offsets were applied in the biases, and of which model (APC_MODEL). */
  antennaOffsets?: boolean;
  antennaModel?: string;
}

export function biasProductOf(day: Day, all: readonly BiasRecord[]): BiasProduct {
  const isPlain = ({ type, satellite, station }: BiasRecord): boolean =>
    type === 'OSB' && satellite.length === 3 && !station;
  return {
    day,
    records: all.filter(isPlain),
    others: all.filter((record) => !isPlain(record)),
    clockReferences: new Map(),
  };
}

export const allRecords = ({ records, others = [] }: BiasProduct): BiasRecord[] => [
  ...records.map((record) => ({ ...record, type: 'OSB' as const })),
  ...others,
];

/** The records that hold for a satellite at any receiver, of whatever type. */
export const satelliteRecords = ({ records, others = [] }: BiasProduct): Osb[] => [
  ...records,
  ...others.filter(({ satellite, station }) => satellite.length === 3 && !station),
];

export function osbAt({ valueSeconds, slope, start, end }: Osb, seconds: number): number {
  if (!slope) return valueSeconds;
  const [first, last = first] = [start, end].filter(Number.isFinite);
  return valueSeconds + slope * (seconds - (first + last) / 2);
}

/** W in widelane cycles, or B or C in narrowlane cycles, with the Bias-SINEX sign. */
export interface LaneBias extends Interval {
  satellite: Satellite;
  lane: 'widelane' | 'narrowlane' | 'code';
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
  /** By vehicle, such as `GPS-IIF`. */
  blocks?: Map<string, string>;
}

/** A table from before BeiDou's renumbering has BDS-2 keep its PRNs for ever, and is not believed in that afterward. */
export function metadataFor(day: Day, metadata: SatelliteMetadata): SatelliteMetadata {
  const renumbering = (BEIDOU_RENUMBERING - metadata.day) * DAY_SECONDS;
  if (day < BEIDOU_RENUMBERING || metadata.records.some(({ start }) => start >= renumbering)) return metadata;
  return { ...metadata, records: metadata.records.filter(({ svn }) => !svn.startsWith('C0')) };
}

/** A stream asks at every epoch, so the last day's answers are kept. */
const vehiclesByTable = new WeakMap<SatelliteMetadata, { day: Day; vehicles: Map<Satellite, string> }>();

/** The vehicle that has a PRN at noon. */
export function vehicleOn(day: Day, satellite: Satellite, metadata?: SatelliteMetadata): string | undefined {
  if (!metadata) return undefined;
  if (vehiclesByTable.get(metadata)?.day !== day) {
    const noon = (day - metadata.day + 0.5) * DAY_SECONDS;
    const current = metadataFor(day, metadata)
      .records.filter(({ start, end }) => start <= noon && noon < end)
      .reverse();
    vehiclesByTable.set(metadata, { day, vehicles: new Map(current.map((record) => [record.satellite, record.svn])) });
  }
  return vehiclesByTable.get(metadata)?.vehicles.get(satellite);
}

/** The float ambiguities of one station's pass of a satellite. */
export interface StationArc extends Interval {
  svn: string;
  station: string;
  bands: string;
  widelaneCycles: number;
  sigmaCycles?: number;
  /** Of the ionosphere-free phase. */
  phaseMeters: number;
}

export interface StationArcs {
  day: Day;
  records: StationArc[];
}

/** When satellites have no integer clock. */
export interface UnfixableList {
  day: Day;
  records: (Interval & { satellite: Satellite })[];
}
