import type { EdgeFix } from '../../src/estimation/adjustment/datum-graph.js';
import { hourOf } from '../../src/estimation/fixability/difference.js';
import { FrequencyPair } from '../../src/gnss/combinations.js';
import { GROUP_SYSTEMS, type Satellite } from '../../src/gnss/satellites.js';
import { bandOf, frequencyHz, type Signal } from '../../src/gnss/signals.js';
import { groupBy } from '../../src/math/collections.js';
import { median } from '../../src/math/statistics.js';
import type { Residuals, ClockResiduals, ResidualSource } from '../../src/results/residuals.js';
import { add, addConstant, missing, subtract } from '../../src/math/series.js';
import { codeBiasResiduals } from '../data/code-residuals.js';
import type { Contribution } from '../data/contribution.js';
import type { Setup } from '../data/setup.js';
import { arcStatusOf, type ClockFit, type DaySolution, type GroupSolution } from '../data/solution.js';

/** Each center less the combination: its clocks epoch by epoch, and every pair of its codes. */
export function residualsOf(
  { groups, constellation }: DaySolution,
  { timeline, clockIntervalSeconds }: Setup,
): Residuals {
  const sourceOf = ({ center, satellite }: Contribution, { group }: GroupSolution): ResidualSource => ({
    center,
    satellite,
    group,
    block: constellation.blocks.get(satellite),
  });
  return {
    ...timeline,
    clocks: groups.flatMap((solution) =>
      [...groupBy(solution.phaseClocks.fits, ([{ satellite }]) => satellite).values()].flatMap((fits) => {
        const weights = sharesOf(
          fits.map(([, fit]) => fit),
          clockIntervalSeconds,
        );
        return fits.map(([contribution, fit], i) => ({
          ...sourceOf(contribution, solution),
          ...phaseResiduals(fit, weights[i], solution.widelanes.fixes.get(contribution), solution.pair),
          codeClockSeconds: codeResiduals(contribution, solution, timeline.epochs.length),
        }));
      }),
    ),
    codeBiases: groups.flatMap((solution) =>
      codeBiasResiduals(
        solution.contributions.map((contribution) => ({
          source: sourceOf(contribution, solution),
          codeSets: contribution.codeSets,
          referenceSeconds: (first, second) => combinedDifference(solution, contribution.satellite, first, second),
        })),
      ),
    ),
  };
}

/** The shares of one satellite's centers at each epoch. */
function sharesOf(fits: readonly ClockFit[], intervalSeconds: number): Float64Array[] {
  const weights = fits.map(({ residualSeconds, hourlyWeights }) =>
    residualSeconds.map((seconds, t) =>
      Number.isNaN(seconds) ? 0 : (hourlyWeights?.[hourOf(t, intervalSeconds)] ?? 0),
    ),
  );
  const totals = weights.reduce<Float64Array>((sums, series) => add(sums, series), new Float64Array(weights[0].length));
  return weights.map((series) => series.map((weight, t) => weight && weight / totals[t]));
}

function phaseResiduals(
  { arcs, distanceCycles, residualSeconds, givenCycles }: ClockFit,
  weight: Float64Array,
  widelane: EdgeFix | undefined,
  { narrowlaneSeconds }: FrequencyPair,
): Pick<ClockResiduals, 'phaseClockSeconds' | 'fixedPhaseClockSeconds' | 'usage'> {
  const distance = distanceCycles();
  const { length } = distance;
  const [phaseClockSeconds, fixedPhaseClockSeconds] = [missing(length), missing(length)];
  const [rejected, arc] = [new Uint8Array(length), new Int16Array(length).fill(-1)];
  const constants = arcs.length > 0 ? arcs.map(({ constantCycles }) => constantCycles) : [median(distance)];
  const fractions = arcs.map(({ fix }) => (fix?.status === 'fixed' ? fix.residual : NaN));
  for (let t = 0, k = 0; t < length; t++) {
    if (k + 1 < arcs.length && t >= arcs[k + 1].first) k++;
    if (Number.isNaN(givenCycles[t])) {
      weight[t] = NaN;
      continue;
    }
    phaseClockSeconds[t] = (distance[t] - constants[k]) * narrowlaneSeconds;
    rejected[t] = Number(Number.isNaN(residualSeconds[t]));
    if (arcs.length === 0) continue;
    fixedPhaseClockSeconds[t] = phaseClockSeconds[t] + fractions[k] * narrowlaneSeconds;
    arc[t] = k;
  }
  const wholeCycles = (fix?: EdgeFix): number | undefined => (fix?.status === 'fixed' ? fix.cycles + 0 : undefined);
  return {
    phaseClockSeconds,
    fixedPhaseClockSeconds,
    usage: {
      weight,
      rejected,
      arc,
      arcs: arcs.map(({ fix }) => ({
        status: arcStatusOf(fix, widelane),
        widelaneCycles: wholeCycles(widelane),
        narrowlaneCycles: wholeCycles(fix),
      })),
    },
  };
}

function codeResiduals(
  { center, satellite, codeClockSeconds, tiedToCode }: Contribution,
  { phaseClocks, codeClocks }: GroupSolution,
  length: number,
): Float64Array {
  const [combined, offsets] = [phaseClocks.satellites.get(satellite), phaseClocks.offsetSeconds.get(center)];
  if (!tiedToCode || !codeClockSeconds || !combined || !offsets) return missing(length);
  const level = (codeClocks.offsets.get(center) ?? 0) + (codeClocks.constants.get(satellite)?.value ?? NaN);
  return addConstant(subtract(subtract(codeClockSeconds.slice(), combined.clockSeconds), offsets), -level);
}

function combinedDifference(
  { group, base: { codes }, pair, codeBiases }: GroupSolution,
  satellite: Satellite,
  first: Signal,
  second: Signal,
): number {
  // Within a band the DCB cancels, and need not be known.
  const dcb = bandOf(first) === bandOf(second) ? 0 : (codeBiases.dcb.constants.get(satellite)?.value ?? NaN);
  const biasOf = (signal: Signal): number =>
    pair.predict(frequencyHz(GROUP_SYSTEMS[group], signal), dcb, 0) +
    (codes.includes(signal) ? 0 : (codeBiases.others.get(signal)?.constants.get(satellite)?.value ?? NaN));
  return biasOf(first) - biasOf(second);
}
