import { countPresent, groupBy, missing } from '../collections.js';
import { FrequencyPair } from '../gnss/combinations.js';
import type { System } from '../gnss/satellites.js';
import { bandOf, BASE_PAIRS, isPhase, phaseOf, type Signal, type SignalPair } from '../gnss/signals.js';
import { DAY_SECONDS } from '../gnss/time.js';
import { osbAt, type Osb } from './bias.js';
import type { Contribution, PhaseBiases } from './center.js';

/** Below the last digit of any bias file. */
const ZERO_SECONDS = 5e-15;
/** Phase biases that cover less of the day than this are not used. */
const MIN_COVERAGE = 0.5;

export interface SatelliteBiases extends Pick<Contribution, 'dcbSeconds' | 'otherCodes' | 'phase'> {
  /** C; zero where the center gives no code biases, since its clock is then taken as it is. */
  codeSeconds: number;
  /** Set when this pair stood in for the reference codes. */
  substitute?: SignalPair;
  /** Why the phase biases that were given cannot be used. */
  phaseProblem?: string;
}

/** The reference codes if a satellite's records have both, or else their substitutes. */
export function codePairOf(system: System, has: (signal: Signal) => boolean): SignalPair | undefined {
  const { codes, substitute } = BASE_PAIRS[system];
  return [codes, substitute].find((pair) => pair?.every(has));
}

/** The code that another is differenced against: the reference code of its band, or else the first. */
export function baseCodeOf(system: System, signal: Signal): Signal {
  const { codes } = BASE_PAIRS[system];
  return codes.find((code) => bandOf(code) === bandOf(signal)) ?? codes[0];
}

/** Turns one satellite's OSBs into the quantities that are combined. */
export function baseBiasesOf(system: System, records: readonly Osb[], epochs: Float64Array): SatelliteBiases {
  const bySignal = groupBy(records, ({ signal }) => signal);
  const sample = (signals: readonly Signal[]): Float64Array[] => {
    const own = signals.map((signal) => bySignal.get(signal) ?? []);
    const steady = own.every(
      (list) => list.length === 1 && !list[0].slope && list[0].start <= 0 && list[0].end >= DAY_SECONDS,
    );
    return own.map((list) => (steady ? Float64Array.of(list[0].valueSeconds) : valuesAt(list, epochs)));
  };
  const meanOf = (signal: Signal): number => mean(sample([signal])[0]);

  const pair = FrequencyPair.of(system);
  const codes = codePairOf(system, (signal) => !Number.isNaN(meanOf(signal)));
  const [code1, code2] = codes?.map(meanOf) ?? [0, 0];
  const { dcb, code } = pair.toBase({ code1, code2, phase1: 0, phase2: 0 });
  const isReference = codes === BASE_PAIRS[system].codes;
  // Equal biases on the two codes are how centers say that they give no DCB.
  const hasDcb = isReference && Math.abs(dcb) > ZERO_SECONDS;
  const biases: SatelliteBiases = {
    codeSeconds: code,
    dcbSeconds: hasDcb ? dcb : undefined,
    substitute: isReference ? undefined : codes,
    otherCodes: new Map(),
  };

  for (const signal of bySignal.keys()) {
    const base = baseCodeOf(system, signal);
    const difference = meanOf(signal) - meanOf(base);
    if (!isPhase(signal) && signal !== base && (hasDcb || bandOf(signal) === bandOf(base)) && !Number.isNaN(difference))
      biases.otherCodes.set(signal, difference);
  }

  // Each code is paired with its own phase where there is one: they differ at some centers.
  const phases = BASE_PAIRS[system].phases.flatMap((band, i) => {
    const candidates = codes && band.length > 0 ? [phaseOf(codes[i]), ...band] : band;
    return candidates.find((signal) => bySignal.has(signal)) ?? [];
  });
  if (phases.length === 0) return biases;
  if (phases.length === 1)
    return { ...biases, phaseProblem: `of the two base frequencies only ${phases[0]} has a bias` };
  if (!codes && [...bySignal.keys()].some((signal) => !isPhase(signal) && BASE_PAIRS[system].codes.includes(signal)))
    return { ...biases, phaseProblem: 'only one of the two reference codes has a bias' };
  const phase = phaseBiasesOf(pair, sample([...phases, ...(codes ?? [])]), code);
  return phase ? { ...biases, phase } : { ...biases, phaseProblem: 'they cover less than half of the day' };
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

const mean = (values: Float64Array): number =>
  values.reduce((sum, value) => sum + (value || 0), 0) / countPresent(values);

/** Biases that change within the day may change by whole cycles; those are taken out, the widelane's first. */
function phaseBiasesOf(pair: FrequencyPair, series: Float64Array[], codeSeconds: number): PhaseBiases | undefined {
  const [phase1, phase2, code1 = new Float64Array(phase1.length), code2 = code1] = series as [
    Float64Array,
    Float64Array,
    Float64Array?,
    Float64Array?,
  ];
  const widelanes = missing(phase1.length);
  const phases = missing(phase1.length);
  let last = -1;
  for (let t = 0; t < phases.length; t++) {
    const base = pair.toBase({ code1: code1[t], code2: code2[t], phase1: phase1[t], phase2: phase2[t] });
    if (Number.isNaN(base.widelane)) continue;
    const widelane = base.widelane / pair.widelaneSeconds;
    const wideCycles = last < 0 ? 0 : Math.round(widelane - widelanes[last]);
    const phase = base.phase - wideCycles * pair.phasePerWidelaneCycle;
    const narrowCycles = last < 0 ? 0 : Math.round((phase - phases[last]) / pair.narrowlaneSeconds);
    widelanes[t] = widelane - wideCycles;
    phases[t] = phase - narrowCycles * pair.narrowlaneSeconds;
    last = t;
  }
  if (countPresent(phases) < MIN_COVERAGE * phases.length) return undefined;
  const meanPhase = mean(phases);
  return {
    widelaneCycles: mean(widelanes),
    meanSeconds: meanPhase - codeSeconds,
    variationSeconds: phases.length > 1 ? phases.map((phase) => phase - meanPhase) : undefined,
  };
}
