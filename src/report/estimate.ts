import { groupBy, sortedUnique, sumBy } from '../math/collections.js';
import { median } from '../math/statistics.js';
import type { EstimatedSatellite } from '../results/estimate.js';
import { figure } from '../results/figure.js';
import { table, type Column } from './table.js';

export function estimateText(satellites: readonly EstimatedSatellite[]): string[] {
  const rows = Array.from(
    groupBy(satellites, ({ group }) => group),
    ([group, satellites]) => ({ group, satellites, found: satellites.filter(({ stations }) => stations > 0) }),
  );
  const typical = (
    title: string,
    key: 'stations' | 'widelaneSigma' | 'narrowlaneSigma',
    decimals: number,
  ): Column<(typeof rows)[number]> => ({
    title,
    decimals,
    cell: ({ found }) => figure(median(found.map((satellite) => satellite[key] ?? NaN)), 1, 4),
  });
  const furtherOf = (found: readonly EstimatedSatellite[]): string =>
    Array.from(
      groupBy(found.flatMap(({ furtherBands: bands }) => bands).sort(), (band) => band),
      ([band, onBand]) => `${onBand.length} on L${band}`,
    ).join(', ');
  return [
    ...table(rows, [
      { title: 'group', cell: (row) => row.group },
      { title: 'with biases', cell: ({ satellites, found }) => `${found.length}/${satellites.length}`, decimals: 0 },
      { title: 'in pieces', cell: ({ found }) => found.filter(({ inPieces }) => inPieces).length, decimals: 0 },
      {
        title: 'fixed arcs',
        cell: ({ satellites }) =>
          `${sumBy(satellites, ({ fixedArcs }) => fixedArcs)}/${sumBy(satellites, ({ arcs }) => arcs)}`,
        decimals: 0,
      },
      typical('stations', 'stations', 0),
      typical('WL sigma', 'widelaneSigma', 3),
      typical('NL sigma', 'narrowlaneSigma', 3),
      { title: 'further bands', cell: ({ found }) => furtherOf(found) || undefined },
      {
        title: 'receiver groups',
        cell: ({ found }) => sortedUnique(found.flatMap(({ receiverGroups }) => receiverGroups)).join(' ') || undefined,
      },
    ]),
    'The first two columns count satellites. Stations and sigmas, in cycles, are those of the median satellite.',
  ];
}
