import { isOutstanding } from '../../src/estimation/adjustment/variance-components.js';
import {
  decideIntegers,
  type IntegerOptions,
  type Integers,
  type Outcome,
} from '../../src/estimation/clocks/integers.js';
import type { ClockSeries, GivenClock } from '../../src/estimation/clocks/network.js';
import { roughnessPart } from '../../src/estimation/clocks/roughness.js';
import { combinedSigmas, solveClocks, type SolvedNetwork } from '../../src/estimation/clocks/solve.js';
import type { FrequencyPair } from '../../src/gnss/combinations.js';
import type { Group, Satellite } from '../../src/gnss/satellites.js';
import { SPEED_OF_LIGHT } from '../../src/gnss/signals.js';
import { formatTimeOfDay } from '../../src/gnss/time.js';
import { getOrCreate } from '../../src/math/collections.js';
import { anyPresent, countPresent, largest, subtract, type Series } from '../../src/math/series.js';
import { mean, rms } from '../../src/math/statistics.js';
import type { FloatCause } from '../../src/results/causes.js';
import { plural, type Report } from '../../src/results/findings.js';
import type { WeightSource } from '../../src/results/summary.js';
import type { ClockSigmas } from '../data/boundaries.js';
import { nameOf, type Contribution, type GroupContributions } from '../data/contribution.js';
import type { Evidence } from '../data/evidence.js';
import type { Harmonized } from '../data/harmonized.js';
import type { Setup } from '../data/setup.js';
import type { ClockFit, PhaseClocks, SatelliteClock, Widelanes } from '../data/solution.js';

type WithClock = Contribution & { codeClockSeconds: Series };

/** About a picosecond. */
const MIN_SIGMA_CYCLES = 0.003;
/** A satellite may need this long to catch up with nominal yaw. */
const TURN_MARGIN_SECONDS = 900;

/**
 * Step 3: clock − B − radial/c − β·λ2·nWL/c = combined + offset + whole narrowlane cycles. This is equation 38 of
 * Banville et al. (2020) with the sign of nWL that its equation 36 implies; as printed, the two contradict each other.
 */
export function combinePhaseClocks(
  { group, pair, contributions: all }: GroupContributions,
  widelanes: Widelanes,
  harmonized: Harmonized,
  setup: Setup,
  evidence: Evidence,
  report: Report,
): PhaseClocks {
  const contributions = all.filter(
    (contribution): contribution is WithClock => contribution.codeClockSeconds !== undefined,
  );
  const result = { satellites: new Map<Satellite, SatelliteClock>(), fits: new Map<Contribution, ClockFit>() };
  if (!contributions.some(({ votes }) => votes))
    return { ...result, offsetSeconds: new Map(), weights: new Map(), nonIntegerCenters: widelanes.nonIntegerCenters };

  const seriesWithout = (floats: ReadonlySet<string>): GivenClock[] =>
    contributions.map((contribution) => seriesOf(contribution, floats.has(contribution.center), widelanes, pair));
  const solve = (
    series: readonly GivenClock[],
  ): { network: SolvedNetwork; integers: Integers; weightsFrom: WeightSource } => {
    let weightsFrom: WeightSource = 'differences';
    const parts = new Map<string, number>();
    const split = (first: string, second: string): number =>
      getOrCreate(parts, `${first} ${second}`, () => {
        const found = partOfVariance(first, second, series, setup, evidence.clockSigmasPs?.[group]);
        weightsFrom = found.from;
        return found.part;
      });
    const network = solveClocks(series, setup.clockIntervalSeconds, { limit: setup, split });
    return { network, integers: decideIntegers(network, integerOptions(pair, harmonized, setup)), weightsFrom };
  };
  const first = solve(seriesWithout(widelanes.nonIntegerCenters));
  const { atChance } = first.integers;
  const floats = new Set([...widelanes.nonIntegerCenters, ...atChance]);
  // Biases that belong to another clock must not stay in this one.
  const mustRedo = contributions.some(({ center, phase }) => atChance.has(center) && phase?.variationSeconds);
  const { network, integers, weightsFrom } = mustRedo ? solve(seriesWithout(floats)) : first;
  for (const center of atChance) {
    const message = "float: its phase clocks fit the other centers' whole cycles no better than chance would";
    report({ reason: 'center-not-integer', center, message });
  }

  const byName = new Map(contributions.map((contribution) => [nameOf(contribution), contribution]));
  for (const { center, members, unlinkedEpochs } of network.centers) {
    const message = `${plural(unlinkedEpochs, 'epoch')} not used: it shares no satellite with the others there`;
    if (unlinkedEpochs > 0) report({ reason: 'clock-unused', center, message });
    for (const member of members) {
      const contribution = byName.get(nameOf(member));
      if (contribution)
        result.fits.set(contribution, fitOf(member, contribution, floats.has(center), integers, setup, report));
    }
  }

  const isConfirmed = (contribution: Contribution): boolean =>
    evidence.stationTests?.some((entry) => nameOf(entry) === nameOf(contribution) && entry.verdict === 'confirmed') ??
    false;
  const isMeasured = network.centers.filter(({ votes }) => votes).length > 1;
  for (const series of network.satellites) {
    const outcome = integers.outcomes.get(series.satellite);
    if (!outcome || !anyPresent(series.combined)) continue;
    const withPhases = all.filter(({ satellite, votes, phase }) => satellite === series.satellite && votes && phase);
    result.satellites.set(series.satellite, {
      clockSeconds: series.combined,
      sigmaSeconds: isMeasured ? combinedSigmas(series, network.weights) : undefined,
      ...fixabilityOf(
        outcome,
        lackOfArcs(series.satellite, withPhases, widelanes, floats),
        series.combined.length,
        withPhases.some(isConfirmed),
      ),
    });
  }
  const offsetSeconds = new Map(network.centers.map(({ center, offsets }) => [center, offsets]));
  return {
    ...result,
    offsetSeconds,
    weights: network.weights,
    weightsFrom: isMeasured ? weightsFrom : undefined,
    nonIntegerCenters: floats,
  };
}

