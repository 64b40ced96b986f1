/** The datum of `codeBiasDatum: satellites`: a zero mean on a lone day, which the days next to it then keep. */
import {
  dcbOf,
  type CodeTable,
  type DatumShift,
  furtherDcbShift,
  type GroupCodes,
  referenceCodeFor,
  sameVehicle,
  shiftByDcb,
  shiftedCodes,
  withLastKnown,
} from '../../src/biases/code-datum.js';
import type { DayEdge } from '../../src/estimation/midnight/day-edge.js';
import { type Group, GROUP_SYSTEMS, GROUPS, type Satellite } from '../../src/gnss/satellites.js';
import { bandOf, type Signal, type SignalPair } from '../../src/gnss/signals.js';
import { groupBy, mapValues, sortedUnique } from '../../src/math/collections.js';
import { mean, median, robustSigma } from '../../src/math/statistics.js';
import type { Report } from '../../src/results/findings.js';
import type { DayBoundaries } from '../data/boundaries.js';
import type { CodeDifference, GroupSolution } from '../data/solution.js';

/** A DCB has jumped if its change is beyond so many sigmas of its group's changes, and beyond what daily values scatter by. */
const JUMP = { sigmas: 4, floorNanoseconds: 0.5 };

/** A lone satellite keeps its value, since equal biases on two bands would say that it has no DCB. */
const commonPart = (seconds: readonly number[]): number =>
  seconds.filter(Number.isFinite).length > 1 ? mean(Float64Array.from(seconds)) : 0;

const less = (difference: CodeDifference, seconds: number): CodeDifference => ({
  ...difference,
  constants: mapValues(difference.constants, (constant) => ({ ...constant, value: constant.value - seconds })),
});

/** Gives each code's DCB a zero mean over a system's satellites. BDS-2 and BDS-3 move together if they have one base pair. */
export function withZeroMeanDcbs(groups: readonly GroupSolution[]): GroupSolution[] {
  return groups.map((solution) => {
    const [system, reference] = [GROUP_SYSTEMS[solution.group], solution.base.codes];
    const together = groups
      .filter(({ group, base }) => GROUP_SYSTEMS[group] === system && base.codes.join() === reference.join())
      .map(({ codeBiases }) => codeBiases);
    const meanDcb = commonPart(together.flatMap(({ dcb }) => Array.from(dcb.constants.values(), ({ value }) => value)));
    const furtherDcbs = (signal: Signal): number[] =>
      together.flatMap(({ dcb, others }) =>
        Array.from(others.get(signal)?.constants ?? [], ([satellite, { value }]) => {
          if (reference.some((code) => bandOf(code) === bandOf(signal))) return value;
          const dcbSeconds = (dcb.constants.get(satellite)?.value ?? NaN) - meanDcb;
          return value + furtherDcbShift(system, reference, signal, dcbSeconds);
        }),
      );
    const { dcb, others } = solution.codeBiases;
    return {
      ...solution,
      codeBiases: {
        dcb: less(dcb, meanDcb),
        others: mapValues(others, (difference, signal) => less(difference, commonPart(furtherDcbs(signal)))),
      },
    };
  });
}

/**
 * Shifts a day so that each DCB keeps its mean over the vehicles that are `known` from another day. The day's boundaries
 * come back shifted, and remember what is known. `shift` is absent if no bias changes.
 */
export function keepCodeDatum(
  day: DayBoundaries,
  known: CodeTable,
  report: Report,
): { boundaries: DayBoundaries; shift?: DatumShift } {
  const shifts = new Map<Satellite, DatumShift>();
  const table: CodeTable = {};
  for (const group of GROUPS) {
    const today = day.codeBiases?.[group];
    if (!today) continue;
    const shift = shiftOfGroup(group, today, known[group], report);
    table[group] = shift ? shiftedCodes(today, shift) : today;
    if (shift) for (const satellite of Object.keys(today.satellites)) shifts.set(satellite, shift);
  }
  const shift: DatumShift = (satellite, signal) => shifts.get(satellite)?.(satellite, signal) ?? 0;
  const moved = (edges: DayEdge): DayEdge =>
    Object.fromEntries(
      Object.entries(edges).map(([satellite, edge]) => {
        const osbs = Object.entries(edge?.osbs ?? {}).map(([signal, seconds]): [Signal, number] => [
          signal,
          seconds + shift(satellite, signal),
        ]);
        return [satellite, edge && { ...edge, osbs: Object.fromEntries(osbs) }];
      }),
    );
  const combined = { opening: moved(day.combined.opening), closing: moved(day.combined.closing) };
  return {
    boundaries: { ...day, combined, codeBiases: withLastKnown(table, known) },
    shift: shifts.size > 0 ? shift : undefined,
  };
}

function shiftOfGroup(
  group: Group,
  { reference, satellites }: GroupCodes,
  known: GroupCodes | undefined,
  report: Report,
): DatumShift | undefined {
  const system = GROUP_SYSTEMS[group];
  const vehicles = Object.entries(satellites).map(([satellite, codes]) => ({
    satellite,
    codes,
    old: sameVehicle(satellite, codes, known),
  }));
  const jumps: { satellite: Satellite; text: string }[] = [];
  /**
   * A mean, since the daily shifts then cancel over time, where medians would add up to a random walk. It is in whole
   * picoseconds, so that a day with the same satellites stays as it is.
   */
  const secondsBack = (pair: SignalPair): number => {
    const changes = Float64Array.from(vehicles, ({ codes, old }) => dcbOf(codes, pair) - dcbOf(old, pair));
    const typical = median(changes);
    const limit = Math.max(JUMP.floorNanoseconds, JUMP.sigmas * robustSigma(changes) || 0);
    const hasJumped = (change: number): boolean => Math.abs(change - typical) > limit;
    changes.forEach((change, i) => {
      const text = `${pair.join('-')} by ${(change - typical).toFixed(2)} ns`;
      if (hasJumped(change)) jumps.push({ satellite: vehicles[i].satellite, text });
    });
    return -1e-12 * Math.round(1e3 * mean(changes.filter((change) => !hasJumped(change))));
  };

  const dcbSeconds = secondsBack(reference) || 0;
  const further = new Map(
    sortedUnique(vehicles.flatMap(({ codes }) => Object.keys(codes.nanoseconds)))
      .filter((signal) => !reference.includes(signal))
      .map((signal) => {
        // A code that is new keeps its zero mean.
        const seconds = secondsBack([signal, referenceCodeFor(signal, reference)]) || 0;
        return [signal, seconds - furtherDcbShift(system, reference, signal, dcbSeconds)];
      }),
  );
  for (const [satellite, rows] of groupBy(jumps, (jump) => jump.satellite)) {
    const message = `left out of the code biases' datum today, since it has changed ${rows.map(({ text }) => text).join(', ')}`;
    report({ reason: 'code-bias-jump', group, satellite, message });
  }
  if (dcbSeconds === 0 && [...further.values()].every((seconds) => seconds === 0)) return undefined;
  return (satellite, signal) =>
    (satellites[satellite].noDcb ? 0 : shiftByDcb(system, reference, signal, dcbSeconds)) + (further.get(signal) ?? 0);
}
