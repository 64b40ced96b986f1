import { alignmentOf, type PhaseAlignment } from '../../src/biases/alignment.js';
import {
  basePairAt,
  shifted,
  type DayEdge,
  type Edges,
  type SatelliteEdge,
} from '../../src/estimation/midnight/day-edge.js';
import { bandJumps } from '../../src/estimation/midnight/further-bands.js';
import {
  jumpsAt,
  jumpsByGroup,
  type GroupJumps,
  type Jump,
  type MidnightGates,
} from '../../src/estimation/midnight/jumps.js';
import { midnightSummary } from '../../src/estimation/midnight/summary.js';
import { GROUPS, type Group, type Satellite } from '../../src/gnss/satellites.js';
import { bandOf, bandsOf } from '../../src/gnss/signals.js';
import { groupBy, mapValues } from '../../src/math/collections.js';
import { wrap } from '../../src/math/statistics.js';
import type { Discontinuity } from '../../src/products/bias.js';
import type { Report } from '../../src/results/findings.js';
import type { MidnightSummary } from '../../src/results/midnight.js';
import type { Boundary, Claims, ContinuityOptions, DayBoundaries } from '../data/boundaries.js';

export interface Connection {
  alignments: Map<Satellite, PhaseAlignment>;
  /** The jumps that are left, for the satellites that continue. */
  discontinuities: Discontinuity[];
  /** The day's two ends after the alignment. */
  boundaries: DayBoundaries;
  summary?: MidnightSummary;
}

const BROKEN = {
  jump: 'it jumps by more than the gate',
  uncertain: 'a day does not reach midnight, and the clock is too rough to extrapolate',
  'clock-step':
    'its clock steps between the two days, which have no epoch in common, so whole cycles cannot be counted',
  'no-bias': 'it had no phase biases the day before',
  'new-vehicle': 'the PRN has passed to another vehicle',
  'new-pair': 'the day before has another base pair',
  'no-data': 'a day has no clock or orbit next to midnight',
  refitted: 'its cycles are those of the day after, which is published already',
};

/** A claim that was made within the gate is withdrawn only beyond this many cycles. */
const CLAIM_HOLDS_CYCLES = 0.25;
/** A receiver's clock takes up only what codes and phases share. From half a cycle on, a jump of all phases is a slip. */
const SHARED_HOLDS_CYCLES = 0.4;

const measureCenters = (
  before: Boundary,
  day: DayBoundaries,
  gates: MidnightGates,
): Map<string, Map<Group, GroupJumps>> =>
  mapValues(new Map(Object.entries(day.centers)), (edges, center) =>
    jumpsByGroup(before.centers[center], edges.opening, gates),
  );

/**
 * Connects a day to the one before by moving its phase biases (Schaer et al. 2021, strategy B, extended to the
 * widelane). Every satellite of a group gets the common fraction, so that they stay fixable together; those that
 * continue get their whole cycles too. The phase clocks then step by as much as the code clocks, and no more.
 * What a published day `after` claims comes first: a satellite that cannot suit both neighbors starts anew here.
 */
