/**
 * The combination against each center at one station. The products' solutions differ in their samples, slips, robust
 * weights and fixed ambiguities, and each of these moves the residuals more than the products do. So each group is
 * adjusted again, from the samples that are modeled already, with all four made the same.
 */
import type { Group, Satellite } from '../../gnss/satellites.js';
import { groupBy, sumBy } from '../../math/collections.js';
import type { PairedFit } from '../../results/validation.js';
import { GATES_CYCLES } from '../model/lanes.js';
import type { Receiver, Sample } from '../model/samples.js';

import { adjust, type Adjustment, emptyResiduals, residualsOf, type Residuals } from './adjust.js';
import { bootstrap, type Candidate } from './bootstrap.js';
import { elevationFactor } from './epoch-equations.js';
import { fixWidelanes, MIN_FIXED } from './fix-arcs.js';
import type { FloatSolution, Pass, PppOptions } from './ppp.js';

/** An arc's phase residuals under a center's product and under the combination. */
export type ArcFit = PairedFit & { group: Group; satellite: Satellite };

/** A residual counts for no more than this at the zenith, so that a few outliers cannot decide a station. */
const CAP_METERS = 0.03;
/** Whatever the misfit: both products have passed the real gate on these arcs. */
const OPEN_GATE_CYCLES = 0.5;

interface Readjusted {
  arcs: Pass[];
  adjustment: Adjustment;
  /** The arcs whose ambiguities it fixes. */
  fixed: Candidate[];
}

/**
 * For each center, its fits. One that covers under half of the fullest product's hours of satellites in a group is not
 * compared there, and limits no other. The sparsest clocks set the sampling for all.
 */
export function pairedFits(
  combined: FloatSolution,
  centers: readonly FloatSolution[],
  epochs: Float64Array,
  options: Pick<PppOptions, 'intervalSeconds' | 'kinematic'>,
): Map<FloatSolution, ArcFit[]> {
  const fits = new Map(centers.map((center): [FloatSolution, ArcFit[]] => [center, []]));
  const all = [combined, ...centers].map((solution) => ({
    solution,
    groups: groupBy(solution.arcs, ({ source }) => source.group),
  }));
  for (const group of all[0].groups.keys()) {
    const present = all.flatMap(({ solution, groups }) => {
      const passes = groups.get(group);
      return passes ? [{ solution, passes, hours: hoursIn(passes, options.intervalSeconds) }] : [];
    });
    const most = Math.max(...present.map(({ hours }) => hours));
    const members = present.filter(({ hours }) => 2 * hours >= most);
    if (members.length < 2 || members[0].solution !== combined) continue;
    const solutions = members.map(({ solution }) => solution);
    const common = commonArcs(members.map(({ passes }) => passes));
    const arcs = solutions.map(({ receiver }, i) =>
      common.map(({ passes, shared }) => partOf(passes[i], shared, receiver)),
    );
    // Weights from the combination's residuals would favor it.
    const misfits = meanMisfits(arcs[0], solutions.slice(1));
    const [first, ...others] = solutions.map(({ receiver }, i) =>
      readjust({ arcs: arcs[i], receiver }, misfits, epochs, options),
    );
    others.forEach((center, i) => fits.get(solutions[i + 1])?.push(...compare(first, center)));
  }
  return fits;
}

const bySatellite = (passes: readonly Pass[]): Map<Satellite, Pass[]> =>
  groupBy(passes, ({ source }) => source.satellite);

const hoursIn = (passes: readonly Pass[], intervalSeconds: number): number =>
  sumBy(bySatellite(passes).values(), (ofSatellite) => {
    const hours = new Set<number>();
    for (const { samples } of ofSatellite)
      for (const { t } of samples) hours.add(Math.floor((t * intervalSeconds) / 3600));
    return hours.size;
  });

