import type { MethodOptions } from '../data/options.js';
import { namedCenters, type Inputs } from '../data/setup.js';
import type { CombinedDay } from '../data/solution.js';

/** The inputs without the centers that are only compared; undefined if there are none. One that an option names stays. */
export function withoutComparisons(inputs: Inputs, options: MethodOptions): Inputs | undefined {
  const named = namedCenters(options).map(([, name]) => name);
  const centers = inputs.centers.filter(({ name, role }) => role !== 'comparison' || named.includes(name));
  return centers.length < inputs.centers.length ? { ...inputs, centers } : undefined;
}

/** The product as it is, with what a second combination, `measured`, says of the centers that only it has. */
export function addComparisons(result: CombinedDay, measured: CombinedDay): CombinedDay {
  const known = new Set(result.summary.groups.flatMap(({ centers }) => centers.map(({ center }) => center)));
  const compared = new Set(
    measured.summary.groups.flatMap(({ centers }) =>
      centers.filter(({ center, role }) => role === 'comparison' && !known.has(center)).map(({ center }) => center),
    ),
  );
  const merged = <T extends { center?: string }>(ofProduct: readonly T[], all: readonly T[] = []): T[] => [
    ...ofProduct,
    ...all.filter(({ center = '' }) => compared.has(center)),
  ];
  const { summary, boundaries } = result;
  return {
    ...result,
    // The map shows the product, and the residuals all centers.
    plotData: () => {
      const ofProduct = result.plotData();
      return measured
        .plotData()
        .map((plots) => ({ ...plots, coverage: ofProduct.find(({ group }) => group === plots.group)?.coverage ?? {} }));
    },
    residuals: () => {
      const [ofProduct, all] = [result.residuals(), measured.residuals()];
      return {
        ...ofProduct,
        clocks: merged(ofProduct.clocks, all.clocks),
        codeBiases: merged(ofProduct.codeBiases, all.codeBiases),
      };
    },
    boundaries: { ...boundaries, centers: { ...measured.boundaries.centers, ...boundaries.centers } },
    summary: {
      ...summary,
      conventions: measured.summary.conventions
        ? merged(summary.conventions ?? [], measured.summary.conventions)
        : summary.conventions,
      helmerts: merged(summary.helmerts, measured.summary.helmerts),
      earthRotation: summary.earthRotation && merged(summary.earthRotation, measured.summary.earthRotation),
      groups: summary.groups.map((groupSummary) => ({
        ...groupSummary,
        centers: merged(
          groupSummary.centers,
          measured.summary.groups.find(({ group }) => group === groupSummary.group)?.centers,
        ),
        blocks:
          groupSummary.blocks &&
          merged(
            groupSummary.blocks,
            measured.summary.groups.find(({ group }) => group === groupSummary.group)?.blocks,
          ),
      })),
      findings: merged(summary.findings, measured.summary.findings),
    },
  };
}
