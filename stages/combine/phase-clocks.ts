import { lengthOf, runsOf, stepOf } from '../../src/estimation/clocks/series.js';
import { decideClocks, type DecidedClocks, type DecidedSatellite } from '../../src/estimation/fixability/decide.js';
import { clockDisputes } from '../../src/estimation/fixability/disputes.js';
import { combinedSigmas } from '../../src/estimation/fixability/mean.js';
import { MIN_RISK } from '../../src/estimation/fixability/model.js';
import type { Member } from '../../src/estimation/fixability/scales.js';
import type { Satellite } from '../../src/gnss/satellites.js';
import { SPEED_OF_LIGHT } from '../../src/gnss/signals.js';
import { DAY_SECONDS } from '../../src/gnss/time.js';
import { mapValues, maxBy } from '../../src/math/collections.js';
import { anyPresent, countPresent, largest, missing, multiply, subtract } from '../../src/math/series.js';
import { meanWithin, median, rms } from '../../src/math/statistics.js';
import type { FloatCause } from '../../src/results/causes.js';
import { figure } from '../../src/results/figure.js';
import type { Report } from '../../src/results/findings.js';
import type { Contribution } from '../data/contribution.js';
import type { Evidence } from '../data/evidence.js';
import type { Harmonized } from '../data/harmonized.js';
import { onFaults, onFractions } from '../data/likelihoods.js';
import type { Setup } from '../data/setup.js';
import type { ClockFit, PhaseClocks, SatelliteClock, SolvedGroup, Widelanes } from '../data/solution.js';

/**
 * Step 3b: clock − B − radial/c − β·λ2·nWL/c = combined + offset + whole narrowlane cycles. This is equation 38 of
 * Banville et al. (2020) with the sign of nWL that its equation 36 implies; as printed, the two contradict each other.
 */
