import { FrequencyPair } from '../gnss/combinations.js';
import { GROUP_SYSTEMS, groupOf, type Group, type Satellite } from '../gnss/satellites.js';
import { bandOf, basePairOf, isPhase, type Signal, type SignalPair } from '../gnss/signals.js';
import { mapValues } from '../math/collections.js';
import type { BiasProduct, Discontinuity } from '../products/bias.js';
import type { ClockProduct } from '../products/clock.js';

/** What is added to a satellite's phase biases, in seconds by band. */
export type PhaseAlignment = Partial<Record<string, number>>;

/** From the change of W, that of the phase clock at a fixed W, and the whole widelane cycles that go. */
export function alignmentOf(
  group: Group,
  widelaneCycles: number,
  narrowlaneCycles: number,
  wholeWidelanes: number,
  base = basePairOf(group),
): PhaseAlignment {
  const pair = FrequencyPair.of(GROUP_SYSTEMS[group], base);
  const { phase1, phase2 } = pair.toOsb({
    dcb: 0,
    code: 0,
    widelane: widelaneCycles * pair.widelaneSeconds,
    phase: narrowlaneCycles * pair.narrowlaneSeconds - wholeWidelanes * pair.phasePerWidelaneCycle,
  });
  const [first, second] = base.codes.map(bandOf);
  return { [first]: phase1, [second]: phase2 };
}

export const shiftFor = (signal: Signal, shift: PhaseAlignment | undefined): number =>
  isPhase(signal) ? (shift?.[bandOf(signal)] ?? 0) : 0;

/** What a shift adds to B and W, on the group's pair that has the bands of `signals`. */
export function baseShift(
  group: Group,
  signals: SignalPair | undefined,
  shift: PhaseAlignment | undefined,
): { phase: number; widelaneCycles: number } {
  const base = basePairOf(group, signals);
  const pair = FrequencyPair.of(GROUP_SYSTEMS[group], base);
  const [phase1, phase2] = base.codes.map((code) => shift?.[bandOf(code)] ?? 0);
  const { phase, widelane } = pair.toBase({ code1: 0, code2: 0, phase1, phase2 });
  return { phase, widelaneCycles: widelane / pair.widelaneSeconds };
}

/** The shifted products. Given phase clocks, it keeps B = 0 by moving them, and every bias with them. */
export function applyAlignments(
  biases: BiasProduct,
  {
    alignments,
    discontinuities,
  }: { alignments: ReadonlyMap<Satellite, PhaseAlignment>; discontinuities: Discontinuity[] },
  phaseClock?: ClockProduct,
): { biases: BiasProduct; clock?: ClockProduct } {
  const vehicles = new Map(biases.records.map(({ satellite, svn }) => [satellite, svn]));
  const datumOf = (satellite: Satellite): number => {
    const group = phaseClock && groupOf(satellite, vehicles.get(satellite), biases.day);
    return group ? baseShift(group, biases.clockReferences.get(satellite[0]), alignments.get(satellite)).phase : 0;
  };
  const records = biases.records.map((record) => ({
    ...record,
    valueSeconds:
      record.valueSeconds + shiftFor(record.signal, alignments.get(record.satellite)) - datumOf(record.satellite),
  }));
  const clockSeconds = mapValues(
    phaseClock?.clockSeconds ?? new Map<Satellite, Float64Array>(),
    (values, satellite) => {
      const datum = datumOf(satellite);
      return values.map((seconds) => seconds - datum);
    },
  );
  return { biases: { ...biases, records, discontinuities }, clock: phaseClock && { ...phaseClock, clockSeconds } };
}
