import { addConstant, differences } from '../../math/series.js';
import { median, robustSigma } from '../../math/statistics.js';
import { zeros } from '../../math/symmetric.js';
import {
  type Arc,
  type ClockNetwork,
  type ClockSeries,
  countVoters,
  PICOSECOND,
  type SatelliteSeries,
} from './network.js';

/** A value is an outlier or a jump beyond this many sigmas of the member's noise, and never below the floor. */
const SUDDEN = { sigmas: 6, floor: 30 * PICOSECOND };
/**
 * A member that wanders this far from its arc's mean starts a new arc. It catches the slow turns of a satellite in
 * eclipse, by which centers part by whole cycles without a jump. The floor is a fifth of a narrowlane cycle.
 */
const SLOW = { sigmas: 6, floor: 70 * PICOSECOND };
/** The median of this many values, from a sudden one on, tells whether it was a jump. */
const LOOK_AHEAD = 5;
const SMOOTHING_GAIN = 0.3;

/** Splits every member into arcs, and takes out its outliers and its arcs' constants. */
export function findArcs({ centers, satellites, epochCount }: ClockNetwork): void {
  const voters = new Map(satellites.map((satellite) => [satellite.satellite, countVoters(satellite)]));
  const [steps, ...room] = zeros(satellites.length + 1, epochCount);
  for (const { members } of centers) {
    const checked = members.map((member, i) =>
      checkedPart(member, voters.get(member.satellite) ?? new Uint16Array(), room[i]),
    );
    const scatter = median(checked.map(({ values }) => robustSigma(thinned(values))));
    members.forEach((member, i) => {
      const noise = robustSigma(differences(checked[i].values, steps), 0) / Math.SQRT2;
      member.noise = noise || 0;
      const sudden = Math.max(SUDDEN.floor, SUDDEN.sigmas * member.noise);
      new Splitter(member, checked[i], sudden, Math.max(SLOW.floor, SLOW.sigmas * scatter || 0, sudden)).split();
    });
  }
  for (const satellite of satellites) settle(satellite);
  for (const { members } of centers) {
    let [part, reach] = [-1, -1];
    for (const arc of members.flatMap(({ arcs }) => arcs).sort((a, b) => a.first - b.first)) {
      if (arc.first > reach) part++;
      [arc.centerPart, reach] = [part, Math.max(reach, arc.last)];
    }
  }
}

/** A few hundred values tell a scatter well enough, when the median over all satellites is taken next. */
function thinned(values: Float64Array): Float64Array {
  const stride = Math.ceil(values.length / 300);
  const kept = new Float64Array(Math.ceil(values.length / stride) || 0);
  for (let i = 0; i < kept.length; i++) kept[i] = values[i * stride];
  return kept;
}

/** Why a new arc begins, if one does. */
type Cause = Arc['cause'] | undefined;

/** Where a center is alone its residuals are constant, and say nothing of its noise or its jumps. */
interface Checked {
  /** The voters at each epoch, of which it takes `needed` to check this member. */
  counts: Uint16Array;
  needed: number;
  /** The residuals at the epochs that are checked. */
  values: Float64Array;
}

function checkedPart({ residuals, votes }: ClockSeries, counts: Uint16Array, values: Float64Array): Checked {
  const needed = votes ? 2 : 1;
  return { counts, needed, values: values.subarray(0, gather(residuals, counts, needed, values)) };
}

function gather(residuals: Float64Array, counts: Uint16Array, needed: number, into: Float64Array): number {
  let count = 0;
  for (let t = 0; t < residuals.length; t++)
    if (counts[t] >= needed && !Number.isNaN(residuals[t])) into[count++] = residuals[t];
  return count;
}

/** Walks along one member. */
class Splitter {
  /** The smoothed residual, and the sum and number of the arc's residuals. */
  private recent = NaN;
  private sum = NaN;
  private count = 0;
  /** The last epoch whose value was checked and kept, and the place in `checked.values`. */
  private lastChecked = -1;
  private position = -1;

  constructor(
    private readonly member: ClockSeries,
    private readonly checked: Checked,
    private readonly sudden: number,
    private readonly slow: number,
  ) {}

