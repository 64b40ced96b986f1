import { plural } from '../../results/findings.js';
import type { PlotData } from '../../results/plot-data.js';
import { isFixable, type CenterSummary, type Summary } from '../../results/summary.js';
import type { Validation } from '../../results/validation.js';
import { conventionEvidence, conventionText, PINNING_NOTE, pinningYaml } from '../conventions.js';
import { detailTables } from '../details.js';
import { measured } from '../residuals.js';
import { findingText, fixableText, LEGEND } from '../text.js';
import { dayMap } from './day-map.js';
import { groupSection, satelliteLink } from './group.js';
import { folded, htmlTable, list, markup, noteOf, type Content, type Markup } from './markup.js';
import { page } from './page.js';
import { Palette } from './palette.js';
import { validationSection } from './validation.js';

/** More warnings than this are folded away. */
const OPEN_WARNINGS = 5;

/** The day's report: its health on the first screen, and then each constellation. */
export function dayReport(summary: Summary, plots: PlotData, validation?: Validation): string {
  const { day, groups, findings, inputs, program, created } = summary;
  const palette = new Palette(Object.keys((summary.options as { centers: object }).centers));
  const known = new Set(groups.flatMap(({ satellites }) => satellites.map(({ satellite }) => satellite)));
  const withLinks = (text: string): Content =>
    text.split(/\b([GECJR]\d\d)\b/).map((part) => (known.has(part) ? satelliteLink(part) : part));
  const [warnings, notes] = ['warning', 'note'].map((wanted) =>
    findings
      .filter(({ level }) => level === wanted)
      .map(findingText)
      .map(withLinks),
  );
  return page(
    `Combination of ${day}`,
    palette,
    [...(validation ? ['Validation'] : []), ...groups.map(({ group }) => group)],
    [
      verdictOf(summary, palette, warnings.length),
      markup`<div class="row"><div class="wide">${dayMap(summary, plots)}</div><div>${centerTable(summary, palette)}</div></div>`,
      warnings.length > 0 && markup`<h3 id="warnings">Warnings</h3>`,
      list(warnings.slice(0, OPEN_WARNINGS)),
      warnings.length > OPEN_WARNINGS &&
        folded(`${warnings.length - OPEN_WARNINGS} more`, list(warnings.slice(OPEN_WARNINGS))),
      conventionsOf(summary),
      notes.length > 0 && folded(plural(notes.length, 'note'), list(notes)),
      detailTables(summary).map(({ title, note, rows, columns }) =>
        folded(title, [htmlTable(rows, columns), noteOf(note)]),
      ),
      folded("The columns of the centers' tables", markup`<pre>${LEGEND.join('\n')}</pre>`),
      folded(
        plural(inputs.length, 'input'),
        list(inputs.map(({ center = '', file, error }) => `${center} ${file}${error ? ' (failed)' : ''}`)),
      ),
      validation && validationSection(validation, palette),
      groups.map((group) =>
        groupSection(
          summary,
          group,
          plots.find((plot) => plot.group === group.group),
          palette,
        ),
      ),
      noteOf(`${program}, ${created}`),
    ],
  );
}

function verdictOf({ groups }: Summary, palette: Palette, warnings: number): Markup {
  const all = groups.filter(({ group }) => group !== 'GLONASS').flatMap(({ satellites }) => satellites);
  const fixable = all.filter(isFixable).length;
  const aside = groups.some(({ group }) => group === 'GLONASS') ? ', GLONASS aside' : '';
  const centers = new Set(groups.flatMap((group) => group.centers.map(({ center }) => center)));
  return markup`<p class="verdict ${warnings > 0 && 'warn'}"><b>${
    fixable > 0 ? `${fixableText(all)}${aside}.` : 'A float product: no satellite can be fixed.'
  }</b> ${centers.size} of ${plural(palette.looks.length, 'center')} took part. ${
    warnings > 0
      ? markup`The log has <a href="#warnings">${plural(warnings, 'warning')}</a>.`
      : 'Nothing needs the operator.'
  }</p>`;
}

function conventionsOf({ conventions = [] }: Summary): Content {
  const yaml = pinningYaml(conventions);
  return [
    conventions.length > 0 && markup`<h3 id="conventions">The centers' conventions</h3>`,
    list(conventions.map((convention) => `${conventionText(convention)} ${conventionEvidence(convention)}`)),
    yaml.length > 0 && [noteOf(PINNING_NOTE), markup`<pre>${yaml.join('\n')}</pre>`],
  ];
}

/** Each center's weight and errors, group by group. */
function centerTable({ groups }: Summary, palette: Palette): Content {
  const rows = groups.flatMap(({ group, centers }) =>
    centers.map((center, i) => ({ ...center, group: i === 0 ? group : '' })),
  );
  const weight = ({ center, clockWeight }: CenterSummary): Content =>
    clockWeight === undefined
      ? undefined
      : markup`<span class="bar" style="width:${Math.round(50 * clockWeight)}px;background:${palette.of(center).color}"></span>${Math.round(100 * clockWeight)} %`;
  return markup`<figure><figcaption><b>Centers</b><br>Their weights in the clocks, and their RMS from the combination.</figcaption><div class="centers">${htmlTable(
    rows,
    [
      { title: '', cell: (row) => row.group },
      { title: '', cell: (row) => row.center, markup: ({ center }) => palette.swatch(center) },
      { title: 'weight', cell: (row) => row.role, markup: weight },
      { title: 'ps', cell: (row) => measured(row, 'clockScatterPs'), decimals: 1 },
      { title: 'mm', cell: (row) => measured(row, 'orbitRmsMm'), decimals: 1 },
    ],
  )}</div></figure>`;
}
