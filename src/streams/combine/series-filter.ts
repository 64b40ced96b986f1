/** The series of one quantity in cycles, such as the phase clock, for all satellites of a group: value = series + offset(center, epoch) + distance(arc). */

import type { Satellite } from '../../gnss/satellites.js';
import type { GpsSeconds } from '../../gnss/time.js';
import { groupBy, mapValues } from '../../math/collections.js';
import { median, robustSigma } from '../../math/statistics.js';
import type { CenterSatellite } from '../../products/center.js';
import { closeMajority, RunningWeights, weightedMean } from './running-weights.js';

export interface CenterValue extends CenterSatellite {
  cycles: number;
  /** It changes when the center says that its cycles may have. */
  arc: string;
}

/** One center's arc of one satellite. */
export interface Member {
  readonly center: string;
  readonly arc: string;
  readonly since: GpsSeconds;
  seenAt: GpsSeconds;
  /** From the series: over the last minute, and at the last epoch that counted. */
  distance: number;
  lastDistance: number;
  /** Epochs in a row at which it has left the series. */
  misses: number;
  /** Its arc began with a jump that the center did not announce: `identified` if the series went on without it. */
  jumped?: 'identified' | 'disputed';
  /** Whether it is whole cycles from the combination. Where any member is, only those carry the series. */
  isFixed: boolean;
}

export interface CombinedSeries {
  /** A series never steps. Where it would have to, another takes its place. */
  readonly id: number;
  cycles: number;
  /** The last epoch for which it is known. */
  at: GpsSeconds;
  /** Of its unforeseen changes, per second. */
  stepVariance: number;
  readonly members: Map<string, Member>;
}

interface Step extends CenterSatellite {
  given: CenterValue;
  member: Member;
  /** What the center has beyond the series' foreseen value. */
  cycles: number;
}

export interface FilterOptions {
  /** The least step between centers that is a jump. */
  gate: number;
  /** What the first center's satellites do together is followed up to this size, and else taken for a jump of its datum. */
  maxCommonCycles: number;
  /** How long a member may be absent and still go on. */
  maxGapSeconds: number;
  weights: RunningWeights;
}

const SMOOTHING_SECONDS = 60;
/** A value that stays off for longer is no outlier, and begins a new arc. */
const MAX_MISSES = 2;
const JUMP_SIGMAS = 6;
const NOISE_EPOCHS = 20;
/** Per second: a clock far worse than any, until the series has shown its own. */
const START_VARIANCE = 0.003;

export class SeriesFilter {
  readonly bySatellite = new Map<Satellite, CombinedSeries>();
  private offsets = new Map<string, number>();
  /** Each center's scatter about the others. */
  private readonly noise = new Map<string, number>();
  private count = 0;

  constructor(private readonly options: FilterOptions) {}

  /** The readings come in the order of the centers' rank. `rateOf` is a satellite's foreseen change per second. */
  follow(time: GpsSeconds, values: readonly CenterValue[], rateOf: (satellite: Satellite) => number = () => 0): void {
    const steps: Step[] = [];
    const fresh: (CenterValue & Pick<Member, 'jumped'>)[] = [];
    this.forgetAbsent(time);
    const foreseen = mapValues(
      this.bySatellite,
      ({ cycles, at }, satellite) => cycles + rateOf(satellite) * (time - at),
    );
    for (const given of values) {
      const { center, satellite } = given;
      const members = this.bySatellite.get(satellite)?.members;
      const member = members?.get(center);
      if (member?.arc === given.arc) {
        member.seenAt = time;
        steps.push({
          center,
          satellite,
          given,
          member,
          cycles: given.cycles - member.distance - (foreseen.get(satellite) ?? NaN),
        });
      } else {
        members?.delete(center);
        fresh.push(given);
      }
    }

    const bySatellite = groupBy(steps, ({ satellite }) => satellite);
    const offsets = this.takeOutOffsets(steps, bySatellite);
    const change =
      [...offsets].map(([center, offset]) => offset - (this.offsets.get(center) ?? NaN)).find(Number.isFinite) ?? 0;
    const common = Math.abs(change) <= this.options.maxCommonCycles ? change : 0;
    this.offsets = mapValues(offsets, (offset) => offset - common);

    for (const [satellite, series] of this.bySatellite) {
      const steps = bySatellite.get(satellite) ?? [];
      const start = (foreseen.get(satellite) ?? NaN) + common;
      this.advance(series, steps, time, start);
      // A series that waits must go along with the time scale.
      if (series.at !== time) series.cycles += common;
      for (const { given, member } of steps.filter((step) => step.member.misses > MAX_MISSES)) {
        series.members.delete(member.center);
        fresh.push({ ...given, jumped: series.at === time ? 'identified' : 'disputed' });
      }
    }
    this.admit(time, fresh);
  }

