/** One group's combination, epoch by epoch. docs/streams.md has the method. */

import type { WeightLimit } from '../../estimation/adjustment/variance-components.js';
import { wrapAngle } from '../../geometry/attitude.js';
import { FrequencyPair } from '../../gnss/combinations.js';
import { GROUP_SYSTEMS, GROUPS, type Group, type Satellite, type System } from '../../gnss/satellites.js';
import { BASE_PAIRS, frequencyHz, SPEED_OF_LIGHT, type Signal } from '../../gnss/signals.js';
import type { GpsSeconds } from '../../gnss/time.js';
import { getOrCreate, maxBy, sumBy } from '../../math/collections.js';
import type { SatelliteState } from '../../products/stream.js';
import type { Notice } from '../ssr/notices.js';
import { steeringsOf } from '../ssr/reference-point.js';
import { StreamCodes } from './code-biases.js';
import { Lane, type VoteInput } from './lane.js';
import { Levels, type LevelValue } from './levels.js';
import { OrbitMean, type CenterState } from './orbits.js';
import { Reducer, type Reduced } from './reduce.js';

export interface StreamOptions extends WeightLimit {
  readonly intervalSeconds: number;
  readonly widelaneGateCycles: number;
  readonly narrowlaneGateCycles: number;
  readonly risk: number;
}

/** A satellite's combined state. In place of counters it names each integer phase's count of cycles, by a text that is never used twice. */
export interface Combined extends Omit<SatelliteState, 'counters' | 'issue'> {
  counts: Map<Signal, string>;
  /** Whether a second center confirms its integers. */
  isChecked: boolean;
}

/** The time between votes on the integers, and between updates of the code biases. */
const EVERY_SECONDS = { vote: 30, codes: 300 };
/** A larger step of all of a center's clocks is kept out of our time scale. */
const TIME_JUMP_SECONDS = 1e-9;
const MAX_GAP_SECONDS = 60;

export class GroupCombiner {
  readonly phaseClocks: Lane;
  readonly widelanes: Lane;
  private readonly bands = new Map<string, Lane>();
  private readonly reducer: Reducer;
  private readonly system: System;
  private readonly pair: FrequencyPair;
  private readonly orbits: OrbitMean;
  private readonly codes: StreamCodes;
  /** From each series of a phase clock to the code clock. */
  private readonly codeLevels: Levels;

  private readonly last = { epoch: -Infinity, vote: -Infinity, codes: -Infinity, codeCount: 0 };

  constructor(
    private readonly group: Group,
    private readonly options: StreamOptions,
    private readonly notice: Notice,
  ) {
    this.system = GROUP_SYSTEMS[group];
    this.pair = FrequencyPair.of(this.system);

    const { narrowlaneSeconds } = this.pair;
    this.phaseClocks = this.lane(options.narrowlaneGateCycles, TIME_JUMP_SECONDS / narrowlaneSeconds);
    this.widelanes = this.lane(options.widelaneGateCycles);
    this.orbits = new OrbitMean(options.narrowlaneGateCycles * narrowlaneSeconds * SPEED_OF_LIGHT, options);
    [this.codes, this.codeLevels] = [new StreamCodes(this.system, options), new Levels(options)];
    this.reducer = new Reducer(group, this.codes);
  }

  private lane(gate: number, maxCommonCycles = 0): Lane {
    const { options } = this;
    return new Lane({
      gate,
      maxCommonCycles,
      limit: options,
      risk: options.risk,
      maxGapSeconds: Math.max(MAX_GAP_SECONDS, 2 * options.intervalSeconds),
    });
  }

