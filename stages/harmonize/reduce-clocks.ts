import { baseSeriesOf, steadyPhases } from '../../src/biases/base-quantities.js';
import { codeSetsOf } from '../../src/biases/code-sets.js';
import { restartsOf } from '../../src/biases/slices.js';
import { GROUP_SYSTEMS, type Satellite, type System } from '../../src/gnss/satellites.js';
import { bandOf, SPEED_OF_LIGHT, type BasePair } from '../../src/gnss/signals.js';
import { DAY_SECONDS, formatTimeOfDay, type Day } from '../../src/gnss/time.js';
import { interpolateLinearly } from '../../src/math/interpolation.js';
import { addConstant, anyPresent, matchEpochs, pick, subtract } from '../../src/math/series.js';
import { median } from '../../src/math/statistics.js';
import type { Osb } from '../../src/products/bias.js';
import type { Timeline } from '../../src/products/clock.js';
import { epochsFrom, flagsFrom, samplingSeconds } from '../../src/products/timeline.js';
import { plural, reportTogether, type Finding, type Reason, type Report } from '../../src/results/findings.js';
import type { Contribution } from '../data/contribution.js';
import {
  basePairFor,
  type CenterWithOsbs,
  type CombinedOrbits,
  type Constellation,
  type UnifiedAntennas,
} from '../data/harmonized.js';
import type { Setup } from '../data/setup.js';

type Remark = (reason: Reason, message: string) => void;

/** Radial differences are centimeters that change over hours, so they hold from 23:45 to the day's end. */
const RADIAL_REACH_SECONDS = 900;
/** Clocks that run on this long after their orbit's last epoch are still taken to belong to it. */
const MAX_OVERHANG_SECONDS = 300;

/**
 * Puts the centers' clocks on the output's epochs and on the combined orbit (Kouba and Springer 2001), and pairs them
 * with their biases. A satellite that a center has farther out has a clock that is ahead by the same distance.
 */
export function reduceClocks(
  { centers }: UnifiedAntennas,
  constellation: Constellation,
  orbits: CombinedOrbits,
  { timeline }: Setup,
  report: Report,
): Contribution<'one orbit'>[] {
  const taking = centers.filter(({ role }) => role !== 'orbit-only');
  const room = new Float64Array(timeline.epochs.length);
  const endOf = clockEnds(taking, timeline.day);
  return taking.flatMap((center) => {
    const { name, orbit, clock } = center;
    const indices = matchEpochs(clock ? epochsFrom(timeline.day, clock) : new Float64Array(), timeline.epochs);
    const onGrid = indices.some((index) => index >= 0);
    const why = clock ? "none of its clock epochs is on the output's grid" : 'it has none';
    if (orbit && !onGrid) report({ reason: 'no-clocks', center: name, message: `no clocks: ${why}` });

    const remarks: Finding[] = [];
    const remarkOn =
      (satellite: Satellite): Remark =>
      (reason, message) =>
        remarks.push({ reason, message, center: name, satellite });
    const clockOf = (satellite: Satellite): Float64Array | undefined => {
      const given = clock?.clockSeconds.get(satellite);
      const radial = orbits.radialMeters.get(name)?.get(satellite);
      if (!onGrid) return undefined;
      if (radial && !given) remarkOn(satellite)('no-clocks', 'no clock');
      if (given && !radial) remarkOn(satellite)('clock-unused', 'clock not used, for want of an orbit');
      if (!given || !radial) return undefined;
      const radialMeters = interpolateLinearly(
        orbits.orbit.epochs,
        radial,
        timeline.epochs,
        RADIAL_REACH_SECONDS,
        true,
        room,
      );
      return onCombinedOrbit(
        pick(given, indices),
        radialMeters,
        timeline,
        endOf(center, satellite),
        remarkOn(satellite),
      );
    };
    const contributions = [...constellation.groups].flatMap(([group, satellites]) => {
      const admitted = satellites.filter((satellite) => constellation.admitted.get(name)?.has(satellite));
      return contributionsOf(
        center,
        GROUP_SYSTEMS[group],
        basePairFor(constellation, group),
        admitted,
        clockOf,
        timeline,
        remarkOn,
      );
    });
    reportTogether(remarks, report);
    return contributions;
  });
}

/**
 * The last second at which a center's clock of a satellite is used. After a 15 min orbit's end, clocks may rest on an
 * extrapolated orbit and run off by a cycle; they give way to any center that is as dense and has its orbit there.
 */
