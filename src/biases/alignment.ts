import { FrequencyPair } from '../gnss/combinations.js';
import { GROUP_SYSTEMS, systemOf, type Group, type Satellite, type System } from '../gnss/satellites.js';
import { bandOf, BASE_PAIRS, isPhase, type Signal } from '../gnss/signals.js';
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
): PhaseAlignment {
  const pair = FrequencyPair.of(GROUP_SYSTEMS[group]);
  const { phase1, phase2 } = pair.toOsb({
    dcb: 0,
    code: 0,
    widelane: widelaneCycles * pair.widelaneSeconds,
    phase: narrowlaneCycles * pair.narrowlaneSeconds - wholeWidelanes * pair.phasePerWidelaneCycle,
  });
  const [first, second] = BASE_PAIRS[GROUP_SYSTEMS[group]].codes.map(bandOf);
  return { [first]: phase1, [second]: phase2 };
}

export const shiftFor = (signal: Signal, shift: PhaseAlignment | undefined): number =>
  isPhase(signal) ? (shift?.[bandOf(signal)] ?? 0) : 0;

export function baseShift(
  system: System,
  shift: PhaseAlignment | undefined,
): { phase: number; widelaneCycles: number } {
  const pair = FrequencyPair.of(system);
  const [phase1, phase2] = BASE_PAIRS[system].codes.map((code) => shift?.[bandOf(code)] ?? 0);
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
  const datumOf = (satellite: Satellite): number => {
    const system = systemOf(satellite);
    return phaseClock && system ? baseShift(system, alignments.get(satellite)).phase : 0;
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
