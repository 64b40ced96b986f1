import {
  fixConstants,
  type CycleEdge,
  type EdgeFix,
  type FixOptions,
} from '../../estimation/adjustment/datum-graph.js';
import type { WeightLimit } from '../../estimation/adjustment/variance-components.js';
import { momentaryRisk } from '../../estimation/fixability/model.js';
import type { Satellite } from '../../gnss/satellites.js';
import type { GpsSeconds } from '../../gnss/time.js';
import { mapValues } from '../../math/collections.js';
import { circularMedian, wrap } from '../../math/statistics.js';
import { easing, RunningWeights, weightedMean } from './running-weights.js';
import { SeriesFilter, type CombinedSeries, type FilterOptions, type Member } from './series-filter.js';

/** An arc votes once it has lasted this long, and a satellite is marked integer once the centers have agreed for as long again. */
const SETTLING_SECONDS = 60;

/** What makes a series whole cycles from the centers. */
interface Hold {
  agreedSince: GpsSeconds;
  /** A number that no earlier count of cycles has had; zero while the centers have not agreed for long enough. */
  serial: number;
  constant: number;
  target: number;
  isChecked: boolean;
}

interface MemberEdge extends CycleEdge {
  member: Member;
}

type Fixed = Pick<MemberEdge & EdgeFix, 'member' | 'center' | 'cycles' | 'residual'>;

export interface VoteInput {
  /** What the lanes before this one add to a member's value. NaN if it has no say. */
  shiftOf: (center: string, satellite: Satellite) => number;
  /** Of the constants that are whole cycles apart, a new count takes the one nearest to this. */
  wantedOf: (satellite: Satellite, series: CombinedSeries) => number;
}

/** A quantity with whole cycles in it: its series, and the vote of the daily combination on their constants. */
export class Lane {
  readonly filter: SeriesFilter;
  readonly weights: RunningWeights;
  /** The centers whose values agreed no better than chance at the last vote. */
  nonIntegerCenters = new Set<string>();
  private readonly holds = new WeakMap<CombinedSeries, Hold>();
  /** The members that lost or tied their last vote against others. One of them alone fixes nothing. */
  private readonly doubted = new WeakSet<Member>();
  private wholes = new Map<Member, number>();
  private serials = 0;
  private readonly fixOptions: FixOptions;
  private readonly risk: number;

  constructor(options: Omit<FilterOptions, 'weights'> & { limit: WeightLimit; risk: number }) {
    this.risk = options.risk;
    this.fixOptions = { gate: options.gate, limit: options.limit, minSigma: 0.002 };
    this.weights = new RunningWeights(this.fixOptions);
    this.filter = new SeriesFilter({ ...options, weights: this.weights });
  }

  /** The combined value, if the satellite is integer at this epoch. */
  fixed(
    satellite: Satellite,
    time: GpsSeconds,
  ): (Pick<Hold, 'serial' | 'constant' | 'isChecked'> & { cycles: number }) | undefined {
    const series = this.filter.now(satellite, time);
    const hold = series && this.holds.get(series);
    return hold?.serial ? { cycles: (series?.cycles ?? NaN) + hold.constant, ...hold } : undefined;
  }

  /** The whole cycles that a center had beyond the combined value at the last vote, up to one number for all its satellites; NaN if it was not fixed. */
  wholeOf(center: string, satellite: Satellite): number {
    const member = this.filter.bySatellite.get(satellite)?.members.get(center);
    return (member && this.wholes.get(member)) ?? NaN;
  }

  /** Moves the constants toward the mean of the centers. */
  ease(sinceSeconds: number): void {
    for (const series of this.filter.bySatellite.values()) {
      const hold = this.holds.get(series);
      if (hold?.serial) hold.constant += easing(sinceSeconds) * (hold.target - hold.constant);
    }
  }

