import { groupBy, maxBy } from '../src/collections.js';
import { adjustLevels } from '../src/estimation/levels.js';
import { lengthOf } from '../src/estimation/shape/nodes.js';
import { median } from '../src/estimation/statistics.js';
import type { Report } from '../src/findings.js';
import { dayEdge } from '../src/products/center.js';
import type { CodeClocks, PhaseClocks } from '../src/products/combined.js';

export interface CodeClockOptions {
  /** The one center whose code clocks set the level, in place of the mean. */
  reference?: string;
  maxShare: number;
}

/** Code clocks do not agree better than this, even from one software and network. */
const MIN_SIGMA_SECONDS = 10e-12;

/** Step 4: the constant from each combined clock to the centers' code clocks (Banville et al. 2020, equation 40). */
export function combineCodeClocks({ fits }: PhaseClocks, options: CodeClockOptions, report: Report): CodeClocks {
  const { reference, maxShare } = options;
  const all = [...fits].flatMap(([contribution, { arcs }]) => {
    const longest = maxBy(arcs, lengthOf);
    return longest ? [dayEdge(contribution, longest.level)] : [];
  });
  const anyTied = all.some(({ votes, contribution }) => votes && contribution.tiedToCode);
  const edges = all.map((edge) => ({ ...edge, votes: edge.votes && (edge.contribution.tiedToCode || !anyTied) }));
  const { levels, offsets } = adjustLevels(edges, { minSigma: MIN_SIGMA_SECONDS, maxShare });
  const reduced = ({ value, center }: (typeof all)[number]): number => value - (offsets.get(center) ?? 0);

  const lacking: string[] = [];
  for (const [satellite, own] of groupBy(all, (edge) => edge.satelliteNode)) {
    const named = own.filter(({ center }) => center === reference);
    // A phase clock lies within a cycle or so of the code clock, which must do where there is nothing better.
    if (named.length > 0 || !levels.has(satellite))
      levels.set(satellite, {
        value: median((named.length > 0 ? named : own.filter(({ votes }) => votes)).map(reduced)),
        sigma: NaN,
      });
    if (reference !== undefined && named.length === 0) lacking.push(satellite);
  }
  if (lacking.length > 0) {
    const message = `${lacking.join(' ')}: it has no clock, so the other centers set the code level`;
    report({ reason: 'code-reference-missing', center: reference, message });
  }
  const residuals = all.map(
    (edge) => [edge.contribution, reduced(edge) - (levels.get(edge.satelliteNode)?.value ?? NaN)] as const,
  );
  return { levels, offsets, residuals: new Map(residuals) };
}
