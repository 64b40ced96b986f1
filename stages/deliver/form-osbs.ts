import type { Constant } from '../../src/estimation/adjustment/robust-adjustment.js';
import type { BaseBiases, PairBiases } from '../../src/gnss/combinations.js';
import { GROUP_SYSTEMS, type Satellite } from '../../src/gnss/satellites.js';
import { bandOf, frequencyHz, furtherPhases, type Signal } from '../../src/gnss/signals.js';
import { DAY_SECONDS } from '../../src/gnss/time.js';
import { sortedUnique, sumBy } from '../../src/math/collections.js';
import { mean } from '../../src/math/statistics.js';
import type { Osb } from '../../src/products/bias.js';
import { WHOLE_DAY } from '../../src/products/timeline.js';
import type { Setup } from '../data/setup.js';
import type { GroupSolution, SatelliteOsbs } from '../data/solution.js';

/** A bias that varies is written in pieces of this length, each with a slope, as Wuhan's are. */
const PIECE_SECONDS = 900;
/** A bias that varies less than this is written as one value. */
const STEADY_SECONDS = 0.2e-12;

type Piece = Pick<Osb, 'start' | 'end' | 'valueSeconds' | 'slope'>;

/** Step 5: every satellite's OSBs, from the combined quantities (Banville et al. 2020, equation 18). */
export function formOsbs(groups: readonly GroupSolution[], { datum }: Setup): Map<Satellite, SatelliteOsbs> {
  const osbs = new Map<Satellite, SatelliteOsbs>();
  for (const solution of groups)
    for (const satellite of sortedUnique(solution.contributions.map((contribution) => contribution.satellite)))
      osbs.set(satellite, osbsOf(satellite, solution, datum));
  return osbs;
}

function osbsOf(satellite: Satellite, solution: GroupSolution, datum: Setup['datum']): SatelliteOsbs {
  const { group, base, pair, codeBiases, widelanes, phaseClocks, codeClocks, furtherBands } = solution;
  const system = GROUP_SYSTEMS[group];
  const { codes, phases } = base;
  const dcb = codeBiases.dcb.constants.get(satellite);
  const widelane = widelanes.satellites.get(satellite);
  const [verdict, codeConstant] = [
    phaseClocks.satellites.get(satellite)?.fixability,
    codeClocks.constants.get(satellite),
  ];
  const phaseConstant = codeConstant && verdict && 'constant' in verdict ? verdict.constant : undefined;
  const others = [...codeBiases.others].flatMap(([signal, { constants }]) => {
    const constant = constants.get(satellite);
    return constant && (dcb ?? codes.some((code) => bandOf(code) === bandOf(signal)))
      ? [[signal, constant] as const]
      : [];
  });
  if (!dcb && !phaseConstant && others.length === 0) return { records: [], datumSeconds: 0 };

  const zero: BaseBiases = { dcb: 0, code: 0, phase: 0, widelane: 0 };
  const exact = pair.toOsb({
    ...zero,
    dcb: dcb?.value ?? 0,
    phase: (codeConstant?.value ?? NaN) - (phaseConstant?.value ?? NaN),
    widelane: (widelane?.value ?? NaN) * pair.widelaneSeconds,
  });
  const values = pair.withSmallPhases(exact);
  const datumSeconds = datum === 'phase' && phaseConstant ? pair.toBase(values).phase : 0;
  const errors = [
    { dcb: dcb?.sigma ?? 0 },
    { phase: phaseConstant?.sigma ?? 0 },
    { widelane: (widelane?.sigma ?? 0) * pair.widelaneSeconds },
  ].map((sigma) => pair.toOsb({ ...zero, ...sigma }));

  const records: Osb[] = [];
  /** `part` picks what the base pair gives the signal, from its values and from its errors alike. */
  const add = (
    signal: Signal,
    part: (biases: PairBiases) => number,
    constant: Constant = { value: 0, sigma: 0 },
    pieces: Piece[] = [{ ...WHOLE_DAY, valueSeconds: 0 }],
  ): void => {
    const sigmaSeconds =
      Math.sqrt(sumBy(errors, (error) => part(error) ** 2 || 0) + (constant.sigma ** 2 || 0)) || undefined;
    for (const piece of pieces)
      records.push({
        satellite,
        signal,
        ...piece,
        valueSeconds: piece.valueSeconds + part(values) + constant.value - datumSeconds,
        sigmaSeconds,
      });
  };
  const code =
    (signal: Signal) =>
    ({ code1, code2 }: PairBiases) =>
      pair.predict(frequencyHz(system, signal), code1, code2);

  for (const signal of codes) add(signal, code(signal));
  for (const [signal, constant] of others) add(signal, code(signal), constant);
  if (!phaseConstant) return { records, datumSeconds };
  for (const signal of phases[0]) add(signal, ({ phase1 }) => phase1);
  for (const signal of phases[1]) add(signal, ({ phase2 }) => phase2);
  for (const [band, { satellites, intervalSeconds }] of furtherBands) {
    const further = satellites.get(satellite);
    if (!further) continue;
    const hz = frequencyHz(system, `L${band}`);
    const part = ({ phase1, phase2 }: PairBiases): number => pair.predict(hz, phase1, phase2);
    // G belongs to the base phases as they were before they were made small; the result is made small in its turn.
    const value = part(exact) - part(values) - Math.round((mean(further.seconds) + part(exact)) * hz) / hz;
    for (const signal of furtherPhases(group, band))
      add(signal, part, { value, sigma: further.sigma }, piecesOf(further.seconds, intervalSeconds));
  }
  return { records, datumSeconds };
}

/** A straight line through each piece's values. */
function piecesOf(seconds: Float64Array, intervalSeconds: number): Piece[] {
  const constant = mean(seconds);
  if (seconds.every((value) => Math.abs(value - constant) < STEADY_SECONDS))
    return [{ ...WHOLE_DAY, valueSeconds: constant }];
  const count = Math.max(1, Math.round(PIECE_SECONDS / intervalSeconds));
  const pieces: Piece[] = [];
  for (let first = 0; first * intervalSeconds < DAY_SECONDS; first += count) {
    const [start, end] = [first * intervalSeconds, Math.min(DAY_SECONDS, (first + count) * intervalSeconds)];
    const values = seconds.subarray(first, first + count);
    const times = values.map((value, i) => (Number.isNaN(value) ? NaN : start + i * intervalSeconds));
    const [time, value] = [mean(times), mean(values)];
    const slope =
      mean(times.map((at, i) => (at - time) * (values[i] - value))) / mean(times.map((at) => (at - time) ** 2)) || 0;
    if (!Number.isNaN(value))
      pieces.push({ start, end, valueSeconds: value + slope * ((start + end) / 2 - time), slope: slope || undefined });
  }
  return pieces;
}
