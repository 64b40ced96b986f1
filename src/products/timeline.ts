import { DAY_SECONDS, type Day } from '../gnss/time.js';
import { addConstant, differences } from '../math/series.js';
import { median } from '../math/statistics.js';
import { overlaps, type Interval } from './bias.js';
import type { Timeline } from './clock.js';

export const WHOLE_DAY: Interval = { start: 0, end: DAY_SECONDS };

/** The usual spacing of the epochs; NaN for fewer than two. */
export function samplingSeconds(epochs: ArrayLike<number>): number {
  let even = 2;
  while (even < epochs.length && epochs[even] - epochs[even - 1] === epochs[1] - epochs[0]) even++;
  return even === epochs.length ? epochs[1] - epochs[0] : median(differences(new Float64Array(epochs)));
}

/** A product's epochs in seconds from the start of another day. */
export const epochsFrom = (day: Day, product: Timeline): Float64Array =>
  addConstant(product.epochs.slice(), (product.day - day) * DAY_SECONDS);

/** Where the epochs from 00:00 to 24:00 begin, and where those after them do. */
export function withinDay(epochs: Float64Array): [from: number, to: number] {
  let from = 0;
  let to = epochs.length;
  while (from < to && epochs[from] < 0) from++;
  while (to > from && epochs[to - 1] > DAY_SECONDS) to--;
  return [from, to];
}

/** The flagged epochs of a product that fall on a day, in seconds from its start. */
export const flagsFrom = (day: Day, product: Timeline, flags: readonly number[] = []): number[] =>
  flags.map((seconds) => seconds + (product.day - day) * DAY_SECONDS).filter((at) => at >= 0 && at <= DAY_SECONDS);

/** The records that hold at some time of a day, with their intervals counted from its start. */
export function recordsOn<T extends Interval>(
  day: Day,
  product: { day: Day; records: readonly T[] },
  allDays = false,
): T[] {
  const shift = (product.day - day) * DAY_SECONDS;
  const wanted = { start: -shift, end: DAY_SECONDS - shift };
  const records = product.records.filter((record) => allDays || overlaps(record, wanted));
  return shift === 0
    ? records
    : records.map((record) => ({ ...record, start: record.start + shift, end: record.end + shift }));
}

/**
 * The pieces of one series, such as a station's hourly files or a stream's recordings, in the order in which they count.
 * Where two have a value for the same thing and epoch, that of the piece that begins first is taken, and of two that
 * begin together that of the first in the list. The other piece still gives what that one lacks.
 */
export const inTimeOrder = <Piece>(pieces: readonly Piece[], startOf: (piece: Piece) => number): Piece[] =>
  pieces.toSorted((a, b) => startOf(a) - startOf(b));

/** The items of all pieces in time order, read as they are asked for. Of those with one time and key, `inTimeOrder` says which is taken. */
export function* joinInTime<Item>(
  pieces: readonly Iterable<Item>[],
  timeOf: (item: Item) => number,
  keyOf: (item: Item) => string = () => '',
): Generator<Item> {
  const opened = pieces.flatMap((piece) => {
    const rest = piece[Symbol.iterator]();
    const next = rest.next();
    return next.done ? [] : [{ rest, item: next.value, time: timeOf(next.value) }];
  });
  const heads = inTimeOrder(opened, ({ time }) => time);
  const takenFrom = new Map<string, { head: object; time: number }>();
  while (heads.length > 0) {
    const head = heads.reduce((earliest, other) => (other.time < earliest.time ? other : earliest));
    const key = keyOf(head.item);
    const taken = takenFrom.get(key);
    if (taken?.time !== head.time || taken.head === head) {
      takenFrom.set(key, { head, time: head.time });
      yield head.item;
    }
    const next = head.rest.next();
    if (next.done) heads.splice(heads.indexOf(head), 1);
    else [head.item, head.time] = [next.value, timeOf(next.value)];
  }
}
