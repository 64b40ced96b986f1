/** The summary of a day, as it is stored in JSON. A figure that could not be measured is absent. */
import type { FileKind } from '../formats/expect.js';
import type { Issue } from '../formats/issue.js';
import type { Group, Satellite } from '../gnss/satellites.js';
import type { CenterSatellite, Role } from '../products/center.js';
import type { Rotation } from '../products/rotation.js';
import type { FloatCause } from './causes.js';
import type { ConventionSummary } from './conventions.js';
import type { Finding } from './findings.js';
import type { MidnightSummary } from './midnight.js';

export const SUMMARY_VERSION = 1;

/** What a center contributed in the end. */
export type FinalRole = Role | 'biases-only';

export interface InputSummary {
  /** Absent for the campaign's own files. */
  center?: string;
  kind: FileKind;
  file: string;
  /** Of the file as it is stored. */
  sha256?: string;
  format?: string;
  /** Of a clock file. */
  samplingSeconds?: number;
  /** When it was made, as far as it says. */
  issue?: Issue;
  error?: string;
}

/** What became of a center's value in the search for whole cycles. */
export type FixStatus = 'fixed' | 'off-integer' | 'noisy' | 'no-majority' | 'chance';

/** Why the arc before an arc ended. */
export type ArcCause = 'start' | 'gap' | 'jump' | 'drift' | 'flag';

export interface ArcSummary {
  startSeconds: number;
  endSeconds: number;
  cause: ArcCause;
  /** `float` for an arc that had no fixed widelane to try with. */
  status: FixStatus | 'float';
  datum: boolean;
  residualCycles?: number;
}

/** One center's part in one satellite. */
export interface ContributionSummary {
  satellite: Satellite;
  role: FinalRole;
  orbitRmsMm?: number;
  dcbResidualNs?: number;
  widelaneResidualCycles?: number;
  widelaneStatus?: FixStatus;
  /** Of the longest arc. */
  narrowlaneResidualCycles?: number;
  /** With each arc's constant removed. */
  clockScatterPs?: number;
  codeClockResidualPs?: number;
  /** By band, in its cycles. */
  furtherResidualCycles?: Record<string, number | undefined>;
  epochs?: number;
  outliers?: number;
  arcs: ArcSummary[];
}

/** One center's part in one group. Its figures are medians over the satellites, of absolute values. */
export interface CenterSummary {
  center: string;
  role: FinalRole;
  orbitWeight?: number;
  clockWeight?: number;
  /** The error of its clocks, but for what all centers share. */
  clockSigmaPs?: number;
  dcbWeight?: number;
  widelaneWeight?: number;
  orbitRmsMm?: number;
  dcbResidualNs?: number;
  widelaneResidualCycles?: number;
  narrowlaneResidualCycles?: number;
  clockScatterPs?: number;
  codeClockResidualPs?: number;
  /** Its time scale less the product's, at 00:00, and the drift of that. */
  timeOffsetNs?: number;
  timeDriftNsPerDay?: number;
  /** Of its clocks on its own time scale, by the averaging time in seconds. Absent in summaries of releases before 0.3. */
  hadamardDeviation?: Record<string, number>;
  arcs: number;
  fixedArcs: number;
  satellites: ContributionSummary[];
}

/** What can tell which of two centers is right: a third, the satellite's own clock, a center's flag, and then what the campaign gives. */
export type EvidenceSource = 'centers' | 'satellite-clock' | 'flag' | 'stations' | 'midnight' | 'preferred-center';

/** Natural logarithms of odds, by their source. They add up. */
export type LogOdds = Partial<Record<EvidenceSource, number>>;

/** A time over which a satellite keeps one whole number of cycles, but for the epochs that are withheld. */
export interface IntervalSummary {
  startSeconds: number;
  endSeconds: number;
  /** The probability of an error beyond a quarter cycle in it. */
  risk: number;
  /** The smallest lasting step that would have been seen; absent where no second center would show any. */
  detectableCycles?: number;
  /** Whether a second center, or stations, bear it out. */
  checked: boolean;
}

/** Where centers differ by more than their errors: in a constant fraction of a lane's cycle, or by a step or drift of the clock. */
export interface Dispute {
  kind: 'widelane' | 'narrowlane' | 'step' | 'drift';
  startSeconds: number;
  endSeconds: number;
  cycles: number;
  /** The likelier side, and the other. */
  centers: string[];
  against: string[];
  /** That the likelier side is right. */
  logOdds: LogOdds;
  /** Whether that was enough to follow it. */
  settled: boolean;
}

export interface SatelliteSummary {
  satellite: Satellite;
  svn?: string;
  block?: string;
  status: 'fixable' | 'unchecked' | 'float' | 'orbit-only' | 'biases-only';
  /** Why it is not fixable, as a code and in words. */
  cause?: FloatCause;
  because?: string;
  /** Where a fixable satellite has no clock in the product, since its cycles are in doubt there. */
  withheld: { startSeconds: number; endSeconds: number; cause: FloatCause }[];
  /** These three are absent where there is none, and in summaries of releases before 0.3. */
  intervals?: IntervalSummary[];
  fixableHours?: number;
  disputes?: Dispute[];
  /** Those whose clocks have weight in it. */
  centers: string[];
  clockEpochs: number;
  /** The bands beyond the base pair on which it is fixable. */
  furtherBands: string[];
  /** Its shadow passages and noon and midnight turns. */
  turns: { startSeconds: number; endSeconds: number }[];
}

