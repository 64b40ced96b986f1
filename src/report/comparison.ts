import { groupBy } from '../math/collections.js';
import {
  LIKELY_CAUSES,
  pairName,
  type Agreement,
  type Comparison,
  type PairComparison,
} from '../results/comparison.js';
import { table, wrapped, type Cell, type Column } from './table.js';

export const comparisonRows = (days: readonly Comparison[]): Record<string, Cell>[] =>
  days.flatMap(({ day, pairs }) =>
    pairs.flatMap(({ first, second, group, satellites }) =>
      satellites.map((row) => ({ day, first, second, group, ...row })),
    ),
  );

export const AGREEMENT_COLUMNS: Column<Omit<Agreement, 'verdict'>>[] = [
  { title: 'WL cyc', cell: (row) => row.widelaneCycles, decimals: 3 },
  { title: 'NL cyc', cell: (row) => row.narrowlaneCycles, decimals: 3 },
  { title: 'integer ps', cell: (row) => row.integerRmsPs, decimals: 1 },
  { title: 'scatter ps', cell: (row) => row.scatterPs, decimals: 1 },
  { title: 'code ps', cell: (row) => row.codeRmsPs, decimals: 0 },
  { title: 'DCB ns', cell: (row) => row.dcbNs, decimals: 3 },
  { title: 'radial mm', cell: (row) => row.radialMm, decimals: 1 },
  { title: 'along', cell: (row) => row.alongMm, decimals: 1 },
  { title: 'cross', cell: (row) => row.crossMm, decimals: 1 },
];

export const AGREEMENT_NOTE =
  "WL and NL are distances from whole widelane and narrowlane cycles. After an offset per epoch, the clocks' RMS is given less whole cycles (integer), less a constant per satellite (scatter), and as it is (code).";

export function comparisonText({ pairs }: Comparison): string[] {
  const share = ({ satellites, scatterPs }: PairComparison): string =>
    `${scatterPs === undefined ? '-' : satellites.filter(({ verdict }) => verdict === 'interoperable').length}/${satellites.length}`;
  const remarks = (pair: PairComparison): string[] =>
    Array.from(
      groupBy(
        pair.satellites.filter(({ verdict, cause }) => cause ?? verdict === 'not-interoperable'),
        ({ verdict, cause }) =>
          [
            verdict === 'not-interoperable' ? 'not interoperable' : '',
            cause ? `likely cause: ${LIKELY_CAUSES[cause]}` : '',
          ]
            .filter(Boolean)
            .join('; '),
      ),
      ([remark, rows]) => `  ${pairName(pair)} ${rows.map(({ satellite }) => satellite).join(' ')}: ${remark}`,
    );
  return [
    ...[...groupBy(pairs, ({ group }) => group)].flatMap(([group, pairs]) => [
      group,
      ...table(pairs, [
        { title: 'pair', cell: pairName },
        { title: 'verdict', cell: (row) => row.verdict },
        { title: 'sats', cell: share, decimals: 0 },
        ...AGREEMENT_COLUMNS,
      ]).map((line) => `  ${line}`),
      ...pairs.flatMap(remarks),
      '',
    ]),
    ...(pairs.length === 0 ? ['No two products have orbits or biases of four satellites of a group in common.'] : []),
    ...wrapped(`Figures are medians over the satellites. sats: interoperable, of those in common. ${AGREEMENT_NOTE}`),
  ];
}
