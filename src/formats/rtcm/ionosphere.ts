/** The vertical electron content in spherical harmonics. RTCM 1264 and IGS SSR 201 are alike after their numbers. */

import { WEEK_SECONDS } from '../../gnss/time.js';
import type { IonosphereLayer, IonosphereMessage, Sender } from '../../products/stream.js';
import { type BitReader, packed, type Part, signed, unsigned } from './bits.js';
import { framed, MAX_PAYLOAD_BYTES } from './frames.js';
import { INTERVALS_SECONDS, typeOf } from './layouts.js';

/** The message number, or the IGS subtype. */
export const IONOSPHERE_NUMBERS = { rtcm: 1264, igs: 201 };

const HEADER = [
  unsigned('epoch', 20),
  unsigned('interval', 4),
  unsigned('more', 1),
  unsigned('iodSsr', 4),
  unsigned('provider', 16),
  unsigned('solution', 4),
  unsigned('qualityTecu', 9, 0.05),
  unsigned('layersLessOne', 2),
];
const LAYER = [unsigned('heightMeters', 8, 10_000), unsigned('degreeLessOne', 4), unsigned('orderLessOne', 4)];
const COEFFICIENT = [signed('tecu', 16, 0.005)];

/** Undefined if the bits are no such message. */
export function readIonosphere(reader: BitReader, format: Sender['format']): IonosphereMessage | undefined {
  const { epoch, interval, more, layersLessOne, ...header } = reader.read(HEADER);
  const coefficients = (length: number): number[] => Array.from({ length }, () => reader.read(COEFFICIENT).tecu);
  const layers: IonosphereLayer[] = [];
  while (layers.length <= layersLessOne) {
    const { heightMeters, degreeLessOne, orderLessOne } = reader.read(LAYER);
    const [degree, order] = [degreeLessOne + 1, orderLessOne + 1];
    if (order > degree) return undefined;
    // Each order m has the degrees from m up, and order 0 has no sines.
    const sines = (order * (2 * degree - order + 1)) / 2;
    layers.push({
      heightMeters,
      degree,
      order,
      cosinesTecu: coefficients(degree + 1 + sines),
      sinesTecu: coefficients(sines),
    });
  }
  if (reader.left < 0 || epoch >= WEEK_SECONDS) return undefined;
  const times = { secondsOfWeek: epoch, intervalSeconds: INTERVALS_SECONDS[interval] };
  return { kind: 'ionosphere', format, ...header, ...times, isContinued: more === 1, layers };
}

/** One frame, or one for each layer where that is too small: the IGS's header is the longer one. */
export function ionosphereFrames(message: IonosphereMessage): Buffer[] {
  const { format, iodSsr, provider, solution, qualityTecu, layers, isContinued } = message;
  const header = {
    epoch: message.secondsOfWeek,
    interval: INTERVALS_SECONDS.indexOf(message.intervalSeconds),
    more: Number(isContinued),
    layersLessOne: layers.length - 1,
  };
  const payload = packed([
    typeOf(format, IONOSPHERE_NUMBERS[format]),
    [HEADER, { ...header, iodSsr, provider, solution, qualityTecu }],
    ...layers.flatMap(({ heightMeters, degree, order, cosinesTecu, sinesTecu }): Part[] => [
      [LAYER, { heightMeters, degreeLessOne: degree - 1, orderLessOne: order - 1 }],
      ...[...cosinesTecu, ...sinesTecu].map((tecu): Part => [COEFFICIENT, { tecu }]),
    ]),
  ]);
  if (payload.length <= MAX_PAYLOAD_BYTES) return [framed(payload)];
  return layers.flatMap((layer, i) =>
    ionosphereFrames({ ...message, layers: [layer], isContinued: isContinued || i < layers.length - 1 }),
  );
}
