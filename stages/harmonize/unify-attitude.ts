import { bodyAxes, quaternionOf, steeringOf, unwrap, yawSeries, type SteeringAt } from '../../src/geometry/attitude.js';
import { sunOn } from '../../src/geometry/sun.js';
import { FrequencyPair } from '../../src/gnss/combinations.js';
import { GROUP_SYSTEMS, groupOf, type Satellite } from '../../src/gnss/satellites.js';
import { DAY_SECONDS } from '../../src/gnss/time.js';
import { groupBy, remembering } from '../../src/math/collections.js';
import { countPresent, fillGaps, missing, multiply, subtract, type Series } from '../../src/math/series.js';
import { median } from '../../src/math/statistics.js';
import { DEGREE } from '../../src/math/vector.js';
import type { AttitudeProduct } from '../../src/products/attitude.js';
import type { Interval } from '../../src/products/bias.js';
import { reportTogether, type Finding, type Report } from '../../src/results/findings.js';
import type { Contribution } from '../data/contribution.js';
import { basePairFor, type CombinedOrbits, type Constellation, type UnifiedAttitude } from '../data/harmonized.js';
import type { Setup } from '../data/setup.js';

/** With the Sun higher above its plane at noon, no navigation satellite meets the shadow that day. */
const ECLIPSE_SEASON = 18 * DEGREE;

type Given = Contribution<'one orbit'>;

/** Brings the contributions' phase clocks to one attitude: the one that is named, or the centers' own, the fullest first. */
export function unifyAttitude(
  contributions: readonly Given[],
  constellation: Constellation,
  { orbit }: CombinedOrbits,
  { centers, timeline, referenceAttitude, attitudeCenter }: Setup,
  report: Report,
): UnifiedAttitude {
  const { day, epochs } = timeline;
  const { blockIir, vehicles } = constellation;
  const reference = referenceAttitude ?? attitudeCenter;
  const byName = new Map(centers.map((center) => [center.name, center]));
  const sources =
    typeof reference === 'object'
      ? [reference]
      : centers
          .filter(({ name, role }) => (reference === undefined ? role !== 'comparison' : name === reference))
          .flatMap(({ attitude }) => attitude ?? [])
          .sort((a, b) => b.quaternions.size - a.quaternions.size);
  const isModeled = reference !== undefined || sources.length > 0;
  const quaternions: AttitudeProduct['quaternions'] = new Map();
  const yawManeuvers = new Map<Satellite, Interval[]>();
  const turned = new Map<Given, Given>();
  const knownSatellites = new Set<Satellite>();
  const findings: Finding[] = [];
  const sunAt = remembering(sunOn(day));

  const onIgsAxes = contributions.map((contribution) =>
    blockIir.has(contribution.satellite) && byName.get(contribution.center)?.blockIirAxes === 'manufacturer'
      ? halfTurned(contribution)
      : contribution,
  );
  const withClocks = onIgsAxes.filter(({ codeClockSeconds }) => codeClockSeconds);
  for (const [satellite, contributions] of groupBy(withClocks, (contribution) => contribution.satellite)) {
    const steeringAt = steeringOf(orbit, satellite, day, sunAt);
    const isSunny = Math.abs(steeringAt(DAY_SECONDS / 2)?.sunElevation ?? 0) > ECLIPSE_SEASON;
    yawManeuvers.set(
      satellite,
      isSunny ? [] : intervalsOf(orbit.epochs, (seconds) => steeringAt(seconds)?.turning ?? false),
    );

    const group = groupOf(satellite, vehicles.get(satellite), day);
    if (!isModeled || !group) continue;
    const pair = FrequencyPair.of(GROUP_SYSTEMS[group], basePairFor(constellation, group));

    const { nominalYaw, turning } = nominalSteering(steeringAt, epochs);
    const yaws = new Map(
      [...new Set([...sources, ...contributions.flatMap(({ center }) => byName.get(center)?.attitude ?? [])])].map(
        (source) => [source, yawSeries(source, satellite, steeringAt, timeline)],
      ),
    );
    const given = sources.reduce((known, source) => fillGaps(known, yaws.get(source) ?? known), missing(epochs.length));
    const isLacking = (yaw: Float64Array): boolean =>
      countPresent(fillGaps(yaw.slice(), nominalYaw)) > countPresent(yaw);
    if (sources.length > 0 && isLacking(given))
      findings.push({
        reason: 'attitude-missing',
        satellite,
        message: 'nominal yaw stands in where the reference attitude has no records',
      });
    const referenceYaw = unwrap(fillGaps(given, nominalYaw));
    quaternions.set(satellite, quaternionSeries(steeringAt, epochs, referenceYaw));

    const cycles = contributions.map(({ center }) => {
      const attitude = byName.get(center)?.attitude;
      const yaw = (attitude && yaws.get(attitude)) ?? missing(epochs.length);
      if (attitude && isLacking(yaw))
        findings.push({
          reason: 'attitude-missing',
          center,
          satellite,
          message: 'taken to follow the reference attitude where its own has no records',
        });
      return multiply(subtract(yaw.slice(), referenceYaw), 1 / (2 * Math.PI));
    });
    const isKnownAt = (t: number): boolean =>
      contributions.some(
        ({ votes, codeClockSeconds }, i) => votes && !Number.isNaN(cycles[i][t] + (codeClockSeconds?.[t] ?? NaN)),
      );
    const known = turning.map((isTurning, t) => (isTurning ? isKnownAt(t) : undefined));
    if (!known.includes(false)) knownSatellites.add(satellite);
    else
      findings.push({
        reason: 'attitude-unknown',
        satellite,
        message: "no center's attitude is known in a turn, so the clock may not fit the published attitude there",
      });
    contributions.forEach((contribution, i) =>
      turned.set(contribution, turnedToReference(contribution, pair, cycles[i], known)),
    );
  }
  reportTogether(findings, report);
  return {
    contributions: onIgsAxes.map((contribution) => ({
      ...(turned.get(contribution) ?? contribution),
      on: 'one attitude',
    })),
    yawManeuvers,
    known: knownSatellites,
    attitude: quaternions.size > 0 ? { ...timeline, quaternions, frame: orbit.frame } : undefined,
  };
}

