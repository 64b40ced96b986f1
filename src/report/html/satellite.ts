/** A card for each satellite. The one that the address names opens into its own view, by a style and without a script. */
import { median } from '../../math/statistics.js';
import { CAUSES } from '../../results/causes.js';
import type { Finding } from '../../results/findings.js';
import { BUCKET_SECONDS, type GroupPlotData } from '../../results/plot-data.js';
import type { ContributionSummary, GroupSummary, SatelliteSummary, Summary } from '../../results/summary.js';
import { hourText, intervalText } from '../fixability.js';
import type { Column } from '../table.js';
import { findingText } from '../text.js';
import { box, chart, layer, marker, paths, rule, type Point } from './chart.js';
import { saveLink } from './figures.js';
import { htmlTable, list, markup, noteOf, type Content, type Markup } from './markup.js';
import type { Palette } from './palette.js';
import { fixedScale } from './scales.js';

const CARD_PIXELS = 64;

export function satelliteCards(
  summary: Summary,
  group: GroupSummary,
  plots: GroupPlotData | undefined,
  palette: Palette,
): Content {
  const series = plots?.series ?? [];
  const worst = series.map(({ buckets }) => Math.max(...buckets.map(([, low, high]) => Math.max(-low, high))));
  const limitPs = [20, 50, 100, 200, 500, 1000].find((ps) => ps >= 1.5 * median(worst)) ?? 2000;
  const card = (row: SatelliteSummary): Markup => {
    const { satellite, status } = row;
    const parts = group.centers.flatMap(({ center, satellites }) =>
      satellites.filter((part) => part.satellite === satellite).map((part) => ({ center, ...part })),
    );
    const residuals = series.filter((entry) => entry.satellite === satellite);
    const remarks = summary.findings.flatMap((finding) => remarkOn(satellite, finding) ?? []);
    return markup`<figure class="card" id="${satellite}"><figcaption><a href="#${satellite}"><b>${satellite}</b></a> ${status}</figcaption><div class="more">${verdictOn(row, parts)} ${residuals.length > 0 && saveLink(satellite)} <a href="#top">Back to the map</a></div>${
      residuals.length > 0 && residualChart(row, parts, residuals, limitPs, palette)
    }<div class="more">${htmlTable(parts, [{ title: 'center', cell: ({ center }) => center, markup: ({ center }) => palette.swatch(center) }, ...PART_COLUMNS])}${list(remarks)}</div></figure>`;
  };
  return [
    markup`<h3>${group.group} clock residuals by satellite</h3>`,
    noteOf(
      "A band spans a center's lowest and highest residual in each half hour, in ps, after its arc's constant. Gray is a shadow or a yaw turn, an upright line a break, and a mark at the top a rejected value. What leaves a panel is held at its edge. Choose a satellite for its figures.",
    ),
    markup`<div class="cards">${group.satellites.map(card)}</div>`,
  ];
}

/** A finding may name its satellite, or begin with a list of them. The verdict has said why one is not fixable. */
function remarkOn(satellite: string, { reason, center, message, satellite: named }: Finding): string | undefined {
  const [first, ...rest] = message.split(': ');
  const text = named === satellite ? message : first.split(' ').includes(satellite) ? rest.join(': ') : undefined;
  return text && reason !== 'not-fixable' ? findingText({ reason, center, message: text }) : undefined;
}

type Part = ContributionSummary & { center: string };

const PART_COLUMNS: Column<Part>[] = [
  { title: 'role', cell: (row) => row.role },
  { title: 'orbit mm', cell: (row) => row.orbitRmsMm, decimals: 1 },
  { title: 'clock ps', cell: (row) => row.clockScatterPs, decimals: 1 },
  { title: 'WL cyc', cell: (row) => row.widelaneResidualCycles, decimals: 3 },
  { title: 'NL cyc', cell: (row) => row.narrowlaneResidualCycles, decimals: 3 },
  {
    title: 'breaks',
    cell: ({ arcs }) =>
      arcs
        .slice(1)
        .map((arc) => `${hourText(arc.startSeconds)} ${arc.cause}`)
        .join(', ') || undefined,
  },
];

/** In a sentence, and one more for each interval that is withheld. */
function verdictOn(
  { satellite, svn, block, status, because, withheld, intervals = [] }: SatelliteSummary,
  parts: readonly Part[],
): string {
  const name = satellite + (svn ? ` (vehicle ${[svn, block].filter(Boolean).join(', ')})` : '');
  const integers = parts
    .filter(({ role }) => role === 'integer')
    .map(({ center }) => center)
    .join(', ');
  const verdict = because
    ? `is not fixable, because ${because}`
    : status === 'fixable'
      ? `is fixable: the phase clocks of ${integers} differ by whole cycles`
      : `is fixable but unchecked, since no second center could check all of it. Its integers are from ${integers}`;
  const gaps = withheld.map(
    ({ startSeconds, endSeconds, cause }) =>
      ` From ${hourText(startSeconds)} to ${hourText(endSeconds)} it is withheld, because ${CAUSES[cause]}.`,
  );
  return `${name} ${verdict}.${intervals.map((interval) => ` ${intervalText(interval)}`).join('')}${gaps.join('')}`;
}

function residualChart(
  { turns }: SatelliteSummary,
  parts: readonly Part[],
  series: GroupPlotData['series'],
  limitPs: number,
  palette: Palette,
): Markup {
  const [x, y] = [fixedScale([0, 6, 12, 18, 24]), fixedScale([-limitPs, 0, limitPs])];
  x.ticks[4].text += ' h';
  y.ticks[2].text += ' ps';
  const at = (hours: number, ps: number): Point => [x.at(Math.min(24, hours)), Math.max(0, Math.min(1, y.at(ps)))];
  const bucketHours = BUCKET_SECONDS / 3600;
  const layerOf = ({ center, buckets, outlierHours }: (typeof series)[number]): Markup => {
    const runs: (typeof buckets)[] = [];
    buckets.forEach((bucket, i) => {
      if (i === 0 || bucket[0] - buckets[i - 1][0] > 1.5 * bucketHours) runs.push([]);
      runs[runs.length - 1].push(bucket);
    });
    const edge = (run: typeof buckets, side: 1 | 2): Point[] =>
      run.map((bucket) => at(bucket[0] + bucketHours / 2, bucket[side]));
    const part = parts.find((part) => part.center === center);
    const look = palette.of(center);
    return layer(look, [
      markup`<title>${center}: ${part?.clockScatterPs} ps RMS</title>`,
      paths(
        runs.map((run) => [...edge(run, 2), ...edge(run, 1).reverse()]),
        true,
      ),
      part?.arcs.slice(1).map(({ startSeconds, cause }) =>
        rule(at(startSeconds / 3600, -limitPs), at(startSeconds / 3600, limitPs), {
          tip: `${center}: ${cause} at ${hourText(startSeconds)}`,
        }),
      ),
      outlierHours.map((hours) =>
        marker(look, at(hours, 0.85 * limitPs), `${center}: value rejected at ${hourText(3600 * hours)}`),
      ),
    ]);
  };
  const shadows = turns.map(({ startSeconds, endSeconds }) =>
    box(at(startSeconds / 3600, -limitPs), at(endSeconds / 3600 + 0.08, limitPs), '#ddd', 'shadow or yaw turn'),
  );
  return chart(x, y, [shadows, series.map(layerOf)], CARD_PIXELS, '8px 14px 22px 50px');
}
