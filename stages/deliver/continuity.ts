import { alignmentOf, type PhaseAlignment } from '../../src/biases/alignment.js';
import {
  edgesOf,
  shifted,
  type DayEdge,
  type Edges,
  type SatelliteEdge,
} from '../../src/estimation/midnight/day-edge.js';
import { jumpsAt, type GroupJumps, type Jump, type MidnightGates } from '../../src/estimation/midnight/jumps.js';
import { FrequencyPair } from '../../src/gnss/combinations.js';
import { GROUP_SYSTEMS, GROUPS, type Group, type Satellite, type System } from '../../src/gnss/satellites.js';
import { bandOf, BASE_PAIRS, frequencyHz, furtherBands, isPhase } from '../../src/gnss/signals.js';
import { groupBy, mapValues } from '../../src/math/collections.js';
import { circularMedian, wrap } from '../../src/math/statistics.js';
import type { Discontinuity } from '../../src/products/bias.js';
import type { CenterSatellite } from '../../src/products/center.js';
import type { CombinedProducts } from '../../src/products/combined.js';
import type { Report } from '../../src/report/findings.js';
import { midnightSummary, type MidnightSummary } from '../../src/report/midnight.js';
import type { Harmonized } from '../data/harmonized.js';
import type { ClockSigmas } from '../data/setup.js';

/** One end of a day, at every center and in the combination. */
export interface Boundary {
  centers: Partial<Record<string, DayEdge>>;
  combined: DayEdge;
  clockSigmasPs?: ClockSigmas;
}

/** Both ends of a day. */
export interface DayBoundaries {
  centers: Record<string, Edges>;
  combined: Edges;
  /** The satellites that have phase biases, also those without a clock at either end. */
  fixable: Partial<Record<Group, Satellite[]>>;
}

export interface ContinuityOptions extends MidnightGates {
  align: boolean;
}

export interface Connection {
  alignments: Map<Satellite, PhaseAlignment>;
  /** The jumps that are left, for the satellites that continue. */
  discontinuities: Discontinuity[];
  /** The day's end after the alignments, for the next day to continue. */
  closing: Boundary;
  summary?: MidnightSummary;
}

const BROKEN = {
  jump: 'it jumps by more than the gate',
  uncertain: 'a day does not reach midnight, and the clock is too rough to extrapolate',
  'clock-step':
    'its clock steps between the two days, which have no epoch in common, so whole cycles cannot be counted',
  'no-bias': 'it had no phase biases the day before',
  'new-vehicle': 'the PRN has passed to another vehicle',
  'no-data': 'a day has no clock or orbit next to midnight',
};

export function boundariesOf(
  { antennas: { centers }, constellation }: Harmonized,
  { orbit, clock, biases }: CombinedProducts,
): DayBoundaries {
  const osbs = groupBy(biases?.records ?? [], ({ satellite }) => satellite);
  const isFixable = (satellite: Satellite): boolean =>
    osbs.get(satellite)?.some(({ signal }) => isPhase(signal)) ?? false;
  const withClocks = centers.filter(({ role }) => role !== 'orbit-only');
  return {
    centers: Object.fromEntries(
      withClocks.map((center) => [
        center.name,
        edgesOf({ ...center, osbs: center.osbs.bySatellite }, orbit.day, constellation),
      ]),
    ),
    combined: edgesOf({ orbit, clock, osbs }, orbit.day, constellation, true),
    fixable: Object.fromEntries(mapValues(constellation.groups, (satellites) => satellites.filter(isFixable))),
  };
}

function measure(closing: DayEdge = {}, opening: DayEdge = {}, gates: MidnightGates): Map<Group, GroupJumps> {
  const groups = GROUPS.filter((group) =>
    [closing, opening].every((edge) => Object.values(edge).some((own) => own?.group === group)),
  );
  return new Map(groups.map((group) => [group, jumpsAt(closing, opening, group, gates)]));
}

const measureCenters = (
  before: Boundary,
  day: DayBoundaries,
  gates: MidnightGates,
): Map<string, Map<Group, GroupJumps>> =>
  mapValues(new Map(Object.entries(day.centers)), (edges, center) =>
    measure(before.centers[center], edges.opening, gates),
  );

/** The centers' satellites whose own products jump at the day's opening midnight (Duan et al. 2024). */
export const jumpingAtMidnight = (before: Boundary, day: DayBoundaries, gates: MidnightGates): CenterSatellite[] =>
  [...measureCenters(before, day, gates)].flatMap(([center, groups]) =>
    [...groups.values()].flatMap(({ jumps }) =>
      jumps.filter(({ status }) => status === 'jump').map(({ satellite }) => ({ center, satellite })),
    ),
  );

/**
 * Connects a day to the one before by moving its phase biases (Schaer et al. 2021, strategy B, extended to the
 * widelane). Every satellite of a group gets the common fraction, so that they stay fixable together; those that
 * continue get their whole cycles too. The phase clocks then step by as much as the code clocks, and no more.
 */
