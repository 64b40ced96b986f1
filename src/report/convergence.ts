import type { Satellite } from '../gnss/satellites.js';
import { groupBy } from '../math/collections.js';
import { numberColumn, shareColumn, textColumn, titled, type Column, type TitledTable } from './table.js';

/** How soon a receiver has its position. Times are in minutes, and absent where too many runs never got there. */
export interface Convergence {
  systems: string;
  frequencies: number;
  kinematic: boolean;
  intervalSeconds?: number;
  runs: number;
  /** The median. */
  firstFixMinutes?: number;
  /** 68th percentiles of the time from which the horizontal error stays under 10 cm. */
  floatMinutes?: number;
  widelaneMinutes?: number;
  fixedMinutes?: number;
  /** Of the runs, those that never get there even with fixing. */
  neverShare?: number;
  /** Of the fixed epochs, those that are over 10 cm off horizontally or 20 cm in height. */
  wrongFixShare?: number;
  /** Percentiles of the horizontal error, with all that can be fixed, for each minute from the start. */
  errorCm: Record<'50' | '68' | '95', (number | null)[]>;
}

/** A phase bias that leaves a satellite's ambiguities about half a cycle from whole ones. */
export interface SuspectSignal {
  satellite: Satellite;
  /** The band, as in `L5`. */
  signal: string;
  arcs: number;
  cycles?: number;
}

/** Over the stations, from the last epoch of the day to the first of the next. */
export interface MidnightCrossing {
  stations: number;
  /** Of the satellites in view, those whose ambiguities are kept. */
  keptShare?: number;
  staysFixedShare?: number;
  /** The median step of the kinematic position. */
  stepMm?: number;
}

export interface ProductConvergence {
  convergence?: Convergence[];
  suspects?: SuspectSignal[];
  midnight?: MidnightCrossing;
}

export function convergenceTables(products: readonly (ProductConvergence & { product: string })[]): TitledTable[] {
  const rowsOf = <T>(part: (own: ProductConvergence) => readonly T[] | undefined): (T & { product: string })[] =>
    products.flatMap((own) => (part(own) ?? []).map((row) => ({ product: own.product, ...row })));
  const rows = [
    ...groupBy(
      rowsOf((own) => own.convergence),
      (row) => `${row.systems} ${row.frequencies}`,
    ).values(),
  ].flat();
  const minutes = (
    key: 'firstFixMinutes' | 'floatMinutes' | 'widelaneMinutes' | 'fixedMinutes',
    title: string,
  ): Column<Convergence> => ({ title, decimals: 1, cell: (row) => row[key] ?? 'never' });
  return [
    ...titled(
      `Minutes to converge, ${rows.at(0)?.kinematic ? 'kinematic' : 'static'}`,
      "The first fix is the median run's. The next three say from when the horizontal error stays under 10 cm, in 68 % of the runs: float, after the widelanes, and fixed. never %: runs that do not converge in 2 h. wrong %: fixed epochs that are off.",
      rows,
      [
        textColumn('systems'),
        numberColumn('frequencies', 'frequencies', 0),
        textColumn('product'),
        numberColumn('intervalSeconds', 'every s', 0),
        numberColumn('runs', 'runs', 0),
        minutes('firstFixMinutes', 'first fix'),
        minutes('floatMinutes', 'float'),
        minutes('widelaneMinutes', 'widelanes'),
        minutes('fixedMinutes', 'fixed'),
        shareColumn('neverShare', 'never %'),
        { ...shareColumn('wrongFixShare', 'wrong %'), decimals: 1 },
      ],
    ),
    ...titled(
      'Phase biases that are about half a cycle off',
      'Where both base signals of a satellite are listed, it may be its clock or antenna offset instead.',
      rowsOf((own) => own.suspects),
      [
        textColumn('product'),
        textColumn('satellite'),
        textColumn('signal'),
        numberColumn('arcs', 'arcs', 0),
        numberColumn('cycles', 'cycles', 2),
      ],
    ),
    ...titled(
      'Over midnight',
      'kept %: satellites whose ambiguities carry over. fixed %: stations that stay fixed. The step is that of the median station.',
      rowsOf(({ midnight }) => midnight && [midnight]),
      [
        textColumn('product'),
        numberColumn('stations', 'stations', 0),
        shareColumn('keptShare', 'kept %'),
        shareColumn('staysFixedShare', 'fixed %'),
        numberColumn('stepMm', 'step mm', 0),
      ],
    ),
  ];
}
