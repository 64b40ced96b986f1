import { groupBy } from '../../math/collections.js';
import { COMBINED } from '../../products/combined.js';
import type { GroupPlotData } from '../../results/plot-data.js';
import type { ContributionSummary, GroupSummary, Summary } from '../../results/summary.js';
import { CENTER_COLUMNS, headline } from '../text.js';
import { chart, label, layer } from './chart.js';
import { binned, dots, figureOf, histogram, type Axis } from './figures.js';
import { htmlTable, list, Markup, markup, type Content } from './markup.js';
import { Palette } from './palette.js';
import { satelliteCards } from './satellite.js';
import { logScale, pointScale, type Scale } from './scales.js';

export interface Gates {
  widelaneGateCycles: number;
  narrowlaneGateCycles: number;
}

export const satelliteLink = (satellite: string): Markup => markup`<a href="#${satellite}">${satellite}</a>`;

/** A constellation's table and plots. */
export function groupSection(
  summary: Summary,
  groupSummary: GroupSummary,
  details: GroupPlotData | undefined,
  palette: Palette,
): Content {
  const { group, centers, satellites } = groupSummary;
  const { widelaneGateCycles, narrowlaneGateCycles } = summary.options as Gates;
  const x = {
    key: 'satellite',
    scale: pointScale(
      satellites.map(({ satellite }) => satellite),
      (name) => `#${name}`,
    ),
  };
  const bySatellite = (title: string, reading: string, y: Axis & { key: keyof ContributionSummary }): Content => {
    const rows = centers.flatMap(({ center, satellites: parts }) =>
      parts.flatMap((part) => {
        const value = part[y.key];
        return typeof value === 'number' && (value > 0 || !y.log)
          ? [{ satellite: part.satellite, center, [y.key]: value }]
          : [];
      }),
    );
    // A center that is alone has residuals of zero.
    return figureOf(`${group} ${title}`, reading, rows.some((row) => row[y.key] !== 0) ? rows : [], () =>
      dots(palette, rows, x, y),
    );
  };
  const jumps = (summary.midnight?.boundaries ?? [])
    .filter((boundary) => boundary.group === group)
    .flatMap(({ center = COMBINED, satellites: measured }) =>
      measured.flatMap(({ satellite, narrowlaneCycles, status }) =>
        narrowlaneCycles === undefined || status === 'uncertain' ? [] : [{ satellite, center, narrowlaneCycles }],
      ),
    );
  const bins = centers.flatMap(({ center, satellites: parts }) =>
    binned(parts.flatMap(({ arcs }) => arcs.flatMap(({ residualCycles }) => residualCycles ?? []))).map((bin) => ({
      center,
      ...bin,
    })),
  );
  const reasons = groupBy(
    satellites.filter(({ because }) => because),
    ({ because }) => because,
  );
  const [name, ...columns] = CENTER_COLUMNS;
  return [
    markup`<h2 id="${group}">${headline(groupSummary)}</h2>`,
    htmlTable(centers, [{ ...name, markup: ({ center }) => palette.swatch(center) }, ...columns]),
    list(
      Array.from(
        reasons,
        ([because, lost]) =>
          markup`${lost.map(({ satellite }) => [satelliteLink(satellite), ' '])}not fixable, because ${because}.`,
      ),
    ),
    satelliteCards(summary, groupSummary, details, palette),
    bySatellite('DCB residuals', "Center less combination, after the center's own offset.", {
      key: 'dcbResidualNs',
      label: 'ns',
    }),
    bySatellite(
      'widelane residuals',
      'Distance from whole cycles. Beyond the dashed gate a center is float for that satellite.',
      { key: 'widelaneResidualCycles', label: 'widelane cycles', gate: widelaneGateCycles },
    ),
    figureOf(
      `${group} narrowlane residuals`,
      "The arcs' distances from whole cycles. One narrow peak means that the centers share their integers.",
      bins,
      () => histogram(palette, bins, narrowlaneGateCycles, ['narrowlane cycles', 'arcs']),
    ),
    bySatellite(
      'phase-clock residuals',
      "RMS after each arc's constant. A satellite that stands out at all centers is poorly modeled.",
      { key: 'clockScatterPs', label: 'ps', log: true },
    ),
    bySatellite(
      'code-clock residuals',
      'The level of the clock against code observations. A phase clock without code biases may lie anywhere.',
      { key: 'codeClockResidualPs', label: 'ps', knee: 100 },
    ),
    datumGraph(groupSummary, x.scale, palette),
    bySatellite('orbit residuals', 'One-dimensional RMS after the Helmert transformation.', {
      key: 'orbitRmsMm',
      label: 'mm',
      log: true,
    }),
    details && stability(details, palette),
    figureOf(
      `${group} day-boundary jumps`,
      'The jump of the phase clock at 00:00, after whole cycles. The combination is black; within the gate an ambiguity carries over.',
      jumps,
      () =>
        dots(palette, jumps, x, { key: 'narrowlaneCycles', label: 'narrowlane cycles', gate: narrowlaneGateCycles }),
    ),
  ];
}

const EDGE_SIGNS = { datum: '■', fixed: '•', float: '×' };

function datumGraph({ group, centers }: GroupSummary, x: Scale<string>, palette: Palette): Content {
  const rows = centers.flatMap(({ center, satellites }) =>
    satellites.flatMap(({ satellite, arcs }) => {
      const edge: keyof typeof EDGE_SIGNS = arcs.some(({ datum }) => datum)
        ? 'datum'
        : arcs.some(({ status }) => status === 'fixed')
          ? 'fixed'
          : 'float';
      return arcs.length > 0 ? [{ satellite, center, edge }] : [];
    }),
  );
  const byCenter = groupBy(rows, ({ center }) => center);
  const y = pointScale([...byCenter.keys()].reverse(), () => '');
  const markOf = ({ satellite, center, edge }: (typeof rows)[number]): Markup =>
    label(
      [x.at(satellite), y.at(center)],
      markup`${EDGE_SIGNS[edge]}<title>${center} ${satellite}: ${edge}</title>`,
      markup`dy="4"`,
    );
  const margin = 16 + 8 * Math.max(4, ...Array.from(byCenter.keys(), ({ length }) => length));
  return figureOf(
    `${group} datum graph`,
    'Each mark ties a center to a satellite. Squares span the graph and define the integers; dots are fixed, and check them; × is float.',
    rows.some(({ edge }) => edge !== 'float') ? rows : [],
    () =>
      chart(
        x,
        y,
        Array.from(byCenter, ([center, ofCenter]) =>
          layer(
            palette.of(center),
            markup`<g text-anchor="middle" font-size="14" stroke="none">${ofCenter.map(markOf)}</g>`,
          ),
        ),
        20 * byCenter.size,
        `8px 26px 38px ${margin}px`,
      ),
  );
}

function stability({ group, stability: given }: GroupPlotData, palette: Palette): Content {
  const rows = given.map(({ center = COMBINED, tauSeconds, deviation }) => ({ center, tauSeconds, deviation }));
  return figureOf(
    `${group} clock stability`,
    "Hadamard deviation, median over the satellites, on each product's own time scale. Lower is steadier; the combination is black.",
    rows,
    () =>
      dots(
        palette,
        rows,
        {
          key: 'tauSeconds',
          scale: logScale(
            rows.map(({ tauSeconds }) => tauSeconds),
            'averaging time, s',
          ),
        },
        { key: 'deviation', label: 's/s', log: true },
      ),
  );
}