export function connect(
  before: Boundary | undefined,
  day: DayBoundaries,
  options: ContinuityOptions,
  report: Report,
): Connection {
  const { opening, closing } = day.combined;
  const combined = measure(before?.combined, opening, options);
  const alignments = new Map<Satellite, PhaseAlignment>();
  const discontinuities: Discontinuity[] = [];

  for (const [group, { common, jumps }] of options.align ? combined : []) {
    const jumpOf = new Map(jumps.map((jump) => [jump.satellite, jump]));
    const fixable = day.fixable[group] ?? [];
    // Where the narrowlane is uncertain, the likeliest whole cycles are still the best that a user can be given.
    const carried = fixable.filter((satellite) =>
      ['continuous', 'uncertain'].includes(jumpOf.get(satellite)?.status ?? ''),
    );
    for (const satellite of fixable) {
      const { widelane = 0, narrowlane = 0 } = carried.includes(satellite) ? (jumpOf.get(satellite)?.whole ?? {}) : {};
      alignments.set(
        satellite,
        alignmentOf(group, -common.widelane - widelane, common.narrowlane + narrowlane, widelane),
      );
    }
    const edgesAt = (satellite: Satellite): (SatelliteEdge | undefined)[] => [
      before?.combined[satellite],
      shifted(opening[satellite], alignments.get(satellite)),
    ];
    const jumping = shiftFurtherBands(
      GROUP_SYSTEMS[group],
      fixable,
      carried,
      edgesAt,
      alignments,
      options.narrowlaneGateCycles,
    );

    const broken: { satellite: Satellite; why: string }[] = jumping.map(({ satellite, band }) => ({
      satellite,
      why: `it jumps on L${band}; that frequency alone is affected`,
    }));
    for (const satellite of fixable) {
      const jump = jumpOf.get(satellite);
      const status = jump?.status ?? 'no-data';
      const continues = ({ signal }: Discontinuity): boolean =>
        !jumping.some((own) => own.satellite === satellite && signal.startsWith(`L${own.band}`));
      if (status !== 'continuous') broken.push({ satellite, why: BROKEN[status] });
      else if (jump) discontinuities.push(...remainingJumps(jump, ...edgesAt(satellite)).filter(continues));
    }
    for (const [why, own] of groupBy(broken, (entry) => entry.why)) {
      const message = `${own.map(({ satellite }) => satellite).join(' ')}: ambiguities start anew at 00:00, because ${why}`;
      report({ reason: 'chain-broken', group, message });
    }
  }
  if (options.align && !before && Object.values(day.fixable).flat().length > 0)
    report({
      reason: 'chain-starts',
      message: 'ambiguities start anew at 00:00: the output folder has no product of the day before',
    });

  const centers = before && measureCenters(before, day, options);
  return {
    alignments,
    discontinuities,
    closing: {
      centers: Object.fromEntries(Object.entries(day.centers).map(([center, edges]) => [center, edges.closing])),
      combined: Object.fromEntries(
        Object.entries(closing).map(([satellite, edge]) => [satellite, shifted(edge, alignments.get(satellite))]),
      ),
    },
    summary: centers && midnightSummary(centers, combined, options.align),
  };
}

/** Adds the further bands to the base pair's alignments, so that G continues too. Returns where it does not. */
function shiftFurtherBands(
  system: System,
  fixable: readonly Satellite[],
  carried: readonly Satellite[],
  edgesAt: (satellite: Satellite) => (SatelliteEdge | undefined)[],
  alignments: Map<Satellite, PhaseAlignment>,
  gateCycles: number,
): { satellite: Satellite; band: string }[] {
  const pair = FrequencyPair.of(system);
  const baseBands = BASE_PAIRS[system].codes.map(bandOf);
  return furtherBands(system).flatMap((band) => {
    const hz = frequencyHz(system, `L${band}`);
    const cyclesOf = (edge?: SatelliteEdge): number => {
      const [own, first, second] = [band, ...baseBands].map(
        (wanted) => Object.entries(edge?.osbs ?? {}).find(([signal]) => signal.startsWith(`L${wanted}`))?.[1] ?? NaN,
      );
      return hz * (own - pair.predict(hz, first, second));
    };
    const jumps = new Map(
      carried.map((satellite) => [
        satellite,
        edgesAt(satellite)
          .map(cyclesOf)
          .reduce((old, fresh) => fresh - old),
      ]),
    );
    const known = [...jumps.values()].filter(Number.isFinite);
    if (known.length === 0) return [];
    const common = circularMedian(known);
    return fixable.flatMap((satellite) => {
      const jump = (jumps.get(satellite) ?? NaN) - common;
      alignments.set(satellite, { ...alignments.get(satellite), [band]: -(common + (Math.round(jump) || 0)) / hz });
      return Math.abs(wrap(jump)) > gateCycles ? [{ satellite, band }] : [];
    });
  });
}

/**
 * Every row has the jump of the clock and the radial orbit in it, with the sign of a bias. PRIDE PPP-AR forms the
 * widelane from the rows of codes and phases, in which that jump must cancel.
 */
function remainingJumps(
  { satellite, clockSeconds, sigmaSeconds }: Jump,
  before?: SatelliteEdge,
  after?: SatelliteEdge,
): Discontinuity[] {
  return Object.entries(after?.osbs ?? {})
    .map(([signal, seconds]) => ({
      ...{ satellite, svn: after?.svn, signal, atSeconds: 0, sigmaSeconds },
      valueSeconds: seconds - (before?.osbs?.[signal] ?? NaN) - clockSeconds,
    }))
    .filter(({ valueSeconds }) => !Number.isNaN(valueSeconds));
}
