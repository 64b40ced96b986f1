import { type CycleEdge, type EdgeFix, fixConstants, type FixOptions } from '../estimation/datum-graph.js';
import type { WeightLimit } from '../estimation/variance-components.js';
import type { Satellite } from '../gnss/satellites.js';
import type { GpsSeconds } from '../gnss/time.js';
import { mapValues } from '../math/collections.js';
import { circularMedian, wrap } from '../math/statistics.js';
import { easing, RunningWeights, weightedMean } from './running-weights.js';
import { type Member, type Track, type TrackOptions, Tracks } from './tracks.js';

/** An arc votes once it has lasted this long, and a satellite is marked integer once the centers have agreed for as long again. */
const SETTLING_SECONDS = 60;

/** What makes a track whole cycles from the centers. */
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
  wantedOf: (satellite: Satellite, track: Track) => number;
}

/** A quantity with whole cycles in it: its tracks, and the vote of the daily combination on their constants. */
export class Lane {
  readonly tracks: Tracks;
  readonly weights: RunningWeights;
  /** The centers whose values agreed no better than chance at the last vote. */
  atChance = new Set<string>();
  private readonly holds = new WeakMap<Track, Hold>();
  /** The members that lost or tied their last vote against others. Their word alone is not enough. */
  private readonly doubted = new WeakSet<Member>();
  private wholes = new Map<Member, number>();
  private serials = 0;
  private readonly fixOptions: FixOptions;

  constructor(options: Omit<TrackOptions, 'weights'> & { limit: WeightLimit }) {
    this.fixOptions = { gate: options.gate, limit: options.limit, minSigma: 0.002 };
    this.weights = new RunningWeights(this.fixOptions);
    this.tracks = new Tracks({ ...options, weights: this.weights });
  }

  /** The combined value, if the satellite is integer at this epoch. */
  fixed(
    satellite: Satellite,
    time: GpsSeconds,
  ): (Pick<Hold, 'serial' | 'constant' | 'isChecked'> & { cycles: number }) | undefined {
    const track = this.tracks.now(satellite, time);
    const hold = track && this.holds.get(track);
    return hold?.serial ? { cycles: (track?.cycles ?? NaN) + hold.constant, ...hold } : undefined;
  }

  /** The whole cycles that a center had beyond the combined value at the last vote, up to one number for all its satellites; NaN if it was not fixed. */
  wholeOf(center: string, satellite: Satellite): number {
    const member = this.tracks.bySatellite.get(satellite)?.members.get(center);
    return (member && this.wholes.get(member)) ?? NaN;
  }

  /** Moves the constants toward the mean of the centers. */
  ease(sinceSeconds: number): void {
    for (const track of this.tracks.bySatellite.values()) {
      const hold = this.holds.get(track);
      if (hold?.serial) hold.constant += easing(sinceSeconds) * (hold.target - hold.constant);
    }
  }

  vote(time: GpsSeconds, { shiftOf, wantedOf }: VoteInput): void {
    const ballots = mapValues(this.tracks.bySatellite, (track, satellite) => ballotOf(track, satellite, time, shiftOf));
    const { nodes, edges: fixes, atChance } = fixConstants([...ballots.values()].flat(), this.fixOptions);
    [this.atChance, this.wholes] = [atChance, new Map<Member, number>()];

    const agreed: { satellite: Satellite; track: Track; hold: Hold; value: number; fixed: Fixed[] }[] = [];
    for (const [satellite, track] of this.tracks.bySatellite) {
      const [node, ballot = []] = [nodes.get(satellite), ballots.get(satellite)];
      const fixed = ballot.flatMap((edge) => {
        const fix = fixes.get(edge);
        return fix?.status === 'fixed'
          ? { member: edge.member, center: edge.center, cycles: fix.cycles, residual: fix.residual }
          : [];
      });
      for (const member of track.members.values()) member.isFixed = false;
      for (const { member } of ballot.length > 1 ? ballot : []) this.doubted.add(member);
      for (const { member } of fixed.length > 1 ? fixed : []) {
        this.doubted.delete(member);
        member.jumped = undefined;
      }
      const isVouchedFor =
        ballot.some(({ votes }) => !votes) || fixed.some(({ member }) => !member.jumped && !this.doubted.has(member));
      if (!node || !(node.status === 'agreed' || (node.status === 'unchecked' && isVouchedFor))) {
        this.holds.delete(track);
        continue;
      }
      for (const { member } of fixed) this.doubted.delete(member);
      const hold = this.holds.get(track) ?? {
        agreedSince: time,
        serial: 0,
        constant: NaN,
        target: NaN,
        isChecked: false,
      };
      hold.isChecked = fixed.length > 1;
      this.holds.set(track, hold);
      agreed.push({
        satellite,
        track,
        hold,
        fixed,
        value: node.value + weightedMean(fixed, this.weights, ({ residual }) => residual),
      });
    }

    // The vote leaves a fraction open that all satellites share. Those that are integer already keep theirs.
    const common =
      circularMedian(agreed.filter(({ hold }) => hold.serial).map(({ value, hold }) => value - hold.constant)) || 0;
    for (const { satellite, track, hold, value, fixed } of agreed) {
      if (hold.serial && Math.abs(wrap(value - common - hold.constant)) > this.fixOptions.gate)
        Object.assign(hold, { serial: 0, agreedSince: time });
      if (!hold.serial) {
        if (time < hold.agreedSince + SETTLING_SECONDS) continue;
        const wanted = wantedOf(satellite, track);
        [hold.serial, hold.constant] = [++this.serials, wanted + wrap(value - common - wanted)];
      }
      hold.target = hold.constant + wrap(value - common - hold.constant);
      for (const { member, cycles } of fixed) {
        member.isFixed = true;
        this.wholes.set(member, cycles + Math.round(value - common - hold.target));
      }
    }
    this.weights.update(
      agreed.map(
        ({ fixed }) =>
          new Map(
            fixed.map(({ member, residual }) => [member.center, residual + member.lastDistance - member.distance]),
          ),
      ),
    );
  }
}

/** A member that was seen to jump has no vote until it agrees again. */
function ballotOf(
  { members }: Track,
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
        votes: jumped !== 'blamed',
      };
    })
    .filter(({ value }) => !Number.isNaN(value));
}
