/** The part of the code biases that a system's satellites share. No observation decides it, since a receiver's biases take it up. */
import { type Group, GROUPS, type Satellite, type System } from '../gnss/satellites.js';
import { bandOf, frequencyHz, isPhase, type Signal, type SignalPair } from '../gnss/signals.js';
import { groupBy, mapValues } from '../math/collections.js';
import type { BiasProduct, Osb } from '../products/bias.js';
import { PLACEHOLDER_SECONDS } from './code-sets.js';

/** A satellite's code OSBs, of which only the differences count. */
export interface VehicleCodes {
  svn?: string;
  /** No center gave a DCB, so only differences within a band are known. */
  noDcb?: boolean;
  nanoseconds: Record<Signal, number>;
}

export interface GroupCodes {
  reference: SignalPair;
  satellites: Record<Satellite, VehicleCodes>;
}

export type CodeTable = Partial<Record<Group, GroupCodes>>;

/** What is added to the OSB of a satellite's signal, in seconds. */
export type DatumShift = (satellite: Satellite, signal: Signal) => number;

/** The code that another one's DCB is stated against: the reference code of its band, or else the first. */
export const referenceCodeFor = (signal: Signal, reference: SignalPair): Signal =>
  reference.find((code) => bandOf(code) === bandOf(signal)) ?? reference[0];

/** To a tenth of a picosecond. */
const rounded = (nanoseconds: number): number => Math.round(1e4 * nanoseconds) / 1e4;

export function groupCodesOf(records: readonly Osb[], reference: SignalPair): GroupCodes {
  const codes = records.filter(({ signal }) => !isPhase(signal));
  const satellites = mapValues(
    groupBy(codes, ({ satellite }) => satellite),
    (osbs): VehicleCodes => {
      const [first, second] = reference.map((code) => osbs.find(({ signal }) => signal === code)?.valueSeconds ?? 0);
      return {
        svn: osbs[0].svn,
        ...(Math.abs(first - second) < PLACEHOLDER_SECONDS && { noDcb: true }),
        nanoseconds: Object.fromEntries(osbs.map((osb) => [osb.signal, rounded(1e9 * (osb.valueSeconds - first))])),
      };
    },
  );
  return { reference, satellites: Object.fromEntries(satellites) };
}

/** In nanoseconds; NaN if it is not known. */
export function dcbOf(codes: VehicleCodes | undefined, [first, second]: SignalPair): number {
  if (!codes || (codes.noDcb && bandOf(first) !== bandOf(second))) return NaN;
  return codes.nanoseconds[first] - codes.nanoseconds[second];
}

/** The same vehicle on another day: by its SVN, or by its PRN where a day does not tell the SVN. */
export function sameVehicle(satellite: Satellite, { svn }: VehicleCodes, other?: GroupCodes): VehicleCodes | undefined {
  const entries = Object.entries(other?.satellites ?? {});
  const match =
    entries.find(([, codes]) => svn && codes.svn === svn) ??
    entries.find(([name, codes]) => name === satellite && !(svn && codes.svn));
  return match?.[1];
}

/** A day's table, with the last known values of the groups, vehicles and codes that it lacks. */
export function withLastKnown(day: CodeTable, known: CodeTable): CodeTable {
  const table = { ...known };
  for (const group of GROUPS) {
    const today = day[group];
    if (!today) continue;
    const seen = new Set<VehicleCodes | undefined>();
    const present = Object.entries(today.satellites).map(([satellite, codes]): [Satellite, VehicleCodes] => {
      const old = sameVehicle(satellite, codes, known[group]);
      seen.add(old);
      if (!old) return [satellite, codes];
      if (codes.noDcb && !old.noDcb) return [satellite, old];
      const lacking = Object.keys(old.nanoseconds).flatMap((signal): [Signal, number][] => {
        const tie = referenceCodeFor(signal, today.reference);
        const value = codes.nanoseconds[tie] + dcbOf(old, [signal, tie]);
        return Number.isNaN(value) ? [] : [[signal, rounded(value)]];
      });
      return [satellite, { ...codes, nanoseconds: { ...Object.fromEntries(lacking), ...codes.nanoseconds } }];
    });
    const absent = Object.entries(known[group]?.satellites ?? {}).filter(([, codes]) => !seen.has(codes));
    table[group] = { ...today, satellites: Object.fromEntries([...absent, ...present]) };
  }
  return table;
}

export function shiftedCodes({ reference, satellites }: GroupCodes, shift: DatumShift): GroupCodes {
  const moved = Object.entries(satellites).map(([satellite, codes]): [Satellite, VehicleCodes] => {
    const values = Object.entries(codes.nanoseconds).map(([signal, value]): [Signal, number] => [
      signal,
      rounded(value + 1e9 * (shift(satellite, signal) - shift(satellite, reference[0]))),
    ]);
    return [satellite, { ...codes, nanoseconds: Object.fromEntries(values) }];
  });
  return { reference, satellites: Object.fromEntries(moved) };
}

export const shiftedBiases = (biases: BiasProduct, shift: DatumShift): BiasProduct => ({
  ...biases,
  records: biases.records.map((osb) => ({ ...osb, valueSeconds: osb.valueSeconds + shift(osb.satellite, osb.signal) })),
});

/**
 * What a change of the reference pair's DCB does to a signal. It acts as an ionosphere does, as 1/f² and with opposite
 * signs on code and phase, and so leaves the clock and every combination with integer ambiguities alone.
 */
export function shiftByDcb(system: System, reference: SignalPair, signal: Signal, dcbSeconds: number): number {
  const [first, second, hz] = [...reference, signal].map((name) => frequencyHz(system, name));
  return ((isPhase(signal) ? -1 : 1) * dcbSeconds) / hz ** 2 / (1 / first ** 2 - 1 / second ** 2);
}

/** The same for a further code's DCB against its reference code. */
export const furtherDcbShift = (system: System, reference: SignalPair, signal: Signal, dcbSeconds: number): number =>
  shiftByDcb(system, reference, signal, dcbSeconds) -
  shiftByDcb(system, reference, referenceCodeFor(signal, reference), dcbSeconds);
