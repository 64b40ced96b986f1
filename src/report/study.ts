import type { Group } from '../gnss/satellites.js';
import { groupBy, sortedUnique } from '../math/collections.js';
import { pairName } from '../results/comparison.js';
import { plural } from '../results/findings.js';
import { missingIn } from '../results/period.js';
import type { PairStudy, Study } from '../results/study.js';
import { AGREEMENT_COLUMNS, AGREEMENT_NOTE } from './comparison.js';
import {
  numberColumn,
  shareColumn,
  textColumn,
  titled,
  titledText,
  wrapped,
  type Column,
  type TitledTable,
} from './table.js';

export const studyTitle = ({ days }: Study): string =>
  days.length > 1 ? `Comparison of ${days[0].day} to ${days[days.length - 1].day}` : `Comparison of ${days[0].day}`;

export function studyVerdict({ days, pairs, changes }: Study): string {
  const tested = pairs.filter(({ interoperableShare }) => interoperableShare !== undefined);
  const good = tested.filter((pair) => pair.interoperableDays === pair.days);
  return [
    `${days.filter(({ error }) => !error).length} of ${plural(days.length, 'day')} compared.`,
    tested.length > 0
      ? `Pairs with phase biases that were interoperable on every day, counted per group: ${good.length} of ${tested.length}.`
      : 'No two products have both clocks and phase biases.',
    changes.length > 0 ? `A center changed on ${sortedUnique(changes.map(({ day }) => day)).join(', ')}.` : '',
  ]
    .join(' ')
    .trim();
}

export const studyGaps = ({ days }: Study): string[] =>
  days.flatMap(({ day, error, findings }) => [
    ...(error
      ? [`${day} failed: ${error}`]
      : missingIn(findings).map(({ center, why }) => `${day} lacks ${center}: ${why}`)),
  ]);

/** A pair's cell is the same on both sides of the diagonal. */
export function matrixOf(pairs: readonly PairStudy[]): {
  names: string[];
  pairOf: (row: string, column: string) => PairStudy | undefined;
} {
  return {
    names: sortedUnique(pairs.flatMap(({ first, second }) => [first, second])),
    pairOf: (row, column) =>
      pairs.find(({ first, second }) => (first === row && second === column) || (first === column && second === row)),
  };
}

export const MATRIX_NOTE =
  "Above the diagonal is the share of satellite-days that are interoperable, and below it the scatter of the clocks' difference.";

export const matrixCell = (pair: PairStudy | undefined, isAbove: boolean): string | undefined =>
  isAbove
    ? pair &&
      (pair.interoperableShare === undefined
        ? pair.scatterPs === undefined
          ? 'untested'
          : 'float'
        : `${Math.round(100 * pair.interoperableShare)} %`)
    : pair?.scatterPs === undefined
      ? undefined
      : `${pair.scatterPs.toFixed(1)} ps`;

const CENTERS: Column<{ centers: string[] }> = { title: 'center', cell: ({ centers }) => centers.join(' or ') };

export const findingTables = ({ changes, failures }: Study): TitledTable[] => [
  ...titled(
    'Changes',
    'The day is the first of the new behavior. Figures are medians of up to five days on either side.',
    changes,
    [textColumn('day'), CENTERS, textColumn('group'), textColumn('what'), textColumn('before'), textColumn('after')],
  ),
  ...titled(
    'Satellites that keep failing',
    'They are beyond a gate against most other centers, on at least half of their days. Days count per satellite; with a third: the failed days on which a third center shows whose fault it is.',
    failures,
    [
      textColumn('group'),
      CENTERS,
      {
        title: 'satellites',
        cell: ({ block, satellites }) =>
          (block ? `${block}: ` : '') +
          (satellites.length > 8 ? plural(satellites.length, 'satellite') : satellites.join(' ')),
      },
      { title: 'days', cell: ({ failed, tested }) => `${failed}/${tested}`, decimals: 0 },
      numberColumn('identified', 'with a third', 0),
      textColumn('because', 'likely cause'),
    ],
  ),
];

export const groupTables = ({ pairs, centers }: Study, group: Group): TitledTable[] => [
  ...titled(
    `${group} pairs`,
    `Medians over the days. days: on how many the pair is interoperable. ${AGREEMENT_NOTE}`,
    pairs.filter((pair) => pair.group === group),
    [
      { title: 'pair', cell: pairName },
      {
        title: 'days',
        cell: (row) => (row.interoperableShare === undefined ? undefined : `${row.interoperableDays}/${row.days}`),
        decimals: 0,
      },
      ...AGREEMENT_COLUMNS,
    ],
  ),
  ...titled(
    `${group} from day to day`,
    "Median sizes of the changes of each center's widelane biases and DCBs, and of its phase clocks' jumps at midnight; over %: jumps beyond the gate.",
    centers.filter((center) => center.group === group),
    [
      textColumn('center'),
      numberColumn('widelaneCycles', 'WL cyc', 3),
      numberColumn('dcbNs', 'DCB ns', 3),
      numberColumn('narrowlaneCycles', 'jump cyc', 3),
      numberColumn('jumps', 'jumps', 0),
      { ...shareColumn('jumpingShare', 'over %'), decimals: 1 },
    ],
  ),
];

export function studyText(study: Study): string[] {
  const groups = Array.from(
    groupBy(study.pairs, ({ group }) => group),
    ([group, pairs]) => {
      const { names, pairOf } = matrixOf(pairs);
      const columns = names.map((name) => ({
        title: name,
        decimals: 0,
        cell: (row: string) => matrixCell(pairOf(row, name), row < name),
      }));
      return [
        ...titled(group, MATRIX_NOTE, names, [{ title: '', cell: (row) => row }, ...columns]),
        ...groupTables(study, group),
      ];
    },
  );
  // Each kind of table is explained where it first appears.
  const tables = [...groups.flat(), ...findingTables(study)].map((table, i, all) =>
    all.findIndex(({ note }) => note === table.note) < i ? { ...table, note: '' } : table,
  );
  return [studyTitle(study), ...wrapped(studyVerdict(study)), ...studyGaps(study), '', ...tables.flatMap(titledText)];
}
