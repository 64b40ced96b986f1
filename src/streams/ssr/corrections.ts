/** From one center's corrections to full positions, clocks and biases. */

import { broadcastClock, type CorrectionFrame, correctionFrames } from '../../geometry/broadcast.js';
import type { Satellite } from '../../gnss/satellites.js';
import { type Signal, SPEED_OF_LIGHT } from '../../gnss/signals.js';
import type { GpsSeconds } from '../../gnss/time.js';
import { getOrCreate } from '../../math/collections.js';
import { plus, type Vector } from '../../math/vector.js';
import type { CorrectionMessage, SatelliteCorrection, SatelliteState, Sender, States } from '../../products/stream.js';
import { Ephemerides } from './ephemerides.js';

export interface Dated extends CorrectionMessage {
  time: GpsSeconds;
}

interface Held extends Omit<SatelliteCorrection, 'satellite'> {
  message: Dated;
}

/** A correction serves for one and a half of its intervals, or for this long. Code biases serve until the next. */
const MIN_LIFE_SECONDS = { clock: 15, highRate: 0, orbit: 90, phaseBias: 90, codeBias: Infinity };
type Slot = keyof typeof MIN_LIFE_SECONDS;

const issueOfSender = ({ provider, solution, iodSsr }: Sender): string => `${provider} ${solution} ${iodSsr}`;

/** The latest corrections of one center. */
export class Corrections {
  /** The newest first. The one before it is kept for as long as the clocks are of its IOD SSR. */
  private readonly held = new Map<Satellite, Partial<Record<Slot, Held[]>>>();
  /** When each satellite's orbit last went over to another ephemeris. */
  private readonly changedAt = new Map<Satellite, GpsSeconds>();
  private hasYaw = false;
  /** The satellites that had corrections at the last epoch, but not the ephemeris that those name. */
  withoutEphemeris: Satellite[] = [];

  /** With `isReversed`, the stream's biases are to be subtracted, against the standard. */
  constructor(
    private readonly ephemerides: Ephemerides,
    private readonly isReversed = false,
  ) {}

  take(message: Dated): void {
    const { kind, satellites } = message;
    if (kind === 'accuracy') return;
    // A center that models no attitude sends zeros.
    if (kind === 'phaseBias') this.hasYaw ||= satellites.some(({ values }) => values.yaw !== 0);
    for (const correction of satellites) {
      const slots = getOrCreate(this.held, correction.satellite, (): Partial<Record<Slot, Held[]>> => ({}));
      for (const slot of kind === 'combined' ? (['orbit', 'clock'] as const) : [kind]) {
        const before = slots[slot] ?? [];
        if (kind !== 'codeBias' && before.some((held) => held.message.time > message.time)) continue;
        if (slot === 'orbit' && before.length > 0 && before[0].values.issue !== correction.values.issue)
          this.changedAt.set(correction.satellite, message.time);
        slots[slot] = [
          { message, values: correction.values, biases: correction.biases },
          ...before.filter((held) => held.message.iodSsr !== message.iodSsr).slice(0, 1),
        ];
      }
    }
  }

  statesAt(time: GpsSeconds): States {
    const states: States = new Map();
    this.withoutEphemeris = [];
    for (const [satellite, slots] of this.held) {
      const isAlive = (slot: Slot, { message }: Held): boolean =>
        time - message.time <= Math.max(MIN_LIFE_SECONDS[slot], 1.5 * message.intervalSeconds);
      const clock = slots.clock?.[0];
      if (!clock || !isAlive('clock', clock)) continue;
      const [orbit, highRate, phases] = (['orbit', 'highRate', 'phaseBias'] as const).map((slot) =>
        slots[slot]?.find((held) => held.message.iodSsr === clock.message.iodSsr && isAlive(slot, held)),
      );
      // A clock correction is of the ephemeris that was named at its time.
      if (!orbit || clock.message.time < (this.changedAt.get(satellite) ?? -Infinity)) continue;
      const broadcast = this.ephemerides.find(satellite, orbit.values.issue ?? NaN, orbit.message.format, time);
      if (!broadcast) {
        this.withoutEphemeris.push(satellite);
        continue;
      }
      const { c0 = NaN, c1 = NaN, c2 = NaN } = clock.values;
      const since = sinceMiddle(clock, time);
      const clockSeconds =
        broadcastClock(broadcast, time) +
        (c0 + c1 * since + c2 * since ** 2 + (highRate?.values.highRate ?? 0)) / SPEED_OF_LIGHT;
      const [now, later] = correctionFrames(broadcast, time).map((frame, i) => corrected(frame, orbit, time + i));
      if (Number.isNaN(clockSeconds + now[0])) continue;
      const { osbSeconds, counters, yaw } = this.biasesOf(slots.codeBias?.[0], phases, time);
      states.set(satellite, {
        broadcast,
        positions: [now, later],
        clockSeconds,
        issue: issueOfSender(clock.message),
        osbSeconds,
        counters,
        yaw,
      });
    }
    return states;
  }

  private biasesOf(
    codes: Held | undefined,
    phases: Held | undefined,
    time: GpsSeconds,
  ): Pick<SatelliteState, 'osbSeconds' | 'counters' | 'yaw'> {
    const [osbSeconds, counters] = [new Map<Signal, number>(), new Map<Signal, number>()];
    for (const { signal, meters, integer, counter = 0 } of [...(codes?.biases ?? []), ...(phases?.biases ?? [])]) {
      osbSeconds.set(signal, (this.isReversed ? meters : -meters) / SPEED_OF_LIGHT);
      // Without the widelane, neither frequency's whole cycles can be found.
      if (integer && !phases?.message.lacksWidelanes) counters.set(signal, counter);
    }
    if (!phases || !this.hasYaw) return { osbSeconds, counters };
    const rate = phases.values.yawRate || 0;
    return {
      osbSeconds,
      counters,
      yaw: { radians: (phases.values.yaw ?? 0) + rate * sinceMiddle(phases, time), rate },
    };
  }
}

/** Corrections refer to the middle of their interval, unless they come every second. */
export const middleOf = (intervalSeconds: number): number => (intervalSeconds > 1 ? intervalSeconds / 2 : 0);

const sinceMiddle = ({ message }: Held, time: GpsSeconds): number =>
  time - message.time - middleOf(message.intervalSeconds);

export const ORBIT_FIELDS = [
  ['radial', 'radialRate'],
  ['along', 'alongRate'],
  ['cross', 'crossRate'],
] as const;

function corrected({ position, axes }: CorrectionFrame, orbit: Held, time: GpsSeconds): Vector {
  const [{ values }, since] = [orbit, sinceMiddle(orbit, time)];
  return ORBIT_FIELDS.reduce(
    (sum, [value, rate], axis) => plus(sum, axes[axis], -(values[value] ?? NaN) - (values[rate] ?? NaN) * since),
    position,
  );
}
