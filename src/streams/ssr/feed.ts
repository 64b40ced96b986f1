import { isAmong, type Satellite } from '../../gnss/satellites.js';
import { type Day, epochAt, type GpsSeconds } from '../../gnss/time.js';
import { mapValues, maxBy, sumBy } from '../../math/collections.js';
import { vehicleOn, type SatelliteMetadata } from '../../products/bias.js';
import type { CorrectionMessage, SsrMessage, States } from '../../products/stream.js';
import { hasReversedBiases } from './bias-sign.js';
import { Corrections, type Dated } from './corrections.js';
import { Ephemerides, inWeekOf } from './ephemerides.js';
import { IonosphereModels } from './ionosphere.js';
import type { Notice } from './notices.js';
import { PointMover } from './reference-point.js';

export interface FeedOptions {
  name: string;
  /** Within half a week of its first message. */
  near: GpsSeconds;
  ephemerides: Ephemerides;
  mover: PointMover;
  metadata?: SatelliteMetadata;
  reversedBiases?: boolean;
  /** Its phase biases are not taken to be integer. */
  isFloat?: boolean;
  /** Satellites, system letters or groups. */
  excludeOn?: (day: Day) => readonly string[];
  notice: Notice;
  /** A recording's corrections, which are read as they are needed. */
  recorded?: Iterator<SsrMessage>;
}

/** A center sends the systems of one epoch in any order, and some stamp BeiDou 14 s apart. */
export const READ_AHEAD_SECONDS = 30;
const MAX_WITHOUT_CLOCKS = 100;
const SIGN_CHECK_SECONDS = 60;

export const hasClocks = ({ kind }: CorrectionMessage): boolean =>
  kind === 'clock' || kind === 'combined' || kind === 'highRate';

/** One center's messages, held back until their epoch has come. */
export class Feed {
  /** The epoch of the newest clocks that have arrived. */
  newest = -Infinity;
  readonly ionosphere: IonosphereModels;
  private waiting: (Dated & { arrivalMs: number })[] = [];
  private readonly corrections: Corrections;
  private sign = { isWrong: false, checkedAt: -Infinity, satellites: 0 };

  constructor(private readonly options: FeedOptions) {
    this.corrections = new Corrections(options.ephemerides, options.reversedBiases);
    this.ionosphere = new IonosphereModels(options.recorded ? Infinity : MAX_WITHOUT_CLOCKS);
  }

  get name(): string {
    return this.options.name;
  }

  receive(
    message: SsrMessage,
    arrivalMs = 0,
    near = Number.isFinite(this.newest) ? this.newest : this.options.near,
  ): void {
    if (message.kind === 'ionosphere') {
      this.ionosphere.take(message, inWeekOf(near, message.secondsOfWeek));
      return;
    }
    if (message.lacksWidelanes && message.satellites.some(({ biases }) => biases.some(({ integer }) => integer)))
      this.options.notice(
        'biases-unusable',
        'its phase biases give no integers wherever their Melbourne-Wübbena consistency flag is not set',
        { center: this.name },
      );
    // Code biases keep the epoch at which they were made, which may be days ago.
    const time = message.kind === 'codeBias' ? this.newest : inWeekOf(near, message.secondsOfWeek);
    if (hasClocks(message)) this.newest = Math.max(this.newest, time);
    // Without clocks no epoch comes to take the biases in.
    if (this.waiting.length > MAX_WITHOUT_CLOCKS && !this.waiting.some(hasClocks)) this.waiting.shift();
    this.waiting.push({ time, arrivalMs, ...message });
  }

  /** The earliest clocks after an epoch. What is older is taken in, so that it does not pile up. */
  firstAfter(time: GpsSeconds): { time: GpsSeconds; arrivalMs: number } | undefined {
    this.advance(time);
    return maxBy(this.waiting.filter(hasClocks), (message) => -message.time);
  }

  statesAt(time: GpsSeconds): States {
    const { name: center, mover, metadata, notice, isFloat, excludeOn } = this.options;
    this.advance(time);
    const { day } = epochAt(time);
    const exclude = excludeOn?.(day) ?? [];
    const isWanted = (satellite: Satellite): boolean =>
      !isAmong(exclude, satellite, vehicleOn(day, satellite, metadata), day);
    const wanted = new Map([...this.corrections.statesAt(time)].filter(([satellite]) => isWanted(satellite)));
    for (const [satellite, state] of wanted) state.svn = vehicleOn(day, satellite, metadata);
    const states = mover.moved(wanted, time);
    if (isFloat) for (const { counters } of states.values()) counters.clear();
    for (const satellite of this.corrections.withoutEphemeris.filter(isWanted))
      notice('ephemeris-missing', 'left out wherever the ephemeris that its corrections name is not at hand', {
        center,
        satellite,
      });
    if (!this.hasWrongSign(states, time)) return states;
    notice(
      'biases-unusable',
      'its biases have the opposite sign to the broadcast group delays, and are left out. If that is its convention, declare them reversed',
      { center },
    );
    return mapValues(states, (state) => ({ ...state, osbSeconds: new Map(), counters: new Map() }));
  }

  private advance(time: GpsSeconds): void {
    const { recorded } = this.options;
    while (recorded && this.newest <= time + READ_AHEAD_SECONDS) {
      const next = recorded.next();
      if (next.done) break;
      this.receive(next.value);
    }
    for (const message of this.waiting) if (message.time <= time) this.corrections.take(message);
    this.waiting = this.waiting.filter((message) => message.time > time);
  }

  private hasWrongSign(states: States, time: GpsSeconds): boolean {
    const satellites = sumBy(states.values(), ({ osbSeconds }) => Number(osbSeconds.size > 0));
    if (satellites > this.sign.satellites || time >= this.sign.checkedAt + SIGN_CHECK_SECONDS)
      this.sign = { isWrong: hasReversedBiases(states), checkedAt: time, satellites };
    return this.sign.isWrong;
  }
}