  step(
    time: GpsSeconds,
    states: ReadonlyMap<Satellite, readonly CenterState[]>,
    rank: readonly string[],
  ): Map<Satellite, Combined> {
    const { last } = this;
    const since = time - last.epoch;
    last.epoch = time;
    const codeCount = sumBy(states.values(), (states) => sumBy(states, ({ osbSeconds }) => osbSeconds.size));
    if (codeCount > last.codeCount || time >= last.codes + EVERY_SECONDS.codes) {
      this.updateCodes(time, states);
      Object.assign(last, { codes: time, codeCount });
    }

    const orbits = this.orbits.step(states, since);
    const bases = new Map<Satellite, Pick<Combined, 'broadcast' | 'positions' | 'yaw'>>();
    const reduced: Reduced[] = [];
    for (const [satellite, ofSatellite] of states) {
      const orbit = orbits.get(satellite);
      if (!orbit) {
        this.notice('orbit-rejected', "left out while the centers' orbits are over 10 m apart", { satellite });
        continue;
      }
      const [radians, later] = steeringsOf(orbit, time).map(({ nominalYaw }) => nominalYaw);
      // Receivers are surest to have the ephemeris that most centers use.
      const { broadcast } =
        maxBy(ofSatellite, (a) => ofSatellite.filter((b) => b.broadcast === a.broadcast).length) ?? ofSatellite[0];
      bases.set(satellite, {
        broadcast,
        positions: orbit.positions,
        yaw: { radians, rate: wrapAngle(later - radians) },
      });
      for (const state of ofSatellite) reduced.push(this.reducer.reduce(satellite, state, orbit, radians));
    }
    reduced.sort((a, b) => rank.indexOf(a.center) - rank.indexOf(b.center));

    const rateOf = (satellite: Satellite): number =>
      (bases.get(satellite)?.broadcast.elements.af1 ?? 0) / this.pair.narrowlaneSeconds;
    this.follow(time, reduced, rateOf);
    for (const lane of [this.widelanes, this.phaseClocks, ...this.bands.values()]) lane.ease(since);
    // The groups take turns, so that no epoch has all the work.
    const isDue = this.turnAt(time) > this.turnAt(last.vote);
    if (
      isDue ||
      [...bases.keys()].some(
        (satellite) => this.phaseClocks.filter.now(satellite, time) && Number.isNaN(this.codeLevelOf(satellite)),
      )
    )
      this.levelCodes(time, reduced);
    if (isDue) this.vote(time, reduced);

    const combined = new Map<Satellite, Combined>();
    for (const [satellite, base] of bases) {
      const clockSeconds =
        (this.phaseClocks.filter.now(satellite, time)?.cycles ?? NaN) * this.pair.narrowlaneSeconds +
        this.codeLevelOf(satellite);
      if (!Number.isNaN(clockSeconds))
        combined.set(satellite, Object.assign(this.biasesOf(satellite, time), base, { clockSeconds }));
    }
    return combined;
  }

  private updateCodes(time: GpsSeconds, states: ReadonlyMap<Satellite, readonly CenterState[]>): void {
    this.codes.update(time, states);
    const message = `its code biases are not used, since they lack ${BASE_PAIRS[this.system].codes.join(' or ')} and a stand-in for it`;
    for (const [satellite, ofSatellite] of states)
      for (const state of ofSatellite)
        if (this.codes.isUnusable(satellite, state))
          this.notice('biases-unusable', message, { center: state.center, satellite });
  }

  private turnAt(time: GpsSeconds): number {
    return Math.floor(time / EVERY_SECONDS.vote + GROUPS.indexOf(this.group) / GROUPS.length);
  }

  private follow(time: GpsSeconds, reduced: readonly Reduced[], rateOf: (satellite: Satellite) => number): void {
    this.phaseClocks.filter.follow(
      time,
      reduced.map(({ phaseClock }) => phaseClock),
      rateOf,
    );
    this.widelanes.filter.follow(
      time,
      reduced.flatMap(({ widelane }) => widelane ?? []),
    );
    for (const band of this.reducer.furtherPhases.keys()) {
      const readings = reduced.flatMap(({ further }) => further.get(band) ?? []);
      if (readings.length > 0 || this.bands.has(band))
        getOrCreate(this.bands, band, () => this.lane(this.options.narrowlaneGateCycles)).filter.follow(time, readings);
    }
  }

  private codeLevelOf(satellite: Satellite): number {
    return this.codeLevels.of(`${satellite} ${this.phaseClocks.filter.bySatellite.get(satellite)?.id ?? 0}`);
  }

