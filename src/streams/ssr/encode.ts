/** From positions, clocks and biases to the messages of one epoch. */

import { broadcastClock, correctionFrames } from '../../geometry/broadcast.js';
import type { Satellite } from '../../gnss/satellites.js';
import { isPhase, SPEED_OF_LIGHT } from '../../gnss/signals.js';
import { type GpsSeconds, WEEK_SECONDS } from '../../gnss/time.js';
import { groupBy } from '../../math/collections.js';
import { dot, plus } from '../../math/vector.js';
import type {
  Broadcast,
  CorrectionKind,
  IonosphereMessage,
  SatelliteCorrection,
  SatelliteState,
  Sender,
  SignalBias,
  States,
  StreamMessage,
} from '../../products/stream.js';
import { middleOf, ORBIT_FIELDS } from './corrections.js';
import { issueOf } from './ephemerides.js';

/** So often every ephemeris is sent again, for receivers that have just connected. */
const EPHEMERIS_SECONDS = 60;
/** The discontinuity counter has four bits. */
export const COUNTER_MODULUS = 16;
/** Widelanes are integer between all signals of this group. */
const WIDELANE_GROUP = 2;
const MAX_YAW_RATE = (127 * Math.PI) / 8192;

export class StreamEncoder {
  private readonly sent = new Map<Satellite, { broadcast: Broadcast; time: GpsSeconds }>();
  private sentIonosphere: readonly IonosphereMessage[] | undefined;

  constructor(
    private readonly sender: Sender,
    private readonly intervalSeconds: number,
  ) {}

  /** The next epoch shall have every ephemeris, and the ionosphere. */
  readonly startOver = (): void => {
    this.sent.clear();
    this.sentIonosphere = undefined;
  };

  messagesAt(time: GpsSeconds, states: States, ionosphere?: readonly IonosphereMessage[]): StreamMessage[] {
    const messages: StreamMessage[] = [];
    for (const [satellite, { broadcast }] of states) {
      const last = this.sent.get(satellite);
      if (last?.broadcast === broadcast && time < last.time + EPHEMERIS_SECONDS) continue;
      this.sent.set(satellite, { broadcast, time });
      messages.push(broadcast);
    }
    const { sender, intervalSeconds } = this;
    const sorted = [...states].sort(([a], [b]) => (a < b ? -1 : 1));
    for (const [system, ofSystem] of groupBy(sorted, ([, { broadcast }]) => broadcast.system)) {
      const add = (
        kind: CorrectionKind,
        partOf: (state: SatelliteState) => Omit<SatelliteCorrection, 'satellite'>,
      ): void => {
        const satellites = ofSystem.map(([satellite, state]) => ({ satellite, ...partOf(state) }));
        messages.push({ ...sender, kind, system, secondsOfWeek: time % WEEK_SECONDS, intervalSeconds, satellites });
      };
      // A receiver that acts on a clock at once already has the biases and counters that go with it.
      add('codeBias', (state) => ({ values: {}, biases: biasesOf(state, false) }));
      add('phaseBias', (state) => ({ values: this.yawOf(state), biases: biasesOf(state, true) }));
      add('combined', (state) => ({ values: this.orbitAndClockOf(state, time), biases: [] }));
    }
    // It keeps the epoch and the interval that its center gave it.
    if (ionosphere && ionosphere !== this.sentIonosphere)
      messages.push(...ionosphere.map((message) => ({ ...message, ...sender })));
    this.sentIonosphere = ionosphere;
    return messages;
  }

  private orbitAndClockOf(
    { broadcast, positions, clockSeconds }: SatelliteState,
    time: GpsSeconds,
  ): SatelliteCorrection['values'] {
    const values: SatelliteCorrection['values'] = {
      issue: issueOf(broadcast, this.sender.format),
      c0: SPEED_OF_LIGHT * (clockSeconds - broadcastClock(broadcast, time)),
    };
    ORBIT_FIELDS.forEach(([value, rate], axis) => {
      const [now, later] = correctionFrames(broadcast, time).map(({ position, axes }, i) =>
        dot(plus(position, positions[i], -1), axes[axis]),
      );
      values[rate] = later - now;
      values[value] = now + (later - now) * middleOf(this.intervalSeconds);
    });
    return values;
  }

  private yawOf({ yaw }: SatelliteState): SatelliteCorrection['values'] {
    if (!yaw) return {};
    const yawRate = Math.max(-MAX_YAW_RATE, Math.min(MAX_YAW_RATE, yaw.rate));
    const steps = Math.round(((yaw.radians + yawRate * middleOf(this.intervalSeconds)) * 256) / Math.PI);
    return { yaw: ((steps & 511) * Math.PI) / 256, yawRate };
  }
}

function biasesOf({ osbSeconds, counters }: SatelliteState, ofPhases: boolean): SignalBias[] {
  const biases: SignalBias[] = [];
  osbSeconds.forEach((seconds, signal) => {
    const integer = Number(counters.has(signal));
    const counter = (counters.get(signal) ?? 0) % COUNTER_MODULUS;
    if (isPhase(signal) === ofPhases)
      biases.push({ signal, meters: -SPEED_OF_LIGHT * seconds, integer, widelane: integer * WIDELANE_GROUP, counter });
  });
  return biases;
}