export function connect(
  before: Boundary | undefined,
  day: DayBoundaries,
  after: Claims | undefined,
  options: ContinuityOptions,
  report: Report,
): Connection {
  const combined = jumpsByGroup(before?.combined, day.combined.opening, options);
  const alignments = new Alignments(day.combined);
  const discontinuities: Discontinuity[] = [];

  for (const group of GROUPS) {
    const fixable = day.fixable[group] ?? [];
    const measured = options.align ? combined.get(group) : undefined;
    const jumpOf = new Map(measured?.jumps.map((jump) => [jump.satellite, jump]));
    const jumpingBands =
      before && measured ? alignToBefore(group, fixable, before.combined, measured, alignments, options) : [];
    const continuing = fixable.filter((satellite) => jumpOf.get(satellite)?.status === 'continuous');
    const refitted = after ? fitToAfter(group, fixable, continuing, after, alignments, options) : new Set();
    if (!measured) continue;

    const broken = jumpingBands.map(({ satellite, band }) => ({
      satellite,
      why: `it jumps on L${band}; that frequency alone is affected`,
    }));
    const { opening } = alignments.edges();
    for (const satellite of fixable) {
      const jump = jumpOf.get(satellite);
      if (jump?.status === 'continuous' && refitted.has(satellite)) jump.status = 'refitted';
      const status = jump?.status ?? 'no-data';
      const continues = ({ signal }: Discontinuity): boolean =>
        !jumpingBands.some(
          (jumpingBand) => jumpingBand.satellite === satellite && signal.startsWith(`L${jumpingBand.band}`),
        );
      if (status !== 'continuous') broken.push({ satellite, why: BROKEN[status] });
      else if (jump)
        discontinuities.push(
          ...remainingJumps(jump, before?.combined[satellite], opening[satellite]).filter(continues),
        );
    }
    for (const [why, entries] of groupBy(broken, (entry) => entry.why)) {
      const message = `${entries.map(({ satellite }) => satellite).join(' ')}: ambiguities start anew at 00:00, because ${why}`;
      report({ reason: 'chain-broken', group, message });
    }
  }
  if (options.align && !before && Object.values(day.fixable).flat().length > 0)
    report({
      reason: 'chain-starts',
      message: 'ambiguities start anew at 00:00: the output folder has no product of the day before',
    });

  return {
    alignments: alignments.bySatellite,
    discontinuities,
    boundaries: { ...day, combined: alignments.edges() },
    summary: before && midnightSummary(measureCenters(before, day, options), combined, options.align),
  };
}

/** What has been added to a day's phase biases so far. */
class Alignments {
  readonly bySatellite = new Map<Satellite, PhaseAlignment>();

  constructor(private readonly given: Edges) {}

  add(satellite: Satellite, alignment: PhaseAlignment): void {
    const sum = { ...this.bySatellite.get(satellite) };
    for (const [band, seconds = 0] of Object.entries(alignment)) sum[band] = (sum[band] ?? 0) + seconds;
    this.bySatellite.set(satellite, sum);
  }

  edges(): Edges {
    const moved = (edge: DayEdge): DayEdge =>
      Object.fromEntries(
        Object.entries(edge).map(([satellite, edge]) => [satellite, shifted(edge, this.bySatellite.get(satellite))]),
      );
    return { opening: moved(this.given.opening), closing: moved(this.given.closing) };
  }
}

/** Returns the further bands that jump all the same. */
function alignToBefore(
  group: Group,
  fixable: readonly Satellite[],
  closing: DayEdge,
  { common, jumps }: GroupJumps,
  alignments: Alignments,
  { narrowlaneGateCycles }: MidnightGates,
): { satellite: Satellite; band: string }[] {
  const base = basePairAt(alignments.edges().opening, group);
  // Where the narrowlane is uncertain, the likeliest whole cycles are still the best that a user can be given.
  const carried = jumps.filter(
    ({ satellite, status }) => fixable.includes(satellite) && ['continuous', 'uncertain'].includes(status),
  );
  for (const satellite of fixable) {
    const { widelane = 0, narrowlane = 0 } = carried.find((jump) => jump.satellite === satellite)?.whole ?? {};
    alignments.add(
      satellite,
      alignmentOf(group, -common.widelane - widelane, common.narrowlane + narrowlane, widelane, base),
    );
  }
  const jumping: { satellite: Satellite; band: string }[] = [];
  const names = carried.map(({ satellite }) => satellite);
  for (const { band, hz, common: shared, cycles } of bandJumps(group, names, closing, alignments.edges().opening))
    for (const satellite of fixable) {
      const jump = cycles.get(satellite) ?? NaN;
      alignments.add(satellite, { [band]: -(shared + (Math.round(jump) || 0)) / hz });
      if (Math.abs(wrap(jump)) > narrowlaneGateCycles) jumping.push({ satellite, band });
    }
  return jumping;
}