function integerOptions(pair: FrequencyPair, { orbits, attitudes }: Harmonized, setup: Setup): IntegerOptions {
  const { epochs } = setup.timeline;
  const orbitInterval = orbits.orbit.epochs[1];
  return {
    gate: setup.narrowlaneGateCycles,
    minSigma: MIN_SIGMA_CYCLES,
    limit: setup,
    cycleSeconds: pair.narrowlaneSeconds,
    minShare: setup.minFixableShare,
    trusted: setup.preferredCenter,
    turnsIn: (satellite, { first, last }) =>
      !attitudes.known.has(satellite) &&
      (attitudes.yawManeuvers.get(satellite) ?? []).some(
        ({ start, end }) => epochs[last] >= start - TURN_MARGIN_SECONDS && epochs[first] <= end + TURN_MARGIN_SECONDS,
      ),
    orbitErrorIn: (satellite, { first, last }) => {
      const transverse = orbits.transverseErrorMeters.get(satellite);
      const meters = transverse
        ? largest(transverse, Math.floor(epochs[first] / orbitInterval), Math.ceil(epochs[last] / orbitInterval))
        : 0;
      return meters / SPEED_OF_LIGHT / pair.narrowlaneSeconds;
    },
  };
}

/** The first center's part in the variance of two, by the best evidence that there is. */
function partOfVariance(
  first: string,
  second: string,
  series: readonly GivenClock[],
  { centers, clockIntervalSeconds }: Setup,
  earlierSigmasPs: ClockSigmas[Group],
): { part: number; from: WeightSource } {
  const partBy = (sigmaOf: (center: string) => number | undefined): number | undefined =>
    1 / (1 + ((sigmaOf(second) ?? NaN) / (sigmaOf(first) ?? NaN)) ** 2) || undefined;
  const stated = partBy((center) => centers.find(({ name }) => name === center)?.clockSigmaPs);
  if (stated !== undefined) return { part: stated, from: 'campaign' };
  const [a, b] = [first, second].map((center) => series.filter((clock) => clock.center === center));
  const rough = roughnessPart(a, b, clockIntervalSeconds);
  if (rough !== undefined) return { part: rough, from: 'roughness' };
  const earlier = partBy((center) => earlierSigmasPs?.[center]) ?? 0.5;
  return isOutstanding(earlier) ? { part: earlier, from: 'earlier-days' } : { part: 0.5, from: 'equal' };
}

