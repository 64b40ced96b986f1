import { FrequencyPair } from '../gnss/combinations.js';
import type { System } from '../gnss/satellites.js';
import {
  bandOf,
  bandsOf,
  BASE_PAIRS,
  frequencyHz,
  furtherBands,
  isPhase,
  phaseOf,
  type Signal,
  type SignalPair,
} from '../gnss/signals.js';
import { groupBy, mapValues } from '../math/collections.js';
import { add, addConstant, at, countPresent, everyNth, missing, multiply, subtract } from '../math/series.js';
import { circularMedian, mean, median } from '../math/statistics.js';
import type { Osb } from '../products/bias.js';
import { anyCodePairOf, codePairOf, sampled } from './code-sets.js';
import { ionosphereFreeWeights } from './relative.js';

/** Phase biases that cover less of the day than this are not used. */
const MIN_COVERAGE = 0.5;
/** A widelane this far from its usual fraction has jumped, and those epochs have no phase bias. */
const MAX_WIDELANE_CHANGE_CYCLES = 0.25;
const DATUM_CHANGE_CYCLES = 0.1;

/** A satellite's OSBs as the quantities that are combined. Each series has one value if it holds all day. */
export interface BaseSeries {
  system: System;
  pair: FrequencyPair;
  /** The codes that C and W are of. */
  codes: SignalPair;
  /** C; zero where the center gives no code biases, since its clock is then taken as it is. */
  codeSeconds: Float64Array;
  phases?: { widelaneCycles: Float64Array; phaseSeconds: Float64Array; further: Map<string, FurtherPhase> };
  /** Why the phase biases that were given cannot be used. */
  phaseProblem?: string;
}

export function baseSeriesOf(
  system: System,
  records: readonly Osb[],
  epochs: Float64Array,
  declared?: SignalPair,
  ours = BASE_PAIRS[system],
  bands = furtherBands(system, ours),
): BaseSeries {
  const bySignal = groupBy(records, ({ signal }) => signal);
  const sample = (signals: readonly Signal[]): Float64Array[] =>
    sampled(
      signals.map((signal) => bySignal.get(signal) ?? []),
      epochs,
    );
  const pair = FrequencyPair.of(system, ours);
  const declaredCodes = declared && !isPhase(declared[0]) ? declared : undefined;
  const given = codePairOf(ours, records, declared) ?? (declaredCodes ? undefined : anyCodePairOf(system, records));
  const codes = given ?? declaredCodes ?? ours.codes;
  const [code1, code2] = given ? sample(given) : [Float64Array.of(0), Float64Array.of(0)];
  const [alpha, beta] = ionosphereFreeWeights(system, codes);
  const series: BaseSeries = {
    system,
    pair,
    codes,
    codeSeconds: add(multiply(code1.slice(), alpha), multiply(code2.slice(), beta)),
  };

  // Each code is paired with its own phase where there is one: they differ at some centers.
  const present = (candidates: readonly Signal[]): Signal | undefined =>
    candidates.find((signal) => bySignal.has(signal));
  const phases = ours.phases.flatMap(
    (band, i) => present(band.includes(phaseOf(codes[i])) ? [phaseOf(codes[i]), ...band] : band) ?? [],
  );
  if (phases.length === 0) return series;
  if (phases.length === 1)
    return { ...series, phaseProblem: `of the two base frequencies only ${phases[0]} has a bias` };
  if (bandsOf(codes) !== bandsOf(ours.codes) || (!given && present(codes)))
    return { ...series, phaseProblem: 'they come without the code biases of both base frequencies' };

  const [phase1, phase2] = sample(phases);
  const widelaneCycles = missing(Math.max(phase1.length, code1.length));
  const phaseSeconds = missing(widelaneCycles.length);
  for (let t = 0; t < phaseSeconds.length; t++) {
    const base = pair.toBase({
      code1: at(code1, t),
      code2: at(code2, t),
      phase1: at(phase1, t),
      phase2: at(phase2, t),
    });
    widelaneCycles[t] = base.widelane / pair.widelaneSeconds;
    phaseSeconds[t] = base.phase;
  }

  const further = new Map<string, FurtherPhase>();
  for (const band of bands) {
    const signals = [...bySignal.keys()].filter((signal) => bandOf(signal) === band).sort();
    const [phase, code] = [true, false].map((wanted) => signals.find((signal) => isPhase(signal) === wanted));
    if (!phase) continue;
    const hz = frequencyHz(system, phase);
    const [first, second, third] = sample([...phases, phase]);
    const seconds = third.map((value, t) => value - pair.predict(hz, first[t], second[t]));
    const near = pair.nearerTo(hz);
    const [codeA, codeB, phaseA, phaseB] =
      given && code
        ? sample([given[near], code, phases[near], phase])
        : [missing(1), missing(1), missing(1), missing(1)];
    const lane = new FrequencyPair(frequencyHz(system, phases[near]), hz);
    const cycles = codeA.map(
      (_, t) =>
        lane.toBase({ code1: codeA[t], code2: codeB[t], phase1: phaseA[t], phase2: phaseB[t] }).widelane /
        lane.widelaneSeconds,
    );
    // The variation of the phase is taken out, so that centers with and without it compare.
    further.set(band, { seconds, extraWidelaneCycles: median(cycles.map((value, t) => value + hz * at(seconds, t))) });
  }
  return { ...series, phases: { widelaneCycles, phaseSeconds, further } };
}

