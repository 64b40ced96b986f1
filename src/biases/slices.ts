import { groupBy } from '../math/collections.js';
import { osbAt, type Interval, type Osb } from '../products/bias.js';

export interface Slice<T> extends Interval {
  /** The records that hold throughout. */
  records: T[];
}

/** Cuts time wherever a record starts or ends. */
export function slicesOf<T extends Interval>(records: readonly T[]): Slice<T>[] {
  const cuts = new Set<number>();
  for (const { start, end } of records) cuts.add(start).add(end);
  const times = [...cuts].sort((a, b) => a - b);
  const starting = groupBy(records, ({ start }) => start);
  const slices: Slice<T>[] = [];
  let active: T[] = [];
  for (let i = 0; i + 1 < times.length; i++) {
    const start = times[i];
    active = active.filter(({ end }) => end > start).concat(starting.get(start) ?? []);
    if (active.length > 0) slices.push({ start, end: times[i + 1], records: active });
  }
  return slices;
}

/** The instant that a record of this interval gives its value for. */
export function referenceTime({ start, end }: Interval): number {
  const [first = 0, last = first] = [start, end].filter(Number.isFinite);
  return (first + last) / 2;
}

/** A weighted sum of records as one record of a slice, slope included. */
export function sumOver(
  slice: Interval,
  terms: readonly (readonly [number, Osb])[],
): Interval & Pick<Osb, 'valueSeconds' | 'slope'> {
  let [valueSeconds, slope] = [0, 0];
  for (const [weight, record] of terms) {
    valueSeconds += weight * osbAt(record, referenceTime(slice));
    slope += weight * (record.slope ?? 0);
  }
  return { start: slice.start, end: slice.end, valueSeconds, slope: slope || undefined };
}

/** Below the last digit of any bias file. */
const ZERO_SECONDS = 5e-16;

/** Joins the consecutive slices in which a record, told by `keyOf`, has one constant value. */
export function joinSlices<T extends Osb>(records: readonly T[], keyOf: (record: T) => string): T[] {
  const last = new Map<string, T>();
  const joined: T[] = [];
  for (const record of records) {
    const before = last.get(keyOf(record));
    if (
      before?.end === record.start &&
      !before.slope &&
      !record.slope &&
      Math.abs(before.valueSeconds - record.valueSeconds) < ZERO_SECONDS
    )
      before.end = record.end;
    else {
      const copy = { ...record };
      last.set(keyOf(record), copy);
      joined.push(copy);
    }
  }
  return joined;
}

/** The times at which a satellite's phase bias on a band begins again after a gap. Its whole cycles may be others from then on. */
export function restartsOf(records: readonly Osb[], band: string): number[] {
  const signal = records.find((record) => record.signal.startsWith(`L${band}`))?.signal;
  const rows = records.filter((record) => record.signal === signal).sort((a, b) => a.start - b.start);
  // A row may end a second early.
  return rows.slice(1).flatMap(({ start }, k) => (start > rows[k].end + 1 ? start : []));
}
