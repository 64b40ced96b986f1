/** How two revisions of a day differ. */
import type { Satellite } from '../../src/gnss/satellites.js';
import { isPhase } from '../../src/gnss/signals.js';
import { secondsFrom } from '../../src/gnss/time.js';
import { getOrCreate, groupBy, sortedUnique, sumBy } from '../../src/math/collections.js';
import { mediansAcross } from '../../src/math/statistics.js';
import { overlaps, type BiasProduct } from '../../src/products/bias.js';
import type { ClockProduct, Timeline } from '../../src/products/clock.js';
import type { OrbitProduct } from '../../src/products/orbit.js';
import type { RevisionExplanation, SatelliteState, ValueChange } from '../../src/results/explanation.js';
import { fixableHoursOf, type InputSummary, type Summary } from '../../src/results/summary.js';

type Differences = NonNullable<RevisionExplanation['differences']>;

export interface RevisionState {
  summary: Summary;
  continuous: readonly Satellite[];
}

export interface RevisionValues {
  orbit?: OrbitProduct;
  clock?: ClockProduct;
  biases?: BiasProduct;
}

export function satelliteChanges(before: RevisionState, after: RevisionState): Differences['satellites'] {
  const rowsOf = ({ summary }: RevisionState): Summary['groups'][number]['satellites'] =>
    summary.groups.flatMap(({ satellites }) => satellites);
  const stateIn = (revision: RevisionState, satellite: Satellite): SatelliteState => {
    const row = rowsOf(revision).find((other) => other.satellite === satellite);
    return {
      status: row?.status ?? 'absent',
      fixableHours: row ? Number(fixableHoursOf(row, revision.summary.clockIntervalSeconds).toFixed(1)) : 0,
      centers: row?.centers.toSorted() ?? [],
      continuous: revision.continuous.includes(satellite),
    };
  };
  return sortedUnique([before, after].flatMap(rowsOf).map(({ satellite }) => satellite))
    .map((satellite) => ({ satellite, before: stateIn(before, satellite), after: stateIn(after, satellite) }))
    .filter((row) => JSON.stringify(row.before) !== JSON.stringify(row.after));
}

export function inputChanges(before: readonly InputSummary[], after: readonly InputSummary[]): Differences['inputs'] {
  const [old, fresh] = [before, after].map(
    (inputs) =>
      new Map(inputs.filter(({ error }) => !error).map((input) => [`${input.center ?? ''} ${input.file}`, input])),
  );
  return [...new Map([...old, ...fresh])].flatMap(([key, { center, file }]): Differences['inputs'] => {
    if (old.get(key)?.sha256 === fresh.get(key)?.sha256) return [];
    return [{ center, file, change: !old.has(key) ? 'added' : fresh.has(key) ? 'replaced' : 'removed' }];
  });
}

/** Only the satellites whose values moved. */
export function valueChanges(before: RevisionValues, after: RevisionValues): ValueChange[] {
  const rows = new Map<Satellite, ValueChange>();
  const note = (
    satellite: Satellite,
    key: Exclude<keyof ValueChange, 'satellite'>,
    value: number,
    decimals: number,
  ): void => {
    const size = Number(Math.abs(value).toFixed(decimals));
    if (!(size > 0)) return;
    const row = getOrCreate(rows, satellite, (): ValueChange => ({ satellite }));
    row[key] = Math.max(row[key] ?? 0, size);
  };

  if (before.orbit && after.orbit) {
    const subtract = subtraction(before.orbit, after.orbit);
    for (const [satellite, xyz] of after.orbit.positions) {
      const old = before.orbit.positions.get(satellite);
      if (old)
        note(
          satellite,
          'orbitMm',
          1e3 * Math.hypot(...xyz.map((values, axis) => rmsOf(subtract(old[axis], values)))),
          1,
        );
    }
  }
  if (before.clock && after.clock) {
    const [subtract, earlier] = [subtraction(before.clock, after.clock), before.clock.clockSeconds];
    const moves = [...after.clock.clockSeconds].flatMap(([satellite, values]) => {
      const old = earlier.get(satellite);
      return old ? [{ satellite, seconds: subtract(old, values) }] : [];
    });
    for (const system of groupBy(moves, ({ satellite }) => satellite[0]).values()) {
      const shared = mediansAcross(
        system.map(({ seconds }) => seconds),
        after.clock.epochs.length,
      );
      for (const { satellite, seconds } of system)
        note(satellite, 'clockPs', 1e12 * rmsOf(seconds.map((value, t) => value - shared[t])), 1);
    }
  }
  const earlier = groupBy(before.biases?.records ?? [], ({ satellite, signal }) => satellite + signal);
  for (const record of after.biases?.records ?? [])
    for (const old of earlier.get(record.satellite + record.signal) ?? [])
      if (overlaps(old, record))
        note(
          record.satellite,
          isPhase(record.signal) ? 'phaseBiasNs' : 'codeBiasNs',
          1e9 * (record.valueSeconds - old.valueSeconds),
          3,
        );
  return [...rows.values()].sort((a, b) => a.satellite.localeCompare(b.satellite));
}

/** New less old, at the new epochs. The two may differ in their sampling. */
function subtraction(before: Timeline, after: Timeline): (old: Float64Array, fresh: Float64Array) => Float64Array {
  const indices = new Map(
    Array.from(before.epochs, (seconds, t) => [secondsFrom(after.day, { day: before.day, seconds }), t]),
  );
  return (old, fresh) => fresh.map((value, t) => value - old[indices.get(after.epochs[t]) ?? -1]);
}

function rmsOf(values: Float64Array): number {
  const present = values.filter(Number.isFinite);
  return Math.sqrt(sumBy(present, (value) => value * value) / present.length);
}
