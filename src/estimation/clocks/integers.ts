import { groupBy, mapValues } from '../../math/collections.js';
import { addConstant, countPresent } from '../../math/series.js';
import { rms, wrap } from '../../math/statistics.js';
import { fixConstants, type CycleEdge, type EdgeFix, type FixedConstants, type FixOptions } from '../datum-graph.js';
import type { Constant } from '../robust-adjustment.js';
import type { Arc, ClockNetwork, ClockSeries, SatelliteSeries } from './network.js';
import { centerNodes, lengthOf, satelliteNodes, type SatelliteNodes } from './nodes.js';

/** Centers' clock errors persist for about this long, so an arc has one independent sample in each such stretch. */
const CORRELATION_SECONDS = 7200;
/** Up to this part of a satellite's epochs may be withheld so that the rest can be fixed. */
const MAX_WITHHELD = 0.1;
/** Fixed arcs must span this part of them; the rest may hang on float arcs. */
const MIN_FIXED = 0.5;

export interface IntegerOptions extends FixOptions {
  cycleSeconds: number;
}

export type Outcome =
  | { status: 'agreed' | 'unchecked'; constant: Constant; withheld: number[]; slips: number[] }
  | { status: 'no-arcs' | 'noisy' | 'no-majority' | 'disconnected' | 'mostly-float' };

export interface Integers {
  outcomes: Map<string, Outcome>;
  fixes: Map<Arc, EdgeFix>;
  atChance: Set<string>;
}

type ArcEdge = CycleEdge & { arc: Arc };
const nodeName = (name: string, node: number | undefined): string => `${name} ${node ?? 0}`;

/**
 * Fixes the arcs' constants to whole cycles, and decides for each satellite whether its combined plus one constant is a phase
 * clock all day. The combined of those that are get their stretches fixed and their doubtful epochs cleared.
 */
export function fixArcs(network: ClockNetwork, options: IntegerOptions): Integers {
  const { cycleSeconds } = options;
  const { intervalSeconds } = network;
  const ofCenter = new Map(network.centers.flatMap((center) => [...centerNodes(center)]));
  const bySatellite = new Map(network.satellites.map((own) => [own, satelliteNodes(own, intervalSeconds)]));

  const edges = [...bySatellite].flatMap(([{ members }, { main, ofArc, ofEpoch }]) =>
    members.flatMap((member) => {
      const offset = member.phaseOffset;
      return (offset === undefined ? [] : member.arcs).map((arc): ArcEdge => {
        const node = ofArc.get(arc) ?? -1;
        const scatter = Math.max(member.sigma, rms(member.residuals.subarray(arc.first, arc.last + 1)));
        const samples = Math.max(1, (lengthOf(arc) * intervalSeconds) / CORRELATION_SECONDS);
        return {
          arc,
          center: member.center,
          votes: member.votes,
          doubted: member.doubted,
          minor: node !== main,
          centerNode: nodeName(member.center, ofCenter.get(arc)),
          satelliteNode: nodeName(member.satellite, node),
          value: (arc.constant + (offset ?? 0)) / cycleSeconds,
          sigma: scatter / Math.sqrt(samples) / cycleSeconds,
          coverage: Math.min(1, lengthOf(arc) / (ofEpoch.lastIndexOf(node) - ofEpoch.indexOf(node) + 1)),
        };
      });
    }),
  );
  const solution = fixConstants(edges, options);
  const fixes = new Map(Array.from(solution.edges, ([{ arc }, fix]) => [arc, fix]));
  const outcomes = mapValues(bySatellite, (nodes, own) => settle(own, nodes, solution.nodes, fixes, cycleSeconds));
  return {
    outcomes: new Map(Array.from(outcomes, ([{ satellite }, outcome]) => [satellite, outcome])),
    fixes,
    atChance: solution.atChance,
  };
}

