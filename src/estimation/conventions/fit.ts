/** How well two centers' differences fit a hypothesis. docs/method.md has the equations. */
import { groupBy, sumBy } from '../../math/collections.js';
import { addConstant, countPresent } from '../../math/series.js';
import { circularMedian, fitLine, median, normalDensity, robustSigma, wrap } from '../../math/statistics.js';
import { FAULT_PRIOR, SIGNIFICANCE } from '../fixability/model.js';

/** The scatter of two good centers' daily values; BeiDou's clocks are the poorer. */
export const SCATTER_CYCLES = { widelane: 0.04, narrowlane: 0.03, beidouNarrowlane: 0.08 };
/** The share of satellites that are off for other reasons. */
const STRAY_SHARE = 0.05;
/** DCBs repeat no better than this, and a faulty one lies anywhere in so wide a range. */
const DCB_SECONDS = { minSigma: 0.1e-9, range: 10e-9 };
/** DCBs hold the offsets a whole number of times. A slope that is further from one has another cause. */
const MAX_SLOPE_ERROR = 0.25;

/** One satellite's widelane and phase clock at one center less those at another, before any whole cycle is put back. */
export interface LaneDifference {
  widelane: number;
  narrowlane: number;
  /** Satellites with one value of this share their narrowlane offset. */
  block?: string;
}

export interface LaneModel {
  /** The narrowlane cycles that go with a whole widelane cycle. */
  narrowPerWide: number;
  narrowlaneSigma: number;
  widelaneGateCycles: number;
  narrowlaneGateCycles: number;
}

export interface Fit {
  /** Against differences that are random. */
  logOdds: number;
  /** The satellites that are within the gates. */
  inside: number;
}

export interface LaneFit extends Fit {
  /** By block, the offset that at least two and most of its satellites bear out. */
  offsets: Map<string, number>;
}

/** An offset that is fitted to so many values costs the part of a cycle that they rule out. */
const priceOfOffset = (sigma: number, count: number): number => Math.log(sigma * Math.sqrt((2 * Math.PI) / count));

const withStrays = (density: number): number => STRAY_SHARE + (1 - STRAY_SHARE) * density;

/** Whether the differences are whole cycles, but for common offsets. */
export function fitLanes(rows: readonly LaneDifference[], model: LaneModel): LaneFit {
  const { narrowPerWide, narrowlaneSigma } = model;
  const common = circularMedian(rows.map(({ widelane }) => widelane));
  const fit: LaneFit = { logOdds: priceOfOffset(SCATTER_CYCLES.widelane, rows.length), inside: 0, offsets: new Map() };
  for (const [block, members] of groupBy(rows, ({ block = '' }) => block)) {
    const phases = members.map(
      ({ widelane, narrowlane }) => narrowlane + narrowPerWide * Math.round(widelane - common),
    );
    const offset = circularMedian(phases);
    let near = 0;
    for (const [i, { widelane }] of members.entries()) {
      const [wide, narrow] = [Math.abs(wrap(widelane - common)), Math.abs(wrap(phases[i] - offset))];
      fit.logOdds += Math.log(
        withStrays(normalDensity(wide, SCATTER_CYCLES.widelane) * withStrays(normalDensity(narrow, narrowlaneSigma))),
      );
      fit.inside += Number(wide <= model.widelaneGateCycles && narrow <= model.narrowlaneGateCycles);
      near += Number(narrow <= model.narrowlaneGateCycles / 2);
    }
    fit.logOdds += priceOfOffset(narrowlaneSigma, members.length);
    if (near > 1 && 2 * near > members.length) fit.offsets.set(block, offset);
  }
  return fit;
}

/** For each of the slopes, whether two centers' DCBs differ by that many times the offsets' travel time and a constant. */
export function fitDcbs(differences: Float64Array, signature: Float64Array, slopes: readonly number[]): Fit[] {
  const residuals = slopes.map((slope) => {
    const values = differences.map((seconds, i) => seconds - slope * signature[i]);
    return addConstant(values, -median(values));
  });
  const sigma = Math.max(DCB_SECONDS.minSigma, Math.min(...residuals.map((values) => robustSigma(values))));
  return residuals.map((values) => {
    const inside = values.map((seconds) => (Math.abs(seconds) <= SIGNIFICANCE * sigma ? seconds : NaN));
    const isWhole = !(Math.abs(fitLine(signature, inside).slope) > MAX_SLOPE_ERROR);
    return {
      logOdds: sumBy(values, (seconds) =>
        Math.log(FAULT_PRIOR + (1 - FAULT_PRIOR) * DCB_SECONDS.range * normalDensity(seconds, sigma)),
      ),
      inside: isWhole ? countPresent(inside) : 0,
    };
  });
}

/** The log odds by which a hypothesis must lead chance and its rivals to be named, and to be acted on. Faults of one block have reached 29.6. */
export const LEAD = { suspected: 10, proven: 30 };
/** A lead proves nothing unless this share of the satellites then fit. */
export const FITTING_SHARE = 0.8;
