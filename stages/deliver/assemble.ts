import { GROUP_SYSTEMS, type Satellite } from '../../src/gnss/satellites.js';
import { isPhase, phaseOf, type SignalPair } from '../../src/gnss/signals.js';
import { DAY_SECONDS, formatTimeOfDay } from '../../src/gnss/time.js';
import { mapValues, sortedUnique } from '../../src/math/collections.js';
import { add, addConstant, occupiedIndices, pick } from '../../src/math/series.js';
import type { Osb } from '../../src/products/bias.js';
import type { ClockProduct } from '../../src/products/clock.js';
import type { CombinedProducts } from '../../src/products/combined.js';
import { trimOrbit } from '../../src/products/orbit.js';
import type { Report } from '../../src/results/findings.js';
import type { Setup } from '../data/setup.js';
import type { DaySolution, SatelliteOsbs } from '../data/solution.js';

/** Clocks that end this close to midnight reach the last epoch of an ordinary observation file. */
const OBSERVATION_SECONDS = 30;

/** The combined orbit, clocks and biases as products, in the datum that the OSBs have. */
export function assemble(
  {
    constellation: { vehicles },
    orbits: { orbit },
    antennas,
    attitudes,
    groups,
    rotation,
    timeScales,
    receivers,
  }: DaySolution,
  satelliteOsbs: ReadonlyMap<Satellite, SatelliteOsbs>,
  { timeline, orbitIntervalSeconds }: Setup,
  report: Report,
): CombinedProducts {
  const clockSeconds = new Map<Satellite, Float64Array>();
  const sigmaSeconds = new Map<Satellite, Float64Array>();
  const events = new Map<Satellite, number[]>();
  const records: Osb[] = [];
  const isPhaseClock = new Map<string, boolean>();

  for (const solution of groups) {
    const { group, contributions, phaseClocks, codeClocks, codeBiases } = solution;
    const shift = timeScales.get(group)?.shiftSeconds ?? new Float64Array(timeline.epochs.length);
    const withoutDcb: Satellite[] = [];
    for (const satellite of sortedUnique(contributions.map((contribution) => contribution.satellite))) {
      const { records: osbs = [], datumSeconds = 0 } = satelliteOsbs.get(satellite) ?? {};
      const [clock, constant] = [phaseClocks.satellites.get(satellite), codeClocks.constants.get(satellite)];
      if (clock && constant) {
        clockSeconds.set(satellite, add(addConstant(clock.clockSeconds.slice(), constant.value - datumSeconds), shift));
        events.set(
          satellite,
          clock.slips.map((t) => timeline.epochs[t]),
        );
        if (clock.sigmaSeconds) sigmaSeconds.set(satellite, clock.sigmaSeconds);
      }
      for (const record of osbs) records.push({ ...record, svn: vehicles.get(satellite) });

      if (osbs.length === 0) continue;
      if (!codeBiases.dcb.constants.has(satellite)) withoutDcb.push(satellite);
      if (!isPhaseClock.get(satellite[0])) isPhaseClock.set(satellite[0], datumSeconds !== 0);
    }
    const message = `${withoutDcb.join(' ')}: no center gives a DCB, so the two reference codes have equal biases`;
    if (withoutDcb.length > 0) report({ reason: 'no-dcb', group, message });
  }

  // Bias-SINEX has one pair per system. BDS-3's is declared: BDS-2 cannot be mistaken to be on a pair that it does not transmit.
  const clockReferences = mapValues(isPhaseClock, (onPhases, system): SignalPair => {
    const { codes } = groups.filter(({ group }) => GROUP_SYSTEMS[group] === system).reverse()[0].base;
    return onPhases ? [phaseOf(codes[0]), phaseOf(codes[1])] : codes;
  });

  const nameless = sortedUnique(records.filter(({ svn }) => !svn).map(({ satellite }) => satellite));
  if (nameless.length > 0)
    report({
      reason: 'no-svn',
      message: `${nameless.join(' ')}: no input gives the SVN. Set the campaign's metadata key.`,
    });

  const end = Math.max(
    ...Array.from(clockSeconds.values(), (values) => timeline.epochs[values.findLastIndex(Number.isFinite)] ?? 0),
  );
  if (records.some(({ signal }) => isPhase(signal)) && end >= 0 && end < DAY_SECONDS - OBSERVATION_SECONDS)
    report({
      reason: 'ends-early',
      message: `the clocks end at ${formatTimeOfDay(end)}. PRIDE PPP-AR interpolates from there into the next day's clocks, which have another datum: end a session at that time, or combine centers that have 30 s clocks`,
    });

  const { clockModel: antennaModel, biasModel, applied: antennaOffsets } = antennas;
  return {
    orbit: trimOrbit(orbit, orbitIntervalSeconds),
    attitude: attitudes.attitude,
    ...(rotation.erp && { erp: rotation.erp }),
    clock:
      clockSeconds.size > 0
        ? trimClock({
            ...timeline,
            clockSeconds,
            sigmaSeconds,
            events,
            antennaModel,
            frame: orbit.frame,
            ...(receivers && { stations: receivers.stations }),
          })
        : undefined,
    biases:
      records.length > 0
        ? { day: timeline.day, records, clockReferences, antennaOffsets, antennaModel: biasModel }
        : undefined,
  };
}

function trimClock(clock: ClockProduct): ClockProduct {
  const indices = occupiedIndices([...clock.clockSeconds.values()], clock.epochs.length);
  if (indices.length === clock.epochs.length) return clock;
  const trim = (series = new Map<Satellite, Float64Array>()): Map<Satellite, Float64Array> =>
    mapValues(series, (values) => pick(values, indices));
  return {
    ...clock,
    epochs: pick(clock.epochs, indices),
    clockSeconds: trim(clock.clockSeconds),
    sigmaSeconds: trim(clock.sigmaSeconds),
  };
}
