import type { Group } from '../../gnss/satellites.js';
import { median } from '../../math/statistics.js';
import { figure } from '../../results/figure.js';
import type { BoundarySummary, JumpFigures, MidnightSummary } from '../../results/midnight.js';
import type { GroupJumps } from './jumps.js';

export function midnightSummary(
  centers: ReadonlyMap<string, ReadonlyMap<Group, GroupJumps>>,
  combined: ReadonlyMap<Group, GroupJumps>,
  aligned: boolean,
): MidnightSummary {
  const boundaries = [...combined.keys()].flatMap((group) =>
    [...centers, [undefined, combined] as const].flatMap(([center, groups]) => {
      const jumps = groups.get(group);
      return jumps ? [boundarySummary(group, center, jumps)] : [];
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
          .map((satellite) => Math.abs(satellite[key] ?? NaN)),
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
