import * as Plot from '@observablehq/plot';
import { groupBy } from '../../math/collections.js';
import { COMBINED } from '../../products/combined.js';
import type { GroupPlotData } from '../plot-data.js';
import type { ContributionSummary, GroupSummary, Summary } from '../summary.js';
import { figureOf, markup, type Content, type Palette } from './page.js';
import { dots, draw, type Axis } from './plots.js';
import { seriesFigure } from './series.js';

export interface Gates {
  widelaneGateCycles: number;
  narrowlaneGateCycles: number;
}

const BIN_CYCLES = 0.02;

/** A constellation's plots. */
export function groupSection(
  summary: Summary,
  own: GroupSummary,
  details: GroupPlotData | undefined,
  palette: Palette,
): Content {
  const { group, centers } = own;
  const gates = summary.options as Gates;
  const x = { key: 'satellite', domain: own.satellites.map(({ satellite }) => satellite) };
  const bySatellite = (title: string, reading: string, y: Axis & { key: keyof ContributionSummary }): Content => {
    const rows = centers.flatMap(({ center, satellites }) =>
      satellites.flatMap((entry) => {
        const value = entry[y.key];
        return typeof value === 'number' && (value > 0 || !y.log)
          ? [{ satellite: entry.satellite, center, [y.key]: value }]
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
    .flatMap(({ center = COMBINED, satellites }) =>
      satellites.flatMap(({ satellite, narrowlaneCycles, status }) =>
        narrowlaneCycles === undefined || status === 'uncertain' ? [] : [{ satellite, center, narrowlaneCycles }],
      ),
    );
  return markup`<h2 id="${group}">${group}</h2>${[
    bySatellite('DCB residuals', "Center less combination, after the center's own offset.", {
      key: 'dcbResidualNs',
      label: 'ns',
    }),
    bySatellite(
      'widelane residuals',
      'Distance from whole cycles. Beyond the dashed gate a center is float for that satellite.',
      {
        key: 'widelaneResidualCycles',
        label: 'widelane cycles',
        gate: gates.widelaneGateCycles,
      },
    ),
    histogram(own, gates.narrowlaneGateCycles, palette),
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
    details && seriesFigure(own, details, palette),
    datumGraph(own, x.domain, palette),
    bySatellite('orbit residuals', 'One-dimensional RMS after the Helmert transformation.', {
      key: 'orbitRmsMm',
      label: 'mm',
      log: true,
    }),
    details && stability(details, palette),
    figureOf(
      `${group} day-boundary jumps`,
      'DOCB: the jump of the phase clock at 00:00, after whole cycles. The combination is black; within the gate an ambiguity carries over.',
      jumps,
      () =>
        dots(palette, jumps, x, {
          key: 'narrowlaneCycles',
          label: 'narrowlane cycles',
          gate: gates.narrowlaneGateCycles,
        }),
    ),
  ]}`;
}

function histogram({ group, centers }: GroupSummary, gate: number, palette: Palette): Content {
  const rows = centers.flatMap(({ center, satellites }) => {
    const residuals = satellites.flatMap(({ arcs }) => arcs.flatMap(({ residualCycles }) => residualCycles ?? []));
    return Array.from(
      groupBy(residuals, (cycles) => Math.round(cycles / BIN_CYCLES) + 0),
      ([bin, own]) => ({
        center,
        cycles: Number((bin * BIN_CYCLES).toFixed(2)),
        arcs: own.length,
      }),
    );
  });
  const edge =
    (side: number) =>
    (row: (typeof rows)[number]): number =>
      row.cycles + side * 0.45 * BIN_CYCLES;
  return figureOf(
    `${group} narrowlane residuals`,
    "The arcs' distances from whole cycles. One narrow peak means that the centers share their integers.",
    rows,
    () =>
      draw(palette, {
        x: { domain: [-0.51, 0.51], label: 'narrowlane cycles' },
        y: { label: 'arcs', grid: true },
        marks: [
          Plot.rectY(rows, Plot.stackY({ x: 'cycles', x1: edge(-1), x2: edge(1), y: 'arcs', fill: 'center' })),
          Plot.ruleX([-gate, gate], { stroke: '#888', strokeDasharray: '4 4' }),
        ],
      }),
  );
}

function datumGraph({ group, centers }: GroupSummary, domain: string[], palette: Palette): Content {
  const rows = centers.flatMap(({ center, satellites }) =>
    satellites.flatMap(({ satellite, arcs }) => {
      const edge = arcs.some(({ datum }) => datum)
        ? 'datum'
        : arcs.some(({ status }) => status === 'fixed')
          ? 'fixed'
          : 'float';
      return arcs.length > 0 ? [{ satellite, center, edge }] : [];
    }),
  );
  const of = (edge: string): typeof rows => rows.filter((row) => row.edge === edge);
  const channels = { x: 'satellite', y: 'center' };
  return figureOf(
    `${group} datum graph`,
    'Each mark ties a center to a satellite. Squares span the graph and define the integers; dots are fixed, and check them; × is float.',
    rows.some(({ edge }) => edge !== 'float') ? rows : [],
    () =>
      draw(palette, {
        height: 64 + 20 * centers.length,
        marginLeft: 24 + 7 * Math.max(...centers.map(({ center }) => center.length), 4),
        x: { type: 'point', domain, label: null, tickRotate: domain.length > 32 ? -90 : 0, grid: true },
        y: { type: 'point', label: null },
        marks: [
          Plot.dot(of('datum'), { ...channels, fill: 'center', symbol: 'square', r: 7 }),
          Plot.dot(of('fixed'), { ...channels, fill: 'center', r: 3 }),
          Plot.dot(of('float'), { ...channels, stroke: 'center', symbol: 'times' }),
        ],
      }),
  );
}

function stability({ group, stability: given }: GroupPlotData, palette: Palette): Content {
  const rows = given.map(({ center = COMBINED, tauSeconds, deviation }) => ({ center, tauSeconds, deviation }));
  return figureOf(
    `${group} clock stability`,
    "Hadamard deviation, median over the satellites, on each product's own time scale. Lower is steadier; the combination is black.",
    rows,
    () =>
      draw(palette, {
        x: {
          type: 'log',
          label: 'averaging time, s',
          ticks: [...new Set(rows.map(({ tauSeconds }) => tauSeconds))],
          tickFormat: 'd',
          grid: true,
          inset: 12,
        },
        y: { type: 'log', label: 's/s', tickFormat: '.0e', ticks: 8, grid: true, inset: 8 },
        marks: [Plot.line(rows, { x: 'tauSeconds', y: 'deviation', z: 'center', stroke: 'center' })],
      }),
  );
}
