import type { Satellite } from '../../src/gnss/satellites.js';
import { isPhase } from '../../src/gnss/signals.js';
import { mapValues } from '../../src/math/collections.js';
import type { Interval, Osb } from '../../src/products/bias.js';
import type { GroupSolution, SatelliteOsbs } from '../data/solution.js';

/** Cuts each satellite's phase biases to the times over which it is fixable. */
export const withinValidity = (
  osbs: ReadonlyMap<Satellite, SatelliteOsbs>,
  groups: readonly GroupSolution[],
): Map<Satellite, SatelliteOsbs> =>
  mapValues(osbs, (given, satellite) => {
    const claim = groups.flatMap(({ phaseClocks }) => phaseClocks.satellites.get(satellite) ?? []).at(0)?.fixability;
    if (!claim || claim.status === 'float') return given;
    const records = given.records.flatMap((record) =>
      isPhase(record.signal) ? claim.validity.flatMap((interval) => cut(record, interval)) : record,
    );
    return { ...given, records };
  });

/** A record's value is that of its middle. */
function cut(record: Osb, interval: Interval): Osb[] {
  const [start, end] = [Math.max(record.start, interval.start), Math.min(record.end, interval.end)];
  const valueSeconds = record.valueSeconds + ((record.slope ?? 0) * (start + end - record.start - record.end)) / 2;
  return start < end ? [{ ...record, start, end, valueSeconds }] : [];
}
