/** The one decision on whether a satellite is fixable, taken on its combined clock as it will be written. */
import { groupBy, maxBy, sumBy } from '../../math/collections.js';
import { addConstant } from '../../math/series.js';
import { median } from '../../math/statistics.js';
import {
  fixConstants,
  type CycleEdge,
  type EdgeFix,
  type FixedConstants,
  type FixOptions,
} from '../adjustment/datum-graph.js';
import type { Constant } from '../adjustment/robust-adjustment.js';
import { sigmaOfMean } from '../adjustment/variance-components.js';
import { lengthOf, type Arc, type ClockSeries, type SatelliteSeries, type Span } from './network.js';
import type { SolvedNetwork } from './solve.js';
import { longestStretch, type Doubt, type Ruling, type Witness } from './stretch.js';
import { slotsOf, testimonyOf, type Slot, type Testimony } from './testimony.js';

/** In parts of the gate: a center's least tolerance, and the largest sigma of a clock that keeps to a quarter cycle. */
const [MIN_TOLERANCE, MAX_SIGMA] = [0.6, 0.27];
/** A noisy center's tolerance, in its sigmas. */
const TOLERANCE_SIGMAS = 4.5;
/** A center whose tolerance is wider than this many cycles does not check another. */
const CHECKING_TOLERANCE = 0.25;
/** A satellite is checked if a second center checks this part of its stretch. */
const MIN_CHECKED = 0.9;
/** Centers' clock errors persist for about this long, so an arc has one independent sample in each such time. */
const CORRELATION_SECONDS = 7200;
/** An arc or a dispute that is shorter than this says nothing about the rest of the day. */
const BRIEF_SECONDS = 3600;

export interface IntegerOptions extends FixOptions {
  cycleSeconds: number;
  /** The part of a satellite's epochs that must be left if the others are to be withheld. */
  minShare: number;
  /** A center whose word is taken where it is alone, however far it is from others elsewhere. */
  trusted?: string;
  /** Whether a satellite may be in a turn for which no center's attitude is known. */
  turnsIn?: (satellite: string, span: Span) => boolean;
  /** The range error, in cycles, that the combined orbit may have beyond what a clock takes up. */
  orbitErrorIn?: (satellite: string, span: Span) => number;
}

export type Obstacle = Doubt | 'orbit' | 'noisy';

export type Outcome = { doubts: (Span & { because: Obstacle })[] } & (
  | { status: 'agreed' | 'unchecked'; constant: Constant }
  | { status: 'no-arcs' | 'no-majority' | 'disconnected' | 'contradicted' | Obstacle }
);

export interface Integers {
  outcomes: Map<string, Outcome>;
  fixes: Map<Arc, EdgeFix>;
  /** In cycles, the range of each member's distance from the combined clock. */
  ranges: Map<ClockSeries, number>;
  atChance: Set<string>;
}

/** A satellite with the evidence on each of its slots. */
interface Hearing extends SatelliteSeries {
  slots: (Slot & Omit<Ruling, 'doubt' | 'strained'> & { doubt?: Obstacle; isTied: boolean })[];
  testimonies: Testimony[];
}

type ArcEdge = CycleEdge & { arc: Arc };

/**
 * First the stretch over which the clock keeps one count of cycles, then a vote of the integer centers on its fraction
 * there. The clocks of the satellites that pass are cleared outside their stretches.
 */
export function decideIntegers(network: SolvedNetwork, options: IntegerOptions): Integers {
  const hearings = network.satellites.map((satellite) => hear(satellite, network, options));

  const edges = hearings.flatMap((hearing) => edgesOf(hearing, network.intervalSeconds, options.cycleSeconds));
  const solution = fixConstants(edges, options);
  const fixes = new Map(Array.from(solution.edges, ([{ arc }, fix]) => [arc, fix]));
  const outcomes = new Map<string, Outcome>();
  const ranges = new Map<ClockSeries, number>();
  for (const hearing of hearings) {
    const outcome = outcomeOf(hearing, solution, fixes, network.intervalSeconds, options);
    outcomes.set(hearing.satellite, outcome);
    if ('constant' in outcome) keepStretch(hearing, options.cycleSeconds);
    for (const { member, readings } of hearing.testimonies) ranges.set(member, rangeOf(readings, hearing.slots));
  }
  return { outcomes, fixes, ranges, atChance: solution.nonIntegerCenters };
}

