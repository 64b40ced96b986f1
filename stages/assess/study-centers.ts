import { jumpsAt, type MidnightGates } from '../../src/estimation/midnight/jumps.js';
import { GROUPS, type Group } from '../../src/gnss/satellites.js';
import { formatDay } from '../../src/gnss/time.js';
import { groupBy } from '../../src/math/collections.js';
import { circularMedian, median, wrap } from '../../src/math/statistics.js';
import { figure } from '../../src/report/figure.js';
import type { CenterStudy, DayToDay } from '../../src/report/study.js';
import type { StudiedCenter, StudiedDay } from '../data/studied-day.js';

/** With fewer, what the satellites share would take up a change. */
const MIN_SATELLITES = 4;

/** How each center's biases and phase clocks change from each day to the next. */
export function dayToDay(days: readonly StudiedDay[], gates: MidnightGates): DayToDay[] {
  const byDay = new Map(days.map((own) => [own.day, own]));
  return days.flatMap(({ day, centers }) =>
    centers.flatMap((after) => {
      const before = byDay.get(day - 1)?.centers.find(({ center }) => center === after.center);
      return before
        ? GROUPS.flatMap((group) => changesOf(before, after, group, gates)).map((own) => ({
            day: formatDay(day),
            ...own,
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
  const rows = after.biases.flatMap((own) => {
    const earlier = before.biases.find(
      ({ satellite, svn }) => satellite === own.satellite && (svn ?? own.svn) === (own.svn ?? svn),
    );
    return own.group === group && earlier
      ? [
          {
            satellite: own.satellite,
            wide: own.widelaneCycles - earlier.widelaneCycles,
            dcb: own.dcbSeconds - earlier.dcbSeconds,
          },
        ]
      : [];
  });
  const [wides, dcbs] = [rows.map(({ wide }) => wide), rows.map(({ dcb }) => dcb)].map((own) =>
    own.filter(Number.isFinite),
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
          ? figure(measured.find((own) => own.satellite === satellite)?.narrowlaneCycles, 1, 4)
          : undefined,
    }))
    .filter((own) => (own.widelaneCycles ?? own.dcbNs) !== undefined);
}

export function studyCenters(rows: readonly DayToDay[], gateCycles: number): CenterStudy[] {
  return Array.from(groupBy(rows, ({ center, group }) => `${center} ${group}`).values(), (own) => {
    const sizes = (key: 'widelaneCycles' | 'dcbNs' | 'narrowlaneCycles'): number[] =>
      own.flatMap((row) => row[key] ?? []).map(Math.abs);
    const jumps = sizes('narrowlaneCycles');
    return {
      center: own[0].center,
      group: own[0].group,
      jumps: jumps.length,
      widelaneCycles: figure(median(sizes('widelaneCycles')), 1, 4),
      dcbNs: figure(median(sizes('dcbNs')), 1, 3),
      narrowlaneCycles: figure(median(jumps), 1, 4),
      jumpingShare: figure(jumps.filter((size) => size > gateCycles).length / jumps.length, 1, 4),
    };
  });
}
