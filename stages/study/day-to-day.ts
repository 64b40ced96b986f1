import { jumpsAt, type MidnightGates } from '../../src/estimation/midnight/jumps.js';
import { GROUPS, type Group } from '../../src/gnss/satellites.js';
import { formatDay } from '../../src/gnss/time.js';
import { groupBy } from '../../src/math/collections.js';
import { circularMedian, median, wrap } from '../../src/math/statistics.js';
import { figure } from '../../src/results/figure.js';
import type { CenterStudy, DayToDay } from '../../src/results/study.js';
import type { StudiedCenter, StudiedDay } from '../data/studied-day.js';

/** With fewer, what the satellites share would take up a change. */
const MIN_SATELLITES = 4;

/** How each center's biases and phase clocks change from each day to the next. */
export function dayToDay(days: readonly StudiedDay[], gates: MidnightGates): DayToDay[] {
  const byDay = new Map(days.map((studied) => [studied.day, studied]));
  return days.flatMap(({ day, centers }) =>
    centers.flatMap((after) => {
      const before = byDay.get(day - 1)?.centers.find(({ center }) => center === after.center);
      return before
        ? GROUPS.flatMap((group) => changesOf(before, after, group, gates)).map((change) => ({
            day: formatDay(day),
            ...change,
          }))
        : [];
    }),
  );
}

function changesOf(
  before: StudiedCenter,
  after: StudiedCenter,
  group: Group,
  gates: MidnightGates,
): Omit<DayToDay, 'day'>[] {
  const rows = after.biases.flatMap((bias) => {
    const earlier = before.biases.find(
      ({ satellite, svn }) => satellite === bias.satellite && (svn ?? bias.svn) === (bias.svn ?? svn),
    );
    return bias.group === group && earlier?.bands === bias.bands
      ? [
          {
            satellite: bias.satellite,
            wide: bias.widelaneCycles - earlier.widelaneCycles,
            dcb: bias.dcbSeconds - earlier.dcbSeconds,
          },
        ]
      : [];
  });
  const [wides, dcbs] = [rows.map(({ wide }) => wide), rows.map(({ dcb }) => dcb)].map((changes) =>
    changes.filter(Number.isFinite),
  );
  const commonWide = wides.length >= MIN_SATELLITES ? circularMedian(wides) : NaN;
  const commonDcb = dcbs.length >= MIN_SATELLITES ? median(dcbs) : NaN;
  const { jumps } = jumpsAt(before.edges.closing, after.edges.opening, group, gates);
  const measured = jumps.filter(({ status }) => status === 'continuous' || status === 'jump');
  return rows
    .map(({ satellite, wide, dcb }) => ({
      center: after.center,
      group,
      satellite,
      widelaneCycles: figure(wrap(wide - commonWide), 1, 4),
      dcbNs: figure(dcb - commonDcb, 1e9, 3),
      narrowlaneCycles:
        measured.length >= MIN_SATELLITES
          ? figure(measured.find((jump) => jump.satellite === satellite)?.narrowlaneCycles, 1, 4)
          : undefined,
    }))
    .filter((row) => (row.widelaneCycles ?? row.dcbNs) !== undefined);
}

export function studyCenters(rows: readonly DayToDay[], gateCycles: number): CenterStudy[] {
  return Array.from(groupBy(rows, ({ center, group }) => `${center} ${group}`).values(), (rows) => {
    const sizes = (key: 'widelaneCycles' | 'dcbNs' | 'narrowlaneCycles'): number[] =>
      rows.flatMap((row) => row[key] ?? []).map(Math.abs);
    const jumps = sizes('narrowlaneCycles');
    return {
      center: rows[0].center,
      group: rows[0].group,
      jumps: jumps.length,
      widelaneCycles: figure(median(sizes('widelaneCycles')), 1, 4),
      dcbNs: figure(median(sizes('dcbNs')), 1, 3),
      narrowlaneCycles: figure(median(jumps), 1, 4),
      jumpingShare: figure(jumps.filter((size) => size > gateCycles).length / jumps.length, 1, 4),
    };
  });
}
