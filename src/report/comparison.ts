/** How products agree in pairs. A difference is the first less the second; what could not be measured is absent. */
import type { Group, Satellite } from '../gnss/satellites.js';
import { groupBy } from '../math/collections.js';
import type { Finding } from './findings.js';
import type { HelmertSummary } from './summary.js';
import { table, wrapped, type Cell, type Column } from './table.js';

export const LIKELY_CAUSES = {
  'antenna-convention': 'antenna offsets are applied in the biases of only one of the two',
  'antenna-model': 'the clocks differ by a constant per satellite, and the headers name different antenna models',
  'axis-convention': 'just the Block IIR satellites are half a cycle off',
  'other-clock':
    'the clocks differ by a constant per satellite under one antenna model, as with biases made for another clock',
  'constant-offsets':
    'the clocks differ by a constant per satellite: another antenna model, or biases made for another clock',
  eclipse: 'the clocks part in the shadow or in a turn',
} as const;

export type Cause = keyof typeof LIKELY_CAUSES;

export interface Agreement {
  /** `float-only` where one of the two has no phase biases, and `untested` where they have no clocks in common. */
  verdict: 'interoperable' | 'float-only' | 'not-interoperable' | 'untested';
  cause?: Cause;
  widelaneCycles?: number;
  narrowlaneCycles?: number;
  /** After an offset per epoch, and whole cycles. */
  integerRmsPs?: number;
  /** After an offset per epoch, and one per satellite. */
  scatterPs?: number;
  /** Of the code clocks, after an offset per epoch alone. */
  codeRmsPs?: number;
  dcbNs?: number;
  /** RMS, after the Helmert transformation. */
  radialMm?: number;
  alongMm?: number;
  crossMm?: number;
}

/** Its figures are medians of the satellites' sizes. */
export interface PairComparison extends Agreement {
  first: string;
  second: string;
  group: Group;
  /** From the second's frame to the first's. */
  helmert?: Omit<HelmertSummary, 'center'>;
  satellites: (Agreement & { satellite: Satellite })[];
}

export interface Comparison {
  schemaVersion: 1;
  day: string;
  pairs: PairComparison[];
  findings: Finding[];
  /** In a study, why the day could not be compared. */
  error?: string;
}

export const comparisonRows = (days: readonly Comparison[]): Record<string, Cell>[] =>
  days.flatMap(({ day, pairs }) =>
    pairs.flatMap(({ first, second, group, satellites }) =>
      satellites.map((own) => ({ day, first, second, group, ...own })),
    ),
  );

export const pairName = ({ first, second }: { first: string; second: string }): string => `${first}-${second}`;

export const AGREEMENT_FIGURES = [
  'widelaneCycles',
  'narrowlaneCycles',
  'integerRmsPs',
  'scatterPs',
  'codeRmsPs',
  'dcbNs',
  'radialMm',
  'alongMm',
  'crossMm',
] as const;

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
  const share = ({ satellites }: PairComparison): string =>
    `${satellites.filter(({ verdict }) => verdict === 'interoperable').length}/${satellites.length}`;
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
      ([remark, own]) => `  ${pairName(pair)} ${own.map(({ satellite }) => satellite).join(' ')}: ${remark}`,
    );
  return [
    ...[...groupBy(pairs, ({ group }) => group)].flatMap(([group, own]) => [
      group,
      ...table(own, [
        { title: 'pair', cell: pairName },
        { title: 'verdict', cell: (row) => row.verdict },
        { title: 'sats', cell: share, decimals: 0 },
        ...AGREEMENT_COLUMNS,
      ]).map((line) => `  ${line}`),
      ...own.flatMap(remarks),
      '',
    ]),
    ...wrapped(`Figures are medians over the satellites. sats: interoperable, of those in common. ${AGREEMENT_NOTE}`),
  ];
}
