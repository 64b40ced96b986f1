/** What the centers alone show of a group's clocks: their time scales, the size of their errors, and their faults. */

import { groupBy, mapValues, pairsOf } from '../../math/collections.js';
import {
  countsOf,
  differences,
  divide,
  missing,
  multiply,
  pick,
  presentIndices,
  subtract,
  type Series,
} from '../../math/series.js';
import { median, robustSigma } from '../../math/statistics.js';
import { jumpLimit } from '../adjustment/jump-limit.js';
import { alignCenters, type Alignment } from '../clocks/align.js';
import type { GivenClock, Span } from '../clocks/series.js';
import { commonTimeScale } from '../clocks/time-scale.js';
import { detectBreaks } from './detect.js';
import { differenceOf, findJumps, hourOf, HOURS, STEP_SECONDS } from './difference.js';
import { identify, type Context, type Fault } from './identify.js';
import { LIMIT_CYCLES, SIGNIFICANCE, SLOT_SECONDS, STEP_RATIO } from './model.js';
import {
  groupErrors,
  scaleMembers,
  testSigmas,
  type GroupErrors,
  type Member,
  type Pair,
  type ScaleOptions,
} from './scales.js';

export interface SolvedSatellite {
  satellite: string;
  members: Member[];
  faults: Fault[];
  /** By member, the epochs of its excursions that no other center has. */
  loneExcursions: Map<Member, number[]>;
}

export interface SolvedClocks extends Pick<Alignment, 'offsets' | 'unlinkedEpochs'>, SolveOptions {
  /** In the order in which they were given. */
  members: Member[];
  satellites: SolvedSatellite[];
  errors: GroupErrors;
}

export interface SolveOptions extends ScaleOptions {
  isManeuvering?: (satellite: string, span: Span) => boolean;
  /** For receivers' clocks, which may truly jump, so that only other centers can show a fault. */
  mayJump?: boolean;
}

/** Every center is held against so many of the others, the fullest first. More would cost with the square, and show no more. */
const PARTNERS = 5;

export function solveClocks(given: readonly GivenClock[], options: SolveOptions): SolvedClocks {
  const { intervalSeconds, cycleSeconds } = options;
  const { clocks, reference, ...alignment } = alignCenters(given, cycleSeconds);
  const members = clocks.map((clock): Member => ({
    ...clock,
    sigmas: new Float64Array(HOURS),
    weights: new Float64Array(HOURS),
  }));
  const rank = [...alignment.offsets.keys()];
  const bySatellite = mapValues(
    groupBy(members, ({ satellite }) => satellite),
    (same) => {
      const ranked = same.toSorted(
        (a, b) => Number(b.votes) - Number(a.votes) || rank.indexOf(a.center) - rank.indexOf(b.center),
      );
      const partners = ranked.slice(0, PARTNERS).filter(({ votes }) => votes);
      const pairs = [...pairsOf(ranked)]
        .filter(([first]) => partners.includes(first))
        .map(([a, b]): Pair => ({
          members: [a, b],
          difference: differenceOf(a.values, b.values, intervalSeconds, cycleSeconds),
        }));
      return { members: ranked, pairs: pairs.filter(({ difference }) => difference.samples.length > 0) };
    },
  );
  const errors = groupErrors(
    members,
    [...bySatellite.values()].flatMap(({ pairs }) => pairs),
    options,
  );

  let scale: Series | undefined;
  const timeScale = (): Series =>
    (scale ??= options.mayJump ? missing(given[0].values.length) : commonTimeScale([...reference.values()]));
  const satellites = Array.from(bySatellite, ([satellite, { members: same, pairs }]): SolvedSatellite => {
    const detected = pairs.map((pair) => {
      const found = detectBreaks(
        pair.difference,
        testSigmas(pair, errors.usual(pair)),
        intervalSeconds,
        given[0].values.length,
      );
      const drifts = found.breaks.filter(({ kind }) => kind === 'drift');
      if (drifts.length === 0) return { ...pair, ...found };
      // A drift that was found is no part of the errors around it.
      const rest = pair.members[0].values.slice();
      for (const { first, last } of drifts) rest.fill(NaN, first + 1, last);
      const difference = differenceOf(rest, pair.members[1].values, intervalSeconds, cycleSeconds);
      return { ...pair, ...found, difference };
    });
    scaleMembers(same, detected, errors);
    const isManeuvering = (span: Span): boolean => options.isManeuvering?.(satellite, span) ?? false;
    const context = { members: same, errors, intervalSeconds, timeScale, isManeuvering };
    return {
      satellite,
      members: same,
      faults: detected.flatMap((pair) => identify(pair.breaks, pair, context)),
      loneExcursions: options.mayJump ? new Map<Member, number[]>() : loneExcursions(context, cycleSeconds),
    };
  });
  return { ...options, ...alignment, members, satellites, errors };
}

/**
 * Where no other center has an epoch, only the satellite's own clock can show an excursion. A lasting jump may be its own,
 * and stays. A center that the others' sparser epochs show to be rough has little weight there, but would have all of it between them.
 */
function loneExcursions({ members, timeScale, intervalSeconds }: Context, cycleSeconds: number): Map<Member, number[]> {
  const voters = members.filter(({ votes }) => votes);
  const counts = countsOf(
    voters.map(({ values }) => values),
    members[0].values.length,
  );
  const found = new Map<Member, number[]>();
  for (const member of counts.includes(1) ? voters : []) {
    const epochs = presentIndices(member.values);
    if (!epochs.some((t) => counts[t] === 1)) continue;
    const times = Float64Array.from(epochs);
    const values = subtract(pick(member.values, epochs), pick(timeScale(), epochs));
    const rate = median(divide(differences(values), differences(times)));
    subtract(values, multiply(times, rate));
    const limit = Math.max(LIMIT_CYCLES, jumpLimit(robustSigma(differences(values), 0) * cycleSeconds) / cycleSeconds);
    const { excursions } = findJumps(
      { epochs, values },
      new Array<number>(HOURS).fill(limit),
      intervalSeconds,
      2 * STEP_SECONDS,
    );
    // What the sparser epochs show may begin and end up to a slot beyond their hour.
    const slot = SLOT_SECONDS / intervalSeconds;
    const roughHours = member.sigmas.map((sigma) => Number(SIGNIFICANCE * STEP_RATIO * sigma > LIMIT_CYCLES));
    const isRough = (t: number): boolean =>
      [Math.max(0, t - slot), t + slot].some((near) => roughHours[hourOf(near, intervalSeconds)]) &&
      counts.subarray(t, t + slot).some((count) => count > 1);
    const spoiled = excursions.flatMap(({ first, last }) => [...epochs.subarray(first + 1, last)]);
    const rough = roughHours.includes(1) ? epochs.filter(isRough) : [];
    found.set(
      member,
      [...spoiled, ...rough].filter((t) => counts[t] < 2),
    );
  }
  return found;
}
