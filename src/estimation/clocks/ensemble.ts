/** An ensemble time scale from clocks that were all measured against one reference . */
import { addWeighted, countPresent, differences, subtract, type Series } from '../../math/series.js';
import { fitLine, median, robustSigma } from '../../math/statistics.js';
import { jumpLimit } from '../adjustment/jump-limit.js';
import { weighSeries, type CenterWeight } from '../adjustment/variance-components.js';
import { PICOSECOND } from './series.js';

export interface EnsembleMember {
  name: string;
  share: number;
  /** Its own Allan deviation at `WEIGHING_SECONDS`. */
  deviation: number;
  /** Its frequency against the ensemble, at the first and the last epoch. */
  rates: [number, number];
}

export interface Ensemble {
  /** The ensemble less the reference, with no offset or drift in it. */
  offsetSeconds: Float64Array;
  members: EnsembleMember[];
}

/** Long enough for a clock to count, not the noise of its estimate, and short enough for a day to measure it. */
const WEIGHING_SECONDS = 900;
/** Differences cannot tell two clocks apart. */
const MIN_MEMBERS = 3;
/** More would add little, and the work grows with the square. */
const MAX_MEMBERS = 40;
/** The IGS's cap on a clock's weight (IGSMAIL-3741). */
const capOf = (count: number): number => Math.max(0.1, 2.5 / count);
const MIN_COVERAGE = 0.25;
const ITERATIONS = 3;

interface Candidate {
  name: string;
  /** From each epoch to the next. */
  steps: Float64Array;
  /** Second differences over the weighing time. */
  bends: Float64Array;
}

/**
 * The ensemble moves, from each epoch to the next, by the weighted mean of what its members move beyond their own
 * frequency and drift. A member that leaves or jumps therefore causes no step. Undefined for too few clocks.
 */
export function formEnsemble(clocks: ReadonlyMap<string, Series>, intervalSeconds: number): Ensemble | undefined {
  const stride = Math.ceil(WEIGHING_SECONDS / intervalSeconds);
  const candidates = Array.from(clocks, ([name, values]): Candidate => {
    const sampled = Float64Array.from({ length: Math.ceil(values.length / stride) }, (_, i) => values[i * stride]);
    return { name, steps: differences(values), bends: differences(differences(sampled)) };
  }).filter(({ steps, bends }) =>
    [steps, bends].every((series) => countPresent(series) >= MIN_COVERAGE * series.length),
  );
  if (candidates.length < MIN_MEMBERS) return undefined;

  const members = steadiest(candidates);
  const weights = weighClocks(members);
  const times = members[0].steps.map((_, t) => t + 0.5);
  // A start that follows the reference through its own jumps, which would otherwise be taken for every member's.
  const usual = members.map(({ steps }) => median(steps));
  let common: Float64Array = times.map((_, t) => median(members.map(({ steps }, i) => steps[t] - usual[i])) || 0);
  let lines: { offset: number; slope: number }[] = [];
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const fits = members.map(({ steps }) => departuresOf(steps, common, times));
    const [sums, totals] = [0, 1].map(() => new Float64Array(times.length));
    for (const [i, { departures }] of fits.entries()) addWeighted(departures, weights[i].share, sums, totals);
    // The reference's own drift is what most members seem to have.
    const drift = median(fits.map(({ slope }) => slope));
    const middle = times.length / 2;
    common = common.map((step, t) => step + (sums[t] / totals[t] || 0) + drift * (times[t] - middle));
    lines = fits.map(({ offset, slope }) => ({ offset: offset + drift * middle, slope: slope - drift }));
  }

  const offsetSeconds = new Float64Array(times.length + 1);
  common.forEach((step, t) => (offsetSeconds[t + 1] = offsetSeconds[t] + step));
  const trend = fitLine(
    offsetSeconds.map((_, t) => t),
    offsetSeconds,
  );
  const rateOf = ({ offset, slope }: (typeof lines)[number], t: number): number =>
    (offset + slope * t + trend.slope) / intervalSeconds;
  return {
    offsetSeconds: offsetSeconds.map((seconds, t) => seconds - trend.offset - trend.slope * t),
    members: members.map(({ name }, i) => ({
      name,
      share: weights[i].share,
      deviation: weights[i].ownSigma / Math.SQRT2 / (stride * intervalSeconds),
      rates: [rateOf(lines[i], 0), rateOf(lines[i], times.length)],
    })),
  };
}

/** Each is held against the median of all, since against the reference every clock seems to have the reference's noise. */
function steadiest(candidates: readonly Candidate[]): Candidate[] {
  const best = (among: readonly Candidate[]): Candidate[] => {
    const usual = among[0].bends.map((_, t) => median(among.map(({ bends }) => bends[t])));
    const scored = candidates.map((candidate) => ({
      own: candidate,
      sigma: robustSigma(subtract(candidate.bends.slice(), usual)),
    }));
    return scored
      .sort((a, b) => a.sigma - b.sigma)
      .slice(0, MAX_MEMBERS)
      .map(({ own }) => own);
  };
  return best(best(candidates));
}

/** From the differences between every two, as with centers. */
function weighClocks(members: readonly Candidate[]): CenterWeight[] {
  const series = members.map(({ name, bends }) => ({ center: name, satellite: '', votes: true, bends }));
  const { weights } = weighSeries(series, (a, b) => robustSigma(subtract(a.bends.slice(), b.bends)) ** 2, {
    minSigma: PICOSECOND,
    limit: { maxWeight: capOf(members.length), strictMaxWeight: true },
  });
  return [...weights.values()];
}

/** What a clock's steps have beyond the ensemble's and its own line; NaN at a jump. */
function departuresOf(
  steps: Float64Array,
  common: Float64Array,
  times: Float64Array,
): { departures: Float64Array; offset: number; slope: number } {
  const relative = subtract(steps.slice(), common);
  const usual = median(relative);
  const limit = jumpLimit(robustSigma(relative, usual));
  const kept = relative.map((step) => (Math.abs(step - usual) <= limit ? step : NaN));
  const { offset, slope } = fitLine(times, kept);
  return { departures: kept.map((step, t) => step - offset - slope * times[t]), offset, slope };
}
