/** A GPS week's page. */
import { formatDay } from '../../../gnss/time.js';
import { groupBy, sortedUnique } from '../../../math/collections.js';
import { plural } from '../../../results/findings.js';
import { centerIn, centersOf, groupIn, groupsOf, type DayDigest } from '../../../results/monitor.js';
import { htmlTable, list, markup, noteOf, type Content } from '../markup.js';
import { stationsSection } from '../paired.js';
import { ALL_QUANTITIES, centersTrend, medianColumns } from './figures.js';
import { centerLink, fileHref, reportOf, sitePage, weekOf, weekPath, type Site } from './layout.js';
import { figureRow } from './trends.js';

/** A part of the page, with its heading; nothing if the week has nothing for it. */
type Section = (site: Site, days: readonly DayDigest[]) => Content;

const daysSection: Section = (site, days) => [
  markup`<h2>Days</h2>`,
  htmlTable(days, [
    {
      title: 'day',
      cell: ({ day }) => formatDay(day),
      markup: (digest) => {
        const [name, report] = [formatDay(digest.day), reportOf(digest)];
        return markup`<span id="${name}">${report ? markup`<a href="${fileHref(site, digest, report)}">${name}</a>` : name}</span>`;
      },
    },
    {
      title: 'state',
      cell: ({ state, missing, late }) =>
        [state, ...missing.map((center) => `${center} missing`), ...late.map((center) => `${center} late`)].join(', '),
    },
    { title: 'revision', decimals: 0, cell: ({ revision }) => revision },
    ...groupsOf(days).map((group) => ({
      title: group,
      decimals: 0,
      cell: (day: DayDigest) => {
        const digest = groupIn(day, group);
        return digest && `${digest.satellites.length} / ${digest.fixable} / ${digest.continuous ?? '-'}`;
      },
    })),
    {
      title: 'files',
      cell: () => undefined,
      markup: (digest) =>
        digest.files.map(
          (name) =>
            markup`<a href="${fileHref(site, digest, name)}" title="${name}">${name.replace(/^.*_|\.gz$/g, '').replace(/^(\w+)\.\1$/, '$1')}</a> &nbsp;`,
        ),
    },
  ]),
  noteOf('Under each system: its satellites, those that are fixable, and those that continue the day before.'),
];

const disputesSection: Section = (_, days) => {
  const disputes = days.flatMap(({ day, groups }) =>
    groups.flatMap(({ disputes }) => disputes.map((dispute) => ({ ...dispute, day }))),
  );
  const byText = groupBy(disputes, ({ satellite, settled, centers, against }) =>
    settled
      ? `${satellite}: ${against.toSorted().join(', ')} outvoted`
      : `${satellite}: undecided between ${sortedUnique([...centers, ...against]).join(', ')}`,
  );
  const items = Array.from(
    byText,
    ([text, some]) => `${text} on ${sortedUnique(some.map(({ day }) => formatDay(day))).join(', ')}`,
  );
  return items.length > 0 && markup`<h2>Disputed satellites</h2>${list(items.sort())}`;
};

const groupSections: Section = (site, days) =>
  groupsOf(days).map((group) => [
    markup`<h2>${group}</h2>`,
    htmlTable(
      centersOf(days)
        .filter((center) => days.some((day) => centerIn(groupIn(day, group), center)))
        .map((center) => ({ group, center })),
      [
        { title: 'center', cell: ({ center }) => center, markup: ({ center }) => centerLink(site, center) },
        ...medianColumns(days, ALL_QUANTITIES),
      ],
    ),
    noteOf('Medians of the week.'),
    figureRow(
      (['clockErrorPs', 'clockWeightPercent', 'orbitRmsMm'] as const).map((key) =>
        centersTrend(site, days, group, key),
      ),
    ),
  ]);

const validationSection: Section = ({ validations }, days) => stationsSection(validations?.get(weekOf(days[0])));

const SECTIONS: readonly Section[] = [daysSection, validationSection, groupSections, disputesSection];

export function weekPage(site: Site, days: readonly DayDigest[]): string {
  const week = weekOf(days[0]);
  const [first, last] = [site.days[0], site.days[site.days.length - 1]].map(weekOf);
  const published = days.filter(({ groups }) => groups.length > 0).length;
  const degraded = days.filter(({ state }) => state === 'degraded').length;
  const neighbor = (other: number, text: string): Content =>
    other >= first && other <= last && markup`<a href="${site.root}${weekPath(other)}">${text}</a> &nbsp; `;
  return sitePage(site, weekPath(week), `${site.product}: GPS week ${week}`, [
    markup`<p class="verdict ${published < days.length ? 'fail' : degraded > 0 && 'warn'}"><b>${published} of ${plural(days.length, 'day')} published</b> from ${formatDay(days[0].day)} to ${formatDay(days[days.length - 1].day)}${degraded > 0 && `, ${degraded} of them without a center`}.</p>`,
    markup`<p>${neighbor(week - 1, `← Week ${week - 1}`)}${neighbor(week + 1, `Week ${week + 1} →`)}</p>`,
    SECTIONS.map((section) => section(site, days)),
  ]);
}
