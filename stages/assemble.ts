import { mapValues, sortedUnique } from '../src/collections.js';
import { add, addConstant } from '../src/estimation/series.js';
import type { Report } from '../src/findings.js';
import { GROUP_SYSTEMS, type Group, type Satellite } from '../src/gnss/satellites.js';
import { BASE_PAIRS, phaseOf, type SignalPair } from '../src/gnss/signals.js';
import type { Osb } from '../src/products/bias.js';
import type { ClockProduct, Timeline } from '../src/products/clock.js';
import { combinedOsbs } from '../src/products/combined-osbs.js';
import type { AntennaConvention, CombinedProducts, GroupSolution, TimeScale } from '../src/products/combined.js';
import { positionsFrom, type OrbitProduct } from '../src/products/orbit.js';
import { occupiedIndices, pick } from '../src/products/timeline.js';

export interface AssembleInput {
  convention: AntennaConvention;
  vehicles: ReadonlyMap<Satellite, string>;
  orbit: OrbitProduct;
  timeline: Timeline;
  groups: readonly GroupSolution[];
  timeScales: ReadonlyMap<Group, TimeScale>;
}

export interface AssembleOptions {
  /** Which ionosphere-free bias is zero: that of the reference codes, or that of the phases. */
  datum: 'code' | 'phase';
  orbitIntervalSeconds: number;
}

/** Step 5: clocks and OSBs from the five combined quantities (Banville et al. 2020, equation 18). */
export function assemble(input: AssembleInput, options: AssembleOptions, report: Report): CombinedProducts {
  const { vehicles, timeline, groups, timeScales } = input;
  const clockSeconds = new Map<Satellite, Float64Array>();
  const sigmaSeconds = new Map<Satellite, Float64Array>();
  const events = new Map<Satellite, number[]>();
  const records: Osb[] = [];
  const clockReferences = new Map<string, SignalPair>();

  for (const solution of groups) {
    const { group, contributions, phaseClocks, codeClocks, codeBiases } = solution;
    const shift = timeScales.get(group)?.shiftSeconds ?? new Float64Array(timeline.epochs.length);
    const withoutDcb: Satellite[] = [];
    for (const satellite of sortedUnique(contributions.map((own) => own.satellite))) {
      const { records: osbs, datumSeconds } = combinedOsbs(satellite, solution, options.datum);
      const [own, level] = [phaseClocks.satellites.get(satellite), codeClocks.levels.get(satellite)];
      if (own && level) {
        clockSeconds.set(satellite, add(addConstant(own.clockSeconds.slice(), level.value - datumSeconds), shift));
        events.set(
          satellite,
          own.slips.map((t) => timeline.epochs[t]),
        );
        if (own.sigmaSeconds) sigmaSeconds.set(satellite, own.sigmaSeconds);
      }
      for (const record of osbs) records.push({ ...record, svn: vehicles.get(satellite) });

      if (osbs.length === 0) continue;
      if (!codeBiases.dcb.levels.has(satellite)) withoutDcb.push(satellite);
      const { codes } = BASE_PAIRS[GROUP_SYSTEMS[group]];
      if (datumSeconds !== 0) clockReferences.set(satellite[0], [phaseOf(codes[0]), phaseOf(codes[1])]);
      else if (!clockReferences.has(satellite[0])) clockReferences.set(satellite[0], codes);
    }
    const message = `${withoutDcb.join(' ')}: no center gives a DCB, so the two reference codes have equal biases`;
    if (withoutDcb.length > 0) report({ reason: 'no-dcb', group, message });
  }

  const nameless = sortedUnique(records.filter(({ svn }) => !svn).map(({ satellite }) => satellite));
  if (nameless.length > 0)
    report({
      reason: 'no-svn',
      message: `${nameless.join(' ')}: no input gives the SVN. Set the campaign's metadata key.`,
    });

  const { clockModel: antennaModel, biasModel, applied: antennaOffsets } = input.convention;
  return {
    orbit: trimOrbit(input.orbit, options.orbitIntervalSeconds),
    clock:
      clockSeconds.size > 0
        ? trimClock({ ...timeline, clockSeconds, sigmaSeconds, events, antennaModel, frame: input.orbit.frame })
        : undefined,
    biases:
      records.length > 0
        ? { day: timeline.day, records, clockReferences, antennaOffsets, antennaModel: biasModel }
        : undefined,
  };
}

function trimClock(clock: ClockProduct): ClockProduct {
  const indices = occupiedIndices([...clock.clockSeconds.values()], clock.epochs.length);
  const trim = (series = new Map<Satellite, Float64Array>()): Map<Satellite, Float64Array> =>
    mapValues(series, (values) => pick(values, indices));
  return {
    ...clock,
    epochs: pick(clock.epochs, indices),
    clockSeconds: trim(clock.clockSeconds),
    sigmaSeconds: trim(clock.sigmaSeconds),
  };
}

/** SP3 has no holes in its epochs, so only the ends are trimmed. */
function trimOrbit(orbit: OrbitProduct, intervalSeconds: number): OrbitProduct {
  const occupied = occupiedIndices(
    Array.from(orbit.positions.values(), ([x]) => x),
    orbit.epochs.length,
  );
  const indices = Int32Array.from(orbit.epochs.keys()).filter(
    (i) => orbit.epochs[i] % intervalSeconds === 0 && i >= occupied[0] && i <= occupied[occupied.length - 1],
  );
  const positions = mapValues(orbit.positions, (own) => positionsFrom((axis) => pick(own[axis], indices)));
  return { ...orbit, epochs: pick(orbit.epochs, indices), positions };
}
