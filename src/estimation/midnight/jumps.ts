import { FrequencyPair } from '../../gnss/combinations.js';
import { GROUP_SYSTEMS, GROUPS, type Group, type Satellite } from '../../gnss/satellites.js';
import { SPEED_OF_LIGHT } from '../../gnss/signals.js';
import { sumBy } from '../../math/collections.js';
import { circularMedian, median, robustSigma, wrap } from '../../math/statistics.js';
import type { JumpStatus } from '../../results/midnight.js';
import { clusterBeyondChance } from '../adjustment/chance.js';
import { basePairAt, type DayEdge, type SatelliteEdge } from './day-edge.js';

export interface MidnightGates {
  widelaneGateCycles: number;
  narrowlaneGateCycles: number;
  /** Takes the place of the narrowlane gate where a day does not reach midnight. */
  extrapolatedGateCycles: number;
}

/** New day less old, after what all of the group's satellites share. NaN where it cannot be measured. */
export interface Jump {
  satellite: Satellite;
  status: JumpStatus;
  extrapolated: boolean;
  radialMeters: number;
  /** Of the code clock less the radial orbit. */
  clockSeconds: number;
  /** The distances from whole cycles. The narrowlane's is the DOCB of Duan et al. (2024, equation 3). */
  widelaneCycles: number;
  narrowlaneCycles: number;
  /** Of the extrapolation; zero without one. */
  sigmaSeconds: number;
  sigmaCycles: number;
  /** The whole cycles that the phase clock and W jump by. */
  whole: { widelane: number; narrowlane: number };
}

export interface GroupJumps {
  /** What the code clocks jump by together: a step of the time scale, which a receiver's clock takes up. */
  clockStepSeconds: number;
  /** What W jumps by together, and the phase clocks beyond the clock step; in cycles, and zero if unknown. */
  common: { widelane: number; narrowlane: number };
  jumps: Jump[];
}

/** An extrapolation decides only if its sigma is within this part of its gate. */
const MAX_SIGMA_IN_GATES = 0.5;
/** The sigma of SP3's rounding. */
const ROUNDING_METERS = 0.0003;
const STEP_NODES = 6;
/** A code clock that steps by more than the others' scatter allows, and than the floor, was reset. */
const RESET = { sigmas: 4, floorSeconds: 1e-9, ceilingSeconds: 2e-9 };

/** The jumps of one group's satellites from the end of one day to the start of the next. */
export function jumpsAt(closing: DayEdge, opening: DayEdge, group: Group, gates: MidnightGates): GroupJumps {
  const pair = FrequencyPair.of(GROUP_SYSTEMS[group], basePairAt(opening, group));
  const cycle = pair.narrowlaneSeconds;
  const rows = Object.entries(opening).flatMap(([satellite, after]) =>
    after?.group === group ? [{ satellite, ...rawJump(closing[satellite], after) }] : [],
  );
  const clockStepSeconds = median(rows.map((row) => row.clockSeconds));
  const widelane = circularMedian(rows.map((row) => row.widelane)) || 0;
  // Whole widelane cycles are taken out of the phase clock first, as between two centers.
  const narrowlaneOf = (row: (typeof rows)[number]): number =>
    (row.clockSeconds -
      clockStepSeconds -
      row.phaseSeconds +
      Math.round(row.widelane - widelane) * pair.phasePerWidelaneCycle) /
    cycle;
  const gateOf = (row: (typeof rows)[number]): number =>
    row.extrapolated ? gates.extrapolatedGateCycles : gates.narrowlaneGateCycles;
  const isSharp = (row: (typeof rows)[number]): boolean => row.sigmaSeconds / cycle <= MAX_SIGMA_IN_GATES * gateOf(row);
  // Between the two days' last and first epochs, a reset of the satellite's clock would pass for whole cycles.
  const scatter = robustSigma(rows.map((row) => row.clockSeconds)) || 0;
  const resetSeconds = Math.min(RESET.ceilingSeconds, Math.max(RESET.floorSeconds, RESET.sigmas * scatter));
  const isReset = (row: (typeof rows)[number]): boolean =>
    row.clockGap && Math.abs(row.clockSeconds - clockStepSeconds) > resetSeconds;
  const sharp = rows
    .filter((row) => isSharp(row) && !isReset(row))
    .map(narrowlaneOf)
    .filter(Number.isFinite);
  const narrowlane = circularMedian(sharp) || 0;
  // Where the group as a whole is not continuous, a satellite within the gate is there by chance.
  const connected = clusterBeyondChance(sharp, gates.extrapolatedGateCycles);

  const jumps = rows.map((row): Jump => {
    const [wide, narrow] = [row.widelane - widelane, narrowlaneOf(row) - narrowlane];
    const measured = (): JumpStatus => {
      if (Math.abs(wrap(wide)) > gates.widelaneGateCycles) return 'jump';
      if (isReset(row)) return 'clock-step';
      if (!isSharp(row)) return 'uncertain';
      return Math.abs(wrap(narrow)) <= gateOf(row) && connected ? 'continuous' : 'jump';
    };
    return {
      satellite: row.satellite,
      status: row.obstacle ?? measured(),
      extrapolated: row.extrapolated,
      radialMeters: row.radialMeters,
      clockSeconds: row.clockSeconds - clockStepSeconds,
      widelaneCycles: wrap(wide),
      narrowlaneCycles: wrap(narrow),
      sigmaSeconds: row.sigmaSeconds,
      sigmaCycles: row.sigmaSeconds / cycle,
      whole: { widelane: Math.round(wide), narrowlane: Math.round(narrow) },
    };
  });
  return { clockStepSeconds, common: { widelane, narrowlane }, jumps };
}

