import { fixArcs, type Integers, type Outcome } from '../../src/estimation/clocks/integers.js';
import type { ClockSeries, GivenClock } from '../../src/estimation/clocks/network.js';
import { combinedSigmas, solveClocks, type SolvedNetwork } from '../../src/estimation/clocks/solve.js';
import { FrequencyPair } from '../../src/gnss/combinations.js';
import { GROUP_SYSTEMS, type Satellite } from '../../src/gnss/satellites.js';
import { formatTimeOfDay } from '../../src/gnss/time.js';
import { anyPresent, countPresent, subtract } from '../../src/math/series.js';
import { mean, rms } from '../../src/math/statistics.js';
import { plural, type Report } from '../../src/report/findings.js';
import { nameOf, type Contribution, type GroupContributions } from '../data/contribution.js';
import type { Setup } from '../data/setup.js';
import type { ClockFit, PhaseClocks, SatelliteClock, Verdict, Widelanes } from '../data/solution.js';

type WithClock = Contribution & { codeClockSeconds: Float64Array };

/** About a picosecond. */
const MIN_SIGMA_CYCLES = 0.003;

const NOT_FIXABLE = {
  'no-arcs': 'no center has usable phase biases for it',
  noisy: "the centers' clocks are too noisy to tell whole cycles apart",
  'no-majority': "the centers' phase clocks do not differ by whole cycles, and there is no majority",
  disconnected: 'no fixed arc ties it to the other satellites',
  'mostly-float': 'fixed arcs cover too little of its day',
};

/**
 * Step 3: clock − B − radial/c − β·λ2·nWL/c = combined + offset + whole narrowlane cycles. This is equation 38 of
 * Banville et al. (2020) with the sign of nWL that its equation 36 implies; as printed, the two contradict each other.
 */
export function combinePhaseClocks(
  { group, contributions: all }: GroupContributions,
  widelanes: Widelanes,
  options: Setup,
  report: Report,
): PhaseClocks {
  const { clockIntervalSeconds: intervalSeconds, narrowlaneGateCycles: gateCycles, maxWeight } = options;
  const pair = FrequencyPair.of(GROUP_SYSTEMS[group]);
  const contributions = all.filter((own): own is WithClock => own.codeClockSeconds !== undefined);
  if (!contributions.some(({ votes }) => votes))
    return {
      satellites: new Map(),
      fits: new Map(),
      offsetSeconds: new Map(),
      weights: new Map(),
      atChance: widelanes.atChance,
    };
  const byName = new Map(contributions.map((own) => [nameOf(own), own]));
  const contributionOf = (member: ClockSeries): WithClock | undefined => byName.get(nameOf(member));
  const solve = (rejected: ReadonlySet<string>): [SolvedNetwork, Integers] => {
    const series = contributions.map((own) => seriesOf(own, rejected.has(own.center), widelanes, pair));
    const combined = solveClocks(series, intervalSeconds, maxWeight);
    return [
      combined,
      fixArcs(combined, {
        gate: gateCycles,
        minSigma: MIN_SIGMA_CYCLES,
        maxWeight,
        cycleSeconds: pair.narrowlaneSeconds,
      }),
    ];
  };

  let [combined, integers] = solve(widelanes.atChance);
  const rejected = new Set([...widelanes.atChance, ...integers.atChance]);
  const { atChance } = integers;
  // Biases that belong to another clock must not stay in this one.
  if (contributions.some(({ center, phase }) => atChance.has(center) && phase?.variationSeconds))
    [combined, integers] = solve(rejected);
  for (const center of atChance) {
    const message = "float: its phase clocks fit the other centers' whole cycles no better than chance would";
    report({ reason: 'center-not-integer', center, message });
  }

  const fits = new Map<Contribution, ClockFit>();
  for (const { center, members, unlinkedEpochs } of combined.centers) {
    if (unlinkedEpochs > 0)
      report({
        reason: 'clock-unused',
        center,
        message: `${plural(unlinkedEpochs, 'epoch')} not used: it shares no satellite with the others there`,
      });
    for (const member of members) {
      const contribution = contributionOf(member);
      if (contribution)
        fits.set(contribution, fitOf(member, contribution, rejected.has(center), integers, options, report));
    }
  }

  const isMeasured = combined.centers.filter(({ votes }) => votes).length > 1;
  const satellites = new Map<Satellite, SatelliteClock>();
  for (const own of combined.satellites) {
    const { satellite, combined: clockSeconds } = own;
    const outcome = integers.outcomes.get(satellite);
    if (!outcome || !anyPresent(clockSeconds)) continue;
    const withPhases = contributions.filter((other) => other.satellite === satellite && other.votes && other.phase);
    const verdict = verdictOf(outcome, widelanes.satellites.get(satellite)?.status, withPhases, rejected);
    satellites.set(satellite, {
      clockSeconds,
      slips: 'slips' in outcome ? outcome.slips : [],
      sigmaSeconds: isMeasured ? combinedSigmas(own) : undefined,
      verdict,
    });
    if (verdict.status === 'float' && withPhases.some(({ center }) => !rejected.has(center)))
      report({ reason: 'not-fixable', satellite, message: `not fixable, because ${verdict.because}` });
    if ('constant' in outcome) reportDoubts(satellite, outcome, intervalSeconds, report);
  }
  const offsetSeconds = new Map(combined.centers.map(({ center, offsets }) => [center, offsets]));
  return { satellites, fits, offsetSeconds, weights: combined.weights, atChance: rejected };
}