  private forgetAbsent(time: GpsSeconds): void {
    for (const [satellite, { members }] of this.bySatellite) {
      for (const { center, seenAt } of members.values())
        if (time - seenAt > this.options.maxGapSeconds) members.delete(center);
      if (members.size === 0) this.bySatellite.delete(satellite);
    }
  }

  /** Takes each center's offset out of its steps: first against the foreseen values, then against the other centers. */
  private takeOutOffsets(steps: readonly Step[], bySatellite: ReadonlyMap<Satellite, Step[]>): Map<string, number> {
    const byCenter = groupBy(steps, ({ center }) => center);
    const offsets = mapValues(byCenter, (steps) => median(steps.map(({ cycles }) => cycles)));
    for (const step of steps) step.cycles -= offsets.get(step.center) ?? NaN;
    for (const [center, steps] of byCenter) {
      const apart = steps.map(
        (step) =>
          step.cycles -
          median((bySatellite.get(step.satellite) ?? []).filter((other) => other !== step).map(({ cycles }) => cycles)),
      );
      const rest = median(apart) || 0;
      for (const step of steps) step.cycles -= rest;
      offsets.set(center, (offsets.get(center) ?? NaN) + rest);
      // Limited, so that a center cannot widen its own tolerance by jumping on most satellites at once.
      const noise = this.noise.get(center) ?? 0;
      this.noise.set(
        center,
        noise + (Math.min(robustSigma(apart) || 0, this.options.gate + noise) - noise) / NOISE_EPOCHS,
      );
    }
    return offsets;
  }

  /** Moves a series by the steps that most centers agree on. Without a majority, the satellite's own smoothness decides, or nothing does. */
  private advance(series: CombinedSeries, steps: readonly Step[], time: GpsSeconds, foreseen: number): void {
    const { gate, weights } = this.options;
    const seconds = time - series.at;
    const noiseOf = ({ center }: Step): number => this.noise.get(center) ?? 0;
    const areClose = (a: Step, b: Step): boolean =>
      Math.abs(a.cycles - b.cycles) <= Math.max(gate, JUMP_SIGMAS * Math.max(noiseOf(a), noiseOf(b)));
    const plausible = steps.filter(
      ({ cycles }) => Math.abs(cycles) <= Math.max(gate, JUMP_SIGMAS * Math.sqrt(series.stepVariance * seconds)),
    );
    const agreed =
      (steps.length > 1 ? closeMajority(steps, areClose) : undefined) ?? closeMajority(plausible, areClose) ?? [];
    for (const step of steps) step.member.misses = agreed.includes(step) ? 0 : step.member.misses + 1;
    if (agreed.length === 0) return;

    const fixed = agreed.filter(({ member }) => member.isFixed);
    const change = weightedMean(fixed.length > 0 ? fixed : agreed, weights, ({ cycles }) => cycles);
    for (const { member, cycles } of agreed) {
      member.lastDistance = member.distance + cycles - change;
      member.distance +=
        (cycles - change) *
        Math.max(seconds / (time - member.since + seconds), Math.min(0.5, seconds / SMOOTHING_SECONDS));
    }
    series.stepVariance += (Math.min(change ** 2 / seconds, START_VARIANCE) - series.stepVariance) / NOISE_EPOCHS;
    [series.cycles, series.at] = [foreseen + change, time];
  }

  /** New arcs take their distance from the series, so they do not move it. */
  private admit(time: GpsSeconds, fresh: readonly (CenterValue & Pick<Member, 'jumped'>)[]): void {
    for (const [center, values] of groupBy(fresh, (value) => value.center)) {
      if (!this.offsets.has(center)) {
        for (const { members } of this.bySatellite.values()) members.delete(center);
        this.offsets.set(
          center,
          median(values.map(({ satellite, cycles }) => cycles - (this.now(satellite, time)?.cycles ?? NaN))) || 0,
        );
      }
      for (const { satellite, arc, jumped, ...reading } of values) {
        const cycles = reading.cycles - (this.offsets.get(center) ?? NaN);
        let series = this.bySatellite.get(satellite);
        if (!series?.members.size && series?.at !== time) {
          series = { id: ++this.count, cycles, at: time, stepVariance: START_VARIANCE, members: new Map() };
          this.bySatellite.set(satellite, series);
        }
        if (series.at !== time) continue;
        const distance = cycles - series.cycles;
        series.members.set(center, {
          center,
          arc,
          jumped,
          since: time,
          seenAt: time,
          distance,
          lastDistance: distance,
          misses: 0,
          isFixed: false,
        });
      }
    }
  }

  /** A satellite's series, if it is known at this epoch. */
  now(satellite: Satellite, time: GpsSeconds): CombinedSeries | undefined {
    const series = this.bySatellite.get(satellite);
    return series?.at === time ? series : undefined;
  }
}
