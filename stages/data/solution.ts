/** What the combining steps hand on, in the order in which it arises. */
import type { EdgeFix, NodeStatus } from '../../src/estimation/adjustment/datum-graph.js';
import type { Constant } from '../../src/estimation/adjustment/robust-adjustment.js';
import type { CenterWeight } from '../../src/estimation/adjustment/variance-components.js';
import type { EnsembleMember } from '../../src/estimation/clocks/ensemble.js';
import type { Span } from '../../src/estimation/clocks/series.js';
import type { Withheld } from '../../src/estimation/fixability/intervals.js';
import type { Member } from '../../src/estimation/fixability/scales.js';
import type { SolvedClocks } from '../../src/estimation/fixability/solve.js';
import type { Group, Satellite } from '../../src/gnss/satellites.js';
import type { Signal } from '../../src/gnss/signals.js';
import { addConstant, subtract, type Series } from '../../src/math/series.js';
import type { Interval, Osb } from '../../src/products/bias.js';
import type { StationClocks } from '../../src/products/clock.js';
import type { CombinedProducts } from '../../src/products/combined.js';
import type { Rotation, RotationProduct } from '../../src/products/rotation.js';
import type { FloatCause } from '../../src/results/causes.js';
import type { PlotData } from '../../src/results/plot-data.js';
import type { Residuals } from '../../src/results/residuals.js';
import type {
  ArcCause,
  ArcSummary,
  CombinationSummary,
  Dispute,
  IntervalSummary,
  WeightSource,
} from '../../src/results/summary.js';
import type { DayBoundaries } from './boundaries.js';
import type { Contribution, GroupContributions } from './contribution.js';
import type { CombinedOrbits, Harmonized } from './harmonized.js';

/** One difference of two code biases, in seconds. */
export interface CodeDifference {
  readonly constants: ReadonlyMap<Satellite, Constant>;
  readonly weights: ReadonlyMap<string, CenterWeight>;
  /** By the contribution's name. */
  readonly residuals: ReadonlyMap<string, number>;
}

export interface CodeBiases {
  readonly dcb: CodeDifference;
  /** Each further code less what the base pair predicts for its frequency. */
  readonly others: ReadonlyMap<Signal, CodeDifference>;
}

export interface Widelanes {
  /** In widelane cycles. */
  readonly satellites: ReadonlyMap<Satellite, Constant & { status: NodeStatus }>;
  readonly fixes: ReadonlyMap<Contribution, EdgeFix>;
  readonly weights: ReadonlyMap<string, CenterWeight>;
  readonly nonIntegerCenters: ReadonlySet<string>;
  /** The probability that a satellite's is a quarter cycle off. */
  readonly risks: ReadonlyMap<Satellite, number>;
  readonly disputes: ReadonlyMap<Satellite, readonly Dispute[]>;
}

export type Fixability =
  | {
      /** Users can fix this satellite; `unchecked` if that rests on one center. */
      status: 'fixable' | 'unchecked';
      /** The phase clock less `clockSeconds`. */
      constant: Constant;
      intervals: readonly IntervalSummary[];
      /** The times, in seconds, that its phase biases are given for. */
      validity: readonly Interval[];
      hours: number;
    }
  | { status: 'float'; cause: FloatCause };

export interface SatelliteClock {
  /** Runs parallel to the combined phase clock, and lies within a few hundred picoseconds of the code clock. */
  readonly clockSeconds: Series;
  /** Absent where one center has the whole group. */
  readonly sigmaSeconds?: Series;
  readonly fixability: Fixability;
  /** The epochs at which a fixable satellite is not claimed to be. */
  readonly withheld: readonly Readonly<Withheld>[];
  readonly disputes: readonly Dispute[];
  /** Epoch indices at which the clock may slip. */
  readonly slips: readonly number[];
}

export interface ClockFit {
  readonly epochs: number;
  readonly outliers: number;
  /** With each arc's constant removed. */
  readonly scatterSeconds: number;
  readonly residualSeconds: Series;
  /** The center's distance from the combined clock, in cycles, with its faults left in. */
  readonly distanceCycles: () => Series;
  /** The center's code clock less its offsets and `clockSeconds`, in its longest arc. */
  readonly constantSeconds: number;
  readonly arcs: readonly Readonly<Span & { cause: ArcCause; constantCycles: number; fix?: EdgeFix }>[];
  /** Its clock less its offsets, at every epoch that it has. */
  readonly givenCycles: Series;
  /** Absent if it has no weight. */
  readonly hourlyWeights?: Series;
}

export const arcStatusOf = (fix: EdgeFix | undefined, widelane: EdgeFix | undefined): ArcSummary['status'] =>
  fix?.status ?? (widelane?.status === 'fixed' ? 'no-majority' : 'float');

