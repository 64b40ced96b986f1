import { countPresent, groupBy } from '../src/collections.js';
import { plural, type Reason, type Report } from '../src/findings.js';
import { interpolateLinearly } from '../src/geometry/interpolation.js';
import { systemOf, type Satellite } from '../src/gnss/satellites.js';
import { BASE_PAIRS, SPEED_OF_LIGHT } from '../src/gnss/signals.js';
import { DAY_SECONDS, formatTimeOfDay, type Day } from '../src/gnss/time.js';
import { baseBiasesOf } from '../src/products/base-biases.js';
import type { CenterOsbs, CenterProducts, Contribution } from '../src/products/center.js';
import type { Timeline } from '../src/products/clock.js';
import type { CombinedOrbits } from '../src/products/combined.js';
import type { Constellation } from '../src/products/constellation.js';
import { epochsFrom, flagsFrom, matchEpochs, pick, samplingSeconds } from '../src/products/timeline.js';

type Center = CenterProducts & { osbs: CenterOsbs };
type Remark = (reason: Reason, message: string) => void;

/** Radial differences are centimeters that change over hours, so they hold from 23:45 to the day's end. */
const RADIAL_REACH_SECONDS = 900;
/** Clocks that run on this long after their orbit's last epoch are still taken to belong to it. */
const MAX_OVERHANG_SECONDS = 300;

/**
 * Puts the centers' clocks on the output's epochs and on the combined orbit (Kouba and Springer 2001), and pairs them
 * with their biases. A satellite that a center has farther out has a clock that is ahead by the same distance.
 */
export function reconcile(
  centers: readonly Center[],
  { admitted }: Constellation,
  orbits: CombinedOrbits,
  timeline: Timeline,
  report: Report,
): Contribution[] {
  const withClocks = centers.filter(({ role }) => role !== 'orbit-only');
  const endOf = clockEnds(withClocks, timeline.day);
  return withClocks.flatMap((center) => {
    const { name, clock } = center;
    const indices = matchEpochs(clock ? epochsFrom(timeline.day, clock) : new Float64Array(), timeline.epochs);
    if (indices.every((index) => index < 0)) {
      const why = clock ? "none of its clock epochs is on the output's grid" : 'it has no clocks';
      report({ reason: 'no-clocks', center: name, message: `orbit only: ${why}` });
      return [];
    }

    const remarks: { reason: Reason; message: string; satellite: Satellite }[] = [];
    const contributions = [...(admitted.get(name) ?? [])].flatMap((satellite) => {
      const remark: Remark = (reason, message) => remarks.push({ reason, message, satellite });
      const given = clock?.clockSeconds.get(satellite);
      const radial = orbits.radialMeters.get(name)?.get(satellite);
      if (!given) remark('no-clocks', 'orbit only, for want of a clock');
      else if (!radial) remark('clock-unused', 'clock not used, for want of an orbit');
      if (!given || !radial) return [];
      const radialMeters = interpolateLinearly(orbits.orbit.epochs, radial, timeline.epochs, RADIAL_REACH_SECONDS);
      const values = onCombinedOrbit(pick(given, indices), radialMeters, timeline, endOf(center, satellite), remark);
      return countPresent(values) > 0 ? (contributionOf(center, satellite, values, timeline, remark) ?? []) : [];
    });
    for (const [message, same] of groupBy(remarks, (remark) => remark.message)) {
      const satellites = same.map(({ satellite }) => satellite).join(' ');
      report({ reason: same[0].reason, center: name, message: `${satellites}: ${message}` });
    }
    return contributions;
  });
}

/**
 * The last second at which a center's clock of a satellite is used. After a 15 min orbit's end, clocks may rest on an
 * extrapolated orbit and run off by a cycle; they give way to any center that is as dense and has its orbit there.
 */
function clockEnds(centers: readonly Center[], day: Day): (center: Center, satellite: Satellite) => number {
  const facts = new Map(
    centers.map((center) => {
      const orbitEnd = epochsFrom(day, center.orbit).at(-1) ?? NaN;
      const sampling = center.clock ? samplingSeconds(center.clock.epochs) : NaN;
      return [center, { orbitEnd, sampling, complete: orbitEnd >= DAY_SECONDS - MAX_OVERHANG_SECONDS }];
    }),
  );
  return (center, satellite) => {
    const own = facts.get(center);
    const relieved = [...facts].some(
      ([{ role, clock }, { complete, sampling }]) =>
        complete && role !== 'comparison' && clock?.clockSeconds.has(satellite) && own && sampling <= own.sampling,
    );
    return own && !own.complete && relieved ? own.orbitEnd : Infinity;
  };
}

function onCombinedOrbit(
  values: Float64Array,
  radialMeters: Float64Array,
  { epochs }: Timeline,
  end: number,
  remark: Remark,
): Float64Array {
  let [late, orbitless] = [0, 0];
  for (let t = 0; t < values.length; t++) {
    if (Number.isNaN(values[t])) continue;
    if (epochs[t] > end) late++;
    else if (Number.isNaN(radialMeters[t])) orbitless++;
    values[t] = epochs[t] > end ? NaN : values[t] - radialMeters[t] / SPEED_OF_LIGHT;
  }
  if (late > 0) remark('clock-unused', `clocks after ${formatTimeOfDay(end)} not used: the center's orbit ends there`);
  if (orbitless > 0) remark('clock-unused', `${plural(orbitless, 'clock epoch')} not used, for want of an orbit`);
  return values;
}

function contributionOf(
  { name, role, clock, osbs }: Center,
  satellite: Satellite,
  values: Float64Array,
  { day, epochs }: Timeline,
  remark: Remark,
): Contribution | undefined {
  const system = systemOf(satellite);
  if (!system || !clock) return undefined;
  const biases = baseBiasesOf(system, osbs.bySatellite.get(satellite) ?? [], epochs);
  if (biases.phaseProblem) remark('biases-incomplete', `phase biases not used: ${biases.phaseProblem}`);
  if (biases.substitute) {
    const [theirs, ours] = [biases.substitute, BASE_PAIRS[system].codes].map((pair) => pair.join('/'));
    remark('substitute-signals', `${theirs} stands in for ${ours}, with no vote on the DCB`);
  }
  for (let t = 0; t < values.length; t++) values[t] -= biases.codeSeconds;
  return {
    center: name,
    satellite,
    votes: role !== 'comparison',
    codeClockSeconds: values,
    tiedToCode: !osbs.untiedFromCode.has(system),
    breaks: flagsFrom(day, clock, clock.events?.get(satellite)).map((at) =>
      epochs.findIndex((seconds) => seconds >= at),
    ),
    dcbSeconds: biases.dcbSeconds,
    otherCodes: biases.otherCodes,
    phase: role === 'float' ? undefined : biases.phase,
  };
}
