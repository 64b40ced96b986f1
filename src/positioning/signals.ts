/** A satellite's observations with a product's OSBs applied, and their stretches without a cycle slip. */
import { sampled } from '../biases/code-sets.js';
import type { System } from '../gnss/satellites.js';
import { bandOf, BASE_PAIRS, frequencyHz, isPhase, SPEED_OF_LIGHT, type Signal } from '../gnss/signals.js';
import { groupBy, maxBy } from '../math/collections.js';
import { at, countPresent } from '../math/series.js';
import { median } from '../math/statistics.js';
import type { Osb } from '../products/bias.js';
import type { Tracked } from '../products/observations.js';

/** One frequency of one satellite, in meters. */
export interface Band {
  signal: Signal;
  hz: number;
  code: Float64Array;
  phase: Float64Array;
  slips: readonly number[];
  /** Whether the product has a bias for both the code and the phase. */
  hasBiases: boolean;
}

/** Epoch indices. */
export interface Stretch {
  first: number;
  last: number;
}

const MAX_GAP_SECONDS = 120;
/** A cycle on both GPS frequencies moves the geometry-free phase by 5.4 cm. */
const GEOMETRY_FREE_JUMP_METERS = 0.04;
/** The medians of so many epochs before and after must differ by this for a widelane slip. */
const WIDELANE_JUMP = { epochs: 10, cycles: 1.5 };

/** Of a band's codes, one with a bias is preferred. A phase bias holds for all tracking codes of its band. */
export function bandsFrom(
  system: System,
  tracked: ReadonlyMap<Signal, Tracked>,
  osbs: readonly Osb[],
  epochs: Float64Array,
): Map<string, Band> {
  const biases = groupBy(osbs, ({ signal }) => signal);
  const { codes, phases } = BASE_PAIRS[system];
  const usual = [...codes, ...phases.map((band) => band[0])];
  const bands = new Map<string, Band>();
  for (const [band, signals] of groupBy(tracked, ([signal]) => bandOf(signal))) {
    const [code, phase] = [false, true].map((wanted) =>
      maxBy(
        signals.filter(([signal]) => isPhase(signal) === wanted),
        ([signal, { values }]) =>
          countPresent(values) * (biases.has(signal) && !wanted ? 10 : 1) * (usual.includes(signal) ? 1.2 : 1),
      ),
    );
    const hz = frequencyHz(system, `L${band}`);
    if (!code || !phase || Number.isNaN(hz)) continue;
    const given = [
      biases.get(code[0]),
      biases.get(phase[0]) ?? [...biases].find(([signal]) => signal.startsWith(`L${band}`))?.[1],
    ];
    const [codeBias, phaseBias] = given.map((records) =>
      records ? sampled([records], epochs)[0] : Float64Array.of(0),
    );
    bands.set(band, {
      signal: code[0],
      hz,
      code: code[1].values.map((meters, t) => meters - SPEED_OF_LIGHT * at(codeBias, t)),
      phase: phase[1].values.map((cycles, t) => SPEED_OF_LIGHT * (cycles / hz - at(phaseBias, t))),
      slips: phase[1].slips,
      hasBiases: given.every(Boolean),
    });
  }
  return bands;
}

export const widelanePhase = (a: Band, b: Band, t: number): number =>
  (a.hz * a.phase[t] - b.hz * b.phase[t]) / (a.hz - b.hz);

/** In widelane cycles. */
export const melbourneWubbena = (a: Band, b: Band): Float64Array =>
  a.phase.map(
    (_, t) =>
      ((widelanePhase(a, b, t) - (a.hz * a.code[t] + b.hz * b.code[t]) / (a.hz + b.hz)) * (a.hz - b.hz)) /
      SPEED_OF_LIGHT,
  );

/** The stretches in which all the bands are tracked without a gap, a loss of lock or a jump. */
export function stretchesOf(
  bands: readonly Band[],
  epochs: Float64Array,
  isUsable: (t: number) => boolean = () => true,
): Stretch[] {
  const [first, ...others] = bands;
  const widelane = melbourneWubbena(first, others[0]);
  const present = [...epochs.keys()].filter(
    (t) => bands.every(({ code, phase }) => !Number.isNaN(code[t] + phase[t])) && isUsable(t),
  );
  const slips = bands.flatMap((band) => band.slips);
  const stretches: Stretch[] = [];
  present.forEach((t, i) => {
    const [current, before, earlier] = [stretches.at(-1), present[i - 1], present[i - 2]];
    const jumps = (other: Band): boolean => {
      const rate = (from: number, to: number): number =>
        (first.phase[to] - other.phase[to] - first.phase[from] + other.phase[from]) / (epochs[to] - epochs[from]);
      // The ionosphere's trend is that of the step before, or of the one after.
      const misfits = [rate(earlier, before), rate(t, present[i + 1])].map((trend) =>
        Math.abs(rate(before, t) - (trend || 0)),
      );
      return Math.min(...misfits) * (epochs[t] - epochs[before]) > GEOMETRY_FREE_JUMP_METERS;
    };
    const level = (from: number): number =>
      median(present.slice(Math.max(0, from), from + WIDELANE_JUMP.epochs).map((k) => widelane[k]));
    const holds =
      epochs[t] - epochs[before] <= MAX_GAP_SECONDS &&
      !slips.some((k) => k > before && k <= t) &&
      !others.some(jumps) &&
      !(
        Math.abs(widelane[t] - widelane[before]) > WIDELANE_JUMP.cycles &&
        Math.abs(level(i) - level(i - WIDELANE_JUMP.epochs)) > WIDELANE_JUMP.cycles
      );
    if (current && holds) current.last = t;
    else stretches.push({ first: t, last: t });
  });
  return stretches;
}