function clockEnds(
  centers: readonly CenterWithOsbs[],
  day: Day,
): (center: CenterWithOsbs, satellite: Satellite) => number {
  const facts = new Map(
    centers.map((center) => {
      const orbitEnd = (center.orbit && epochsFrom(day, center.orbit).at(-1)) ?? NaN;
      const sampling = center.clock ? samplingSeconds(center.clock.epochs) : NaN;
      return [center, { orbitEnd, sampling, complete: orbitEnd >= DAY_SECONDS - MAX_OVERHANG_SECONDS }];
    }),
  );
  return (center, satellite) => {
    const span = facts.get(center);
    const relieved = [...facts].some(
      ([{ role, clock }, { complete, sampling }]) =>
        complete && role !== 'comparison' && clock?.clockSeconds.has(satellite) && span && sampling <= span.sampling,
    );
    return span && !span.complete && relieved ? span.orbitEnd : Infinity;
  };
}

function onCombinedOrbit(
  values: Float64Array,
  radialMeters: Float64Array,
  { epochs }: Timeline,
  end: number,
  remark: Remark,
): Float64Array {
  let late = 0;
  let orbitless = 0;
  for (let t = 0; t < values.length; t++) {
    if (Number.isNaN(values[t])) continue;
    if (epochs[t] > end) {
      late++;
      values[t] = NaN;
    } else if (Number.isNaN(radialMeters[t])) orbitless++;
    values[t] -= radialMeters[t] / SPEED_OF_LIGHT;
  }
  if (late > 0) remark('clock-unused', `clocks after ${formatTimeOfDay(end)} not used: the center's orbit ends there`);
  if (orbitless > 0) remark('clock-unused', `${plural(orbitless, 'clock epoch')} not used, for want of an orbit`);
  return values;
}

/** Where C is not given, its usual value keeps the clock; the phase biases are lacking there too. */
function lessCodeBias(clock: Float64Array, codeSeconds: Float64Array): void {
  const usual = median(codeSeconds) || 0;
  if (codeSeconds.length === 1) addConstant(clock, -usual);
  else
    subtract(
      clock,
      codeSeconds.map((seconds) => (Number.isNaN(seconds) ? usual : seconds)),
    );
}

function contributionsOf(
  { name, role, clock, osbs }: CenterWithOsbs,
  system: System,
  base: BasePair,
  satellites: readonly Satellite[],
  clockOf: (satellite: Satellite) => Float64Array | undefined,
  { day, epochs }: Timeline,
  remarkOn: (satellite: Satellite) => Remark,
): Contribution<'one orbit'>[] {
  const recordsOf = (satellite: Satellite): readonly Osb[] => osbs.bySatellite.get(satellite) ?? [];
  const series = satellites.map((satellite) =>
    baseSeriesOf(system, recordsOf(satellite), epochs, osbs.references.get(system), base),
  );
  const phases = steadyPhases(series);

  return satellites.flatMap((satellite, i) => {
    const {
      codes,
      codeSeconds,
      phaseProblem = series[i].phases && !phases[i] ? 'they cover less than half of the day' : undefined,
    } = series[i];
    if (phaseProblem) remarkOn(satellite)('biases-incomplete', `phase biases not used: ${phaseProblem}`);
    const values = clockOf(satellite);
    if (values) lessCodeBias(values, codeSeconds);
    const codeClockSeconds = values && anyPresent(values) ? values : undefined;
    const codeSets = [recordsOf(satellite), ...(osbs.furtherCodes.get(satellite) ?? [])].flatMap((records) =>
      codeSetsOf(system, records, epochs, base),
    );
    // A table of widelanes lists satellites that the center did not process; its own clocks tell which it did.
    const phase = role === 'float' || (clock && !codeClockSeconds) ? undefined : phases[i];
    if (!codeClockSeconds && !phase && codeSets.length === 0) return [];
    const events = clock ? flagsFrom(day, clock, clock.events?.get(satellite)) : [];
    const restarts = phase ? restartsOf(recordsOf(satellite), bandOf(codes[0])) : [];
    return {
      on: 'one orbit',
      center: name,
      satellite,
      codeClockSeconds,
      codes,
      codeSets,
      phase,
      votes: role !== 'comparison',
      tiedToCode: !osbs.untiedFromCode.has(system),
      breaks: [...events, ...restarts].map((time) => epochs.findIndex((seconds) => seconds >= time)),
    };
  });
}