function rangeOf(readings: Testimony['readings'], slots: Hearing['slots']): number {
  let least = Infinity;
  let most = -Infinity;
  readings.forEach((reading, k) => {
    if (!reading) return;
    least = Math.min(least, reading.cycles - slots[k].shift);
    most = Math.max(most, reading.cycles - slots[k].shift);
  });
  return most - least;
}

function hear(own: SatelliteSeries, { intervalSeconds, weights }: SolvedNetwork, options: IntegerOptions): Hearing {
  const { cycleSeconds, gate, turnsIn, orbitErrorIn } = options;
  const slots = slotsOf(own, intervalSeconds);
  const testimonies = own.members.map((member) => testimonyOf(member, slots, intervalSeconds, cycleSeconds));
  const sigmaOf = ({ center }: ClockSeries): number => (weights.get(center)?.ownSigma ?? NaN) / cycleSeconds;
  const witnesses = testimonies
    .filter(({ member }) => member.votes)
    .map((testimony): Witness => {
      const residual = sigmaOf(testimony.member) * Math.sqrt(1 - (weights.get(testimony.member.center)?.share ?? 0));
      return { ...testimony, tolerance: Math.max(MIN_TOLERANCE * gate, TOLERANCE_SIGMAS * residual || 0) };
    });
  const inTurn = slots.map((slot) => turnsIn?.(own.satellite, slot) ?? false);

  const sigmaIn = (k: number): number => {
    let total = 0;
    let sum = 0;
    let squares = 0;
    for (const { member, readings } of witnesses) {
      if (!readings[k]) continue;
      // The center's usual error, unless this satellite's is larger even from one epoch to the next.
      const part = Math.max(sigmaOf(member), member.noise / cycleSeconds) / member.sigma ** 2;
      total += 1 / member.sigma ** 2;
      sum += part;
      squares += part * part;
    }
    return sigmaOfMean(sum, squares) / total;
  };
  const isTrusted = witnesses.every(({ member }) => member.center === options.trusted);
  const obstacleIn = (k: number): Obstacle | undefined => {
    if ((orbitErrorIn?.(own.satellite, slots[k]) ?? 0) > gate) return 'orbit';
    return !isTrusted && sigmaIn(k) > MAX_SIGMA * gate ? 'noisy' : undefined;
  };
  const rulings = longestStretch(slots, witnesses, inTurn);
  return {
    ...own,
    testimonies,
    slots: rulings.map(({ doubt, shift, supporters, fractional }, k) => {
      const { first, last, epochs } = slots[k];
      return { first, last, epochs, shift, supporters, fractional, isTied: !doubt, doubt: obstacleIn(k) ?? doubt };
    }),
  };
}

/** An edge of the datum graph for each integer arc, from its part within the stretch. */
function edgesOf(
  { satellite, slots, testimonies }: Hearing,

  intervalSeconds: number,
  cycleSeconds: number,
): ArcEdge[] {
  const total = sumBy(slots, (slot) => (slot.isTied ? lengthOf(slot) : 0));
  return testimonies.flatMap(({ member: { center, votes, arcs, phaseOffset, sigma }, readings }) =>
    (phaseOffset === undefined ? [] : arcs).flatMap((arc) => {
      let [length, sum] = [0, 0];
      slots.forEach((slot, k) => {
        const reading = readings[k];
        if (!slot.isTied || reading?.arc !== arc) return;
        length += lengthOf(slot);
        sum += lengthOf(slot) * (reading.cycles - slot.shift);
      });
      if (length === 0) return [];
      const seconds = length * intervalSeconds;
      return {
        arc,
        center,
        centerNode: `${center} ${arc.centerPart}`,
        satelliteNode: satellite,
        votes: votes && (seconds >= BRIEF_SECONDS || 2 * length > total),
        value: sum / length + (phaseOffset ?? 0) / cycleSeconds,
        sigma: sigma / Math.sqrt(Math.max(1, seconds / CORRELATION_SECONDS)) / cycleSeconds,
        coverage: length / total,
      };
    }),
  );
}