  private levelCodes(time: GpsSeconds, reduced: readonly Reduced[]): void {
    const withCodes = new Set(reduced.filter(({ hasCodes }) => hasCodes).map(({ satellite }) => satellite));
    const values = reduced.flatMap(({ center, satellite, codeClockSeconds, hasCodes }): LevelValue[] => {
      const series = this.phaseClocks.filter.now(satellite, time);
      if (series?.members.get(center)?.misses !== 0) return [];
      // Without code biases, nothing says which codes a clock is of.
      return [
        {
          center,
          key: `${satellite} ${series.id}`,
          seconds: codeClockSeconds - series.cycles * this.pair.narrowlaneSeconds,
          votes: hasCodes || !withCodes.has(satellite),
        },
      ];
    });
    for (const key of this.codeLevels.update(time, values))
      this.notice('code-level-disputed', "left out while the centers' clocks are over 10 m apart", {
        satellite: key.slice(0, 3),
      });
  }

  /** Each lane's whole cycles enter the next, as in the daily combination. */
  private vote(time: GpsSeconds, reduced: readonly Reduced[]): void {
    const { widelanes, phaseClocks, pair } = this;
    this.last.vote = time;
    this.orbits.reweigh();
    const distant = new Set(reduced.filter(({ isNear }) => !isNear).map(({ center, satellite }) => center + satellite));
    const nearZero: VoteInput['wantedOf'] = (_, series) => -series.cycles;
    widelanes.vote(time, { shiftOf: () => 0, wantedOf: nearZero });
    phaseClocks.vote(time, {
      shiftOf: (center, satellite) =>
        distant.has(center + satellite)
          ? NaN
          : (widelanes.wholeOf(center, satellite) * pair.phasePerWidelaneCycle) / pair.narrowlaneSeconds,
      wantedOf: (satellite) => this.codeLevelOf(satellite) / pair.narrowlaneSeconds || 0,
    });
    for (const [band, lane] of this.bands) {
      const hz = frequencyHz(this.system, `L${band}`);
      const shiftOf: VoteInput['shiftOf'] = (center, satellite) => {
        const first = -phaseClocks.wholeOf(center, satellite);
        return hz * pair.predict(hz, first / pair.f1, (first - widelanes.wholeOf(center, satellite)) / pair.f2);
      };
      lane.vote(time, { shiftOf, wantedOf: nearZero });
    }
    for (const center of [...widelanes.nonIntegerCenters, ...phaseClocks.nonIntegerCenters])
      this.notice(
        'center-not-integer',
        `${this.group}: its phase biases agree with the others' no better than chance. Check their sign, and the reference point`,
        { center },
      );
  }

  private biasesOf(satellite: Satellite, time: GpsSeconds): Pick<Combined, 'osbSeconds' | 'counts' | 'isChecked'> {
    const { pair, system } = this;
    const [osbSeconds, counts, dcb] = [
      this.codes.osbsOf(satellite),
      new Map<Signal, string>(),
      this.codes.dcbOf(satellite),
    ];
    const [wide, narrow] = [this.widelanes.fixed(satellite, time), this.phaseClocks.fixed(satellite, time)];
    if (!wide || !narrow || Number.isNaN(dcb)) return { osbSeconds, counts, isChecked: false };

    const phase = this.codeLevelOf(satellite) - narrow.constant * pair.narrowlaneSeconds;
    const { phase1, phase2 } = pair.toOsb({ dcb, code: 0, phase, widelane: wide.cycles * pair.widelaneSeconds });
    const add = (signals: readonly Signal[], seconds: number, serial = 0): void => {
      for (const signal of signals) {
        osbSeconds.set(signal, seconds);
        counts.set(signal, `${wide.serial} ${narrow.serial} ${serial}`);
      }
    };
    add(BASE_PAIRS[system].phases[0], phase1);
    add(BASE_PAIRS[system].phases[1], phase2);
    for (const [band, lane] of this.bands) {
      const [further, hz] = [lane.fixed(satellite, time), frequencyHz(system, `L${band}`)];
      if (further)
        add(
          this.reducer.furtherPhases.get(band) ?? [],
          further.cycles / hz + pair.predict(hz, phase1, phase2),
          further.serial,
        );
    }
    return { osbSeconds, counts, isChecked: narrow.isChecked };
  }
}
