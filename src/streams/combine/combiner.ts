import { type Group, GROUP_ASSUMED, groupOf, isGroupAssumed, type Satellite } from '../../gnss/satellites.js';
import { epochAt, type GpsSeconds } from '../../gnss/time.js';
import { getOrCreate, groupBy, mapValues, pairsOf, sumBy } from '../../math/collections.js';
import { robustSigma } from '../../math/statistics.js';
import type { States } from '../../products/stream.js';
import type { GroupStatus } from '../../results/stream.js';
import { COUNTER_MODULUS } from '../ssr/encode.js';
import type { Notice } from '../ssr/notices.js';
import { GroupCombiner, type Combined, type StreamOptions } from './group.js';
import type { CenterState } from './orbits.js';

export interface CenterEpoch {
  name: string;
  states: States;
}

/** The discontinuity counters that were last sent, by satellite and band, as in `G01 L1`. */
export type Counters = Record<string, number | undefined>;

/** Two centers' clocks never agree as well as this. */
const COPY = { seconds: 2e-12, satellites: 5 };

/** Combines the centers' states, and keeps the discontinuity counters. */
export class StreamCombiner {
  /** Whether the last epoch has changed a counter. */
  hasNewCounters = false;
  private readonly groups = new Map<Group, GroupCombiner>();
  private readonly counts = new Map<string, string>();
  private readonly originals = new Map<string, string>();
  private latest = new Map<Group, { given: Map<Satellite, CenterState[]>; combined: Map<Satellite, Combined> }>();

  /** `counters` are those of an earlier run. Each satellite's first count of this one goes on from there, so that receivers see the restart. */
  constructor(
    private readonly options: StreamOptions,
    private readonly notice: Notice,
    readonly counters: Counters = {},
  ) {}

  /** The time scale is that of the first center that is there. */
  step(time: GpsSeconds, centers: readonly CenterEpoch[]): States {
    const { day } = epochAt(time);
    const given = new Map<Group, Map<Satellite, CenterState[]>>();
    for (const { name, states } of this.withoutCopies(centers))
      for (const [satellite, state] of states) {
        const group = groupOf(satellite, state.svn, day);
        if (isGroupAssumed(satellite, state.svn, day)) this.notice('no-svn', GROUP_ASSUMED, { satellite });
        if (group)
          getOrCreate(
            getOrCreate(given, group, () => new Map<Satellite, CenterState[]>()),
            satellite,
            () => [],
          ).push({ center: name, ...state });
      }
    const rank = centers.map(({ name }) => name);
    this.latest = mapValues(given, (ofGroup, group) => ({
      given: ofGroup,
      combined: getOrCreate(this.groups, group, () => new GroupCombiner(group, this.options, this.notice)).step(
        time,
        ofGroup,
        rank,
      ),
    }));

    this.hasNewCounters = false;
    const states: States = new Map();
    for (const [group, { combined }] of this.latest)
      for (const [satellite, state] of combined) {
        const counters = mapValues(state.counts, (count, signal) =>
          this.counterFor(`${satellite} ${signal.slice(0, 2)}`, `${group} ${count}`, time),
        );
        states.set(satellite, { issue: '', counters, ...state });
      }
    return states;
  }

  /** One stream may come under two names, and would then confirm itself. It serves only where its original does not. */
  private withoutCopies(centers: readonly CenterEpoch[]): CenterEpoch[] {
    for (const [original, { name, states }] of pairsOf(centers)) {
      const apart = Array.from(
        states,
        ([satellite, state]) => state.clockSeconds - (original.states.get(satellite)?.clockSeconds ?? NaN),
      ).filter(Number.isFinite);
      if (this.originals.has(name) || apart.length < COPY.satellites || !(robustSigma(apart) < COPY.seconds)) continue;
      this.originals.set(name, original.name);
      this.notice('center-copy', `it repeats ${original.name}, so the two count once`, { center: name });
    }
    return centers.map((center) => {
      const original = centers.find(({ name }) => name === this.originals.get(center.name));
      return original
        ? { ...center, states: new Map([...center.states].filter(([satellite]) => !original.states.has(satellite))) }
        : center;
    });
  }

  private counterFor(key: string, count: string, time: GpsSeconds): number {
    if (this.counts.get(key) !== count) {
      this.counts.set(key, count);
      // With no earlier run to go on from, the minute makes it unlikely that a receiver has seen this number.
      this.counters[key] = ((this.counters[key] ?? Math.floor(time / 60)) + 1) % COUNTER_MODULUS;
      this.hasNewCounters = true;
    }
    return this.counters[key] ?? 0;
  }

  /** Of the last epoch. */
  status(): GroupStatus[] {
    return Array.from(this.latest, ([group, { given, combined }]) => {
      const lane = this.groups.get(group)?.phaseClocks;
      const integer = [...combined.values()].filter(({ counts }) => counts.size > 0);
      const byCenter = groupBy(
        [...given].flatMap(([satellite, states]) => states.map(({ center }) => ({ center, satellite }))),
        ({ center }) => center,
      );
      const total = sumBy(byCenter.keys(), (center) => lane?.weights.of(center) ?? NaN);
      return {
        group,
        satellites: combined.size,
        integer: integer.length,
        unchecked: integer.filter(({ isChecked }) => !isChecked).length,
        centers: Array.from(byCenter, ([center, ofCenter]) => ({
          center,
          satellites: ofCenter.length,
          fixed: ofCenter.filter(({ satellite }) => Number.isFinite(lane?.wholeOf(center, satellite))).length,
          weight: Number(((lane?.weights.of(center) ?? NaN) / total).toFixed(3)),
        })),
      };
    });
  }
}
