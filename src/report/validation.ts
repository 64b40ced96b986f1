import { groupBy } from '../math/collections.js';
import type { Errors, ProductValidation, StationResult, Validation } from '../results/validation.js';
import { convergenceTables } from './convergence.js';
import { pairedTables } from './paired.js';
import { table, titledText, type Column } from './table.js';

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
  const rowsOf = <T>(part: (product: ProductValidation) => readonly T[]): Named<T>[] =>
    products.flatMap((product) => part(product).map((row) => ({ product: product.product, ...row })));
  const sorted = <T>(rows: T[], key: (row: T) => string): T[] => [...groupBy(rows, key).values()].flat();
  const product = { title: 'product', cell: (row: { product: string }) => row.product };
  const places = rowsOf((product): (Errors & Pick<ProductValidation, 'helmertMm'> & Partial<StationResult>)[] =>
    product.stations.length > 1 ? [...product.stations, { ...product, station: 'RMS' }] : product.stations,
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
    .concat([...pairedTables(validation.paired), ...convergenceTables(validation.products)].flatMap(titledText));
