import { groupBy, sortedUnique } from '../src/collections.js';
import { adjustLevels, DISPUTE_SECONDS } from '../src/estimation/levels.js';
import type { Report } from '../src/findings.js';
import { FrequencyPair } from '../src/gnss/combinations.js';
import type { System } from '../src/gnss/satellites.js';
import { bandOf, bandsOf, BASE_PAIRS, frequencyHz, type Signal } from '../src/gnss/signals.js';
import { dayEdge, type Contribution } from '../src/products/center.js';
import type { CodeSet } from '../src/products/code-sets.js';
import type { CodeBiases, CodeDifference } from '../src/products/combined.js';
import { ionosphereFreeWeights } from '../src/products/relative.js';

/** Daily code biases do not repeat better than this, however closely two files agree. */
const MIN_SIGMA_SECONDS = 20e-12;

/**
 * Step 1 (Banville et al. 2020, equations 34 and 35): the DCB of the base pair, and every other code less what the
 * base pair predicts for its frequency. That remainder is free of the ionosphere, so a center's error in the DCB does
 * not enter it. A center that lacks a base code gets it from another code of the band, or from the combined DCB.
 */
export function combineCodeBiases(
  contributions: readonly Contribution[],
  system: System,
  maxShare: number,
  report: Report,
): CodeBiases {
  const pair = FrequencyPair.of(system);
  const { codes: base, substitute = base } = BASE_PAIRS[system];
  const used = new Set<CodeSet>();
  const combine = (name: string, valueOf: (set: CodeSet, satellite: string) => number): CodeDifference => {
    const edges = contributions.flatMap((own) => {
      const set = own.codeSets.find((candidate) => !Number.isNaN(valueOf(candidate, own.satellite)));
      if (set) used.add(set);
      return set ? [dayEdge(own, valueOf(set, own.satellite))] : [];
    });
    return adjusted(name, edges, maxShare, report);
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
  for (const signal of substitute.filter((name) => !base.includes(name) && !others.get(name)?.levels.size)) {
    const users = contributions.filter(({ votes, codes }) => votes && codes.includes(signal));
    if (users.length === 0) continue;
    others.set(signal, {
      ...adjusted('', [], maxShare, report),
      levels: new Map(users.map(({ satellite }) => [satellite, { value: 0, sigma: NaN }])),
    });
    report({
      reason: 'substitute-signals',
      message: `${signal} is taken as equal to ${baseOf(signal) ?? ''}: no center gives their difference`,
    });
  }

  const baseIn = (set: CodeSet, satellite: string, code: Signal): number => {
    const stand = [...set.keys()]
      .sort()
      .find((signal) => baseOf(signal) === code && others.get(signal)?.levels.has(satellite));
    return set.get(code) ?? valueIn(set, stand) - (others.get(stand ?? '')?.levels.get(satellite)?.value ?? NaN);
  };
  const dcb = combine('DCB', (set, satellite) => baseIn(set, satellite, base[0]) - baseIn(set, satellite, base[1]));

  for (const signal of signals.filter((name) => !baseOf(name))) {
    const remainderIn = (set: CodeSet, satellite: string): number => {
      const [first, second] = base.map((code) => baseIn(set, satellite, code));
      const borrowed = dcb.levels.get(satellite)?.value ?? NaN;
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

function adjusted(name: string, edges: ReturnType<typeof dayEdge>[], maxShare: number, report: Report): CodeDifference {
  const { levels, weights, residuals, outliers, disputes } = adjustLevels(edges, {
    minSigma: MIN_SIGMA_SECONDS,
    maxShare,
  });
  for (const edge of outliers) {
    const message = `${name} has no weight: it is ${(1e9 * (residuals.get(edge) ?? NaN)).toFixed(2)} ns off`;
    report({ reason: 'code-bias-outlier', center: edge.center, satellite: edge.satelliteNode, message });
  }
  for (const [satellite, apart] of disputes) {
    const fatal = apart > DISPUTE_SECONDS.fatal;
    if (fatal) levels.delete(satellite);
    const message = `the centers are ${(1e9 * apart).toFixed(1)} ns apart on the ${name}, with no majority; ${fatal ? 'it is left out' : 'their mean is used'}`;
    if (apart > DISPUTE_SECONDS.notable) report({ reason: 'code-bias-disputed', satellite, message });
  }
  return { levels, weights, residuals: new Map(Array.from(residuals, ([edge, value]) => [edge.contribution, value])) };
}

/** Moves the contributions whose C and W are of other codes to the reference codes, in place, by the combined biases. */
export function toReferenceCodes(
  contributions: readonly Contribution[],
  system: System,
  { others }: CodeBiases,
  report: Report,
): void {
  const { f1, f2 } = FrequencyPair.of(system);
  const base = BASE_PAIRS[system].codes;
  const foreign = groupBy(
    contributions.filter(({ codes }) => codes.join() !== base.join()),
    ({ center, codes }) => `${center} ${codes.join()}`,
  );

  for (const own of foreign.values()) {
    const { center, codes } = own[0];
    const [alpha, beta] = ionosphereFreeWeights(system, codes);
    const lacking = own.filter((contribution) => {
      const { satellite, codeClockSeconds, phase } = contribution;
      const [first, second] = codes.map((code) =>
        base.includes(code) ? 0 : (others.get(code)?.levels.get(satellite)?.value ?? NaN),
      );
      const excess = alpha * first + beta * second;
      if (Number.isNaN(excess)) Object.assign(contribution, { tiedToCode: false, phase: undefined });
      else codeClockSeconds?.forEach((seconds, t) => (codeClockSeconds[t] = seconds + excess));
      if (phase && bandsOf(codes) === bandsOf(base)) {
        phase.meanSeconds += excess;
        phase.widelaneCycles += ((f1 - f2) * (f1 * first + f2 * second)) / (f1 + f2);
      }
      return Number.isNaN(excess);
    });
    const but =
      lacking.length > 0
        ? `, but for ${lacking.map(({ satellite }) => satellite).join(' ')}, which no center gives the difference for and which stay float`
        : '';
    report({
      reason: 'substitute-signals',
      center,
      message: `brought from ${codes.join('/')} to ${base.join('/')}${but}`,
    });
  }
}
