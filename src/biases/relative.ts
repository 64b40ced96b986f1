/** Between OSBs and the relative biases of Bias-SINEX: DSB(a, b) = a − b, and ISB(a, b) is their ionosphere-free sum. */
import type * as MlMatrix from 'ml-matrix';
import { FrequencyPair } from '../gnss/combinations.js';
import { systemOfLetter } from '../gnss/satellites.js';
import { bandOf, BASE_PAIRS, frequencyHz, isPhase, phaseOf, type Signal, type SignalPair } from '../gnss/signals.js';
import { requirePackage } from '../lazy.js';
import { groupBy } from '../math/collections.js';
import { DisjointSets } from '../math/disjoint-sets.js';
import { type BiasRecord, type Osb, osbAt, overlaps } from '../products/bias.js';
import { joinSlices, referenceTime, type Slice, slicesOf, sumOver } from './slices.js';

export type References = ReadonlyMap<string, SignalPair>;

export interface Absolute {
  osbs: BiasRecord[];
  /** Chains of DSBs that reach no OSB, no ISB and no reference pair. Each has its first signal at zero. */
  unanchored: BiasRecord[][];
}

const scopeOf = ({ satellite, station = '' }: BiasRecord): string => `${satellite} ${station}`;
const keyOf = (record: BiasRecord): string =>
  `${scopeOf(record)} ${record.type} ${record.signal} ${record.second ?? ''}`;

/** The weights of two signals in their ionosphere-free combination; NaN for unknown or equal frequencies. */
export function ionosphereFreeWeights(satellite: string, [first, second]: SignalPair): [number, number] {
  const system = systemOfLetter(satellite[0]);
  if (!system || bandOf(first) === bandOf(second)) return [NaN, NaN];
  const { alpha, beta } = new FrequencyPair(frequencyHz(system, first), frequencyHz(system, second));
  return [alpha, beta];
}

/** The declared reference codes of a satellite's system, or else the IGS's. */
function referenceOf(satellite: string, references: References): SignalPair | undefined {
  const system = systemOfLetter(satellite[0]);
  const declared = references.get(satellite[0]);
  return declared && !isPhase(declared[0]) ? declared : system && BASE_PAIRS[system].codes;
}

/** Solves each scope's records for its OSBs, by least squares where the DSBs form loops. */
export function toAbsolute(records: readonly BiasRecord[], references: References): Absolute {
  const osbs: BiasRecord[] = [];
  const unanchored: BiasRecord[][] = [];
  for (const scope of groupBy(records, scopeOf).values()) {
    if (scope.every(({ type }) => type === 'OSB')) {
      for (const record of scope) osbs.push(record);
      continue;
    }
    const [anchored, loose]: BiasRecord[][] = [[], []];
    const chains = new DisjointSets<Signal>();
    for (const slice of slicesOf(scope)) {
      const linked = new DisjointSets<Signal>();
      for (const { type, signal, second } of slice.records)
        if (type === 'DSB' && second) for (const sets of [linked, chains]) sets.join(signal, second);
      for (const chain of groupBy(slice.records, ({ signal }) => linked.find(signal)).values()) {
        const solved = solveChain({ ...slice, records: chain }, references);
        (solved.anchored ? anchored : loose).push(...solved.records);
      }
    }
    osbs.push(...joinSlices(anchored, keyOf));
    unanchored.push(...groupBy(joinSlices(loose, keyOf), ({ signal }) => chains.find(signal)).values());
  }
  return { osbs, unanchored };
}