export function combinePhaseClocks(
  { pair, clocks, contributions }: SolvedGroup,
  widelanes: Widelanes,
  { orbits }: Harmonized,
  setup: Setup,
  evidence: Evidence,
  report: Report,
): PhaseClocks {
  if (!clocks)
    return {
      satellites: new Map(),
      fits: new Map(),
      offsetSeconds: new Map(),
      weights: new Map(),
      nonIntegerCenters: widelanes.nonIntegerCenters,
    };
  const { cycleSeconds, intervalSeconds, errors } = clocks;
  const orbitStep = orbits.orbit.epochs[1] / intervalSeconds;
  const decided = decideClocks(clocks, {
    risk: setup.risk,
    gate: setup.narrowlaneGateCycles,
    minShare: setup.minFixableShare,
    onFaults: onFaults(evidence, setup),
    onFractions: onFractions('narrowlane', evidence, setup),
    riskBefore: (satellite) => widelanes.risks.get(satellite) ?? 0,
    phaseOffsetOf: (member) => {
      const contribution = clocks.contributions.get(member);
      const widelane = contribution && widelanes.fixes.get(contribution);
      if (
        !contribution?.phase ||
        widelane?.status !== 'fixed' ||
        widelanes.satellites.get(member.satellite)?.status === 'disconnected'
      )
        return undefined;
      return (widelane.cycles * pair.phasePerWidelaneCycle - contribution.phase.meanSeconds) / cycleSeconds;
    },
    orbitErrorIn: (satellite, { first, last }) => {
      const transverse = orbits.transverseErrorMeters.get(satellite);
      return transverse
        ? largest(transverse, Math.floor(first / orbitStep), Math.ceil(last / orbitStep)) /
            SPEED_OF_LIGHT /
            cycleSeconds
        : 0;
    },
  });
  for (const center of decided.nonIntegerCenters) {
    const message = "float: its phase clocks fit the other centers' whole cycles no better than chance would";
    report({ reason: 'center-not-integer', center, message });
  }

  const floats = new Set([...widelanes.nonIntegerCenters, ...decided.nonIntegerCenters]);
  const [satellites, fits] = [new Map<Satellite, SatelliteClock>(), new Map<Contribution, ClockFit>()];
  for (const combined of decided.satellites) {
    const { satellite, clock } = combined;
    for (const member of combined.kept.keys()) {
      const contribution = clocks.contributions.get(member);
      if (contribution) fits.set(contribution, fitOf(member, contribution, combined, decided, cycleSeconds));
    }
    if (!anyPresent(clock)) continue;
    const withPhases = contributions.filter((given) => given.satellite === satellite && given.votes && given.phase);
    satellites.set(satellite, {
      ...publishedOf(
        combined,
        combined.cause ?? lackOfArcs(satellite, withPhases, widelanes, floats),
        cycleSeconds,
        setup,
      ),
      sigmaSeconds: errors.weightsFrom && multiply(combinedSigmas(combined, clocks), cycleSeconds),
      disputes: [...(widelanes.disputes.get(satellite) ?? []), ...clockDisputes(combined, intervalSeconds)],
    });
  }
  return {
    satellites,
    fits,
    offsetSeconds: mapValues(clocks.offsets, (cycles) => multiply(cycles.slice(), cycleSeconds)),
    weights: mapValues(errors.weights, ({ sigma, ownSigma, share }) => ({
      share,
      sigma: sigma * cycleSeconds,
      ownSigma: ownSigma * cycleSeconds,
    })),
    weightsFrom: errors.weightsFrom,
    nonIntegerCenters: floats,
  };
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

function publishedOf(
  { clock, constant, intervals, withheld, parts }: DecidedSatellite,
  cause: FloatCause,
  cycleSeconds: number,
  setup: Setup,
): Omit<SatelliteClock, 'disputes'> {
  const { clockIntervalSeconds: seconds, publishWithheldClocks } = setup;
  const floatClock = multiply(clock.slice(), cycleSeconds);
  const slips = runsOf(parts.length, (t) => (parts[t] < 0 ? undefined : parts[t]))
    .slice(1)
    .map(({ first }) => first);
  if (!constant) return { clockSeconds: floatClock, fixability: { status: 'float', cause }, withheld: [], slips };

  const claimed = floatClock.slice();
  for (const { first, last } of withheld) claimed.fill(NaN, first, last + 1);
  // Where the clock is left out, the biases need not end, and a user keeps the ambiguities.
  const gaps = publishWithheldClocks
    ? withheld
    : intervals.slice(1).map(({ first }, k) => ({ first: intervals[k].last + 1, last: first - 1 }));
  const validity = [{ first: 0, last: -1 }, ...gaps]
    .map(({ last }, k) => ({
      start: (last + 1) * seconds,
      end: k < gaps.length ? gaps[k].first * seconds : DAY_SECONDS,
    }))
    .filter(({ start, end }) => start < DAY_SECONDS && anyPresent(claimed.subarray(start / seconds, end / seconds)));
  return {
    clockSeconds: publishWithheldClocks ? floatClock : claimed,
    withheld,
    slips: intervals.slice(1).map(({ first }) => first),
    fixability: {
      status: intervals.every(({ isChecked }) => isChecked) ? 'fixable' : 'unchecked',
      constant: { value: constant.value * cycleSeconds, sigma: constant.sigma * cycleSeconds },
      validity,
      hours: Math.min(DAY_SECONDS, countPresent(claimed) * stepOf(clock) * seconds) / 3600,
      intervals: intervals.map(({ first, last, risk, detectableCycles, isChecked }) => ({
        startSeconds: first * seconds,
        endSeconds: last * seconds,
        risk: Number(Math.max(MIN_RISK, risk).toPrecision(2)),
        detectableCycles: Number.isFinite(detectableCycles) ? figure(detectableCycles, 1, 2) : undefined,
        checked: isChecked,
      })),
    },
  };
}

function fitOf(
  member: Member,
  { phase }: Contribution,
  { clock, arcs: all, residuals }: DecidedSatellite,
  { fixes }: DecidedClocks,
  cycleSeconds: number,
): ClockFit {
  const residualSeconds = multiply(residuals.get(member) ?? missing(0), cycleSeconds);
  const [epochs, variation] = [countPresent(residualSeconds), phase?.variationSeconds];
  const distanceCycles = (): Float64Array => subtract(member.values.slice(), clock);
  const arcs = all.filter((arc) => arc.member === member);
  const { first = 0, last = clock.length - 1, constant = median(distanceCycles()) } = maxBy(arcs, lengthOf) ?? {};
  return {
    epochs,
    outliers: countPresent(member.values) - epochs,
    scatterSeconds: rms(residualSeconds),
    residualSeconds,
    distanceCycles,
    constantSeconds: (member.constant + constant) * cycleSeconds + (variation ? meanWithin(variation, first, last) : 0),
    arcs: arcs.map((arc) => ({
      first: arc.first,
      last: arc.last,
      cause: arc.cause,
      constantCycles: arc.constant,
      fix: fixes.get(arc),
    })),
    givenCycles: member.values,
    hourlyWeights: member.votes ? member.weights : undefined,
  };
}
