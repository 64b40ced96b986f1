/** The tables of a day that both its text summary and its report show. */
import type { CombinationSummary, HelmertSummary } from './summary.js';
import { percent, type Cell, type Column } from './table.js';

export interface TitledTable {
  title: string;
  /** Explains the columns. */
  note: string;
  rows: readonly Cell[][];
  columns: Column<Cell[]>[];
}

/** With its cells worked out, so that tables of different things fit one list. An empty one is left out. */
function titled<T>(title: string, note: string, rows: readonly T[] = [], columns: readonly Column<T>[]): TitledTable[] {
  const cells = rows.map((row) => columns.map(({ cell }) => cell(row)));
  const byPlace = columns.map((column, i) => ({ ...column, cell: (row: Cell[]) => row[i] }));
  return rows.length > 0 ? [{ title, note, rows: cells, columns: byPlace }] : [];
}

const text = <K extends string>(key: K, title: string = key): Column<Partial<Record<K, string>>> => ({
  title,
  cell: (row) => row[key],
});
const number = <K extends string>(key: K, title: string, decimals: number): Column<Partial<Record<K, number>>> => ({
  title,
  cell: (row) => row[key],
  decimals,
});
const share = <K extends string>(key: K, title: string): Column<Partial<Record<K, number>>> => ({
  title,
  cell: (row) => percent(row[key]),
  decimals: 0,
});

const axes = (
  key: 'translationMm' | 'rotationMicroarcseconds',
  letter: string,
  unit: string,
): Column<HelmertSummary>[] =>
  ['X', 'Y', 'Z'].map((axis, i) => ({ title: `${letter}${axis} ${unit}`, cell: (row) => row[key][i], decimals: 1 }));

const HELMERT_COLUMNS: Column<HelmertSummary>[] = [
  text('center'),
  ...axes('translationMm', 'T', 'mm'),
  ...axes('rotationMicroarcseconds', 'R', 'uas'),
  number('scalePpb', 'scale ppb', 2),
];
const HELMERT_NOTE =
  "T is the translation and R the rotation (microarcseconds) from a center's orbits to the combined ones.";

export function detailTables({
  groups,
  helmerts,
  earthRotation,
  stationClocks,
  ensemble,
  predicted,
}: CombinationSummary): TitledTable[] {
  const timeScales = groups.flatMap(({ group, timeReference, centers }) =>
    centers
      .filter(({ timeOffsetNs }) => timeOffsetNs !== undefined)
      .map((own) => ({
        ...own,
        group,
        center: own.center + (own.center === timeReference && !ensemble ? ' (followed)' : ''),
      })),
  );
  return [
    ...titled(
      'Residuals by block of satellites',
      "Each is the median size over the block's satellites, in the units of the centers' table.",
      groups.flatMap(({ blocks = [] }) => blocks),
      [
        text('block'),
        text('center'),
        number('satellites', 'sats', 0),
        number('orbitRmsMm', 'orbit mm', 1),
        number('clockScatterPs', 'clock ps', 1),
        number('dcbResidualNs', 'DCB ns', 3),
        number('widelaneResidualCycles', 'WL cyc', 3),
        number('narrowlaneResidualCycles', 'NL cyc', 3),
      ],
    ),
    ...titled(
      'The predicted half',
      "% is a center's share of the weight; mm and ps are its RMS from the combined prediction.",
      predicted?.centers,
      [
        text('group'),
        text('center'),
        share('orbitWeight', 'orbit %'),
        number('orbitRmsMm', 'orbit mm', 1),
        share('clockWeight', 'clock %'),
        number('clockScatterPs', 'clock ps', 0),
      ],
    ),
    ...titled(
      `Station clocks: ${stationClocks?.stations ?? 0} combined`,
      "% is a center's share of the weight; ps is its RMS after a constant per station, at the median station that it shares.",
      stationClocks?.centers,
      [
        text('center'),
        number('stations', 'stations', 0),
        share('clockWeight', 'clock %'),
        number('clockScatterPs', 'clock ps', 1),
        number('outliers', 'outliers', 0),
      ],
    ),
    ...titled("Time scales less the product's", "The offset is at the day's start.", timeScales, [
      text('group'),
      text('center'),
      number('timeOffsetNs', 'offset ns', 3),
      number('timeDriftNsPerDay', 'drift ns/day', 3),
    ]),
    ...titled(
      `The ensemble time scale, which ${ensemble?.continued ? 'continues the day before' : 'starts anew'}`,
      "% is a clock's share of the weight. Its Allan deviation is for 15 min.",
      ensemble?.members,
      [
        text('name', 'clock'),
        { ...share('weight', '%'), decimals: 1 },
        { title: 'Allan deviation', cell: (row) => row.allanDeviation.toExponential(1), decimals: 0 },
      ],
    ),
    ...titled("Transformations from each center's frame", HELMERT_NOTE, helmerts, HELMERT_COLUMNS),
    ...titled('Transformations of the predicted half', HELMERT_NOTE, predicted?.helmerts, HELMERT_COLUMNS),
    ...titled(
      "Earth rotation in the day's middle, each center less the combination",
      'The pole is in microarcseconds, UT1 and the length of day in microseconds.',
      earthRotation,
      [
        text('center'),
        number('x', 'x uas', 1),
        number('y', 'y uas', 1),
        number('xRate', 'x rate uas/d', 1),
        number('yRate', 'y rate uas/d', 1),
        number('ut1', 'UT1 us', 1),
        number('lod', 'LOD us', 1),
      ],
    ),
  ];
}
