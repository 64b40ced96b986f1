import type { Group } from '../../gnss/satellites.js';
import { groupBy } from '../../math/collections.js';
import { median, rms } from '../../math/statistics.js';
import { pairName, type PairComparison } from '../../results/comparison.js';
import { figure } from '../../results/figure.js';
import { plural } from '../../results/findings.js';
import type { PairStudy, Study } from '../../results/study.js';
import {
  findingTables,
  groupTables,
  MATRIX_NOTE,
  matrixCell,
  matrixOf,
  studyGaps,
  studyTitle,
  studyVerdict,
} from '../study.js';
import type { TitledTable } from '../table.js';
import { box, canvas, label } from './chart.js';
import { binned, dots, figureOf, histogram } from './figures.js';
import { folded, htmlTable, list, markup, noteOf, type Content } from './markup.js';
import { page } from './page.js';
import { Palette } from './palette.js';
import { pointScale, type Scale } from './scales.js';

const HISTORIES = [
  { key: 'scatterPs', title: 'clock scatter', label: 'ps', log: true },
  { key: 'narrowlaneCycles', title: 'narrowlane residuals', label: 'cycles' },
  { key: 'widelaneCycles', title: 'widelane residuals', label: 'cycles' },
] as const;

const shown = ({ title, note, rows, columns }: TitledTable): Content => [
  markup`<h3>${title}</h3>`,
  htmlTable(rows, columns),
  noteOf(note),
];

/** The report of a study, or of one day's comparison. */
export function studyReport(study: Study): string {
  const palette = new Palette(matrixOf(study.pairs).names);
  const byGroup = groupBy(study.pairs, ({ group }) => group);
  const gaps = studyGaps(study);
  return page(
    studyTitle(study),
    palette,
    [...byGroup.keys()],
    [
      markup`<p class="verdict ${gaps.length + study.changes.length + study.failures.length > 0 && 'warn'}">${studyVerdict(study)}</p>`,
      gaps.length > 0 && folded(`${plural(gaps.length, 'gap')} in the inputs`, list(gaps)),
      markup`<div class="row matrices">${Array.from(byGroup, ([group, pairs]) => matrix(group, pairs))}</div>`,
      findingTables(study).map(shown),
      Array.from(byGroup.keys(), (group) => [
        markup`<h2 id="${group}">${group}</h2>`,
        markup`<div class="row pairs">${histograms(study, group, palette)}${dayToDayPlots(study, group, palette)}</div>`,
        groupTables(study, group).map(shown),
        study.days.length > 1 && palette.looks.map(({ name }) => centerPlots(study, group, name, palette)),
      ]),
      noteOf(study.program),
    ],
  );
}

function matrix(group: Group, pairs: readonly PairStudy[]): Content {
  const { names, pairOf } = matrixOf(pairs);
  const size = 1 / names.length;
  const worst = Math.max(...pairs.map(({ scatterPs = 0 }) => scatterPs));
  const cell = (row: string, i: number, column: string, j: number): Content => {
    const pair = pairOf(row, column);
    const text = matrixCell(pair, i < j);
    if (!pair || !text) return false;
    // Darker is worse on both sides.
    const shade = i < j ? 1 - (pair.interoperableShare ?? 1) : (pair.scatterPs ?? 0) / worst;
    const fill =
      i < j && pair.interoperableShare === undefined
        ? '#eee'
        : i < j
          ? `hsl(33 90% ${Math.round(96 - 40 * shade)}%)`
          : `hsl(210 55% ${Math.round(96 - 28 * shade)}%)`;
    return [
      box(
        [(j + 0.03) * size, 1 - (i + 0.95) * size],
        [(j + 0.97) * size, 1 - (i + 0.05) * size],
        fill,
        `${pairName(pair)}: ${text}`,
      ),
      label([(j + 0.5) * size, 1 - (i + 0.5) * size], text, markup`dy="4" text-anchor="middle" pointer-events="none"`),
    ];
  };
  const longest = Math.max(...names.map(({ length }) => length));
  return figureOf(
    `${group} pairs`,
    MATRIX_NOTE,
    pairs.map((pair) => ({ ...pair })),
    () =>
      canvas(
        26 * names.length,
        Math.max(50, 7.5 * longest) * names.length,
        names.map((row, i) => [
          label([(i + 0.5) * size, 1], row, markup`dy="-5" text-anchor="middle" font-weight="bold"`),
          label([0, 1 - (i + 0.5) * size], row, markup`dx="-5" dy="4" text-anchor="end" font-weight="bold"`),
          names.map((column, j) => cell(row, i, column, j)),
        ]),
        `20px 2px 2px ${10 + 8.5 * longest}px`,
      ),
  );
}

