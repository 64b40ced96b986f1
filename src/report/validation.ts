/** How products fare at stations. A rate counts all arcs of 30 min or more on which all products can be tried. */
import type { Group, Satellite } from '../gnss/satellites.js';
import { groupBy } from '../math/collections.js';
import { convergenceTables, type ProductConvergence } from './convergence.js';
import type { Finding } from './findings.js';
import { table, titledText, type Column } from './table.js';

export interface FixRates {
  group: Group;
  arcs: number;
  /** Further arcs, of satellites for which the product lacks a bias. */
  floatArcs: number;
  /** Further arcs, which are not counted since another product cannot be tried on them. */
  otherArcs: number;
  widelaneFixed?: number;
  narrowlaneFixed?: number;
  /** The shares of the arcs whose float residual is within 0.15 cycle. */
  widelaneClose?: number;
  narrowlaneClose?: number;
}

export interface LaneRates {
  group: Group;
  lane: string;
  arcs: number;
  fixed?: number;
  close?: number;
  medianCycles?: number;
}

/** North, east and up. Of a kinematic solution, the 68th percentile of the sizes. */
export interface Errors {
  floatMm?: number[];
  /** Absent where too few narrowlanes were fixed to trust them. */
  fixedMm?: number[];
}

export interface StationResult extends Errors {
  station: string;
  /** Earth-fixed, in meters; the fixed one if there is one. Of a kinematic solution, the median. */
  position?: number[];
  phaseRmsMm?: number;
  rates: FixRates[];
}

/** Its errors are RMS over the stations. */
export interface ProductValidation extends Errors, ProductConvergence {
  product: string;
  /** Of the static positions after a Helmert fit, from five stations on. */
  helmertMm?: number[];
  rates: FixRates[];
  /** Without geometry. */
  lanes: LaneRates[];
  /** The satellites with most of their arcs unfixed at most stations. */
  failing: Satellite[];
  stations: StationResult[];
}

export interface Validation {
  schemaVersion: 1;
  day: string;
  kinematic: boolean;
  products: ProductValidation[];
  findings: Finding[];
}

type Named<T> = T & { product: string };

const percent = <T>(title: string, share: (row: T) => number | undefined): Column<T> => ({
  title,
  decimals: 1,
  cell: (row) => (share(row) === undefined ? undefined : 100 * (share(row) ?? NaN)),
});
const millimeters = <T>(title: string, values: (row: T) => number[] | undefined): Column<T> => ({
  title,
  decimals: 0,
  cell: (row) =>
    values(row)
      ?.map((mm) => mm.toFixed(1).padStart(6))
      .join(' '),
});

/** Hands each of the tables to `render`, as text or as HTML. */
export function validationTables<R>(
  { products, kinematic }: Validation,
  render: <T>(title: string, rows: readonly T[], columns: readonly Column<T>[]) => R,
): R[] {
  const rowsOf = <T>(part: (own: ProductValidation) => readonly T[]): Named<T>[] =>
    products.flatMap((own) => part(own).map((row) => ({ product: own.product, ...row })));
  const sorted = <T>(rows: T[], key: (row: T) => string): T[] => [...groupBy(rows, key).values()].flat();
  const product = { title: 'product', cell: (row: { product: string }) => row.product };
  const places = rowsOf((own): (Errors & Pick<ProductValidation, 'helmertMm'> & Partial<StationResult>)[] =>
    own.stations.length > 1 ? [...own.stations, { ...own, station: 'RMS' }] : own.stations,
  );
  return [
    render(
      'Ambiguities, in % of the arcs of 30 min or more',
      sorted(
        rowsOf(({ rates }) => rates),
        ({ group }) => group,
      ),
      [
        { title: 'group', cell: (row) => row.group },
        product,
        { title: 'arcs', cell: (row) => row.arcs, decimals: 0 },
        percent('WL fixed', (row) => row.widelaneFixed),
        percent('NL fixed', (row) => row.narrowlaneFixed),
        percent('WL < 0.15', (row) => row.widelaneClose),
        percent('NL < 0.15', (row) => row.narrowlaneClose),
        { title: 'not shared', cell: (row) => row.otherArcs, decimals: 0 },
        { title: 'without biases', cell: (row) => row.floatArcs, decimals: 0 },
      ],
    ),
    render(
      `North, east and up against the reference, in mm${kinematic ? ' (68th percentile)' : ''}`,
      sorted(places, ({ station = '' }) => station),
      [
        { title: 'station', cell: (row) => row.station },
        product,
        millimeters('float', (row) => row.floatMm),
        millimeters('fixed', (row) => row.fixedMm),
        millimeters('after Helmert', (row) => row.helmertMm),
        { title: 'phase RMS', cell: (row) => row.phaseRmsMm, decimals: 1 },
      ],
    ),
    render(
      `Earth-fixed positions, in m${kinematic ? ' (medians)' : ''}`,
      sorted(
        places.filter(({ position }) => position),
        ({ station = '' }) => station,
      ),
      [
        { title: 'station', cell: (row) => row.station },
        product,
        ...['X', 'Y', 'Z'].map((title, i) => ({
          title,
          decimals: 4,
          cell: (row: Partial<StationResult>) => row.position?.[i],
        })),
      ],
    ),
    render(
      'The biases alone, without geometry',
      sorted(
        rowsOf(({ lanes }) => lanes),
        ({ group, lane }) => group + lane,
      ),
      [
        { title: 'group', cell: (row) => row.group },
        { title: 'lane', cell: (row) => row.lane },
        product,
        { title: 'arcs', cell: (row) => row.arcs, decimals: 0 },
        percent('% < 0.25', (row) => row.fixed),
        percent('% < 0.15', (row) => row.close),
        { title: 'median cycles', cell: (row) => row.medianCycles, decimals: 3 },
      ],
    ),
    render('Satellites that fail at most stations', products, [
      product,
      { title: 'satellites', cell: (row) => row.failing.join(' ') || undefined },
    ]),
  ];
}

export const validationText = (validation: Validation): string[] =>
  validationTables(validation, (title, rows, columns) => [
    title,
    ...table(rows, columns).map((line) => `  ${line}`),
    '',
  ])
    .flat()
    .concat(convergenceTables(validation.products).flatMap(titledText));