/**
 * The phase biases of one center's satellites in a group, or undefined where they cover too little of the day.
 * Biases that vary may change their datum and their whole cycles within the day; both are taken out.
 */
export function steadyPhases(satellites: readonly BaseSeries[]): (PhaseBiases | undefined)[] {
  const varying = satellites.flatMap(({ phases }) =>
    phases && phases.widelaneCycles.length > 1 ? [phases.widelaneCycles] : [],
  );
  const datum = new Float64Array(varying.at(0)?.length ?? 1);
  const steady = satellites.filter(({ phases }) => phases?.widelaneCycles.length === 1).length;
  const changes = new Float64Array(varying.length);
  for (let t = 1; t < datum.length; t++) {
    let count = 0;
    let jumping = 0;
    for (let s = 0; s < varying.length; s++) {
      changes[s] = varying[s][t] - varying[s][t - 1];
      if (Number.isFinite(changes[s])) count++;
      if (Math.abs(changes[s]) > DATUM_CHANGE_CYCLES) jumping++;
    }
    // The datum has changed if most satellites jump. Their whole cycles may differ, so only the fraction is common.

    datum[t] = datum[t - 1] + (jumping > 1 && 2 * jumping > count + steady ? circularMedian(changes) : 0);
  }
  return satellites.map(
    (satellite) =>
      satellite.phases &&
      unwrapped(satellite, satellite.phases, satellite.phases.widelaneCycles.length > 1 ? datum : Float64Array.of(0)),
  );
}

function unwrapped(
  { system, pair, codeSeconds }: BaseSeries,
  phases: NonNullable<BaseSeries['phases']>,
  datum: Float64Array,
): PhaseBiases | undefined {
  const widelanes = subtract(phases.widelaneCycles.slice(), datum);
  const first = widelanes.find(Number.isFinite) ?? NaN;
  const usual = first + circularMedian(addConstant(everyNth(widelanes, Math.ceil(widelanes.length / 100)), -first));
  const [lags, cycles1, cycles2] = [0, 1, 2].map(() => missing(widelanes.length));
  let last = NaN;
  for (let t = 0; t < lags.length; t++) {
    const wide = Math.round(widelanes[t] - usual);
    widelanes[t] = Math.abs(widelanes[t] - wide - usual) <= MAX_WIDELANE_CHANGE_CYCLES ? widelanes[t] - wide : NaN;
    if (Number.isNaN(widelanes[t])) continue;
    const phase = phases.phaseSeconds[t] - wide * pair.phasePerWidelaneCycle;
    cycles1[t] = Math.round((phase - last) / pair.narrowlaneSeconds) || 0;
    cycles2[t] = cycles1[t] - wide;
    last = phase - cycles1[t] * pair.narrowlaneSeconds;
    lags[t] = last - at(codeSeconds, t);
  }
  if (countPresent(lags) < MIN_COVERAGE * lags.length) return undefined;

  const meanSeconds = mean(lags);
  const further = mapValues(phases.further, ({ seconds, extraWidelaneCycles }, band) => {
    const hz = frequencyHz(system, `L${band}`);
    const length = Math.max(seconds.length, lags.length);
    const moved = Float64Array.from(
      { length },
      (_, t) => at(seconds, t) + pair.predict(hz, at(cycles1, t) / pair.f1, at(cycles2, t) / pair.f2),
    );
    return { seconds: moved, extraWidelaneCycles: lags.length > 1 ? NaN : extraWidelaneCycles };
  });
  return {
    widelaneCycles: mean(widelanes),
    meanSeconds,
    variationSeconds: lags.length > 1 ? addConstant(lags, -meanSeconds) : undefined,
    further,
  };
}

export interface PhaseBiases {
  /** W, in widelane cycles. */
  widelaneCycles: number;
  /** The day's mean of B − C. */
  meanSeconds: number;
  /** B − C less that mean at each epoch, if it varies; NaN where the center gives none. */
  variationSeconds?: Float64Array;
  /** By band. */
  further: Map<string, FurtherPhase>;
}

export interface FurtherPhase {
  /** G: the phase bias less what the base pair's predict for it. One value if it holds all day. */
  seconds: Float64Array;
  /** The Melbourne-Wübbena bias with the nearer base frequency, without G's part in it; NaN if a code is lacking. */
  extraWidelaneCycles: number;
}