function halfTurned(contribution: Given): Given {
  const { codeClockSeconds, phase } = contribution;
  if (!codeClockSeconds || !phase) return contribution;
  const meanSeconds = phase.meanSeconds + FrequencyPair.of('G').narrowlaneSeconds / 2;
  return { ...contribution, phase: { ...phase, meanSeconds } };
}

/**
 * Yaw winds a phase back by a cycle per turn (Wu et al. 1993), and a center's clock makes up for what its model has too
 * much of that. The constant part is in its phase bias, since codes do not wind up. In a turn, a center whose yaw is
 * not known gives way to one whose is.
 */
function turnedToReference(
  contribution: Given,
  { narrowlaneSeconds }: FrequencyPair,
  cycles: Series,
  knownElsewhere: readonly (boolean | undefined)[],
): Given {
  const { codeClockSeconds, phase } = contribution;
  if (!codeClockSeconds) return contribution;
  const usual = median(cycles) || 0;
  const clock = codeClockSeconds.slice();
  let last = cycles.find(Number.isFinite) ?? 0;
  for (let t = 0; t < clock.length; t++) {
    if (!Number.isNaN(cycles[t])) last = cycles[t];
    else if (knownElsewhere[t]) clock[t] = NaN;
    clock[t] += (last - usual) * narrowlaneSeconds;
  }
  return {
    ...contribution,
    codeClockSeconds: clock,
    phase: phase && { ...phase, meanSeconds: phase.meanSeconds - usual * narrowlaneSeconds },
  };
}

function nominalSteering(
  steeringAt: SteeringAt,
  epochs: Float64Array,
): { nominalYaw: Float64Array; turning: boolean[] } {
  const nominalYaw = new Float64Array(epochs.length);
  const turning: boolean[] = [];
  for (let t = 0; t < epochs.length; t++) {
    const steering = steeringAt(epochs[t]);
    nominalYaw[t] = steering ? steering.nominalYaw : NaN;
    turning.push(steering?.turning ?? false);
  }
  return { nominalYaw, turning };
}

function quaternionSeries(steeringAt: SteeringAt, epochs: Float64Array, yaw: Float64Array): Float64Array[] {
  const series = [0, 1, 2, 3].map(() => missing(yaw.length));
  for (let t = 0; t < epochs.length; t++) {
    const steering = steeringAt(epochs[t]);
    const quaternion = steering && quaternionOf(bodyAxes(steering, yaw[t]));
    for (let i = 0; quaternion && i < 4; i++) series[i][t] = quaternion[i];
  }
  return series;
}

function intervalsOf(epochs: Float64Array, holds: (seconds: number) => boolean): Interval[] {
  const intervals: Interval[] = [];
  epochs.forEach((seconds, t) => {
    if (!holds(seconds)) return;
    const last = intervals.at(-1);
    if (t > 0 && last?.end === epochs[t - 1]) last.end = seconds;
    else intervals.push({ start: seconds, end: seconds });
  });
  return intervals;
}
