import type { CenterSatellite } from '../../src/products/center.js';
import type { StationTest } from '../../src/results/summary.js';
import type { Boundary, ClockSigmas, PairFractions } from './boundaries.js';
import type { StationFit, Stations } from './stations.js';

/** What other days and stations know. It is no part of a day's inputs, and a day can do without it. */
export interface Evidence {
  /** The end of the published day before. */
  readonly dayBefore?: Boundary;
  /** They are positioned only for a center that wants its biases estimated, or where the centers leave a question open. */
  readonly stations?: Stations;
  /** By group and center, the clock errors as they were last measured. They weigh two centers that nothing else tells apart. */
  readonly clockSigmasPs?: ClockSigmas;
  /** The fractions of a cycle by which centers differed when they were last compared. */
  readonly fractions?: PairFractions;
  /** The centers' satellites whose phase clocks jump at 00:00, as the day before shows. */
  readonly jumpingAtMidnight?: readonly CenterSatellite[];
  /** What the stations showed of the satellites on which the centers are tied. */
  readonly stationTests?: readonly StationTest[];
  /** How well each center's clock of those satellites fits the stations' phases. */
  readonly stationFits?: readonly StationFit[];
  /** The time scale of the day before less this day's ensemble, at 00:00; by default as `dayBefore` shows it. */
  readonly timeScaleStep?: { seconds: number; rate: number };
}