/** What set the clock weights: three or more centers' differences, or else what could tell two centers apart. */
export type WeightSource = 'differences' | 'campaign' | 'roughness' | 'earlier-days' | 'equal';

export const isFixable = ({ status }: SatelliteSummary): boolean => status === 'fixable' || status === 'unchecked';

export const clockHoursOf = ({ clockEpochs }: SatelliteSummary, intervalSeconds: number): number =>
  Math.min(24, (clockEpochs * intervalSeconds) / 3600);

/** Releases before 0.3 gave a fixable satellite a clock only where it was fixable. */
export const fixableHoursOf = (row: SatelliteSummary, intervalSeconds: number): number =>
  isFixable(row) ? (row.fixableHours ?? clockHoursOf(row, intervalSeconds)) : 0;

/** One center's residuals in one block of satellites: medians of their sizes. */
export interface BlockSummary extends Pick<CenterSummary, 'center' | (typeof RESIDUALS)[number]> {
  block: string;
  satellites: number;
}

export const RESIDUALS = [
  'orbitRmsMm',
  'dcbResidualNs',
  'widelaneResidualCycles',
  'narrowlaneResidualCycles',
  'clockScatterPs',
  'codeClockResidualPs',
] as const;

export interface GroupSummary {
  group: Group;
  weightsFrom?: WeightSource;
  timeReference?: string;
  centers: CenterSummary[];
  satellites: SatelliteSummary[];
  /** Absent without a metadata file or an antenna model, which tell the blocks. */
  blocks?: BlockSummary[];
}

/** From the center's frame to the combined one. */
export interface HelmertSummary {
  center: string;
  translationMm: number[];
  rotationMicroarcseconds: number[];
  scalePpb: number;
}

/** A center less the combination, at noon and in the combined frame: microarcseconds, the same per day, and microseconds. */
export interface RotationSummary extends Partial<Rotation> {
  center: string;
}

export interface StationClockSummary extends Pick<CenterSummary, 'center' | 'clockWeight' | 'clockScatterPs'> {
  stations: number;
  outliers: number;
}

export interface EnsembleMemberSummary {
  name: string;
  weight?: number;
  /** At 15 min. */
  allanDeviation: number;
}

export interface PredictionSummary extends Pick<
  CenterSummary,
  'center' | 'orbitWeight' | 'orbitRmsMm' | 'clockWeight' | 'clockScatterPs'
> {
  group: Group;
}

/** What the stations showed of one center's satellite. The cycles are the median distances of its float ambiguities from whole ones. */
export interface StationTest extends CenterSatellite {
  verdict: 'confirmed' | 'refuted' | 'undecided';
  stations: number;
  /** Types of receiver. */
  receivers: number;
  arcs: number;
  fixedArcs: number;
  widelaneCycles?: number;
  narrowlaneCycles?: number;
  /** That its fraction is right, against one drawn at random. */
  logOdds?: { widelane: number; narrowlane: number };
}

/** In words, short enough for a comment of Bias-SINEX. */
export const CODE_DATUMS = {
  satellites: 'DCB datum: zero mean per system on the first day, then kept from day to day',
  centers: "DCB datum: the median of the centers' datums of the day",
};

export interface CombinationSummary {
  day: string;
  clockIntervalSeconds: number;
  /** That of the campaign, which no interval exceeds. */
  risk?: number;
  antennaOffsetsInBiases: boolean;
  /** Absent where no center does otherwise than it was taken to. */
  conventions?: ConventionSummary[];
  /** Absent in summaries of releases before 0.3, which have that of the centers. */
  codeBiasDatum?: keyof typeof CODE_DATUMS;
  helmerts: HelmertSummary[];
  /** Absent where no center gives it. */
  earthRotation?: RotationSummary[];
  /** Absent where no center gives any. */
  stationClocks?: { stations: number; centers: StationClockSummary[] };
  /** The members of an ensemble time scale, and whether it continues that of the day before. */
  ensemble?: { continued: boolean; members: EnsembleMemberSummary[] };
  /** Of an ultra-rapid product. All else in the summary describes its observed half. */
  predicted?: { helmerts: HelmertSummary[]; centers: PredictionSummary[] };
  /** On the satellites that the centers left undecided. */
  testimony?: readonly StationTest[];
  groups: GroupSummary[];
  findings: (Finding & { level: 'warning' | 'note' })[];
}

export interface Summary extends CombinationSummary {
  schemaVersion: typeof SUMMARY_VERSION;
  program: string;
  created: string;
  /** Of the published day; its manifest says what changed. */
  revision?: number;
  /** The campaign, with every default filled in. */
  options: object;
  inputs: InputSummary[];
  products: string[];
  /** The jumps at 00:00; absent without a product of the day before. */
  midnight?: MidnightSummary;
  /** The other day whose datum the code biases keep; absent on the first, and where a revision keeps that of the one before it. */
  codeBiasDatumFrom?: string;
}
