/** From the faults that were found, and from what else is known, to the combined clocks and the intervals over which they are fixable. */

import { groupBy, mapValues, maxBy, sumBy } from '../../math/collections.js';
import { countPresent } from '../../math/series.js';
import { median, wrap } from '../../math/statistics.js';
import type { FloatCause } from '../../results/causes.js';
import type { LogOdds } from '../../results/summary.js';
import type { EdgeFix, FixedConstants } from '../adjustment/datum-graph.js';
import type { Constant } from '../adjustment/robust-adjustment.js';
import { lengthOf, PICOSECOND, type Span } from '../clocks/series.js';
import { harmOf, type Adapted, type AdaptOptions, type Arc, type DecidedFault } from './adapt.js';
import { fixFractions, type Choice, type FractionEdge, type FractionOptions } from './fractions.js';
import { intervalsOf, type PartStatus, type ValidityInterval, type Withheld } from './intervals.js';
import { combineSeries, type CombinedClock, type MeanClock } from './mean.js';
import { BRIEF_SECONDS, CONFIRMED, CORRELATION_SECONDS } from './model.js';
import type { Member } from './scales.js';
import type { SolvedClocks } from './solve.js';

export interface DecideOptions {
  risk: number;
  gate: number;
  /** The part of a satellite's epochs that must be left if the others are to be withheld. */
  minShare: number;
  /** What turns a member's values into a phase clock on the common widelane datum, in cycles; undefined for a float one. */
  phaseOffsetOf: (member: Member) => number | undefined;
  onFaults?: AdaptOptions['sources'];
  onFractions?: FractionOptions['sources'];
  /** What the claim on a satellite risks already, as by its widelane. */
  riskBefore?: (satellite: string) => number;
  orbitErrorIn?: (satellite: string, span: Span) => number;
}

export interface DecidedSatellite extends MeanClock, Pick<Adapted, 'arcs' | 'faults' | 'kept'> {
  satellite: string;
  /** Empty for a float satellite. */
  intervals: (ValidityInterval & { isChecked: boolean })[];
  withheld: Withheld[];
  /** In cycles, from the clock to the phase clock. */
  constant?: Constant;
  /** Why it is float; absent also if it has no integer arc. */
  cause?: FloatCause;
  choices: (Choice & Span)[];
}

export interface DecidedClocks {
  satellites: DecidedSatellite[];
  fixes: Map<Arc, EdgeFix>;
  nonIntegerCenters: Set<string>;
}

type ArcEdge = FractionEdge & { arc: Arc; movedWith: string[] };

const nodeOf = (satellite: string, part: number): string => `${satellite} ${part}`;

export function decideClocks(solved: SolvedClocks, options: DecideOptions): DecidedClocks {
  const { intervalSeconds, errors } = solved;
  const { risk, gate, onFaults = [], onFractions = [] } = options;
  const combined = solved.satellites.map((found) => combineSeries(found, { intervalSeconds, risk, sources: onFaults }));
  const fixed = fixFractions(
    combined.flatMap((satellite) => edgesOf(satellite, intervalSeconds, options)),
    {
      gate,
      risk,
      minSigma: PICOSECOND / solved.cycleSeconds,
      limit: solved.limit,
      correlation: (a, b) => (a.movedWith.includes(b.center) ? 1 : errors.correlation(a, b)),
      sources: onFractions,
    },
  );
  const fixes = new Map(Array.from(fixed.edges, ([{ arc }, fix]) => [arc, fix]));
  return {
    satellites: combined.map((satellite) => claim(satellite, fixed, fixes, solved, options)),
    fixes,
    nonIntegerCenters: fixed.nonIntegerCenters,
  };
}

/** An edge of the datum graph for each integer arc. */
function edgesOf(
  { satellite, arcs, faults, clock }: CombinedClock,
  intervalSeconds: number,
  { phaseOffsetOf }: DecideOptions,
): ArcEdge[] {
  // A fault by whole cycles leaves the fraction as it was, and a brief one at the day's end says nothing of the rest.
  const fractionOf = (fault: DecidedFault): number =>
    Number.isNaN(fault.shift)
      ? fault.cycles * Number(lengthOf(fault) * intervalSeconds >= BRIEF_SECONDS)
      : wrap(fault.shift);
  return arcs.flatMap((arc) => {
    const { member } = arc;
    const phaseOffset = phaseOffsetOf(member);
    if (phaseOffset === undefined || arc.part < 0 || Number.isNaN(arc.constant)) return [];
    const chances = faults
      .filter(({ dropped }) => dropped.includes(member))
      .map(
        (fault) =>
          (fault.members[0] === member ? fault.probability : 1 - fault.probability) * harmOf(fractionOf(fault), member),
      );
    return {
      arc,
      movedWith: movedWith(member, faults),
      satellite,
      center: member.center,
      votes: member.votes,
      centerNode: member.center,
      satelliteNode: nodeOf(satellite, arc.part),
      value: member.constant + arc.constant + phaseOffset,
      sigma: median(member.sigmas) / Math.sqrt(1 + (lengthOf(arc) * intervalSeconds) / (2 * CORRELATION_SECONDS)),
      coverage: lengthOf(arc) / clock.length,
      broken: Math.max(0, ...chances),
      startSeconds: arc.first * intervalSeconds,
    };
  });
}

