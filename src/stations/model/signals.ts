/** A satellite's observations, frequency by frequency, and a product's biases applied to them. */
import { sampled } from '../../biases/code-sets.js';
import type { System } from '../../gnss/satellites.js';
import {
  bandOf,
  BASE_PAIRS,
  frequencyHz,
  furtherBands,
  isPhase,
  phaseOf,
  SPEED_OF_LIGHT,
  type Signal,
} from '../../gnss/signals.js';
import { groupBy, maxBy } from '../../math/collections.js';
import { at, countPresent } from '../../math/series.js';
import type { Osb } from '../../products/bias.js';
import type { Tracked } from '../../products/observations.js';
import { workspace } from './workspace.js';

/** One frequency of one satellite, in meters. */
export interface Band {
  /** Of the code. */
  signal: Signal;
  hz: number;
  code: Float64Array;
  phase: Float64Array;
  slips: readonly number[];
  /** What is to be taken off: one value, or one for each epoch. */
  codeBias: Float64Array;
  phaseBias: Float64Array;
}

const NONE = Float64Array.of(0);

export const codeAt = ({ code, codeBias }: Band, t: number): number => code[t] - at(codeBias, t);
export const phaseAt = ({ phase, phaseBias }: Band, t: number): number => phase[t] - at(phaseBias, t);

export interface CorrectedBand extends Band {
  hasCodeBias: boolean;
  hasPhaseBias: boolean;
}

export const hasBiases = ({ hasCodeBias, hasPhaseBias }: CorrectedBand): boolean => hasCodeBias && hasPhaseBias;

/** In place, and several times as fast as `map`. */
function rescaled(values: Float64Array, factor: number, offset = 0): Float64Array {
  for (let i = 0; i < values.length; i++) values[i] = factor * values[i] + offset;
  return values;
}

/** The two base frequencies, and then the others; none if it lacks one of the two. Of a band's signals the fullest is taken, and by preference the usual one. */
export function bandsFrom(system: System, tracked: ReadonlyMap<Signal, Tracked>): Band[] {
  const { codes, substitute = codes } = BASE_PAIRS[system];
  const byBand = groupBy(tracked, ([signal]) => bandOf(signal));
  const preference = (signal: Signal): number => (codes.includes(signal) ? 1.2 : substitute.includes(signal) ? 1.1 : 1);
  const bands = [...codes.map(bandOf), ...furtherBands(system)].map((band): Band | undefined => {
    const signals = byBand.get(band) ?? [];
    const code = maxBy(
      signals.filter(([signal]) => !isPhase(signal)),
      ([signal, { values }]) => countPresent(values) * preference(signal),
    );
    const phase = maxBy(
      signals.filter(([signal]) => isPhase(signal)),
      ([signal, { values }]) => countPresent(values) * preference(`C${signal.slice(1)}`),
    );
    const hz = frequencyHz(system, `L${band}`);
    return (
      code &&
      phase && {
        signal: code[0],
        hz,
        code: code[1].values,
        phase: rescaled(phase[1].values.slice(), SPEED_OF_LIGHT / hz),
        slips: phase[1].slips,
        codeBias: NONE,
        phaseBias: NONE,
      }
    );
  });
  return bands[0] && bands[1] ? bands.filter((band) => band !== undefined) : [];
}

/** A phase bias holds for all tracking codes of its band. `addMeters` goes to codes and phases alike. */
export function withBiases(
  band: Band,
  osbs: ReadonlyMap<Signal, readonly Osb[]>,
  epochs: Float64Array,
  addMeters: number,
): CorrectedBand {
  const { signal } = band;
  const code = osbs.get(signal);
  const phase = osbs.get(phaseOf(signal)) ?? [...osbs].find(([name]) => name.startsWith(`L${bandOf(signal)}`))?.[1];
  const metersOf = (records?: readonly Osb[]): Float64Array =>
    rescaled(records ? sampled([records], epochs)[0] : NONE.slice(), SPEED_OF_LIGHT, -addMeters);
  return {
    ...band,
    codeBias: metersOf(code),
    phaseBias: metersOf(phase),
    hasCodeBias: code !== undefined,
    hasPhaseBias: phase !== undefined,
  };
}

/** Of values on the two base bands. */
export function ionosphereFree({ bands }: { bands: readonly Band[] }, meters: readonly number[]): number {
  const first = bands[0].hz * bands[0].hz;
  const second = bands[1].hz * bands[1].hz;
  return (first * meters[0] - second * meters[1]) / (first - second);
}

export const widelanePhase = (a: Band, b: Band, t: number): number =>
  (a.hz * phaseAt(a, t) - b.hz * phaseAt(b, t)) / (a.hz - b.hz);

const widelaneRoom = workspace();

/** In widelane cycles, at the epochs from `first` to `last`. The next call overwrites them. */
export function melbourneWubbena(
  a: Band,
  b: Band,
  { first, last } = { first: 0, last: a.phase.length - 1 },
): Float64Array {
  const cycles = widelaneRoom(last - first + 1);
  const perMeterA = a.hz / SPEED_OF_LIGHT;
  const perMeterB = b.hz / SPEED_OF_LIGHT;
  const ratio = (a.hz - b.hz) / (a.hz + b.hz);
  // Taken out of the loop, which runs over every arc once for each product.
  const { phase: phaseA, phaseBias: phaseBiasA, code: codeA, codeBias: codeBiasA } = a;
  const { phase: phaseB, phaseBias: phaseBiasB, code: codeB, codeBias: codeBiasB } = b;
  for (let t = first; t <= last; t++)
    cycles[t - first] =
      perMeterA * (phaseA[t] - at(phaseBiasA, t) - ratio * (codeA[t] - at(codeBiasA, t))) -
      perMeterB * (phaseB[t] - at(phaseBiasB, t) + ratio * (codeB[t] - at(codeBiasB, t)));
  return cycles;
}
