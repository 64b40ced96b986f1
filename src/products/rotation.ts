import { DAY_SECONDS, leapSeconds, type Day } from '../gnss/time.js';
import type { Timeline } from './clock.js';

export const ROTATION_QUANTITIES = ['x', 'y', 'xRate', 'yRate', 'ut1', 'lod'] as const;

/**
 * The pole in microarcseconds, and its rates per day. UT1 − TAI, which has no leap seconds, and the excess length of
 * day in microseconds. Unknown is NaN.
 */
export type Rotation = Record<(typeof ROTATION_QUANTITIES)[number], number>;

export interface RotationProduct {
  day: Day;
  /** In order of time, which is in seconds from the start of `day`. */
  records: (Rotation & { seconds: number })[];
  sigmas?: Rotation;
}

export const rotationFrom = (valueOf: (quantity: keyof Rotation) => number): Rotation => ({
  x: valueOf('x'),
  y: valueOf('y'),
  xRate: valueOf('xRate'),
  yRate: valueOf('yRate'),
  ut1: valueOf('ut1'),
  lod: valueOf('lod'),
});

export const timelineOf = ({ day, records }: RotationProduct): Timeline => ({
  day,
  epochs: Float64Array.from(records, ({ seconds }) => seconds),
});

export const taiLessUtcMicroseconds = (day: Day): number => 1e6 * (19 + leapSeconds(day));

/** So many days later, along its rates. */
export const advanced = (rotation: Rotation, days: number): Rotation =>
  days === 0
    ? rotation
    : {
        ...rotation,
        x: rotation.x + days * rotation.xRate,
        y: rotation.y + days * rotation.yRate,
        ut1: rotation.ut1 - days * rotation.lod,
      };

/** The values at noon and the rates over the whole day; undefined if the rows do not give the pole then. */
export function rotationOn(day: Day, product: RotationProduct): Rotation | undefined {
  const rows = product.records.map((record) => ({ ...record, at: record.seconds / DAY_SECONDS + product.day - day }));
  const [start, noon, end] = [0, 0.5, 1].map((at) => rows.find((row) => row.at === at));
  // CODE's rows give the rates of the next 12 h, so a day's come from its two ends.
  if (start && end)
    return {
      ...rotationFrom((quantity) => noon?.[quantity] ?? (start[quantity] + end[quantity]) / 2),
      xRate: end.x - start.x,
      yRate: end.y - start.y,
      lod: start.ut1 - end.ut1,
    };
  const row = noon ?? rows.find(({ at }) => at > 0 && at < 1);
  const rotation = row && advanced(row, 0.5 - row.at);
  return rotation && !Number.isNaN(rotation.x + rotation.y)
    ? rotationFrom((quantity) => rotation[quantity])
    : undefined;
}

/** The pole that goes with an orbit which has been rotated by these angles about x and y. */
export const poleAfter = ({ x, y }: Rotation, [aboutX, aboutY]: readonly number[]): Pick<Rotation, 'x' | 'y'> => ({
  x: x + aboutY,
  y: y + aboutX,
});