/** Why a satellite would have no integer arc. */
function lackOfArcs(
  satellite: Satellite,
  withPhases: readonly Contribution[],
  widelanes: Widelanes,
  floats: ReadonlySet<string>,
): FloatCause {
  const widelane = widelanes.satellites.get(satellite)?.status;
  const integers = withPhases.filter(({ center }) => !floats.has(center));
  if (withPhases.length === 0) return 'no-biases';
  if (integers.length === 0) return 'centers-float';
  if (widelane === 'no-majority') return 'widelane-tie';
  if (widelane === 'disconnected') return 'disconnected';
  const withClocks = integers.filter(({ codeClockSeconds }) => codeClockSeconds);
  if (withClocks.length === 0) return 'biases-without-clock';
  return withClocks.some((contribution) => widelanes.fixes.get(contribution)?.status === 'fixed')
    ? 'brief-arcs'
    : 'widelane-outvoted';
}

function fixabilityOf(
  outcome: Outcome,
  lack: FloatCause,
  count: number,
  isConfirmed: boolean,
): Pick<SatelliteClock, 'fixability' | 'withheld' | 'slips'> {
  const { doubts } = outcome;
  if ('constant' in outcome && lack !== 'disconnected') {
    const status = outcome.status === 'agreed' || isConfirmed ? 'fixable' : 'unchecked';
    return { fixability: { status, constant: outcome.constant }, withheld: doubts, slips: [] };
  }
  const cause = 'constant' in outcome || outcome.status === 'no-arcs' ? lack : outcome.status;
  const breaks = doubts.filter(({ because }) => because !== 'orbit' && because !== 'noisy');
  return {
    fixability: { status: 'float', cause },
    withheld: [],
    slips: breaks.map(({ first, last }) => first || last + 1).filter((t) => t < count),
  };
}

/** The constant part of B − C is left in, so that the combined clock starts out near the code clocks. */
function seriesOf(contribution: WithClock, isFloat: boolean, { fixes }: Widelanes, pair: FrequencyPair): GivenClock {
  const { center, satellite, votes, breaks, codeClockSeconds } = contribution;
  const phase = isFloat ? undefined : contribution.phase;
  const variation = phase?.variationSeconds;
  const values = variation ? subtract(codeClockSeconds.slice(), variation) : codeClockSeconds;
  const widelane = fixes.get(contribution);
  const phaseOffset =
    phase && widelane?.status === 'fixed'
      ? widelane.cycles * pair.phasePerWidelaneCycle - phase.meanSeconds
      : undefined;
  return { center, satellite, votes, breaks, values, phaseOffset };
}

function fitOf(
  member: ClockSeries,
  contribution: WithClock,
  isFloat: boolean,
  { fixes, ranges }: Integers,
  options: Setup,
  report: Report,
): ClockFit {
  const { center, satellite, outliers, residuals } = member;
  const variation = isFloat ? undefined : contribution.phase?.variationSeconds;
  const arcs = member.arcs.map((arc) => ({
    ...arc,
    fix: fixes.get(arc),
    constant: arc.constant + (variation ? mean(variation.subarray(arc.first, arc.last + 1)) : 0),
  }));
  const timeOf = (index: number): string => formatTimeOfDay(index * options.clockIntervalSeconds);
  const say = (reason: Parameters<Report>[0]['reason'], message: string): void => {
    report({ reason, center, satellite, message });
  };

  const clock = contribution.codeClockSeconds;
  const unbiased = variation && countPresent(clock) - countPresent(subtract(clock.slice(), variation));
  if (unbiased) say('biases-incomplete', `${plural(unbiased, 'clock epoch')} without a phase bias`);
  if (outliers > 0) say('clock-outliers', `${plural(outliers, 'clock epoch')} rejected`);
  const jumps = arcs.filter(({ cause }) => cause === 'jump' || cause === 'drift');
  if (jumps.length > 0)
    say(
      'clock-jumps',
      `${plural(jumps.length, 'jump')} against the combination, the first at ${timeOf(jumps[0].first)}`,
    );
  for (const { fix, first, last } of arcs) {
    const span = `float from ${timeOf(first)} to ${timeOf(last)}`;
    if (fix?.status === 'off-integer')
      say(
        'narrowlane-not-integer',
        `${span}: ${fix.residual.toFixed(2)} cycle from the majority, and the gate is ${options.narrowlaneGateCycles}`,
      );
  }
  return {
    epochs: countPresent(residuals),
    outliers,
    scatterSeconds: rms(residuals),
    residualSeconds: residuals,
    rangeCycles: ranges.get(member) ?? NaN,
    arcs,
  };
}
