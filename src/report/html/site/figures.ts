/** The plots and tables that several kinds of page have. */
import type { Group } from '../../../gnss/satellites.js';
import {
  centerIn,
  clockErrorPs,
  continuousShare,
  fixableShare,
  groupIn,
  type CenterDigest,
  type DayDigest,
} from '../../../results/monitor.js';
import { percent, type Column } from '../../table.js';
import type { Content } from '../markup.js';
import { medianOf, type Site } from './layout.js';
import { trendFigure } from './trends.js';

interface Quantity {
  title: string;
  unit: string;
  decimals: number;
  reading: string;
  valueOf: (center: CenterDigest) => number | undefined;
}

const QUANTITIES = {
  clockErrorPs: {
    title: 'clock error',
    unit: 'ps',
    decimals: 1,
    reading: "A center's own error, without what all centers share.",
    valueOf: clockErrorPs,
  },
  clockWeightPercent: {
    title: 'clock weight',
    unit: '%',
    decimals: 0,
    reading: "A center's share of the combined clocks.",
    valueOf: ({ clockWeight }) => percent(clockWeight),
  },
  orbitRmsMm: {
    title: 'orbit RMS',
    unit: 'mm',
    decimals: 1,
    reading: 'Against the combination; median over the satellites.',
    valueOf: ({ orbitRmsMm }) => orbitRmsMm,
  },
  orbitWeightPercent: {
    title: 'orbit weight',
    unit: '%',
    decimals: 0,
    reading: "A center's share of the combined orbits.",
    valueOf: ({ orbitWeight }) => percent(orbitWeight),
  },
  widelaneCycles: {
    title: 'widelane residual',
    unit: 'cycles',
    decimals: 3,
    reading: 'Median distance from whole cycles.',
    valueOf: ({ widelaneResidualCycles }) => widelaneResidualCycles,
  },
  narrowlaneCycles: {
    title: 'narrowlane residual',
    unit: 'cycles',
    decimals: 3,
    reading: 'Median distance from whole cycles.',
    valueOf: ({ narrowlaneResidualCycles }) => narrowlaneResidualCycles,
  },
  fixedPercent: {
    title: 'fixed',
    unit: '%',
    decimals: 0,
    reading: "The share of a center's satellites whose integers were fixed.",
    valueOf: ({ fixedShare }) => percent(fixedShare),
  },
} satisfies Record<string, Quantity>;

export type QuantityKey = keyof typeof QUANTITIES;
export const ALL_QUANTITIES = Object.keys(QUANTITIES) as QuantityKey[];

function valueOn(day: DayDigest, group: Group, center: string, key: QuantityKey): number | undefined {
  const digest = centerIn(groupIn(day, group), center);
  return digest && QUANTITIES[key].valueOf(digest);
}

/** A line for each center. If one is `chosen`, the others are pale. */
export function centersTrend(
  { palette }: Site,
  days: readonly DayDigest[],
  group: Group,
  key: QuantityKey,
  chosen?: string,
): Content {
  const { title, unit, reading } = QUANTITIES[key];
  const lines = palette.looks.map((look) => ({
    look,
    faint: chosen !== undefined && look.name !== chosen,
    valueOf: (day: DayDigest) => valueOn(day, group, look.name, key),
  }));
  return trendFigure(days, { title: `${group} ${title}`, reading, key, unit, lines });
}

export const sharesTrend = (days: readonly DayDigest[], group: Group): Content =>
  trendFigure(days, {
    title: `${group} fixable and continuous`,
    reading: 'Continuous is a share of the fixable satellites.',
    key: 'percent',
    unit: '%',
    ticks: [0, 25, 50, 75, 100],
    lines: [
      {
        look: { name: 'continuous', color: '#6699cc', index: 3 },
        valueOf: (day) => 100 * continuousShare(groupIn(day, group)),
      },
      {
        look: { name: 'fixable', color: '#1a1a1a', index: 0 },
        valueOf: (day) => 100 * fixableShare(groupIn(day, group)),
      },
    ],
  });

/** Medians over the days. */
export const medianColumns = (
  days: readonly DayDigest[],
  keys: readonly QuantityKey[],
): Column<{ group: Group; center: string }>[] =>
  keys.map((key) => ({
    title: `${QUANTITIES[key].title}, ${QUANTITIES[key].unit}`.replace(' residual', ''),
    decimals: QUANTITIES[key].decimals,
    cell: ({ group, center }) => medianOf(days, (day) => valueOn(day, group, center, key)),
  }));
