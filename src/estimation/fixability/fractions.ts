/** Which fraction of a cycle is a satellite's, where the centers' constants differ by more than whole cycles. */

import { groupBy, sumBy } from '../../math/collections.js';
import { circularMedian, mean, wrap } from '../../math/statistics.js';
import type { EvidenceSource, LogOdds } from '../../results/summary.js';
import {
  clustersOf,
  fixConstants,
  type CycleEdge,
  type FixedConstants,
  type FixOptions,
} from '../adjustment/datum-graph.js';
import { sumOf } from './identify.js';
import { COINCIDENCE, CONFIRMED, FAULT_PRIOR, probabilityOf } from './model.js';

export interface FractionEdge extends CycleEdge {
  satellite: string;
  /** The probability that its center has had a fault by a fraction, which leaves this value as likely wrong as right. */
  broken: number;
  startSeconds: number;
}

export interface FractionOptions<E = FractionEdge> extends Omit<FixOptions, 'choose' | 'favorite'> {
  risk: number;
  correlation?: (a: E, b: E) => number;
  /** The log odds that an edge is right, by what else is known. Each source in turn is asked only if those before it do not decide. */
  sources: readonly ((edge: FractionEdge) => LogOdds)[];
}

/** The centers that agree on one fraction. */
export interface Candidate {
  centers: string[];
  /** From the likeliest candidate. */
  cycles: number;
  logOdds: LogOdds;
}

export interface Choice {
  /** The likeliest first. */
  candidates: Candidate[];
  /** That the first is wrong. */
  risk: number;
  /** Whether that is small enough to follow it. */
  settled: boolean;
}

/** `fixConstants`, with each satellite's fraction chosen by its probability. */
export function fixFractions<E extends FractionEdge>(
  edges: readonly E[],
  options: FractionOptions<E>,
): FixedConstants<E> & { choices: Map<string, Choice> } {
  const choices = new Map<string, Choice>();
  const choose = (group: readonly E[], valueOf: (edge: E) => number): E[] => {
    const { winners, ...choice } = likeliest(group, valueOf, options);
    choices.set(group[0].satelliteNode, choice);
    return choice.settled ? winners : [];
  };
  const supportOf = (source: FractionOptions['sources'][number]) => (center: string) =>
    sumBy(edges, (edge) => (edge.center === center && edge.votes ? sumOf(source(edge)) : 0));
  // Where whole centers disagree and no set of them is the largest, a source may still speak for one.
  const favorite = (centers: readonly string[]): string | undefined => {
    for (const source of options.sources) {
      const [best, next] = centers
        .map((center) => ({ center, support: supportOf(source)(center) }))
        .sort((a, b) => b.support - a.support);
      if (probabilityOf(next.support - best.support) <= options.risk / 2) return best.center;
    }
    return undefined;
  };
  return { ...fixConstants(edges, { ...options, choose, favorite }), choices };
}

/**
 * A set of centers is wrong only if one has a fault and the others share it. So the odds that it is right, against none being
 * right, grow by a coincidence with each independent center that it has.
 */
function likeliest<E extends FractionEdge>(
  edges: readonly E[],
  valueOf: (edge: E) => number,
  options: FractionOptions<E>,
): Choice & { winners: E[] } {
  const { gate, correlation = () => 0 } = options;
  const sets = clustersOf(edges, valueOf, gate).map((cluster) => {
    const centers = Array.from(groupBy(cluster, ({ center }) => center).values(), ([first]) => first);
    const independent =
      centers.length ** 2 / sumBy(centers, (a) => sumBy(centers, (b) => (a === b ? 1 : correlation(a, b))));
    const prior = Math.max(FAULT_PRIOR, ...cluster.map(({ broken }) => broken / 2));
    const logOdds: LogOdds = { centers: Math.log((1 - prior) / prior) - (independent - 1) * Math.log(COINCIDENCE) };
    return { cluster, independent, centers: centers.map(({ center }) => center), logOdds };
  });
  const riskOfBest = (): number => {
    const [best, ...others] = sets
      .sort((a, b) => sumOf(b.logOdds) - sumOf(a.logOdds))
      .map(({ logOdds }) => sumOf(logOdds));
    // That all centers are wrong is no part of the risk, unless stations say so. Nothing else could show it.
    const { stations = 0 } = sets[0].logOdds;
    const odds = sumBy(stations < 0 ? [0, ...others] : others, (other) => Math.exp(other - best));
    const isAlone = Math.round(sets[0].independent) === 1 && stations <= CONFIRMED;
    return odds / (1 + odds) + (isAlone ? Math.max(...sets[0].cluster.map(({ broken }) => broken / 2)) : 0);
  };
  for (const source of options.sources) {
    if (riskOfBest() <= options.risk / 2) break;
    for (const { cluster, logOdds } of sets)
      for (const [name, terms] of groupBy(
        cluster.flatMap((edge) => Object.entries(source(edge))),
        ([key]) => key,
      ))
        logOdds[name as EvidenceSource] = mean(Float64Array.from(terms, ([, term]) => term));
  }
  const risk = riskOfBest();
  const fractionOf = ({ cluster }: (typeof sets)[number]): number => circularMedian(cluster.map(valueOf));
  return {
    risk,
    settled: risk <= options.risk / 2,
    winners: sets[0].cluster,
    candidates: sets.map((set) => ({
      centers: set.centers,
      logOdds: set.logOdds,
      cycles: wrap(fractionOf(set) - fractionOf(sets[0])),
    })),
  };
}