const LANES = [
  { key: 'widelaneCycles', name: 'widelane', gate: 'widelaneGateCycles' },
  { key: 'narrowlaneCycles', name: 'narrowlane', gate: 'narrowlaneGateCycles' },
] as const;

/** As in Banville et al. (2020), section 6. With a center, those of its pairs, each in the other center's color. */
function histograms(study: Study, group: Group, palette: Palette, center?: string): Content {
  const pairs = study.days
    .flatMap((day) => day.pairs)
    .filter((pair) => pair.group === group && (!center || pair.first === center || pair.second === center));
  const byOther = groupBy(pairs, ({ first, second }) => (center ? (first === center ? second : first) : 'all pairs'));
  return LANES.map(({ key, name, gate }) => {
    const residualsOf = (pairs: readonly PairComparison[]): number[] =>
      pairs.flatMap(({ second, satellites }) =>
        satellites.flatMap((entry) => entry[key] ?? []).map((cycles) => (second === center ? -cycles : cycles)),
      );
    const rows = [...byOther].flatMap(([other, pairs]) =>
      binned(residualsOf(pairs)).map((bin) => ({ center: other, ...bin })),
    );
    const all = residualsOf(pairs);
    const within = (100 * all.filter((cycles) => Math.abs(cycles) < study[gate]).length) / all.length;
    return figureOf(
      `${group} ${name} residuals${center ? `, ${center} less each other center` : ''}`,
      `Distances from whole cycles, for each pair, satellite and day: ${within.toFixed(1)} % of ${all.length} are within the dashed gate, and their RMS is ${rms(Float64Array.from(all)).toFixed(3)}.`,
      rows,
      () => histogram(palette, rows, study[gate], [`${name} cycles`, 'residuals']),
    );
  });
}

const daysOf = ({ days }: Study): { key: string; scale: Scale<string> } => ({
  key: 'day',
  scale: pointScale(days.map(({ day }) => day)),
});

function dayToDayPlots(study: Study, group: Group, palette: Palette): Content {
  const ofGroup = study.dayToDay.filter((row) => row.group === group);
  const history = (key: 'widelaneCycles' | 'dcbNs', title: string, unit: string): Content => {
    const rows = [...groupBy(ofGroup, ({ day, center }) => `${day} ${center}`).values()].flatMap((rows) => {
      const size = figure(median(rows.map((row) => Math.abs(row[key] ?? NaN))), 1, 4);
      return size === undefined ? [] : [{ day: rows[0].day, center: rows[0].center, [key]: size }];
    });
    return figureOf(`${group} ${title}`, "The change from the day before, at a center's median satellite.", rows, () =>
      dots(palette, rows, daysOf(study), { key, label: unit }),
    );
  };
  const jumps = [...groupBy(ofGroup, ({ center }) => center)].flatMap(([center, rows]) =>
    binned(rows.flatMap(({ narrowlaneCycles }) => narrowlaneCycles ?? [])).map((bin) => ({ center, ...bin })),
  );
  return [
    history('widelaneCycles', 'repeatability of the widelane biases', 'cycles'),
    history('dcbNs', 'repeatability of the DCBs', 'ns'),
    figureOf(
      `${group} jumps at midnight`,
      "Of each center's own phase clocks, after whole cycles (Duan et al. 2024). One beyond the dashed gate points to a wrong bias.",
      jumps,
      () => histogram(palette, jumps, study.narrowlaneGateCycles, ['narrowlane cycles', 'jumps']),
    ),
  ];
}

/** Each of a center's pairs over the days. A step in all of its lines is a change of that center. */
function centerPlots(study: Study, group: Group, center: string, palette: Palette): Content {
  const pairs = study.days.flatMap(({ day, pairs: pairs }) =>
    pairs
      .filter((pair) => pair.group === group && (pair.first === center || pair.second === center))
      .map((pair) => ({ day, ...pair })),
  );
  const histories = HISTORIES.map(({ key, title, ...axis }) => {
    const rows = pairs.flatMap((pair) =>
      pair[key] ? [{ day: pair.day, center: pair.first === center ? pair.second : pair.first, [key]: pair[key] }] : [],
    );
    return figureOf(
      `${group} ${title}, ${center} against each other center`,
      'At the median satellite of each day.',
      rows,
      () => dots(palette, rows, daysOf(study), { key, ...axis }),
    );
  });
  return (
    pairs.length > 0 &&
    folded(
      `${center} against each other center, day by day`,
      markup`<div class="row pairs">${histories}${histograms(study, group, palette, center)}</div>`,
    )
  );
}
