import { groupBy, sortedUnique, sumBy } from '../math/collections.js';
import type { Finding } from '../results/findings.js';
import {
  type CenterSummary,
  CODE_DATUMS,
  type CombinationSummary,
  type ContributionSummary,
  type GroupSummary,
  type SatelliteSummary,
  type Summary,
} from '../results/summary.js';
import { conventionEvidence, conventionText, PINNING_NOTE, pinningYaml } from './conventions.js';
import { detailTables } from './details.js';
import { midnightTable } from './midnight.js';
import { isAlone, measured, type Residual } from './residuals.js';
import { percent, table, wrapped, type Column } from './table.js';

const residual = (title: string, key: Residual, decimals: number): Column<CenterSummary> => ({
  title,
  cell: (row) => measured(row, key),
  decimals,
});

export const CENTER_COLUMNS: Column<CenterSummary>[] = [
  { title: 'center', cell: (row) => row.center },
  { title: 'role', cell: (row) => row.role },
  { title: 'sats', cell: (row) => row.satellites.length, decimals: 0 },
  { title: 'orbit %', cell: (row) => percent(row.orbitWeight), decimals: 0 },
  residual('orbit mm', 'orbitRmsMm', 1),
  { title: 'clock %', cell: (row) => percent(row.clockWeight), decimals: 0 },
  residual('clock ps', 'clockScatterPs', 1),
  residual('code ps', 'codeClockResidualPs', 0),
  residual('DCB ns', 'dcbResidualNs', 3),
  residual('WL cyc', 'widelaneResidualCycles', 3),
  residual('NL cyc', 'narrowlaneResidualCycles', 3),
  { title: 'fixed arcs', cell: (row) => (row.fixedArcs > 0 ? `${row.fixedArcs}/${row.arcs}` : undefined), decimals: 0 },
];

export const LEGEND = wrapped(
  "% is a center's share of the weight. The rest is its distance from the combination, at its median satellite: the RMS of orbit and clock, the level of the code clock, the DCB, and how far its widelane (WL) and narrowlane (NL) are from whole cycles.",
);

export const findingText = ({ center, satellite, group, message }: Finding): string => {
  const subject = [center, satellite ?? group].filter(Boolean).join(' ');
  return subject ? `${subject}: ${message}` : message;
};

/** Those that a second source confirms are counted apart from those that rest on one center. */
export function fixableText(satellites: readonly SatelliteSummary[]): string {
  const [confirmed, unchecked] = ['fixable', 'unchecked'].map(
    (wanted) => satellites.filter(({ status }) => status === wanted).length,
  );
  const verdict = unchecked > 0 ? `confirmed, ${unchecked} fixable but unchecked` : 'fixable';
  return `${confirmed} of ${satellites.length} satellites ${verdict}${hoursText(satellites)}`;
}

export function headline({ group, satellites }: GroupSummary): string {
  const bands = groupBy(satellites.flatMap(({ furtherBands }) => furtherBands).sort(), (band) => band);
  const further = Array.from(bands, ([band, satellitesOnBand]) => `; ${satellitesOnBand.length} on L${band}`).join('');
  return `${group}: ${fixableText(satellites)}${further}`;
}

/** Empty if none is fixable, or if the summary is of a release that did not count the hours. */
function hoursText(satellites: readonly SatelliteSummary[]): string {
  const hours = sumBy(satellites, ({ fixableHours = 0 }) => fixableHours);
  return hours > 0 ? `, ${Math.floor((100 * hours) / (24 * satellites.length))} % of the satellite-hours` : '';
}

function notFixable({ satellites }: GroupSummary): string[] {
  const byReason = groupBy(
    satellites.filter(({ because }) => because),
    ({ because }) => because,
  );
  return Array.from(byReason, ([because = '', rows]) => {
    const names = rows.length === satellites.length ? 'all' : rows.map(({ satellite }) => satellite).join(' ');
    return `  not fixable (${names}): ${because}`;
  });
}

const WITHOUT_OFFSETS =
  'The biases are without antenna offsets (APC_MODEL NONE): give PRIDE PPP-AR the option -aoff, or it loses fixes.';

/** The day in a screenful: for each group, who contributed how well, and what cannot be fixed. */
export const overview = ({ groups, antennaOffsetsInBiases, conventions = [] }: CombinationSummary): string[] => [
  ...groups.flatMap((group) => [
    headline(group),
    ...table(group.centers, CENTER_COLUMNS).map((line) => `  ${line}`),
    ...notFixable(group),
    '',
  ]),
  ...conventions.filter(({ corrected }) => corrected).map(conventionText),
  ...(!antennaOffsetsInBiases && groups.some(({ satellites }) => satellites.some(({ because }) => !because))
    ? [WITHOUT_OFFSETS, '']
    : []),
];