const claimedJumps = (
  closing: DayEdge,
  { opening, continuous }: Claims,
  group: Group,
  gates: MidnightGates,
): GroupJumps => {
  const { jumps, ...rest } = jumpsAt(closing, opening, group, {
    ...gates,
    narrowlaneGateCycles: Math.max(gates.narrowlaneGateCycles, CLAIM_HOLDS_CYCLES),
  });
  return { ...rest, jumps: jumps.filter(({ satellite, status }) => continuous[satellite] && status === 'continuous') };
};

const isNoSlip = (...sharedCycles: number[]): boolean =>
  sharedCycles.every((cycles) => Math.abs(cycles) <= SHARED_HOLDS_CYCLES);

/**
 * Moves the day's cycles to those of the day after, and returns the satellites that it moved. While some are `bound` to
 * the day before, what all share is moved only if the claims would not hold otherwise.
 */
function fitToAfter(
  group: Group,
  fixable: readonly Satellite[],
  bound: readonly Satellite[],
  after: Claims,
  alignments: Alignments,
  gates: MidnightGates,
): Set<Satellite> {
  const moved = new Set<Satellite>();
  const move = (satellite: Satellite, alignment: PhaseAlignment): void => {
    alignments.add(satellite, alignment);
    moved.add(satellite);
  };
  const { common, jumps } = claimedJumps(alignments.edges().closing, after, group, gates);
  if (jumps.length === 0) return moved;
  const base = basePairAt(after.opening, group);
  const movesAll = (...shared: number[]): boolean =>
    bound.every((satellite) => moved.has(satellite)) || !isNoSlip(...shared);

  for (const { satellite, whole } of jumps)
    if (whole.widelane !== 0 || whole.narrowlane !== 0)
      move(satellite, alignmentOf(group, whole.widelane, -whole.narrowlane, -whole.widelane, base));
  if (movesAll(common.widelane, common.narrowlane))
    for (const satellite of fixable) move(satellite, alignmentOf(group, common.widelane, -common.narrowlane, 0, base));

  const names = jumps.map(({ satellite }) => satellite);
  const { closing } = alignments.edges();
  for (const { band, hz, common: shared, cycles } of bandJumps(group, names, closing, after.opening)) {
    for (const [satellite, jump] of cycles) if (Math.round(jump)) move(satellite, { [band]: Math.round(jump) / hz });
    if (movesAll(shared)) for (const satellite of fixable) move(satellite, { [band]: shared / hz });
  }
  return moved;
}

/** The satellites of which a day's claim to continue is not true of that end of the day before. */
export function falseClaims(closing: DayEdge, claims: Claims, gates: MidnightGates): Satellite[] {
  const holding = GROUPS.flatMap((group) => {
    const { common, jumps } = claimedJumps(closing, claims, group, gates);
    if (!isNoSlip(common.widelane, common.narrowlane)) return [];
    const names = jumps
      .filter(({ whole }) => whole.widelane === 0 && whole.narrowlane === 0)
      .map(({ satellite }) => satellite);
    const bands = bandJumps(group, names, closing, claims.opening).filter((jumps) => isNoSlip(jumps.common));
    const baseBands = bandsOf(basePairAt(claims.opening, group).codes);
    const holdsOn = (satellite: Satellite, band: string): boolean =>
      Math.abs(bands.find((jumps) => jumps.band === band)?.cycles.get(satellite) ?? NaN) <= CLAIM_HOLDS_CYCLES;
    return names.filter((satellite) =>
      claims.continuous[satellite]?.map(bandOf).every((band) => baseBands.includes(band) || holdsOn(satellite, band)),
    );
  });
  return Object.keys(claims.continuous).filter((satellite) => !holding.includes(satellite));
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
      satellite,
      svn: after?.svn,
      signal,
      atSeconds: 0,
      sigmaSeconds,
      valueSeconds: seconds - (before?.osbs?.[signal] ?? NaN) - clockSeconds,
    }))
    .filter(({ valueSeconds }) => !Number.isNaN(valueSeconds));
}