function solveChain(slice: Slice<BiasRecord>, references: References): { anchored: boolean; records: BiasRecord[] } {
  const { satellite, svn, station } = slice.records[0];
  const signals = [
    ...new Set(
      slice.records.flatMap(({ type, signal, second }) => (type === 'DSB' && second ? [signal, second] : [signal])),
    ),
  ];
  const rowOf = (type: BiasRecord['type'], first: Signal, second = first): number[] | undefined => {
    const [a, b] = { OSB: [1, 0], DSB: [1, -1], ISB: ionosphereFreeWeights(satellite, [first, second]) }[type];
    if (!signals.includes(first) || !signals.includes(second) || Number.isNaN(a)) return undefined;
    return signals.map((signal) => (signal === first ? a : signal === second ? b : 0));
  };
  const equations = slice.records.flatMap((record) => {
    const row = rowOf(record.type, record.signal, record.second);
    return row
      ? [{ row, type: record.type, sides: [1e9 * osbAt(record, referenceTime(slice)), 1e9 * (record.slope ?? 0)] }]
      : [];
  });

  // A satellite's ISB on the reference pair is zero where none is given. A station's is not known.
  const reference = station ? undefined : referenceOf(satellite, references);
  const given = equations.some(({ type }) => type !== 'DSB');
  const implied = given || !reference ? undefined : rowOf('ISB', ...reference);
  if (!given) equations.push({ row: implied ?? signals.map((_, i) => Number(i === 0)), type: 'ISB', sides: [0, 0] });
  const { Matrix, solve } = requirePackage('ml-matrix') as typeof MlMatrix;
  const solution = solve(new Matrix(equations.map(({ row }) => row)), new Matrix(equations.map(({ sides }) => sides)));
  const { start, end } = slice;
  return {
    anchored: given || implied !== undefined,
    records: signals.map((signal, i) => ({
      type: 'OSB',
      satellite,
      svn,
      station,
      signal,
      start,
      end,
      valueSeconds: 1e-9 * solution.get(i, 0),
      slope: 1e-9 * solution.get(i, 1) || undefined,
    })),
  };
}

/**
 * An ISB and a DSB for the reference pair, and a DSB for every other signal against the reference code of its band,
 * as CODE writes them. Phases have a pair of their own. OSBs without such a pair are returned as `unpaired`.
 * Of the DSBs that the OSBs came from, the sigmas are kept, and those that gave no OSB are added as they are.
 */
export function toRelative(
  osbs: readonly BiasRecord[],
  references: References,
  dsbs: readonly BiasRecord[] = [],
): { records: BiasRecord[]; unpaired: BiasRecord[] } {
  const records: BiasRecord[] = [];
  const unpaired = new Set<BiasRecord>();
  for (const scope of groupBy(osbs, (record) => `${scopeOf(record)} ${record.signal[0]}`).values()) {
    for (const slice of slicesOf(scope)) {
      const { satellite, svn, station, signal: any } = slice.records[0];
      const [first, second] = (referenceOf(satellite, references) ?? []).map((code): Osb | undefined => {
        const sameBand = slice.records.filter(({ signal }) => bandOf(signal) === bandOf(code));
        return sameBand.find(({ signal }) => signal === (isPhase(any) ? phaseOf(code) : code)) ?? sameBand.at(0);
      });
      if (!first || !second) {
        for (const record of slice.records) unpaired.add(record);
        continue;
      }
      const add = (type: 'ISB' | 'DSB', a: Osb, b: Osb): void => {
        const [p, q] = type === 'DSB' ? [1, -1] : ionosphereFreeWeights(satellite, [a.signal, b.signal]);
        const sigmaSeconds = Math.hypot(p * (a.sigmaSeconds ?? 0), q * (b.sigmaSeconds ?? 0));
        records.push({
          type,
          satellite,
          svn,
          station,
          signal: a.signal,
          second: b.signal,
          sigmaSeconds,
          ...sumOver(slice, [
            [p, a],
            [q, b],
          ]),
        });
      };
      add('ISB', first, second);
      for (const other of slice.records)
        if (other !== first)
          add('DSB', other !== second && bandOf(other.signal) === bandOf(second.signal) ? second : first, other);
    }
  }
  const pairOf = (record: BiasRecord): string =>
    `${scopeOf(record)} ${record.type} ${[record.signal, record.second].sort().join()}`;
  const given = groupBy(dsbs, pairOf);
  for (const record of records)
    record.sigmaSeconds =
      given.get(pairOf(record))?.find((other) => overlaps(other, record))?.sigmaSeconds ?? record.sigmaSeconds;
  const anchored = new Set(osbs.map((record) => `${scopeOf(record)} ${record.signal}`));
  const loose = dsbs.filter(
    (record) => ![record.signal, record.second].every((signal = '') => anchored.has(`${scopeOf(record)} ${signal}`)),
  );
  return { records: [...joinSlices(records, keyOf), ...loose], unpaired: [...unpaired] };
}