function satelliteTable(
  group: GroupSummary,
  title: string,
  cell: (contribution: ContributionSummary) => string | undefined,
  key?: Residual,
): string[] {
  const columns = group.centers
    .filter((center) => center.satellites.some(cell) && !(key && isAlone(center, key)))
    .map(({ center, satellites }) => ({
      title: center,
      decimals: 0,
      cell: ({ satellite }: { satellite: string }) =>
        satellites
          .filter((contribution) => contribution.satellite === satellite)
          .map(cell)
          .at(0),
    }));
  if (columns.length === 0) return [];
  const names: Column<GroupSummary['satellites'][number]>[] = [
    { title: 'sat', cell: (row) => row.satellite },
    { title: 'status', cell: (row) => row.status },
  ];
  return [`${group.group}, ${title}`, ...table(group.satellites, [...names, ...columns]), ''];
}

function satelliteTables(group: GroupSummary): string[] {
  const marked = (cycles: number | undefined, fixed: boolean): string | undefined =>
    cycles === undefined ? undefined : cycles.toFixed(3) + (fixed ? ' ' : '*');
  return [
    ...satelliteTable(group, 'orbit mm', (contribution) => contribution.orbitRmsMm?.toFixed(1), 'orbitRmsMm'),
    ...satelliteTable(group, 'clock ps', (contribution) => contribution.clockScatterPs?.toFixed(1), 'clockScatterPs'),
    ...satelliteTable(
      group,
      'code ps',
      (contribution) => contribution.codeClockResidualPs?.toFixed(0),
      'codeClockResidualPs',
    ),
    ...satelliteTable(group, 'DCB ns', (contribution) => contribution.dcbResidualNs?.toFixed(3), 'dcbResidualNs'),
    ...satelliteTable(group, 'WL cyc', (contribution) =>
      marked(contribution.widelaneResidualCycles, contribution.widelaneStatus === 'fixed'),
    ),
    ...sortedUnique(group.satellites.flatMap(({ furtherBands }) => furtherBands)).flatMap((band) =>
      satelliteTable(group, `L${band} cyc`, (contribution) => contribution.furtherResidualCycles?.[band]?.toFixed(3)),
    ),
    ...satelliteTable(group, 'NL cyc', (contribution) =>
      marked(
        contribution.narrowlaneResidualCycles,
        contribution.arcs.some(({ status }) => status === 'fixed'),
      ),
    ),
  ];
}

const codeDatumText = ({ codeBiasDatum, codeBiasDatumFrom: from }: Summary): string[] =>
  codeBiasDatum ? [CODE_DATUMS[codeBiasDatum] + (from ? `; taken from ${from}` : '')] : [];

/** The whole summary as text, from the verdict down to the details. */
export function summaryText(summary: Summary): string {
  const { conventions = [] } = summary;
  const yaml = pinningYaml(conventions);
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? [title, '-'.repeat(title.length), ...lines, ...(lines.at(-1) ? [''] : [])] : [];
  const findings = (level: string): string[] =>
    summary.findings
      .filter((finding) => finding.level === level)
      .map((finding) => `[${finding.reason}] ${findingText(finding)}`);

  return [
    `Combination of ${summary.day} by ${summary.program}, ${summary.created}`,
    '',
    ...section('Products', [...summary.products, ...codeDatumText(summary)]),
    ...section('Centers', [
      ...overview(summary),
      ...LEGEND,
      'In the tables of satellites below, * marks what was not fixed.',
    ]),
    ...section('Warnings', findings('warning')),
    ...section("The centers' conventions", [
      ...conventions.flatMap((convention) =>
        wrapped(`${conventionText(convention)} ${conventionEvidence(convention)}`),
      ),
      ...(yaml.length > 0 ? ['', PINNING_NOTE, ...yaml] : []),
    ]),

    ...section(
      'Jumps at 00:00, after the common step and whole cycles',
      summary.midnight ? midnightTable(summary.midnight) : [],
    ),
    ...detailTables(summary).flatMap(({ title, note, rows, columns }) =>
      section(title, [...table(rows, columns), ...wrapped(note)]),
    ),
    ...section('Satellites', summary.groups.flatMap(satelliteTables)),
    ...section('Notes', findings('note')),
    ...section(
      'Inputs',
      table(summary.inputs, [
        { title: 'center', cell: (row) => row.center },
        { title: 'kind', cell: (row) => row.kind + (row.error ? ' (failed)' : '') },
        { title: 'file', cell: (row) => row.file },
        { title: 'SHA-256', cell: (row) => row.sha256 },
      ]),
    ),
    ...section('Options', [JSON.stringify(summary.options, null, 2)]),
  ].join('\n');
}
