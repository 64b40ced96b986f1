import { groupBy } from '../../math/collections.js';
import type { RangeValidation, Validation } from '../../results/validation.js';
import { convergenceTables } from '../convergence.js';
import { pairedTables, rangeTables } from '../paired.js';
import { findingText } from '../text.js';
import { validationTables } from '../validation.js';
import { chart, layer, paths, rule, type Point } from './chart.js';
import { figureOf } from './figures.js';
import { htmlTable, list, markup, type Content } from './markup.js';
import { page } from './page.js';
import { titledHtml } from './paired.js';
import { Palette } from './palette.js';
import { fixedScale, logScale } from './scales.js';

export const validationSection = (validation: Validation, palette: Palette): Content => [
  markup`<h2 id="Validation">Validation</h2>`,
  list(
    validation.findings
      .filter(({ reason }) => reason === 'station-skipped' || reason === 'antenna-missing')
      .map(findingText),
  ),
  [...pairedTables(validation.paired), ...convergenceTables(validation.products)].map(titledHtml),
  markup`<div class="row pairs">${errorCurves(validation, palette)}</div>`,
  validationTables(validation, (title, rows, columns) => markup`<h3>${title}</h3>${htmlTable(rows, columns)}`),
];

/** The page of a validation without a combination. */
export function validationReport(validation: Validation): string {
  const palette = new Palette(validation.products.map(({ product }) => product));
  return page(`Stations on ${validation.day}`, palette, [], validationSection(validation, palette));
}

export const rangeValidationReport = (range: RangeValidation): string =>
  page(`Stations from ${range.from} to ${range.to}`, new Palette([]), [], rangeTables(range).map(titledHtml));

const PERCENTILES = ['68', '95'] as const;

function errorCurves({ products }: Validation, palette: Palette): Content {
  const all = products.flatMap(({ product, convergence = [] }) => convergence.map((row) => ({ product, ...row })));
  return Array.from(
    groupBy(all, ({ systems, frequencies }) => `${systems} on ${frequencies} frequencies`),
    ([setting, ofSetting]) => {
      const rows = ofSetting.flatMap(({ product, errorCm }) =>
        errorCm[68].map((cm, minute) => ({
          product,
          minute,
          p50Cm: errorCm[50][minute] ?? undefined,
          p68Cm: cm ?? undefined,
          p95Cm: errorCm[95][minute] ?? undefined,
        })),
      );
      const [x, y] = [fixedScale([0, 30, 60, 90, 120], 'minutes'), logScale([1, 100], 'cm')];
      const curve = (values: readonly (number | null)[]): Point[] =>
        values.map((cm, minute) => [x.at(minute), Math.max(0, Math.min(1, y.at(cm ?? Infinity)))]);
      const lines = ofSetting.map(({ product, errorCm }) =>
        layer(
          palette.of(product),
          PERCENTILES.map(
            (share) =>
              markup`<g${share === '95' && markup` stroke-dasharray="3 3"`}><title>${product}, ${share}th percentile</title>${paths([curve(errorCm[share])])}</g>`,
          ),
        ),
      );
      return figureOf(
        `Convergence with ${setting}`,
        'The horizontal error with fixing: 68 % of the runs are under the solid line, and 95 % under the dotted one. The combination is black.',
        rows,
        () => chart(x, y, [rule([0, y.at(10)], [1, y.at(10)], { color: '#888', dashed: true }), lines]),
      );
    },
  );
}
