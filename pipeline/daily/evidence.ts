import { isOutstanding } from '../../src/estimation/adjustment/variance-components.js';
import { jumpsByGroup } from '../../src/estimation/midnight/jumps.js';
import { sortedUnique } from '../../src/math/collections.js';
import type { CenterSatellite } from '../../src/products/center.js';
import { TIES, type FloatCause } from '../../src/results/causes.js';
import type { Report } from '../../src/results/findings.js';
import type { CombinationSummary, Dispute, GroupSummary } from '../../src/results/summary.js';
import type { Boundary, ClockSigmas, DayBoundaries, PairFractions } from '../../stages/data/boundaries.js';
import type { Evidence } from '../../stages/data/evidence.js';
import type { PreparedDay } from '../../stages/data/harmonized.js';
import { midnightGates, type MethodOptions } from '../../stages/data/options.js';
import type { Inputs } from '../../stages/data/setup.js';
import type { CombinedDay, GroupSolution } from '../../stages/data/solution.js';
import { centerEdges } from '../../stages/deliver/boundaries.js';
import { testCenters } from '../../stages/stations/test-centers.js';
import { solveNetwork } from './station-network.js';
import type { WithStations } from './with-stations.js';

/** Asks the day before, and the stations if the centers leave a question open in `decideAlone`. */
export function* gatherEvidence(
  inputs: Inputs,
  { setup, harmonized, groups }: PreparedDay,
  decideAlone: () => GroupSolution[],
  known: Evidence,
  report: Report,
): WithStations<Evidence> {
  const { dayBefore, stations } = known;
  const edges = dayBefore && centerEdges(harmonized.antennas.centers, setup.day, harmonized.constellation);
  const evidence =
    dayBefore && edges ? { ...known, jumpingAtMidnight: jumpingAtMidnight(dayBefore, edges, setup) } : known;
  if (!stations?.observations.length) return evidence;
  const open = decideAlone().flatMap(({ phaseClocks }) =>
    [...phaseClocks.satellites].flatMap(([satellite, { fixability, disputes }]) =>
      isOpen('cause' in fixability ? fixability.cause : undefined, disputes) ? satellite : [],
    ),
  );
  if (open.length === 0) return evidence;

  // Stations cannot test the biases that they have made.
  const tried = sortedUnique(
    groups.flatMap(({ contributions }) => contributions.filter(({ votes }) => votes).map(({ center }) => center)),
  ).filter((name) => !inputs.centers.some((center) => center.name === name && center.estimateBiases));
  const { network, outcomes } = yield* solveNetwork(inputs, stations, { purpose: 'test', tried }, report);
  const names = network.products.map(({ name }) => name);
  return { ...evidence, ...testCenters(names, outcomes, open) };
}

/** Whether the centers and the satellite's own clock have left a tie. */
const isOpen = (cause: FloatCause | undefined, disputes: readonly Dispute[] = []): boolean =>
  (cause !== undefined && TIES.includes(cause)) ||
  disputes.some(({ settled, logOdds }) => !settled || (logOdds['preferred-center'] ?? logOdds.stations) !== undefined);

/** The centers' satellites whose products jump at the day's opening midnight (Duan et al. 2024), from a value that the combination bore out. */
const jumpingAtMidnight = (
  before: Boundary,
  centers: DayBoundaries['centers'],
  options: MethodOptions,
): CenterSatellite[] =>
  Object.entries(centers).flatMap(([center, { opening }]) =>
    [...jumpsByGroup(before.centers[center], opening, midnightGates(options)).values()].flatMap(({ jumps }) =>
      jumps
        .filter(({ satellite, status }) => status === 'jump' && before.combined[satellite]?.phase)
        .map(({ satellite }) => ({ center, satellite })),
    ),
  );

export const evidenceOf = (dayBefore: Boundary | undefined): Evidence => ({
  dayBefore,
  clockSigmasPs: dayBefore?.clockSigmasPs,
  fractions: dayBefore?.fractions,
});

/** Whether the day before could change a day that was combined without it. On most days it cannot. */
export function bearsOn(
  before: Boundary,
  { summary, boundaries }: Pick<CombinedDay, 'summary' | 'boundaries'>,
  options: MethodOptions,
): boolean {
  const tied = summary.groups
    .flatMap(({ satellites }) => satellites)
    .flatMap(({ satellite, cause, disputes }) => (isOpen(cause, disputes) ? satellite : []));
  const weighs = ({ group, weightsFrom, centers }: GroupSummary): boolean => {
    const [first, second] = centers
      .toSorted((a, b) => (b.clockWeight ?? 0) - (a.clockWeight ?? 0))
      .map(({ center }) => (before.clockSigmasPs?.[group]?.[center] ?? NaN) ** 2);
    return weightsFrom === 'equal' && isOutstanding(first / (first + second));
  };
  return (
    (before.ensemble !== undefined && boundaries.ensemble !== undefined) ||
    summary.groups.some(weighs) ||
    Object.keys(rememberedFractions(boundaries.fractions) ?? {}).some((pair) => before.fractions?.[pair]) ||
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

/** The fractions of the pairs of centers that disagreed when they were last compared: on this day, or else before it. */
export function rememberedFractions(today?: PairFractions, before?: PairFractions): PairFractions | undefined {
  const pairs = Object.entries({ ...before, ...today }).filter(([, vehicles = {}]) => Object.keys(vehicles).length > 0);
  return pairs.length > 0 ? Object.fromEntries(pairs) : undefined;
}
