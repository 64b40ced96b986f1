import { withStatus, type MidnightSummary } from '../results/midnight.js';
import { table } from './table.js';

export const midnightTable = ({ boundaries }: MidnightSummary): string[] =>
  table(boundaries, [
    { title: 'group', cell: (row) => row.group },
    { title: 'product', cell: (row) => row.center ?? 'combined' },
    { title: 'step ns', cell: (row) => row.clockStepNs, decimals: 3 },
    { title: 'radial mm', cell: (row) => row.radialMm, decimals: 1 },
    { title: 'code ps', cell: (row) => row.codeClockPs, decimals: 0 },
    { title: 'WL cyc', cell: (row) => row.widelaneCycles, decimals: 3 },
    { title: 'NL cyc', cell: (row) => row.narrowlaneCycles, decimals: 3 },
    { title: 'continuous', cell: (row) => withStatus(row, 'continuous').length, decimals: 0 },
    {
      title: 'uncertain',
      cell: (row) => withStatus(row, 'uncertain').length + withStatus(row, 'clock-step').length,
      decimals: 0,
    },
    { title: 'jumping', cell: (row) => withStatus(row, 'jump').join(' ') || undefined },
  ]);