/** The samples at whose epochs the others have one too. Both are in the order of time. */
function alsoIn(samples: readonly Sample[], others: readonly Sample[]): Sample[] {
  let next = 0;
  return samples.filter(({ t }) => {
    while (next < others.length - 1 && others[next].t < t) next++;
    return others[next].t === t;
  });
}

/** The epochs that all products have, cut wherever one of them begins an arc: a pass of each, and the first one's samples there. */
function commonArcs([first, ...others]: readonly Pass[][]): { passes: Pass[]; shared: Sample[] }[] {
  return others.map(bySatellite).reduce(
    (common, ofProduct) =>
      common.flatMap(({ passes, shared }) =>
        (ofProduct.get(passes[0].source.satellite) ?? [])
          .map((pass) => ({ passes: [...passes, pass], shared: alsoIn(shared, pass.samples) }))
          .filter(({ shared }) => shared.length > 1),
      ),
    first.map((pass) => ({ passes: [pass], shared: pass.samples })),
  );
}

function partOf(pass: Pass, shared: readonly Sample[], { indices }: Receiver): Pass {
  if (shared.length === pass.samples.length) return pass;
  const samples = alsoIn(pass.samples, shared);
  return {
    source: pass.source,
    samples,
    span: { first: indices[samples[0].t], last: indices[samples[samples.length - 1].t] },
  };
}

/** On these arcs, the mean size of the solutions' residuals. */
function meanMisfits(arcs: readonly Pass[], solutions: readonly FloatSolution[]): Residuals {
  const misfits = emptyResiduals(arcs);
  for (const arc of arcs) {
    const [means, series] = [residualsOf(misfits, arc), solutions.map(({ residuals }) => residualsOf(residuals, arc))];
    for (const { t } of arc.samples)
      means[t] = series.reduce((sum, meters) => sum + Math.abs(meters[t]), 0) / series.length;
  }
  return misfits;
}

function readjust(
  { arcs, receiver }: Pick<FloatSolution, 'arcs' | 'receiver'>,
  misfits: Residuals,
  epochs: Float64Array,
  { intervalSeconds, kinematic }: Pick<PppOptions, 'intervalSeconds' | 'kinematic'>,
): Readjusted {
  const adjusted = adjust(arcs, intervalSeconds, kinematic, misfits);
  const covariance = adjusted.covariance();
  const adjustment = { ...adjusted, covariance: () => covariance };
  const { candidates } = fixWidelanes({ arcs, receiver }, epochs);
  const { fixed } = bootstrap(adjustment, candidates, GATES_CYCLES.narrowlane);
  const isTrusted = fixed.size > MIN_FIXED * candidates.length;
  return { arcs, adjustment, fixed: isTrusted ? candidates.filter(({ index }) => fixed.has(index)) : [] };
}

/** A float ambiguity takes up errors, so a product must not gain by failing to fix: only what both fix is held. */
function compare(combined: Readjusted, center: Readjusted): ArcFit[] {
  const [combinedMm, productMm] = [
    [combined, center],
    [center, combined],
  ].map(([{ arcs, adjustment, fixed }, other]) => {
    const held = fixed.filter(({ index }) => other.fixed.some((arc) => arc.index === index));
    const { residuals } = adjustment.evaluate(bootstrap(adjustment, held, OPEN_GATE_CYCLES).values);
    return arcs.map((arc) => {
      const meters = residualsOf(residuals, arc);
      const squares = arc.samples.reduce((sum, sample) => {
        const atZenith = Math.min(CAP_METERS, Math.abs(meters[sample.t]) / elevationFactor(sample));
        return sum + atZenith * atZenith;
      }, 0);
      return 1e3 * Math.sqrt(squares / arc.samples.length);
    });
  });
  return combined.arcs.flatMap(({ source: { group, satellite }, samples }, i) =>
    Number.isNaN(combinedMm[i] + productMm[i])
      ? []
      : { group, satellite, samples: samples.length, combinedMm: combinedMm[i], productMm: productMm[i] },
  );
}