  vote(time: GpsSeconds, { shiftOf, wantedOf }: VoteInput): void {
    const edges = mapValues(this.filter.bySatellite, (series, satellite) => edgesOf(series, satellite, time, shiftOf));
    const { nodes, edges: fixes, nonIntegerCenters } = fixConstants([...edges.values()].flat(), this.fixOptions);
    [this.nonIntegerCenters, this.wholes] = [nonIntegerCenters, new Map<Member, number>()];

    const agreed: { satellite: Satellite; series: CombinedSeries; hold: Hold; value: number; fixed: Fixed[] }[] = [];
    const measured: Fixed[][] = [];
    for (const [satellite, series] of this.filter.bySatellite) {
      const [node, candidates = []] = [nodes.get(satellite), edges.get(satellite)];
      const fixed = candidates.flatMap((edge) => {
        const fix = fixes.get(edge);
        return fix?.status === 'fixed'
          ? { member: edge.member, center: edge.center, cycles: fix.cycles, residual: fix.residual }
          : [];
      });
      for (const member of series.members.values()) member.isFixed = false;
      for (const { member } of candidates.length > 1 ? candidates : []) this.doubted.add(member);
      for (const { member } of fixed.length > 1 ? fixed : []) {
        this.doubted.delete(member);
        member.jumped = undefined;
      }
      const isSupported =
        candidates.some(({ votes }) => !votes) ||
        fixed.some(({ member }) => !member.jumped && !this.doubted.has(member));
      const isAgreed = node?.status === 'agreed' || (node?.status === 'unchecked' && isSupported);
      const residual = weightedMean(fixed, this.weights, (member) => member.residual);
      const parts = fixed.map((member) => ({
        residual: member.residual - residual,
        weight: this.weights.of(member.center),
        sigma: this.weights.sigmaOf(member.center),
      }));
      if (isAgreed) measured.push(fixed);
      if (!isAgreed || momentaryRisk(parts) > this.risk) {
        this.holds.delete(series);
        continue;
      }
      for (const { member } of fixed) this.doubted.delete(member);
      const hold = this.holds.get(series) ?? {
        agreedSince: time,
        serial: 0,
        constant: NaN,
        target: NaN,
        isChecked: false,
      };
      hold.isChecked = fixed.length > 1;
      this.holds.set(series, hold);
      agreed.push({
        satellite,
        series,
        hold,
        fixed,
        value: node.value + residual,
      });
    }

    // The vote leaves a fraction open that all satellites share. Those that are integer already keep theirs.
    const common =
      circularMedian(agreed.filter(({ hold }) => hold.serial).map(({ value, hold }) => value - hold.constant)) || 0;
    for (const { satellite, series, hold, value, fixed } of agreed) {
      if (hold.serial && Math.abs(wrap(value - common - hold.constant)) > this.fixOptions.gate)
        Object.assign(hold, { serial: 0, agreedSince: time });
      if (!hold.serial) {
        if (time < hold.agreedSince + SETTLING_SECONDS) continue;
        const wanted = wantedOf(satellite, series);
        [hold.serial, hold.constant] = [++this.serials, wanted + wrap(value - common - wanted)];
      }
      hold.target = hold.constant + wrap(value - common - hold.constant);
      for (const { member, cycles } of fixed) {
        member.isFixed = true;
        this.wholes.set(member, cycles + Math.round(value - common - hold.target));
      }
    }
    this.weights.update(
      measured.map(
        (fixed) =>
          new Map(
            fixed.map(({ member, residual }) => [member.center, residual + member.lastDistance - member.distance]),
          ),
      ),
    );
  }
}

/** A member that was seen to jump has no vote until it agrees again. */
function edgesOf(
  { members }: CombinedSeries,
  satellite: Satellite,
  time: GpsSeconds,
  shiftOf: VoteInput['shiftOf'],
): MemberEdge[] {
  return [...members.values()]
    .filter(({ since }) => time >= since + SETTLING_SECONDS)
    .map((member) => {
      const { center, distance, jumped } = member;
      return {
        member,
        center,
        centerNode: center,
        satelliteNode: satellite,
        value: distance + shiftOf(center, satellite),
        sigma: 0,
        coverage: 1,
        votes: jumped !== 'identified',
      };
    })
    .filter(({ value }) => !Number.isNaN(value));
}
