import { countPresent, presentIndices, type Series } from '../../math/series.js';
import { samplingSeconds } from '../../products/timeline.js';
import type { Voter } from '../adjustment/variance-components.js';

export const PICOSECOND = 1e-12;

/** One center's clock of one satellite, in seconds on a regular grid. */
export interface GivenClock extends Voter {
  satellite: string;
  values: Series;
  /** Grid indices at which the center itself declares a discontinuity. */
  breaks: readonly number[];
}

/** From one grid index to another, both included. */
export interface Span {
  first: number;
  last: number;
}

export const lengthOf = ({ first, last }: Span): number => last - first + 1;

/** The usual number of grid epochs from one value to the next. With under a quarter missing, most values must be neighbors. */
export const stepOf = (values: Float64Array): number =>
  countPresent(values) > 0.75 * values.length ? 1 : Math.round(samplingSeconds(presentIndices(values))) || 1;

/** The runs of indices that have the same label. Those without one are passed over. */
export function runsOf<L>(length: number, labelAt: (t: number) => L | undefined): (Span & { label: L })[] {
  const runs: (Span & { label: L })[] = [];
  let run: (Span & { label: L }) | undefined;
  for (let t = 0; t < length; t++) {
    const label = labelAt(t);
    if (label === undefined) continue;
    if (label === run?.label) run.last = t;
    else runs.push((run = { first: t, last: t, label }));
  }
  return runs;
}
