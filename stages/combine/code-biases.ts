import type { CodeSet } from '../../src/biases/code-sets.js';
import { adjustConstants, DISPUTE_SECONDS, type Edge } from '../../src/estimation/adjustment/robust-adjustment.js';
import type { WeightLimit } from '../../src/estimation/adjustment/variance-components.js';
import { GROUP_SYSTEMS } from '../../src/gnss/satellites.js';
import { bandOf, frequencyHz, type Signal } from '../../src/gnss/signals.js';
import { groupBy, sortedUnique } from '../../src/math/collections.js';
import type { CenterSatellite } from '../../src/products/center.js';
import type { Report } from '../../src/results/findings.js';
import { dayEdge, nameOf, type GroupContributions } from '../data/contribution.js';
import type { CodeBiases, CodeDifference } from '../data/solution.js';

/** Daily code biases do not repeat better than this, however closely two files agree. */
const MIN_SIGMA_SECONDS = 20e-12;

/**
 * Step 1 (Banville et al. 2020, equations 34 and 35): the DCB of the base pair, and every other code less what the
 * base pair predicts for its frequency. That remainder is free of the ionosphere, so a center's error in the DCB does
 * not enter it. A center that lacks a base code gets it from another code of the band, or from the combined DCB.
 */
export function combineCodeBiases(
  { group, base: { codes: base, substitute = base }, pair, contributions }: GroupContributions<'one attitude'>,
  limit: WeightLimit,
  report: Report,
): CodeBiases {
  const system = GROUP_SYSTEMS[group];
  const used = new Set<CodeSet>();
  const combine = (name: string, valueOf: (set: CodeSet, satellite: string) => number): CodeDifference => {
    const edges = contributions.flatMap((contribution) => {
      const set = contribution.codeSets.find((candidate) => !Number.isNaN(valueOf(candidate, contribution.satellite)));
      if (set) used.add(set);
      return set ? [dayEdge(contribution, valueOf(set, contribution.satellite))] : [];
    });
    return adjusted(name, edges, limit, report);
  };
  const signals = sortedUnique(
    contributions.flatMap(({ codeSets }) => codeSets.flatMap((set) => [...set.keys()])),
  ).filter((signal) => !base.includes(signal));
  const baseOf = (signal: Signal): Signal | undefined => base.find((code) => bandOf(code) === bandOf(signal));
  const valueIn = (set: CodeSet, signal: Signal | undefined): number => set.get(signal ?? '') ?? NaN;

  const others = new Map<Signal, CodeDifference>();
  for (const signal of signals.filter(baseOf))
    others.set(
      signal,
      combine(`${signal} bias`, (set) => valueIn(set, signal) - valueIn(set, baseOf(signal))),
    );
  for (const signal of substitute.filter((name) => !base.includes(name) && !others.get(name)?.constants.size)) {
    const users = contributions.filter(({ votes, codes }) => votes && codes.includes(signal));
    if (users.length === 0) continue;
    others.set(signal, {
      ...adjusted('', [], limit, report),
      constants: new Map(users.map(({ satellite }) => [satellite, { value: 0, sigma: NaN }])),
    });
    report({
      reason: 'substitute-signals',
      message: `${signal} is taken as equal to ${baseOf(signal) ?? ''}: no center gives their difference`,
    });
  }

  const baseIn = (set: CodeSet, satellite: string, code: Signal): number => {
    const stand = [...set.keys()]
      .sort()
      .find((signal) => baseOf(signal) === code && others.get(signal)?.constants.has(satellite));
    return set.get(code) ?? valueIn(set, stand) - (others.get(stand ?? '')?.constants.get(satellite)?.value ?? NaN);
  };
  const dcb = combine('DCB', (set, satellite) => baseIn(set, satellite, base[0]) - baseIn(set, satellite, base[1]));

  for (const signal of signals.filter((name) => !baseOf(name))) {
    const remainderIn = (set: CodeSet, satellite: string): number => {
      const [first, second] = base.map((code) => baseIn(set, satellite, code));
      const borrowed = dcb.constants.get(satellite)?.value ?? NaN;
      const [code1, code2] = [
        Number.isNaN(first) ? second + borrowed : first,
        Number.isNaN(second) ? first - borrowed : second,
      ];
      return valueIn(set, signal) - pair.predict(frequencyHz(system, signal), code1, code2);
    };
    others.set(signal, combine(`${signal} bias`, remainderIn));
  }

  const idle = contributions.flatMap(({ center, satellite, codeSets }) =>
    codeSets
      .filter(
        (set, i) =>
          !used.has(set) &&
          !codeSets.slice(0, i).some((earlier) => [...set.keys()].every((signal) => earlier.has(signal))),
      )
      .map((set) => ({ center, satellite, names: [...set.keys()].join(' ') })),
  );
  for (const same of groupBy(idle, ({ center, names }) => `${center} ${names}`).values()) {
    const message = `${same.map(({ satellite }) => satellite).join(' ')}: the chain ${same[0].names} is left out, since nothing ties it to ${base.join(' and ')}`;
    report({ reason: 'unanchored-codes', center: same[0].center, message });
  }
  return { dcb, others };
}

function adjusted(
  name: string,
  edges: (Edge & { contribution: CenterSatellite })[],
  limit: WeightLimit,
  report: Report,
): CodeDifference {
  const { constants, weights, residuals, outliers, disputes } = adjustConstants(edges, {
    minSigma: MIN_SIGMA_SECONDS,
    limit,
  });
  for (const edge of outliers) {
    const message = `${name} has no weight: it is ${(1e9 * (residuals.get(edge) ?? NaN)).toFixed(2)} ns off`;
    report({ reason: 'code-bias-outlier', center: edge.center, satellite: edge.satelliteNode, message });
  }
  for (const [satellite, apart] of disputes) {
    const fatal = apart > DISPUTE_SECONDS.fatal;
    if (fatal) constants.delete(satellite);
    const message = `the centers are ${(1e9 * apart).toFixed(1)} ns apart on the ${name}, with no majority; ${fatal ? 'it is left out' : 'their mean is used'}`;
    if (apart > DISPUTE_SECONDS.notable) report({ reason: 'code-bias-disputed', satellite, message });
  }
  return {
    constants,
    weights,
    residuals: new Map(Array.from(residuals, ([edge, value]) => [nameOf(edge.contribution), value])),
  };
}