function settle(
  { satellite, members, combined }: SatelliteSeries,
  { count, main: mainNode, ofEpoch, ofArc }: SatelliteNodes,
  constants: FixedConstants<ArcEdge>['nodes'],
  fixes: ReadonlyMap<Arc, EdgeFix>,
  cycleSeconds: number,
): Outcome {
  const voters = members.filter(({ votes }) => votes);
  const arcs = voters.flatMap((member) => member.arcs);
  const total = countPresent(combined);
  const { fixed, forIt, against } = witnesses(voters, fixes, combined.length);
  const nodes = Array.from({ length: count }, (_, node) => constants.get(nodeName(satellite, node)));
  const main = nodes[mainNode];

  if (!main) return { status: arcs.some((arc) => fixes.get(arc)?.status === 'noisy') ? 'noisy' : 'no-arcs' };
  if (main.status === 'no-majority' || main.status === 'disconnected') return { status: main.status };

  // A stretch is moved by the fraction alone, which keeps it as close to its neighbors as whole cycles allow.
  const steps = nodes.map((node) =>
    node?.status === 'agreed' || node?.status === 'unchecked' ? wrap(node.value - main.value) * cycleSeconds : NaN,
  );
  const withheld: number[] = [];
  let spanned = 0;
  ofEpoch.forEach((node, t) => {
    if (node < 0) return;
    if (Number.isNaN(steps[node]) || (against[t] > 0 && against[t] >= forIt[t])) withheld.push(t);
    else if (fixed[t] > 0) spanned++;
  });
  if (withheld.length > MAX_WITHHELD * total)
    return {
      status:
        against.some(Boolean) || nodes.some((node) => node?.status === 'no-majority') ? 'no-majority' : 'mostly-float',
    };
  if (spanned < MIN_FIXED * total) return { status: 'mostly-float' };

  const slips = possibleSlips(voters, ofArc, fixes);
  if (steps.some(Boolean)) ofEpoch.forEach((node, t) => (combined[t] += steps[node] || 0));
  for (const t of withheld) combined[t] = NaN;
  for (const [arc, node] of ofArc) {
    arc.constant -= steps[node] || 0;
    // From here on, whole cycles count against the one constant that the satellite has.
    const fix = fixes.get(arc);
    if (fix) fix.cycles += Math.round((nodes[node]?.value ?? NaN) - main.value) || 0;
  }
  return {
    status: main.status,
    constant: { value: main.value * cycleSeconds, sigma: main.sigma * cycleSeconds },
    withheld,
    slips,
  };
}

/**
 * At each epoch, how many arcs are fixed, and how many speak for or against the combined there. A center that is fixed
 * elsewhere and off here says that one of the two has slipped. An arc that runs through most of the day says that the
 * combined has not, whatever its own constant.
 */
function witnesses(
  voters: readonly ClockSeries[],
  fixes: ReadonlyMap<Arc, EdgeFix>,
  epochCount: number,
): Record<'fixed' | 'forIt' | 'against', Float64Array> {
  const [fixed, forIt, against] = [0, 1, 2].map(() => new Float64Array(epochCount));
  const add = (counts: Float64Array, { first, last }: Arc): unknown => addConstant(counts.subarray(first, last + 1), 1);
  for (const { arcs } of voters) {
    const isFixed = (arc: Arc): boolean => fixes.get(arc)?.status === 'fixed';
    for (const arc of arcs) {
      if (isFixed(arc)) add(fixed, arc);
      if (fixes.get(arc)?.status === 'off-integer' && arcs.some(isFixed)) add(against, arc);
      else if (isFixed(arc) || lengthOf(arc) > epochCount / 2) add(forIt, arc);
    }
  }
  return { fixed, forIt, against };
}

/** Where all centers pass from one node to the next by different whole cycles, nothing says whose count is right. */
function possibleSlips(
  voters: readonly ClockSeries[],
  ofArc: ReadonlyMap<Arc, number>,
  fixes: ReadonlyMap<Arc, EdgeFix>,
): number[] {
  const passages = voters.flatMap(({ arcs }) => {
    const fixed = arcs.filter((arc) => fixes.get(arc)?.status === 'fixed');
    return fixed.slice(1).map((arc, i) => ({
      nodes: [ofArc.get(fixed[i]), ofArc.get(arc)],
      cycles: (fixes.get(arc)?.cycles ?? NaN) - (fixes.get(fixed[i])?.cycles ?? NaN),
      at: arc.first,
    }));
  });
  return [
    ...groupBy(
      passages.filter(({ nodes }) => nodes[0] !== nodes[1]),
      ({ nodes }) => nodes.join(),
    ).values(),
  ]
    .filter((same) => same.some(({ cycles }) => cycles !== same[0].cycles))
    .map((same) => Math.min(...same.map(({ at }) => at)));
}
