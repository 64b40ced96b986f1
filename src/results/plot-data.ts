/** What the day's report shows beyond its summary. */
import type { Group, Satellite } from '../gnss/satellites.js';

/** A series is thinned to its lowest and highest value in each bin of this length. */
export const BUCKET_SECONDS = 1800;

export interface GroupPlotData {
  group: Group;
  /** By satellite, from when to when the combination has a clock, in seconds. */
  coverage: Partial<Record<Satellite, [number, number][]>>;
  series: {
    center: string;
    satellite: Satellite;
    /** Start in hours, then the lowest and the highest residual in ps, for each bin that has any. */
    buckets: [number, number, number][];
    outlierHours: number[];
  }[];
  /** Medians over the satellites. The combination has no center. */
  stability: { center?: string; tauSeconds: number; deviation: number }[];
}

export type PlotData = GroupPlotData[];
