import type { GpsSeconds } from '../../gnss/time.js';
import type { IonosphereMessage } from '../../products/stream.js';
import type { Notice } from './notices.js';

/** A model serves for one and a half of its intervals, or for this long. */
const MIN_LIFE_SECONDS = 600;

/** One center's models of the ionosphere. A model may take several messages, which have one epoch. */
export class IonosphereModels {
  private models: { time: GpsSeconds; messages: IonosphereMessage[] }[] = [];

  /** Beyond `capacity` the oldest are forgotten, since no epoch may come to take them. */
  constructor(private readonly capacity: number) {}

  take(message: IonosphereMessage, time: GpsSeconds): void {
    const last = this.models.at(-1);
    if (last && time < last.time) return;
    // A repeated layer would count twice.
    const isRest =
      last?.time === time &&
      last.messages.every(
        ({ isContinued, layers }) => isContinued && layers[0].heightMeters !== message.layers[0].heightMeters,
      );
    if (isRest) last.messages.push(message);
    else this.models.push({ time, messages: [message] });
    if (this.models.length > this.capacity) this.models.shift();
  }

  /** The newest whole model, for as long as it serves. */
  at(time: GpsSeconds): readonly IonosphereMessage[] | undefined {
    const index = this.models.findLastIndex((model) => model.time <= time && !model.messages.at(-1)?.isContinued);
    if (index < 0) return undefined;
    this.models = this.models.slice(index);
    const [{ time: since, messages }] = this.models;
    return time - since <= Math.max(MIN_LIFE_SECONDS, 1.5 * messages[0].intervalSeconds) ? messages : undefined;
  }
}

/** Gives the model to pass on at each epoch: that of the center that is named, or else of the first that has one. */
export function ionosphereSource(
  centers: readonly { name: string; ionosphere: IonosphereModels }[],
  named: string | undefined,
  notice: Notice,
): (time: GpsSeconds) => readonly IonosphereMessage[] | undefined {
  const candidates = centers.filter(({ name }) => named === undefined || name === named);
  let start: GpsSeconds | undefined;
  return (time) => {
    start ??= time;
    const model = candidates.map(({ ionosphere }) => ionosphere.at(time)).find(Boolean);
    if (!model && named !== undefined && time >= start + MIN_LIFE_SECONDS)
      notice('records-skipped', 'no ionosphere is sent while this center, the ionosphereCenter, has none', {
        center: named,
      });
    return model;
  };
}