interface RawJump {
  obstacle?: JumpStatus;
  /** Whether the two days have no clock epoch in common. */
  clockGap: boolean;
  extrapolated: boolean;
  radialMeters: number;
  clockSeconds: number;
  sigmaSeconds: number;
  widelane: number;
  phaseSeconds: number;
}

function rawJump(before: SatelliteEdge | undefined, after: SatelliteEdge): RawJump {
  const unknown = {
    clockGap: false,
    extrapolated: false,
    radialMeters: NaN,
    clockSeconds: NaN,
    sigmaSeconds: NaN,
    widelane: NaN,
    phaseSeconds: NaN,
  };
  if (before?.svn && after.svn && before.svn !== after.svn) return { ...unknown, obstacle: 'new-vehicle' };
  const radial = before && radialStep(before.radii, after.radii);
  if (!before || !radial) return { ...unknown, obstacle: 'no-data' };
  if (before.codes?.join() !== after.codes?.join()) return { ...unknown, obstacle: 'new-pair' };

  const gap = after.clock.at - before.clock.at;
  const step = after.clock.seconds - before.clock.seconds - (gap * (before.clock.rate + after.clock.rate)) / 2;
  const walk = Math.sqrt((gap * (before.clock.walk ** 2 + after.clock.walk ** 2)) / 2);
  return {
    obstacle: before.phase && after.phase ? undefined : 'no-bias',
    clockGap: gap > 0,
    extrapolated: gap > 0 || radial.sigma > 0,
    radialMeters: radial.meters,
    clockSeconds: step - radial.meters / SPEED_OF_LIGHT,
    sigmaSeconds: Math.hypot(walk, radial.sigma / SPEED_OF_LIGHT),
    widelane: (after.phase?.widelaneCycles ?? NaN) - (before.phase?.widelaneCycles ?? NaN),
    phaseSeconds: (after.phase?.seconds ?? NaN) - (before.phase?.seconds ?? NaN),
  };
}

/**
 * Without a common epoch, the step is the one that makes the two days one polynomial: their highest divided difference
 * vanishes. With nodes as far apart as the gap, that amplifies rounding 3 times, where extrapolating one day does so
 * 100 times. The result with one node fewer on each side shows how well the polynomial fits.
 */
function radialStep(
  before: SatelliteEdge['radii'],
  after: SatelliteEdge['radii'],
): { meters: number; sigma: number } | undefined {
  const gap = after.at[0] - before.at[0];
  if (gap === 0) return { meters: after.meters[0] - before.meters[0], sigma: 0 };
  const sides = [before, after].map(({ at, meters }) =>
    at
      .map((time, i) => ({ time, meters: meters[i] - before.meters[0] }))
      .filter((_, i) => i % Math.ceil(gap / Math.abs(at[1] - at[0])) === 0),
  );
  if (sides.some((side) => side.length < STEP_NODES)) return undefined;
  const [best, rougher] = [STEP_NODES, STEP_NODES - 1].map((count) => {
    const nodes = sides.flatMap((side) => side.slice(0, count));
    const weights = nodes.map(
      (node) =>
        1 / nodes.reduce((product, other) => (other === node ? product : product * (node.time - other.time)), 1),
    );
    const response = sumBy(weights.slice(count), (weight) => weight);
    return {
      meters: sumBy(nodes.keys(), (i) => weights[i] * nodes[i].meters) / response,
      gain: Math.hypot(...weights) / response,
    };
  });
  return { meters: best.meters, sigma: Math.hypot(best.meters - rougher.meters, best.gain * ROUNDING_METERS) };
}

/** The jumps of every group that both days have. */
export function jumpsByGroup(
  closing: DayEdge = {},
  opening: DayEdge = {},
  gates: MidnightGates,
): Map<Group, GroupJumps> {
  const groups = GROUPS.filter((group) =>
    [closing, opening].every((edge) => Object.values(edge).some((edge) => edge?.group === group)),
  );
  return new Map(groups.map((group) => [group, jumpsAt(closing, opening, group, gates)]));
}
