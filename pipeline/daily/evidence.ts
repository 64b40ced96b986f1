import { isOutstanding } from '../../src/estimation/adjustment/variance-components.js';
import { jumpsByGroup } from '../../src/estimation/midnight/jumps.js';
import { sortedUnique } from '../../src/math/collections.js';
import type { CenterSatellite } from '../../src/products/center.js';
import { FRACTION_TIES } from '../../src/results/causes.js';
import type { Report } from '../../src/results/findings.js';
import type { CombinationSummary, GroupSummary } from '../../src/results/summary.js';
import type { Boundary, ClockSigmas, DayBoundaries } from '../../stages/data/boundaries.js';
import type { Evidence } from '../../stages/data/evidence.js';
import type { PreparedDay } from '../../stages/data/harmonized.js';
import { midnightGates, type MethodOptions } from '../../stages/data/options.js';
import type { Inputs } from '../../stages/data/setup.js';
import type { CombinedDay, SolvedGroup } from '../../stages/data/solution.js';
import { centerEdges } from '../../stages/deliver/boundaries.js';
import { testCenters } from '../../stages/stations/test-centers.js';
import { solveNetwork } from './station-network.js';
import type { WithStations } from './with-stations.js';

/** Asks the day before and the stations about the satellites on which the centers are tied. */
export function* gatherEvidence(
  inputs: Inputs,
  { setup, harmonized }: PreparedDay,
  solved: readonly SolvedGroup[],
  known: Evidence,
  report: Report,
): WithStations<Evidence> {
  const tied = solved.flatMap(({ solution }) =>
    [...solution.phaseClocks.satellites].flatMap(([satellite, { fixability }]) =>
      fixability.status === 'float' && FRACTION_TIES.includes(fixability.cause) ? satellite : [],
    ),
  );
  const { dayBefore, stations } = known;
  if (tied.length === 0) return known;
  const edges = dayBefore && centerEdges(harmonized.antennas.centers, setup.day, harmonized.constellation);
  const evidence =
    dayBefore && edges ? { ...known, jumpingAtMidnight: jumpingAtMidnight(dayBefore, edges, setup) } : known;
  if (!stations?.observations.length) return evidence;

  // Stations cannot test the biases that they have made.
  const tried = sortedUnique(
    solved.flatMap(({ given }) =>
      given.contributions.filter(({ votes, phase }) => votes && phase).map(({ center }) => center),
    ),
  ).filter((name) => !inputs.centers.some((center) => center.name === name && center.estimateBiases));
  const { network, outcomes } = yield* solveNetwork(inputs, stations, { purpose: 'validate', tried }, report);
  const names = network.products.map(({ name }) => name);
  return { ...evidence, stationTests: testCenters(names, outcomes, tied) };
}

/** The centers' satellites whose products jump at the day's opening midnight (Duan et al. 2024). */
const jumpingAtMidnight = (
  before: Boundary,
  centers: DayBoundaries['centers'],
  options: MethodOptions,
): CenterSatellite[] =>
  Object.entries(centers).flatMap(([center, { opening }]) =>
    [...jumpsByGroup(before.centers[center], opening, midnightGates(options)).values()].flatMap(({ jumps }) =>
      jumps.filter(({ status }) => status === 'jump').map(({ satellite }) => ({ center, satellite })),
    ),
  );

export const evidenceOf = (dayBefore: Boundary | undefined): Evidence => ({
  dayBefore,
  clockSigmasPs: dayBefore?.clockSigmasPs,
});

/** Whether the day before could change a day that was combined without it. On most days it cannot. */
export function bearsOn(
  before: Boundary,
  { summary, boundaries }: Pick<CombinedDay, 'summary' | 'boundaries'>,
  options: MethodOptions,
): boolean {
  const tied = summary.groups
    .flatMap(({ satellites }) => satellites)
    .flatMap(({ satellite, cause }) => (cause && FRACTION_TIES.includes(cause) ? satellite : []))
    .concat(summary.findings.flatMap(({ reason, satellite }) => (reason === 'casting-vote' ? (satellite ?? []) : [])));
  const weighs = ({ group, weightsFrom, centers }: GroupSummary): boolean => {
    const [first, second] = centers
      .toSorted((a, b) => (b.clockWeight ?? 0) - (a.clockWeight ?? 0))
      .map(({ center }) => (before.clockSigmasPs?.[group]?.[center] ?? NaN) ** 2);
    return weightsFrom === 'equal' && isOutstanding(first / (first + second));
  };
  return (
    (before.ensemble !== undefined && boundaries.ensemble !== undefined) ||
    summary.groups.some(weighs) ||
    (tied.length > 0 &&
      jumpingAtMidnight(before, boundaries.centers, options).some(({ satellite }) => tied.includes(satellite)))
  );
}

/** The centers' clock errors as they were last measured: on this day, or else before it. */
export function measuredSigmas({ groups }: CombinationSummary, before: ClockSigmas = {}): ClockSigmas {
  const sigmas = { ...before };
  for (const { group, weightsFrom, centers } of groups)
    if (weightsFrom === 'differences' || weightsFrom === 'roughness')
      sigmas[group] = Object.fromEntries(centers.map(({ center, clockSigmaPs }) => [center, clockSigmaPs]));
  return sigmas;
}
