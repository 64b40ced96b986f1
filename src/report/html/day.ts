import { sumBy } from '../../math/collections.js';
import { detailTables } from '../details.js';
import { plural } from '../findings.js';
import type { PlotData } from '../plot-data.js';
import type { GroupSummary, Summary } from '../summary.js';
import { CENTER_COLUMNS, findingText, headline, LEGEND, notFixable } from '../text.js';
import { validationTables, type Validation } from '../validation.js';
import { groupSection } from './group.js';
import { htmlTable, markup, page, paletteOf, swatch, type Content, type Palette } from './page.js';

/** More warnings than this would push the centers off the first screen. */
const OPEN_WARNINGS = 5;

const list = (items: readonly string[]): Content => markup`<ul>${items.map((item) => markup`<li>${item}</li>`)}</ul>`;
const folded = (title: string, content: Content): Content =>
  markup`<details><summary>${title}</summary>${content}</details>`;

function overview(group: GroupSummary, palette: Palette): Content {
  const [name, ...columns] = CENTER_COLUMNS;
  return markup`<h3>${headline(group)}</h3>${htmlTable(group.centers, [{ ...name, markup: ({ center }) => swatch(palette, center) }, ...columns])}${list(notFixable(group))}`;
}

/** The day's report: its health first, then the plots of each constellation. */
export function dayReport(summary: Summary, details: PlotData, validation?: Validation): string {
  const { day, groups, findings, inputs, program, created } = summary;
  const palette = paletteOf(Object.keys((summary.options as { centers: object }).centers));
  // The satellites that cannot be fixed are listed with their groups.
  const [warnings, notes] = ['warning', 'note'].map((wanted) =>
    findings.filter(({ level, reason }) => level === wanted && reason !== 'not-fixable').map(findingText),
  );
  const all = groups.filter(({ group }) => group !== 'GLONASS').flatMap(({ satellites }) => satellites);
  const fixable = sumBy(all, ({ status }) => Number(status === 'fixable' || status === 'unchecked'));
  const centers = new Set(groups.flatMap((group) => group.centers.map(({ center }) => center)));
  const verdict = [
    fixable > 0
      ? `${fixable} of ${all.length} satellites can be fixed${all.length < sumBy(groups, ({ satellites }) => satellites.length) ? ', GLONASS aside' : ''}.`
      : 'A float product: no satellite can be fixed.',
    `${centers.size} of ${plural(palette.size, 'center')} took part.`,
    warnings.length > 0 ? `${plural(warnings.length, 'warning')} for the operator.` : 'Nothing needs the operator.',
  ];
  return page(
    `Combination of ${day}`,
    palette,
    [...(validation ? ['Validation'] : []), ...groups.map(({ group }) => group)],
    [
      markup`<p class="verdict ${warnings.length > 0 && 'warn'}">${verdict.join(' ')}</p>`,
      list(warnings.slice(0, OPEN_WARNINGS)),
      warnings.length > OPEN_WARNINGS &&
        folded(`${warnings.length - OPEN_WARNINGS} more`, list(warnings.slice(OPEN_WARNINGS))),
      groups.map((group) => overview(group, palette)),
      detailTables(summary).map(({ title, note, rows, columns }) => folded(title, [htmlTable(rows, columns), note])),
      folded('The columns', markup`<pre>${LEGEND.join('\n')}</pre>`),
      notes.length > 0 && folded(plural(notes.length, 'note'), list(notes)),
      folded(
        plural(inputs.length, 'input'),
        list(inputs.map(({ center = '', file, error }) => `${center} ${file}${error ? ' (failed)' : ''}`)),
      ),
      validation &&
        markup`<h2 id="Validation">Validation</h2>${list(validation.findings.filter(({ reason }) => reason === 'station-skipped' || reason === 'antenna-missing').map(findingText))}${validationTables(validation, (title, rows, columns) => markup`<h3>${title}</h3>${htmlTable(rows, columns)}`)}`,
      groups.map((group) =>
        groupSection(
          summary,
          group,
          details.find((own) => own.group === group.group),
          palette,
        ),
      ),
      markup`<small>${program}, ${created}</small>`,
    ],
  );
}