/** The constant part of B − C is left in, so that the combined clock starts out near the code clocks. */
function seriesOf(contribution: WithClock, isFloat: boolean, { fixes }: Widelanes, pair: FrequencyPair): GivenClock {
  const { center, satellite, votes, doubted, breaks, codeClockSeconds } = contribution;
  const phase = isFloat ? undefined : contribution.phase;
  const variation = phase?.variationSeconds;
  const values = variation ? subtract(codeClockSeconds.slice(), variation) : codeClockSeconds;
  const widelane = fixes.get(contribution);
  const phaseOffset =
    phase && widelane?.status === 'fixed'
      ? widelane.cycles * pair.phasePerWidelaneCycle - phase.meanSeconds
      : undefined;
  return { center, satellite, votes, doubted, breaks, values, phaseOffset };
}

function verdictOf(
  outcome: Outcome,
  widelane: string | undefined,
  withPhases: readonly Contribution[],
  rejected: ReadonlySet<string>,
): Verdict {
  const float = (because: string): Verdict => ({ status: 'float', because });
  if (widelane === 'no-majority')
    return float("the centers' widelane biases do not differ by whole cycles, and there is no majority");
  if (widelane === 'disconnected') return float(NOT_FIXABLE.disconnected);
  if ('constant' in outcome)
    return { status: outcome.status === 'agreed' ? 'fixable' : 'unchecked', constant: outcome.constant };
  if (withPhases.length > 0 && withPhases.every(({ center }) => rejected.has(center)))
    return float('the centers that have phase biases for it are float in this group');
  return float(NOT_FIXABLE[outcome.status]);
}

function reportDoubts(
  satellite: Satellite,
  { withheld, slips }: Record<'withheld' | 'slips', number[]>,
  intervalSeconds: number,
  report: Report,
): void {
  const timeOf = (index: number): string => formatTimeOfDay(index * intervalSeconds);
  if (withheld.length > 0) {
    const message = `${plural(withheld.length, 'clock epoch')} withheld, the first at ${timeOf(withheld[0])}: the centers do not agree on the integers there`;
    report({ reason: 'epochs-withheld', satellite, message });
  }
  for (const index of slips) {
    const message = `the clock may slip by whole cycles at ${timeOf(index)}: the centers part there, and none is clearly right`;
    report({ reason: 'possible-slip', satellite, message });
  }
}

function fitOf(
  member: ClockSeries,
  contribution: WithClock,
  isFloat: boolean,
  { fixes }: Integers,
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
    arcs,
  };
}
