import type { Group } from '../../gnss/satellites.js';
import { groupBy, maxBy } from '../../math/collections.js';
import { circularMedian, wrap } from '../../math/statistics.js';
import { addAllScaled, addScaled, type Rows, zeros } from '../../math/symmetric.js';
import { sessionsOf } from '../model/lanes.js';
import type { PhaseArc } from '../model/slips.js';
import type { Adjustment } from './adjust.js';

/** An arc whose widelane is fixed: its ambiguity is `knownMeters` and a number of narrowlane cycles. */
export interface Candidate extends PhaseArc {
  index: number;
  group: Group;
  knownMeters: number;
  cycleMeters: number;
}

export interface Fixed {
  values: Float64Array;
  /** Each float ambiguity's distance from whole cycles, after its group's common fraction. */
  residuals: Map<number, number>;
  fixed: Set<number>;
}

/** A wrong integer is then over five sigmas away. */
const MAX_SIGMA_CYCLES = 0.15;

/**
 * Bootstrapping (Teunissen 1998): the best determined difference between satellites is rounded if it is within the gate,
 * and the others follow. Each is tried once, so a wrong product passes with about twice the gate's share of its arcs.
 */
export function bootstrap(
  adjustment: Pick<Adjustment, 'values' | 'covariance'>,
  candidates: readonly Candidate[],
  gateCycles: number,
): Fixed {
  const [values, covariance] = [adjustment.values.slice(), adjustment.covariance()];
  const cyclesOf = ({ index, knownMeters, cycleMeters }: Candidate): number =>
    (values[index] - knownMeters) / cycleMeters;
  const varianceOf = ({ index: i, cycleMeters }: Candidate, { index: j }: Candidate): number =>
    (covariance[i][i] + covariance[j][j] - 2 * covariance[i][j]) / cycleMeters ** 2;
  const result: Fixed = { values, residuals: new Map(), fixed: new Set() };

  const open: { arc: Candidate; reference: Candidate; variance: number }[] = [];
  for (const session of [...groupBy(candidates, ({ group }) => group).values()].flatMap(sessionsOf)) {
    const common = circularMedian(session.map(cyclesOf));
    const residualOf = (arc: Candidate): number => wrap(cyclesOf(arc) - common);
    // The reference must agree with the others, or all of them would fail in its place.
    const reference = maxBy(
      session,
      (arc) =>
        -(residualOf(arc) ** 2) - session.reduce((sum, other) => sum + varianceOf(arc, other), 0) / session.length,
    );
    for (const arc of session.length > 1 ? session : []) {
      result.residuals.set(arc.index, residualOf(arc));
      if (reference && arc !== reference) open.push({ arc, reference, variance: varianceOf(arc, reference) });
    }
  }
  // The covariance stays as it is. What each fix has taken from it is the square of a row of these.
  const taken: Rows = [];
  const room = zeros(open.length, values.length);
  for (let next; (next = maxBy(open, ({ variance }) => -variance));) {
    open.splice(open.indexOf(next), 1);
    const { arc, reference, variance } = next;
    const misfit = wrap(cyclesOf(arc) - cyclesOf(reference));
    if (Math.abs(misfit) > gateCycles || variance > MAX_SIGMA_CYCLES ** 2) continue;
    const differenceIn = (row: Float64Array): number => row[arc.index] - row[reference.index];
    const sigma = Math.sqrt(variance) * arc.cycleMeters;
    const gain = room[taken.length];
    addAllScaled(
      gain,
      [covariance[arc.index], covariance[reference.index], ...taken],
      [1 / sigma, -1 / sigma, ...taken.map((row) => -differenceIn(row) / sigma)],
    );
    addScaled(values, gain, (-misfit * arc.cycleMeters) / sigma);
    for (const pair of open) {
      const cycles = (gain[pair.arc.index] - gain[pair.reference.index]) / pair.arc.cycleMeters;
      pair.variance -= cycles * cycles;
    }
    taken.push(gain);
    result.fixed.add(arc.index).add(reference.index);
  }
  return result;
}