export interface PhaseClocks {
  readonly satellites: ReadonlyMap<Satellite, SatelliteClock>;
  readonly fits: ReadonlyMap<Contribution, ClockFit>;
  /** Each center's time scale less the group's, at every epoch. */
  readonly offsetSeconds: ReadonlyMap<string, Series>;
  /** Absent for a single center. */
  readonly weightsFrom?: WeightSource;
  readonly weights: ReadonlyMap<string, CenterWeight>;
  readonly nonIntegerCenters: ReadonlySet<string>;
}

export interface CodeClocks {
  /** The code clock less `clockSeconds`. */
  readonly constants: ReadonlyMap<Satellite, Constant>;
  /** What each center's code clocks are offset by, besides `offsetSeconds`. */
  readonly offsets: ReadonlyMap<string, number>;
  readonly residuals: ReadonlyMap<Contribution, number>;
}

export interface FurtherBand {
  readonly intervalSeconds: number;
  /** G at every epoch, for the satellites that are fixable on the band. */
  readonly satellites: ReadonlyMap<Satellite, { seconds: Series; sigma: number }>;
  /** Of each contribution's longest arc. */
  readonly fixes: ReadonlyMap<Contribution, EdgeFix>;
}

export interface GroupSolution extends GroupContributions {
  readonly codeBiases: CodeBiases;
  readonly widelanes: Widelanes;
  readonly phaseClocks: PhaseClocks;
  readonly codeClocks: CodeClocks;
  readonly furtherBands: ReadonlyMap<string, FurtherBand>;
}

export interface TimeScale {
  /** The center whose time scale the group's clocks follow. */
  readonly reference: string;
  /** To be added to all of the group's clocks. */
  readonly shiftSeconds: Series;
}

/** A center's time scale less the product's, at every epoch; undefined if it has no clocks in the group. */
export function timeOffsetsOf(
  center: string,
  { group, phaseClocks, codeClocks }: GroupSolution,
  timeScales: ReadonlyMap<Group, TimeScale>,
): Float64Array | undefined {
  const [offsets, shift] = [phaseClocks.offsetSeconds.get(center), timeScales.get(group)?.shiftSeconds];
  return offsets && shift && subtract(addConstant(offsets.slice(), codeClocks.offsets.get(center) ?? 0), shift);
}

export interface CombinedStations {
  readonly stations: StationClocks;
  readonly fits: readonly {
    center: string;
    stations: number;
    outliers: number;
    share?: number;
    scatterSeconds: number;
  }[];
}

/** The clocks that are to be written, on their final time scale. */
export interface TimedClocks {
  readonly timeScales: ReadonlyMap<Group, TimeScale>;
  readonly receivers?: CombinedStations;
  /** Absent unless the time scale is an ensemble. */
  readonly ensemble?: { readonly members: readonly EnsembleMember[]; readonly continued: boolean };
}

/** A day's groups, each combined and all on one time scale. */
export interface DaySolution extends Harmonized, TimedClocks {
  readonly rotation: CombinedRotation;
  readonly groups: readonly GroupSolution[];
}

/** A satellite's OSBs, and what the datum took out of them and must take out of its clock. */
export interface SatelliteOsbs {
  readonly records: readonly Osb[];
  readonly datumSeconds: number;
}

export type ClockContribution = Contribution & { codeClockSeconds: Series };

/** What the centers alone show of a group. No integer is decided yet. */
export interface SolvedGroup extends GroupContributions {
  readonly codeBiases: CodeBiases;
  /** Absent if no center with weight has clocks. */
  readonly clocks?: SolvedClocks & { readonly contributions: ReadonlyMap<Member, ClockContribution> };
}

export interface CombinedDay {
  products: CombinedProducts;
  boundaries: DayBoundaries;
  summary: CombinationSummary;
  /** Worked out only if a report is wanted. */
  plotData: () => PlotData;
  /** Likewise only on request. */
  residuals: () => Residuals;
}

export interface CombinedRotation {
  readonly erp?: RotationProduct;
  /** By center: its values at noon, in the combined frame, less the combined ones. */
  readonly differences: ReadonlyMap<string, Rotation>;
}

export interface PredictedClocks {
  readonly clockSeconds: Map<Satellite, Float64Array>;
  readonly fits: { group: Group; center: string; share?: number; scatterSeconds: number }[];
}

/** The combined predictions for one day of an ultra-rapid product. */
export interface PredictedDay {
  readonly orbits: CombinedOrbits;
  readonly clocks: PredictedClocks;
  readonly rotation: CombinedRotation;
}
