import { groupBy } from '../math/collections.js';
import type { Convergence, ProductConvergence } from '../results/convergence.js';
import { numberColumn, shareColumn, textColumn, titled, type Column, type TitledTable } from './table.js';

export function convergenceTables(products: readonly (ProductConvergence & { product: string })[]): TitledTable[] {
  const rowsOf = <T>(part: (product: ProductConvergence) => readonly T[] | undefined): (T & { product: string })[] =>
    products.flatMap((product) => (part(product) ?? []).map((row) => ({ product: product.product, ...row })));
  const rows = [
    ...groupBy(
      rowsOf((product) => product.convergence),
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
      rowsOf((product) => product.suspects),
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
