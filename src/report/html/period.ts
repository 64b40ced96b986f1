import type { Group } from '../../gnss/satellites.js';
import { COMBINED } from '../../products/combined.js';
import { figure } from '../../results/figure.js';
import { plural } from '../../results/findings.js';
import { total, type PeriodDay, type PeriodGroup, type PeriodSummary } from '../../results/period.js';
import { failuresIn, lacksIn, productOf, SPAN_COLUMNS, spanLabel, spansOf } from '../period-spans.js';
import { measured } from '../residuals.js';
import { dots, figureOf, type Axis } from './figures.js';
import { type Content, folded, htmlTable, list, markup, noteOf } from './markup.js';
import { page } from './page.js';
import { stationsSection } from './paired.js';
import { Palette } from './palette.js';
import { pointScale } from './scales.js';

type Values = (group: PeriodGroup) => [center: string, value: number | undefined][];

function groupSection(days: readonly PeriodDay[], name: Group, palette: Palette): Content {
  const trend = (title: string, reading: string, y: Axis, values: Values): Content => {
    const rows = days.flatMap(({ day, groups }) =>
      groups
        .filter(({ group }) => group === name)
        .flatMap(values)
        .flatMap(([center, value]) => (value === undefined ? [] : [{ day, center, [y.key]: value }])),
    );
    return figureOf(`${name} ${title}`, reading, rows, () =>
      dots(palette, rows, { key: 'day', scale: pointScale(days.map(({ day }) => day)) }, y),
    );
  };
  return markup`<h2 id="${name}">${name}</h2><div class="row pairs">${[
    trend(
      'clock weight',
      "Each center's share. A fall means that it agrees less with the others.",
      { key: 'weightPercent', label: '%' },
      ({ centers }) => centers.map(({ center, clockWeight }) => [center, figure(clockWeight, 100, 1)]),
    ),
    trend(
      'clock RMS',
      "Against the combination, after each arc's constant; median over the satellites.",
      { key: 'rmsPs', label: 'ps' },
      ({ centers }) => centers.map((row) => [row.center, measured(row, 'clockScatterPs')]),
    ),
    trend(
      'fix rate',
      "The share of a center's arcs that are fixed. Black is the share of satellites that users can fix.",
      { key: 'fixedPercent', label: '%' },
      ({ centers, fixable, satellites }) => [
        ...centers.map(({ center, fixedArcs, arcs }): [string, number | undefined] => [
          center,
          fixedArcs > 0 ? figure(fixedArcs / arcs, 100, 1) : undefined,
        ]),
        [COMBINED, figure(fixable / satellites, 100, 1)],
      ],
    ),
    trend(
      'day-boundary jumps',
      "DOCB: the median size of the combined phase clocks' jumps at the day's start.",
      { key: 'docbCycles', label: 'narrowlane cycles' },
      ({ docbCycles }) => [[COMBINED, docbCycles]],
    ),
  ]}</div>`;
}

/** The report of a range of days. `linkTo` gives the address of a day's own. */
export function periodReport(
  { program, created, days, validation }: PeriodSummary,
  centers: readonly string[],
  linkTo: (day: string) => string,
): string {
  const palette = new Palette(centers);
  const groups = [...new Set(days.flatMap((day) => day.groups.map(({ group }) => group)))];
  const [failed, incomplete] = [days.filter(({ error }) => error), days.filter(({ missing }) => missing.length > 0)];
  const roleOf = ({ groups: groups, missing }: PeriodDay, name: string): string | undefined =>
    missing.some(({ center }) => center === name)
      ? 'missing'
      : groups.flatMap((group) => group.centers).find(({ center }) => center === name)?.role;
  const spans = spansOf(days, productOf);
  const linked = ({ day, error }: PeriodDay): Content =>
    error ? `${day} failed` : markup`<a href="${linkTo(day)}">${day}</a>`;
  return page(`Combination of ${days[0].day} to ${days[days.length - 1].day}`, palette, groups, [
    markup`<p class="verdict ${failed.length > 0 ? 'fail' : incomplete.length > 0 && 'warn'}">${days.length - failed.length} of ${plural(days.length, 'day')} combined. A center was missing on ${plural(incomplete.length, 'day')}.</p>`,
    htmlTable(spans, [
      {
        title: 'days',
        cell: spanLabel,
        markup: ({ days }) => [linked(days[0]), days.length > 1 && [' to ', linked(days[days.length - 1])]],
      },
      ...SPAN_COLUMNS,
    ]),
    list([...failuresIn(spans), ...lacksIn(spans)]),
    folded(
      "Each day, with the centers' roles",
      htmlTable(days, [
        { title: 'day', cell: ({ day }) => day, markup: linked },
        ...(['satellites', 'fixable', 'continuous'] as const).map((key) => ({
          title: key,
          cell: (day: PeriodDay) => total(day, key),
          decimals: 0,
        })),
        { title: 'warnings', cell: ({ warnings }) => warnings, decimals: 0 },
        ...palette.looks.map(({ name: center }) => ({
          title: center,
          cell: (day: PeriodDay) => roleOf(day, center),
          markup: (day: PeriodDay) => (roleOf(day, center) === 'missing' ? markup`<b>missing</b>` : undefined),
        })),
      ]),
    ),
    stationsSection(validation),
    groups.map((group) => groupSection(days, group, palette)),
    noteOf(`${program}, as of ${created}`),
  ]);
}