function outcomeOf(
  { satellite, slots, members }: Hearing,
  { nodes, nonIntegerCenters }: FixedConstants<ArcEdge>,
  fixes: ReadonlyMap<Arc, EdgeFix>,
  intervalSeconds: number,
  { minShare, cycleSeconds }: IntegerOptions,
): Outcome {
  const doubts: Outcome['doubts'] = [];
  slots.forEach(({ first, last, doubt }, k) => {
    if (doubt && doubt === slots[k - 1]?.doubt) doubts[doubts.length - 1].last = last;
    else if (doubt) doubts.push({ first, last, because: doubt });
  });
  const integers = members.filter(
    ({ center, votes, phaseOffset }) => votes && phaseOffset !== undefined && !nonIntegerCenters.has(center),
  );
  if (integers.length === 0) return { status: 'no-arcs', doubts };

  const epochsIn = (own: readonly Slot[]): number => sumBy(own, ({ epochs }) => epochs);
  const kept = slots.filter(({ doubt }) => !doubt);
  const lost = groupBy(
    slots.filter(({ doubt }) => doubt),
    ({ doubt }) => doubt,
  );
  const [chief] = maxBy(lost, ([, own]) => epochsIn(own)) ?? [];
  if (chief && epochsIn(kept) < minShare * epochsIn(slots)) return { status: chief, doubts };
  const node = nodes.get(satellite);
  if (!node) {
    const isNoisy = integers.some(({ arcs }) => arcs.some((arc) => fixes.get(arc)?.status === 'noisy'));
    return { status: isNoisy ? 'noisy' : 'no-arcs', doubts };
  }
  if (node.status === 'no-majority' || node.status === 'disconnected') return { status: node.status, doubts };

  // If centers end up a fraction apart, the stretch may be on the wrong side, unless most of them have its integers.
  const endsApart = [slots, slots.toReversed()].some((order) => {
    const end = order
      .slice(0, order.findIndex(({ supporters }) => supporters.length > 1) >>> 0)
      .filter(({ doubt }) => doubt);
    return end.at(0)?.fractional && sumBy(end, lengthOf) * intervalSeconds >= BRIEF_SECONDS;
  });
  const voters = members.filter(({ votes }) => votes);
  const fixed = voters.filter(({ arcs }) => arcs.some((arc) => fixes.get(arc)?.status === 'fixed'));
  if (endsApart && 2 * fixed.length <= voters.length) return { status: 'contradicted', doubts };
  const checked = kept.filter(
    ({ supporters }) => supporters.filter(({ tolerance }) => tolerance <= CHECKING_TOLERANCE).length > 1,
  );
  return {
    status: epochsIn(checked) >= MIN_CHECKED * epochsIn(kept) ? node.status : 'unchecked',
    constant: { value: node.value * cycleSeconds, sigma: node.sigma * cycleSeconds },
    doubts,
  };
}

function keepStretch({ combined, slots, testimonies }: Hearing, cycleSeconds: number): void {
  for (const { first, last, doubt, shift } of slots)
    if (doubt || shift !== 0) addConstant(combined.subarray(first, last + 1), doubt ? NaN : shift * cycleSeconds);
  if (slots.every(({ shift }) => shift === 0)) return;
  for (const { member, readings } of testimonies)
    for (const arc of member.arcs)
      arc.constant -= cycleSeconds * median(slots.map(({ shift }, k) => (readings[k]?.arc === arc ? shift : NaN))) || 0;
}
