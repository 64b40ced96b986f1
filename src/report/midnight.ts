import type { GroupJumps, JumpStatus } from '../estimation/midnight/jumps.js';
import type { Group, Satellite } from '../gnss/satellites.js';
import { median } from '../math/statistics.js';
import { figure } from './figure.js';
import { table } from './table.js';

interface JumpFigures {
  radialMm?: number;
  codeClockPs?: number;
  widelaneCycles?: number;
  narrowlaneCycles?: number;
}

/** One product's jumps in one group, at the day's opening midnight. Its own figures are medians of sizes. */
export interface BoundarySummary extends JumpFigures {
  group: Group;
  /** Absent for the combination. */
  center?: string;
  clockStepNs?: number;
  satellites: (JumpFigures & {
    satellite: Satellite;
    status: JumpStatus;
    extrapolated: boolean;
    sigmaCycles?: number;
  })[];
}

export interface MidnightSummary {
  aligned: boolean;
  boundaries: BoundarySummary[];
}

export function midnightSummary(
  centers: ReadonlyMap<string, ReadonlyMap<Group, GroupJumps>>,
  combined: ReadonlyMap<Group, GroupJumps>,
  aligned: boolean,
): MidnightSummary {
  const boundaries = [...combined.keys()].flatMap((group) =>
    [...centers, [undefined, combined] as const].flatMap(([center, groups]) => {
      const own = groups.get(group);
      return own ? [boundarySummary(group, center, own)] : [];
    }),
  );
  return { aligned, boundaries };
}

function boundarySummary(
  group: Group,
  center: string | undefined,
  { clockStepSeconds, jumps }: GroupJumps,
): BoundarySummary {
  const satellites = jumps.map((jump) => ({
    satellite: jump.satellite,
    status: jump.status,
    extrapolated: jump.extrapolated,
    radialMm: figure(jump.radialMeters, 1e3, 1),
    codeClockPs: figure(jump.clockSeconds, 1e12, 0),
    widelaneCycles: figure(jump.widelaneCycles, 1, 3),
    narrowlaneCycles: figure(jump.narrowlaneCycles, 1, 3),
    sigmaCycles: jump.extrapolated ? figure(jump.sigmaCycles, 1, 3) : undefined,
  }));
  const typical = (key: keyof JumpFigures): number | undefined =>
    figure(
      median(
        satellites
          .filter(({ status }) => key !== 'narrowlaneCycles' || !['uncertain', 'clock-step'].includes(status))
          .map((own) => Math.abs(own[key] ?? NaN)),
      ),
      1,
      4,
    );
  return {
    group,
    center,
    clockStepNs: figure(clockStepSeconds, 1e9, 3),
    radialMm: typical('radialMm'),
    codeClockPs: typical('codeClockPs'),
    widelaneCycles: typical('widelaneCycles'),
    narrowlaneCycles: typical('narrowlaneCycles'),
    satellites,
  };
}

export const withStatus = ({ satellites }: BoundarySummary, wanted: JumpStatus): Satellite[] =>
  satellites.filter(({ status }) => status === wanted).map(({ satellite }) => satellite);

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
