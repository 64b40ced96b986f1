import type { System } from '../gnss/satellites.js';
import {
  bandOf,
  BASE_PAIRS,
  basePairsIn,
  frequencyHz,
  isPhase,
  phaseOf,
  type BasePair,
  type Signal,
  type SignalPair,
} from '../gnss/signals.js';
import { DAY_SECONDS } from '../gnss/time.js';
import { groupBy } from '../math/collections.js';
import { missing } from '../math/series.js';
import { median, wrap } from '../math/statistics.js';
import { osbAt, type Osb } from '../products/bias.js';

/** Code biases of one satellite, of which only the differences count. */
export type CodeSet = Map<Signal, number>;

/** Two codes whose biases are closer than this were not told apart. */
export const PLACEHOLDER_SECONDS = 5e-15;

/** Two phase biases this near to whole cycles apart are the same. */
const WHOLE_CYCLES = 0.002;

/** The IGS's reference codes if the records have both; or else the declared ones, or the usual stand-ins. */
export function codePairOf(
  { codes, substitute }: BasePair,
  records: readonly Osb[],
  declared?: SignalPair,
): SignalPair | undefined {
  return [codes, declared, substitute].find((pair) =>
    pair?.every((name) => !isPhase(name) && records.some(({ signal }) => signal === name)),
  );
}

/** The codes of any base pair of the system that the records have. */
export const anyCodePairOf = (system: System, records: readonly Osb[]): SignalPair | undefined =>
  basePairsIn(system)
    .map((base) => codePairOf(base, records))
    .find(Boolean);

/** Each signal's values at the epochs, or a single value of each if they all hold the whole day. */
export function sampled(lists: readonly (readonly Osb[])[], epochs: Float64Array): Float64Array[] {
  const steady = lists.every(
    (list) => list.length === 1 && !list[0].slope && list[0].start <= 0 && list[0].end >= DAY_SECONDS,
  );
  return lists.map((list) => (steady ? Float64Array.of(list[0].valueSeconds) : valuesAt(list, epochs)));
}

/** The end of an interval is included unless another begins there, so that 24:00 has a value. */
function valuesAt(records: readonly Osb[], epochs: Float64Array): Float64Array {
  const values = missing(epochs.length);
  let first = 0;
  for (const record of records.toSorted((a, b) => Math.sign(a.start - b.start) || 0)) {
    while (epochs[first] < record.start) first++;
    for (let t = first; epochs[t] <= record.end; t++) values[t] = osbAt(record, epochs[t]);
  }
  return values;
}

/**
 * The differences between a satellite's codes, as medians over the day, so that none is averaged across a jump. Equal
 * biases on two bands are how centers say that they give no DCB: then each band is a set of its own.
 */
export function codeSetsOf(
  system: System,
  records: readonly Osb[],
  epochs: Float64Array,
  base = BASE_PAIRS[system],
): CodeSet[] {
  const bySignal = groupBy(records, ({ signal }) => signal);
  const { codes, substitute = codes } = base;
  const difference = (signal: Signal, other: Signal): number => {
    const [a, b] = sampled(
      [signal, other].map((name) => bySignal.get(name) ?? []),
      epochs,
    );
    return median(a.map((seconds, t) => seconds - b[t]));
  };
  // An ionosphere-like change of a code and its phase, in opposite senses, is nothing to a receiver. Some centers give
  // each tracking code its own, which must go, since all of a band's phases get one bias.
  const ionosphereIn = (signal: Signal): number => {
    const reference = codes.find((code) => code !== signal && bandOf(code) === bandOf(signal));
    if (!reference || !bySignal.has(phaseOf(signal))) return 0;
    const [code, phase] = [difference(signal, reference), difference(phaseOf(signal), phaseOf(reference))];
    const isWholeCycles = Math.abs(wrap(phase * frequencyHz(system, signal))) < WHOLE_CYCLES;
    return isWholeCycles && Math.abs(code + phase) >= Math.abs(code) ? 0 : -phase || 0;
  };
  const values = [...bySignal.keys()]
    .filter((signal) => !isPhase(signal))
    .map((signal, _, [first]): [Signal, number] => [signal, difference(signal, first) - ionosphereIn(signal)])
    .filter(([, seconds]) => !Number.isNaN(seconds));
  const firsts = values.filter(([signal]) => signal === codes[0] || signal === substitute[0]);
  const isPlaceholder = firsts.some(([a, first]) =>
    values.some(([b, second]) => bandOf(a) !== bandOf(b) && Math.abs(first - second) < PLACEHOLDER_SECONDS),
  );
  const sets = isPlaceholder ? [...groupBy(values, ([signal]) => bandOf(signal)).values()] : [values];
  return sets.filter((set) => set.length > 1).map((set) => new Map(set));
}
