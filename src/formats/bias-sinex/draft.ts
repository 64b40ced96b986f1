import type { Signal, SignalPair } from '../../gnss/signals.js';
import { DAY_SECONDS } from '../../gnss/time.js';
import { limit } from '../../limits.js';
import { getOrCreate, groupBy, mapValues, sumBy } from '../../math/collections.js';
import type { BiasRecord } from '../../products/bias.js';
import { seriesKey } from './record.js';

/** What the description of the 2015 draft says about its records. */
export interface DraftFields {
  absolute: boolean;
  /** Whether values hold at their start, to be interpolated linearly. */
  epochs: boolean;
  /** Signals that share the bias of the first. */
  groups: { system: string; signals: Signal[] }[];
}

/** The draft's P is the later W: what receivers track of the encrypted code. */
const renamed = (satellite: string, signal: Signal): Signal =>
  satellite.startsWith('G') ? signal.replace(/^C([12])P$/, 'C$1W') : signal;

/** The records of the draft and of version 0.01 as 1.00 would have them. */
export function modernized(
  given: readonly BiasRecord[],
  references: ReadonlyMap<string, SignalPair>,
  { epochs, groups }: DraftFields,
): { records: BiasRecord[]; clockReferences: Map<string, SignalPair> } {
  const named = given.map((record) => ({
    ...record,
    signal: renamed(record.satellite, record.signal),
    second: record.second && renamed(record.satellite, record.second),
  }));
  const records = epochs ? [...groupBy(named, seriesKey).values()].flatMap(interpolated) : named;

  const followers = new Map<string, Set<Signal>>();
  for (const { system, signals } of groups) {
    const [first, ...rest] = new Set(signals.map((signal) => renamed(system, signal)));
    for (const signal of rest) getOrCreate(followers, system + first, () => new Set()).add(signal);
  }
  const firstsIn = ({ satellite, signal, second = signal }: BiasRecord): [Signal, Set<Signal>][] =>
    [...new Set([signal, second])].map((first) => [first, followers.get(satellite[0] + first) ?? new Set()]);
  limit(
    'records',
    sumBy(records, (record) => 1 + sumBy(firstsIn(record), ([, rest]) => rest.size)),
  );

  const members = new Map<string, BiasRecord>();
  for (const record of records)
    for (const [first, rest] of firstsIn(record))
      for (const signal of rest)
        members.set(
          [record.satellite, record.station, record.start, signal].join(),
          record.type === 'OSB'
            ? { ...record, signal }
            : {
                ...record,
                type: 'DSB',
                signal: first,
                second: signal,
                valueSeconds: 0,
                sigmaSeconds: 0,
                slope: undefined,
              },
        );
  return {
    records: [...records, ...members.values()],
    clockReferences: mapValues(references, ([first, second], system) => [
      renamed(system, first),
      renamed(system, second),
    ]),
  };
}

function interpolated(series: readonly BiasRecord[]): BiasRecord[] {
  const sorted = series.toSorted((a, b) => a.start - b.start);
  if (sorted.length === 1) return [{ ...sorted[0], end: sorted[0].start + DAY_SECONDS }];
  return sorted.slice(1).flatMap((next, i) => {
    const { start, valueSeconds } = sorted[i];
    const slope = (next.valueSeconds - valueSeconds) / (next.start - start) || undefined;
    return next.start > start
      ? [{ ...sorted[i], end: next.start, valueSeconds: (valueSeconds + next.valueSeconds) / 2, slope }]
      : [];
  });
}