  split(): void {
    const { residuals, arcs, step, breaks } = this.member;
    const { counts, needed } = this.checked;
    let previous = -1;
    for (let t = 0; t < residuals.length; t++) {
      if (Number.isNaN(residuals[t])) continue;
      let cause = previous < 0 || t - previous > step || breaks.length > 0 ? this.interruption(previous, t) : undefined;
      if (counts[t] >= needed) cause = this.check(t, cause);
      if (cause) arcs.push({ first: t, last: t, cause, centerPart: 0, constant: NaN });
      if (this.lastChecked === t && breaks.length === 0) t = this.passQuiet(residuals, counts, needed, step);
      arcs[arcs.length - 1].last = previous = t;
    }
  }

  /** Does what `check` would for the values that follow, as long as nothing happens. Returns the last epoch of those. */
  private passQuiet(residuals: Float64Array, counts: Uint16Array, needed: number, step: number): number {
    const { sudden, slow } = this;
    let { recent, sum, count, lastChecked: last } = this;
    for (let t = last + 1; t < residuals.length && t - last <= step; t++) {
      const value = residuals[t];
      if (Number.isNaN(value)) continue;
      const smoothed = recent + SMOOTHING_GAIN * (value - recent);
      if (counts[t] < needed || !(Math.abs(value - recent) <= sudden && Math.abs(smoothed - sum / count) <= slow))
        break;
      recent = smoothed;
      sum += value;
      count++;
      last = t;
    }
    this.position += count - this.count;
    Object.assign(this, { recent, sum, count, lastChecked: last });
    return last;
  }

  private interruption(previous: number, t: number): Cause {
    let cause: Cause;
    if (previous < 0) cause = 'start';
    else if (this.member.breaks.some((at) => at > previous && at <= t)) cause = 'flag';
    // A gap that no center bridges tells nothing against the arc.
    else if (t - previous > this.member.step && this.checked.counts.subarray(previous + 1, t).some(Boolean))
      cause = 'gap';
    if (!cause) return undefined;
    this.recent = NaN;
    this.sum = this.count = 0;
    return cause;
  }

  private check(t: number, cause: Cause): Cause {
    const value = this.member.residuals[t];
    this.position++;
    if (!(Math.abs(value - this.recent) <= this.sudden)) {
      if (!this.lasts(t)) return cause;
      if (this.count > 0) cause = 'jump';
    }
    this.recent += SMOOTHING_GAIN * (value - this.recent);
    if (!cause && Math.abs(this.recent - this.sum / this.count) > this.slow) cause = 'drift';
    // A break may have come at any of the epochs since the last that another center could check.
    if (cause === 'jump' || cause === 'drift')
      for (let doubtful = this.lastChecked + 1; doubtful < t; doubtful++) this.drop(doubtful);
    this.sum = cause ? value : this.sum + value;
    this.count = cause ? 1 : this.count + 1;
    this.lastChecked = t;
    return cause;
  }

  /** Whether a sudden value is a new constant. If not, it is dropped as an outlier. */
  private lasts(t: number): boolean {
    const { sudden, position } = this;
    const ahead = median(this.checked.values.subarray(position, position + LOOK_AHEAD));
    if (Math.abs(this.member.residuals[t] - ahead) > sudden || Math.abs(ahead - this.recent) <= sudden / 2) {
      this.drop(t);
      return false;
    }

    this.recent = ahead;
    return true;
  }

  private drop(t: number): void {
    if (!Number.isNaN(this.member.residuals[t])) this.member.outliers++;
    this.member.residuals[t] = NaN;
  }
}

/** Clears the epochs that have lost all their voters, trims the arcs to what is left, and takes out their constants. */
function settle(satellite: SatelliteSeries): void {
  const { members, combined } = satellite;
  const voters = countVoters(satellite);
  for (let t = voters.indexOf(0); t >= 0; t = voters.indexOf(0, t + 1)) {
    combined[t] = NaN;
    for (const { residuals } of members) residuals[t] = NaN;
  }
  for (const member of members) {
    const { residuals } = member;
    for (const arc of member.arcs) {
      while (arc.first <= arc.last && Number.isNaN(residuals[arc.first])) arc.first++;
      while (arc.first <= arc.last && Number.isNaN(residuals[arc.last])) arc.last--;
      const own = residuals.subarray(arc.first, arc.last + 1);
      arc.constant = median(own);
      addConstant(own, -arc.constant);
    }
    member.arcs = member.arcs.filter(({ first, last }) => first <= last);
  }
}
