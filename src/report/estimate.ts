import type { Group, Satellite } from '../gnss/satellites.js';
import { groupBy, sumBy } from '../math/collections.js';
import { median } from '../math/statistics.js';
import { figure } from './figure.js';
import { table, type Column } from './table.js';

/** What the stations gave for one satellite. Sigmas are in cycles, and absent where it has no phase biases. */
export interface EstimatedSatellite {
  satellite: Satellite;
  group: Group;
  arcs: number;
  fixedArcs: number;
  /** Those that agree on its narrowlane. */
  stations: number;
  widelaneSigma?: number;
  narrowlaneSigma?: number;
  /** Whether its narrowlane bias is written in pieces, because the float clock drifts. */
  inPieces: boolean;
  furtherBands: string[];
}

export function estimateText(satellites: readonly EstimatedSatellite[]): string[] {
  const rows = Array.from(
    groupBy(satellites, ({ group }) => group),
    ([group, own]) => ({ group, own, found: own.filter(({ stations }) => stations > 0) }),
  );
  const typical = (
    title: string,
    key: 'stations' | 'widelaneSigma' | 'narrowlaneSigma',
    decimals: number,
  ): Column<(typeof rows)[number]> => ({
    title,
    decimals,
    cell: ({ found }) => figure(median(found.map((own) => own[key] ?? NaN)), 1, 4),
  });
  const furtherOf = (found: readonly EstimatedSatellite[]): string =>
    Array.from(
      groupBy(found.flatMap(({ furtherBands: bands }) => bands).sort(), (band) => band),
      ([band, own]) => `${own.length} on L${band}`,
    ).join(', ');
  return [
    ...table(rows, [
      { title: 'group', cell: (row) => row.group },
      { title: 'with biases', cell: ({ own, found }) => `${found.length}/${own.length}`, decimals: 0 },
      { title: 'in pieces', cell: ({ found }) => found.filter(({ inPieces }) => inPieces).length, decimals: 0 },
      {
        title: 'fixed arcs',
        cell: ({ own }) => `${sumBy(own, ({ fixedArcs }) => fixedArcs)}/${sumBy(own, ({ arcs }) => arcs)}`,
        decimals: 0,
      },
      typical('stations', 'stations', 0),
      typical('WL sigma', 'widelaneSigma', 3),
      typical('NL sigma', 'narrowlaneSigma', 3),
      { title: 'further bands', cell: ({ found }) => furtherOf(found) || undefined },
    ]),
    'The first two columns count satellites. Stations and sigmas, in cycles, are those of the median satellite.',
  ];
}
