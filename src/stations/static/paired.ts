/**
 * The combination against each center at one station. The products' solutions differ in their samples, slips, robust
 * weights and fixed ambiguities, and each of these moves the residuals more than the products do. So each group is
 * adjusted again, from the samples that are modeled already, with all four made the same.
 */
import type { Group, Satellite } from '../../gnss/satellites.js';
import { getOrCreate, groupBy, sumBy } from '../../math/collections.js';
import { rms } from '../../math/statistics.js';
import type { PairedFit } from '../../results/validation.js';
import { GATES_CYCLES } from '../model/lanes.js';
import type { Sample } from '../model/samples.js';
import { adjust, type Adjustment, elevationFactor } from './adjust.js';
import { bootstrap, type Candidate } from './bootstrap.js';
import { fixWidelanes, MIN_FIXED } from './fix-arcs.js';
import type { FloatSolution, Pass, PppOptions } from './ppp.js';

/** An arc's phase residuals under a center's product and under the combination. */
export type ArcFit = PairedFit & { group: Group; satellite: Satellite };

/** A residual counts for no more than this at the zenith, so that a few outliers cannot decide a station. */
const CAP_METERS = 0.03;
/** Whatever the misfit: both products have passed the real gate on these arcs. */
const OPEN_GATE_CYCLES = 0.5;

/** One product's samples of a group, by satellite and epoch. */
type SampleIndex = Map<string, { arc: number; satellite: Satellite; sample: Sample; residual: number }>;

interface Readjusted {
  arcs: Pass[];
  adjustment: Adjustment;
  /** The arcs whose ambiguities it fixes. */
  fixed: Candidate[];
}

const keyOf = ({ source }: Pass, { t }: Sample): string => `${source.satellite} ${t}`;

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
  const all = [combined, ...centers].map((solution) => ({ solution, groups: samplesByGroup(solution) }));
  for (const group of all[0].groups.keys()) {
    const present = all.flatMap(({ solution, groups }) => {
      const index = groups.get(group);
      return index ? [{ solution, index, hours: hoursIn(index, options.intervalSeconds) }] : [];
    });
    const most = Math.max(...present.map(({ hours }) => hours));
    const members = present.filter(({ hours }) => 2 * hours >= most);
    if (members.length < 2 || members[0].solution !== combined) continue;
    const indices = members.map(({ index }) => index);
    const arcs = commonArcs(indices);
    // Weights from the combination's residuals would favor it.
    const misfits = new Map(
      arcs
        .flat()
        .map((key) => [
          key,
          sumBy(indices.slice(1), (index) => Math.abs(index.get(key)?.residual ?? NaN)) / (indices.length - 1),
        ]),
    );
    const [first, ...others] = members.map((member) => readjust(member, arcs, misfits, epochs, options));
    others.forEach((center, i) => fits.get(members[i + 1].solution)?.push(...compare(first, center)));
  }
  return fits;
}

const hoursIn = (index: SampleIndex, intervalSeconds: number): number =>
  new Set(
    Array.from(
      index.values(),
      ({ satellite, sample }) => `${satellite} ${Math.floor((sample.t * intervalSeconds) / 3600)}`,
    ),
  ).size;

function samplesByGroup({ arcs, adjustment }: FloatSolution): Map<Group, SampleIndex> {
  const { residuals } = adjustment.evaluate(adjustment.values);
  const groups = new Map<Group, SampleIndex>();
  arcs.forEach((pass, arc) => {
    const index = getOrCreate(groups, pass.source.group, (): SampleIndex => new Map());
    for (const sample of pass.samples)
      index.set(keyOf(pass, sample), {
        arc,
        satellite: pass.source.satellite,
        sample,
        residual: residuals.get(sample) ?? NaN,
      });
  });
  return groups;
}

/** The keys of the samples that all products have, cut wherever one of them begins an arc. */
function commonArcs(indices: readonly SampleIndex[]): string[][] {
  const shared = [...indices[0].keys()].filter((key) => indices.every((index) => index.has(key)));
  return [...groupBy(shared, (key) => indices.map((index) => index.get(key)?.arc).join()).values()].filter(
    ({ length }) => length > 1,
  );
}

function readjust(
  { solution, index }: { solution: FloatSolution; index: SampleIndex },
  common: readonly string[][],
  misfits: ReadonlyMap<string, number>,
  epochs: Float64Array,
  { intervalSeconds, kinematic }: Pick<PppOptions, 'intervalSeconds' | 'kinematic'>,
): Readjusted {
  const { receiver } = solution;
  const residuals = new Map<Sample, number>();
  const arcs = common.map((keys): Pass => {
    const entries = keys.flatMap((key) => index.get(key) ?? []);
    const samples = entries.map(({ sample }) => sample);
    samples.forEach((sample, i) => residuals.set(sample, misfits.get(keys[i]) ?? NaN));
    const [first, last] = [0, samples.length - 1].map((i) => receiver.indices[samples[i].t]);
    return { source: solution.arcs[entries[0].arc].source, samples, span: { first, last } };
  });
  const adjusted = adjust(arcs, intervalSeconds, kinematic, residuals);
  const covariance = adjusted.covariance();
  const adjustment = { ...adjusted, covariance: () => covariance.map((row) => row.slice()) };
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
    const atZenith = (sample: Sample): number =>
      Math.min(CAP_METERS, Math.abs(residuals.get(sample) ?? NaN) / elevationFactor(sample));
    return arcs.map(({ samples }) => 1e3 * rms(Float64Array.from(samples, atZenith)));
  });
  return combined.arcs.flatMap(({ source: { group, satellite }, samples }, i) =>
    Number.isNaN(combinedMm[i] + productMm[i])
      ? []
      : { group, satellite, samples: samples.length, combinedMm: combinedMm[i], productMm: productMm[i] },
  );
}
