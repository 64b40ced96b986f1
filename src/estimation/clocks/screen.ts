import { getOrCreate, pairsOf } from '../../math/collections.js';
import { differences, subtract } from '../../math/series.js';
import { mean, median, rms, robustSigma } from '../../math/statistics.js';
import { countVoters, PICOSECOND, type ClockNetwork, type ClockSeries } from './network.js';

/** A value that no other center can check is an outlier this far from its neighbors, and never below the floor. */
const LONE = { sigmas: 6, floor: 100 * PICOSECOND };
/** A member is poor if it is this many times further from every other than the best two are from each other. */
const POOR = { ratio: 3, floor: 25 * PICOSECOND };
/** The median of five values follows a jump, and passes over two spikes in a row. */
const NEIGHBORS = [-2, -1, 0, 1, 2];
const JUMP_SIGMAS = 6;
const SAMPLES = 100;
const MIN_SAMPLES = 8;

/** Takes spikes out of the values that only one center has, by the satellite's own clock. A lasting jump stays. */
export function dropLoneSpikes({ centers, satellites }: ClockNetwork): void {
  const rates = new Map<ClockSeries, number>();
  const spikeOf = (member: ClockSeries, t: number): number => {
    const { residuals: values, step } = member;
    const rate = getOrCreate(rates, member, () => median(changesOf(member)));
    return values[t] - median(NEIGHBORS.map((k) => values[t + k * step] - k * rate));
  };
  for (const satellite of satellites) {
    const counts = countVoters(satellite);
    if (!counts.includes(1)) continue;
    for (const member of satellite.members.filter(({ votes }) => votes)) {
      const siblings = centers.find(({ center }) => center === member.center)?.members ?? [];
      const changes = changesOf(member);
      const rate = getOrCreate(rates, member, () => median(changes));
      const limit = Math.max(LONE.floor, LONE.sigmas * robustSigma(changes, rate));
      for (const t of loneSurprises(changes, rate, limit / 2, counts, member.step)) {
        if (Number.isNaN(member.residuals[t])) continue;
        const spike = spikeOf(member, t);
        // What all of the center's satellites do together is its time scale.
        if (!(Math.abs(spike) > limit && Math.abs(spike - median(siblings.map((other) => spikeOf(other, t)))) > limit))
          continue;
        member.residuals[t] = NaN;
        member.outliers++;
      }
    }
  }
}

/** From each epoch to the member's next. */
function changesOf({ residuals, step }: ClockSeries): Float64Array {
  return subtract(residuals.slice(step), residuals);
}

/** The epochs with one voter at which the clock does not both come and go at its usual rate. */
function loneSurprises(
  changes: Float64Array,
  rate: number,
  limit: number,
  counts: Uint16Array,
  step: number,
): number[] {
  const found: number[] = [];
  const isUsual = (t: number): boolean => t >= 0 && t < changes.length && Math.abs(changes[t] - rate) <= limit;
  for (let t = 0; t < counts.length; t++) if (counts[t] === 1 && !(isUsual(t) && isUsual(t - step))) found.push(t);
  return found;
}

/**
 * The members that the whole day shows to be far from two or more others that agree. One epoch cannot show that: a slow
 * drift hides in the noise, and where a sparse center is absent there may be no third opinion. A member is judged with
 * the jumps in, and again without them, lest another's jump hide its drift.
 */
export function poorSeries({ satellites }: ClockNetwork): ClockSeries[] {
  return satellites.flatMap(({ members }) => {
    const voters = members.filter(({ votes }) => votes);
    const pairs = Array.from(voters.length < 3 ? [] : pairsOf(voters), (pair) => ({
      pair,
      samples: sampledDifference(...pair),
    })).filter(({ samples }) => samples.length >= MIN_SAMPLES);
    const poorBy = (spreads: readonly number[], ratio = POOR.ratio): ClockSeries[] => {
      const limit = Math.max(POOR.floor, ratio * Math.min(...spreads));

      return voters.filter((member) => {
        const own = spreads.filter((_, i) => pairs[i].pair.includes(member));
        return own.length > 0 && own.every((spread) => spread > limit);
      });
    };
    const spreads = pairs.map(({ samples }) => deviationOf(samples));
    // On most satellites every center is within the floor of another, jumps and all.
    if (poorBy(spreads, 0).length === 0) return [];
    const drifting = poorBy(pairs.map(({ samples }) => deviationOf(withoutJumps(samples))));
    return drifting.length > 0 ? drifting : poorBy(spreads);
  });
}

/** At about a hundred common epochs. */
function sampledDifference(a: ClockSeries, b: ClockSeries): Float64Array {
  const step = Math.max(a.step, b.step);
  return sampledEvery(step * Math.ceil(a.residuals.length / step / SAMPLES), a.residuals, b.residuals);
}

const room = new Float64Array(SAMPLES);

function sampledEvery(stride: number, a: Float64Array, b: Float64Array): Float64Array {
  let count = 0;
  for (let t = 0; t < a.length; t += count > 0 ? stride : 1)
    if (!Number.isNaN(a[t] - b[t])) room[count++] = a[t] - b[t];
  return room.slice(0, count);
}

function withoutJumps(samples: Float64Array): Float64Array {
  const changes = differences(samples);
  const usual = median(changes);
  const limit = Math.max(POOR.floor, JUMP_SIGMAS * robustSigma(changes, usual));
  let sum = 0;
  return changes.map((change) => (sum += Math.abs(change - usual) > limit ? usual : change));
}

const deviationOf = (samples: Float64Array): number => rms(samples, mean(samples));
