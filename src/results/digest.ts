/** Reduces a day's summary, of any release, to the few kilobytes that `monitor` keeps. */
import type { Day } from '../gnss/time.js';
import { getOrCreate } from '../math/collections.js';
import { withStatus } from './midnight.js';
import { CENTER_FIGURES, type CenterDigest, type DayDigest, type DisputeDigest, type GroupDigest } from './monitor.js';
import { isFixable, type CenterSummary, type GroupSummary, type SatelliteSummary, type Summary } from './summary.js';

/** The lists of satellites and blocks met so far. They seldom change, so days share them. */
export type SharedLists = Map<string, readonly string[]>;

const hasCenter = ({ groups }: Summary, name: string): boolean =>
  groups.some(({ centers }) => centers.some(({ center }) => center === name));

/** The campaign's centers that have no part in the day for want of a usable file. */
function missingCenters(summary: Summary): string[] {
  const { centers = {} } = summary.options as { centers?: object };
  return Object.keys(centers).filter((name) => {
    const inputs = summary.inputs.filter(({ center }) => center === name);
    return !hasCenter(summary, name) && (inputs.length === 0 || inputs.some(({ error }) => error));
  });
}

/** Releases before 0.3 list no disputes. Their outcome shows in the satellite's cause, and in what became of each center's values. */
function disputesOf(summary: SatelliteSummary, centers: readonly CenterSummary[]): DisputeDigest[] {
  const { satellite, disputes, cause } = summary;
  if (disputes)
    return disputes.map(({ kind, centers, against, settled, cycles }) => ({
      satellite,
      kind,
      centers,
      against,
      settled,
      cycles,
    }));
  if (cause === 'widelane-tie' || cause === 'no-majority')
    return [
      {
        satellite,
        kind: cause === 'widelane-tie' ? 'widelane' : 'narrowlane',
        centers: summary.centers,
        against: [],
        settled: false,
      },
    ];
  if (!isFixable(summary)) return [];
  return centers.flatMap(({ center, role, satellites }): DisputeDigest[] => {
    const given = satellites.find((contribution) => contribution.satellite === satellite);
    if (role !== 'integer' || !given || given.role === 'integer') return [];
    const outvoted = {
      satellite,
      centers: summary.centers.filter((name) => name !== center),
      against: [center],
      settled: true,
    };
    const size = (cycles?: number): number | undefined => cycles && Math.abs(cycles);
    if (given.widelaneStatus === 'off-integer')
      return [{ ...outvoted, kind: 'widelane', cycles: size(given.widelaneResidualCycles) }];
    return given.arcs.some(({ status }) => status === 'off-integer')
      ? [{ ...outvoted, kind: 'narrowlane', cycles: size(given.narrowlaneResidualCycles) }]
      : [];
  });
}

function centerDigest(summary: CenterSummary, satellites: readonly string[]): CenterDigest {
  const { center, role, hadamardDeviation } = summary;
  const scatters = new Map(summary.satellites.map(({ satellite, clockScatterPs }) => [satellite, clockScatterPs]));
  const count = (wanted: string): number => summary.satellites.filter(({ role }) => role === wanted).length;
  const clocks = count('integer') + count('float');
  const digest: CenterDigest = {
    center,
    role,
    hadamardDeviation,
    fixedShare: clocks > 0 ? count('integer') / clocks : undefined,
    satelliteScatterPs: Float32Array.from(satellites, (satellite) => scatters.get(satellite) ?? NaN),
  };
  for (const key of CENTER_FIGURES) digest[key] = summary[key];
  return digest;
}

function groupDigest(
  { group, weightsFrom, satellites, centers }: GroupSummary,
  { midnight }: Summary,
  lists: SharedLists,
): GroupDigest {
  const shared = (list: string[]): readonly string[] => getOrCreate(lists, list.join(), () => list);
  const names = shared(satellites.map(({ satellite }) => satellite));
  const boundary = midnight?.boundaries.find((candidate) => candidate.group === group && !candidate.center);
  return {
    group,
    weightsFrom,
    satellites: names,
    blocks: shared(satellites.map(({ block = '' }) => block)),
    fixable: satellites.filter(isFixable).length,
    continuous: boundary && withStatus(boundary, 'continuous').length,
    centers: centers.map((center) => centerDigest(center, names)),
    disputes: satellites.flatMap((satellite) => disputesOf(satellite, centers)),
  };
}

export const blankDigest = (day: Day, state: DayDigest['state']): DayDigest => ({
  day,
  state,
  files: [],
  missing: [],
  late: [],
  conventions: [],
  groups: [],
});

/** `first` is the summary of the day's first revision, where that is another. */
export function digestOf(
  day: Day,
  summary: Summary,
  first: Summary | undefined,
  lists: SharedLists,
): Omit<DayDigest, 'files'> {
  const missing = missingCenters(summary);
  return {
    day,
    state: missing.length > 0 ? 'degraded' : 'published',
    revision: summary.revision ?? 1,
    missing,
    late: first ? missingCenters(first).filter((center) => hasCenter(summary, center)) : [],
    conventions: (summary.conventions ?? []).map(({ center, does, corrected }) => ({ center, does, corrected })),
    groups: summary.groups.map((group) => groupDigest(group, summary, lists)),
  };
}