/** The centers that parted from a third together with this one, while nothing says which side moved. They count as one. */
function movedWith(member: Member, faults: readonly DecidedFault[]): string[] {
  const lasting = faults.filter(({ kind }) => kind !== 'excursion');
  return lasting
    .filter(({ members, dropped }) => dropped.length > 1 && members.includes(member))
    .flatMap((fault) => {
      const pairs = lasting
        .filter(({ first, last }) => first < fault.last && last > fault.first)
        .map(({ members }) => members);
      const rivals = pairs.filter((pair) => pair.includes(member)).flat();
      return pairs
        .flat()
        .filter((other) => !rivals.includes(other))
        .map(({ center }) => center);
    });
}

function claim(
  combined: CombinedClock,
  { nodes, choices }: FixedConstants<ArcEdge> & { choices: Map<string, Choice> },
  fixes: ReadonlyMap<Arc, EdgeFix>,
  { intervalSeconds, errors, isManeuvering }: SolvedClocks,
  options: DecideOptions,
): DecidedSatellite {
  const { satellite, arcs, faults, clock, parts } = combined;
  const byPart = groupBy(
    arcs.filter(({ member }) => member.votes),
    ({ part }) => part,
  );
  const causeAt = (t: number): FloatCause => {
    const fault = maxBy(
      faults.filter(({ first, last }) => first < t && t < last),
      ({ cycles }) => cycles,
    );
    return fault && isManeuvering?.(satellite, fault) ? 'turn' : 'dispute';
  };
  const statuses = mapValues(byPart, (same, part): PartStatus => {
    const [node, choice] = [nodes.get(nodeOf(satellite, part)), choices.get(nodeOf(satellite, part))];
    if (!node || !choice) return { cause: same.some((arc) => fixes.get(arc)?.status === 'noisy') ? 'noisy' : 'untied' };
    if (node.status === 'no-majority')
      return {
        cause: new Set(choice.candidates.flatMap(({ centers }) => centers)).size > 1 ? 'no-majority' : 'contradicted',
      };
    return node.status === 'disconnected'
      ? { cause: node.status }
      : { risk: choice.risk + (options.riskBefore?.(satellite) ?? 0) };
  });
  const { intervals, withheld } = intervalsOf(combined, combined, statuses, {
    intervalSeconds,
    risk: options.risk,
    errors,
    causeAt,
    orbitErrorIn: (span) => options.orbitErrorIn?.(satellite, span) ?? 0,
    residualOf: (arc) => (fixes.get(arc)?.status === 'fixed' ? (fixes.get(arc)?.residual ?? 0) : 0),
  });
  // A client that does not heed the end of a phase bias still finds no clock there.
  for (const [k, interval] of intervals.entries())
    if (k > 0 && !withheld.some(({ first }) => first > intervals[k - 1].last && first < interval.first)) {
      const because = faults.some(({ last }) => last === interval.first) ? 'dispute' : 'untied';
      withheld.push({ first: interval.first, last: interval.first, because });
      do interval.first++;
      while (Number.isNaN(clock[interval.first]) && interval.first < interval.last);
    }
  withheld.sort((a, b) => a.first - b.first);

  const epochsIn = ({ first, last }: Span): number => countPresent(clock.subarray(first, last + 1));
  const decided = {
    ...combined,
    withheld,
    choices: [...byPart].flatMap(([part, same]) => {
      const choice = choices.get(nodeOf(satellite, part));
      return choice
        ? {
            ...choice,
            first: Math.min(...same.map(({ first }) => first)),
            last: Math.max(...same.map(({ last }) => last)),
          }
        : [];
    }),
  };
  const constant = nodes.get(nodeOf(satellite, maxBy(intervals, lengthOf)?.part ?? -1));
  if (!constant || sumBy(withheld, epochsIn) > (1 - options.minShare) * countPresent(clock)) {
    // Where no set of arcs is fixable, what lies between them matters little.
    const ofArcs = withheld.filter(({ first }) => parts[first] >= 0);
    const causes = groupBy(intervals.length === 0 && ofArcs.length > 0 ? ofArcs : withheld, ({ because }) => because);
    const [chief] = maxBy(causes, ([, spans]) => sumBy(spans, epochsIn)) ?? [];
    const hasIntegers = arcs.some((arc) => arc.member.votes && (fixes.get(arc)?.status ?? 'chance') !== 'chance');
    return { ...decided, intervals: [], cause: hasIntegers ? chief : arcs.length === 0 ? 'dispute' : undefined };
  }

  // All intervals get one phase bias, so each other part of the clock moves by the fraction that it lacks.
  for (const [part, same] of groupBy(arcs, (arc) => arc.part)) {
    const shift = wrap((nodes.get(nodeOf(satellite, part))?.value ?? NaN) - constant.value) || 0;
    for (let t = 0; shift !== 0 && t < clock.length; t++) if (parts[t] === part) clock[t] += shift;
    for (const arc of same) arc.constant -= shift;
  }
  const isPreferred = (terms: LogOdds): boolean => Boolean(terms['preferred-center']);
  return {
    ...decided,
    constant,
    intervals: intervals.map((interval) => {
      const [{ centers, logOdds }] = choices.get(nodeOf(satellite, interval.part))?.candidates ?? [];
      const isConfirmed =
        (centers.length > 1 && nodes.get(nodeOf(satellite, interval.part))?.status === 'agreed') ||
        (logOdds.stations ?? 0) > CONFIRMED;
      const followsPreference =
        isPreferred(logOdds) || faults.some((fault) => isPreferred(fault.logOdds) && fault.kind !== 'excursion');
      return {
        ...interval,
        isChecked: isConfirmed && !followsPreference && interval.isReliable,
      };
    }),
  };
}
