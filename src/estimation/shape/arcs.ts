import { differences, median, robustSigma } from '../statistics.js';
import { countVoters, PICOSECOND, type Arc, type Network, type SatelliteTracks, type Track } from './tracks.js';

/** A value is an outlier or a jump beyond this many sigmas of the track's noise, and never below the floor. */
const SUDDEN = { sigmas: 6, floor: 30 * PICOSECOND };
/**
 * A track that wanders this far from its arc's mean starts a new arc. It catches the slow turns of a satellite in
 * eclipse, by which centers part by whole cycles without a jump. The floor is a fifth of a narrowlane cycle.
 */
const SLOW = { sigmas: 6, floor: 70 * PICOSECOND };
/** The median of this many values, from a sudden one on, tells whether it was a jump. */
const LOOK_AHEAD = 5;
const SMOOTHING_GAIN = 0.3;

/** Splits every track into arcs, and takes out its outliers and its arcs' levels. */
export function findArcs({ centers, satellites }: Network): void {
  const voters = new Map(satellites.map((satellite) => [satellite.satellite, countVoters(satellite)]));
  for (const { tracks } of centers) {
    const checked = tracks.map((track) => checkedPart(track, voters.get(track.satellite) ?? new Uint16Array()));
    const scatter = median(checked.map(({ values }) => robustSigma(thinned(values))));
    tracks.forEach((track, i) => {
      const noise = robustSigma(differences(checked[i].values), 0) / Math.SQRT2;
      const sudden = Math.max(SUDDEN.floor, SUDDEN.sigmas * noise || 0);
      split(track, checked[i], sudden, Math.max(SLOW.floor, SLOW.sigmas * scatter || 0, sudden));
    });
  }
  for (const satellite of satellites) settle(satellite);
}

/** A few hundred values tell a scatter well enough, when the median over all satellites is taken next. */
function thinned(values: Float64Array): Float64Array {
  const stride = Math.ceil(values.length / 300);
  const kept = new Float64Array(Math.ceil(values.length / stride) || 0);
  for (let i = 0; i < kept.length; i++) kept[i] = values[i * stride];
  return kept;
}

/** Where a center is alone its residuals are constant, and say nothing of its noise or its jumps. */
interface Checked {
  /** The voters at each epoch, of which it takes `needed` to check this track. */
  counts: Uint16Array;
  needed: number;
  /** The residuals at the epochs that are checked. */
  values: Float64Array;
}

function checkedPart({ residuals, votes }: Track, counts: Uint16Array): Checked {
  const needed = votes ? 2 : 1;
  const values = new Float64Array(residuals.length);
  let count = 0;
  for (let t = 0; t < residuals.length; t++)
    if (counts[t] >= needed && !Number.isNaN(residuals[t])) values[count++] = residuals[t];
  return { counts, needed, values: values.subarray(0, count) };
}

/** Not a closure in the loop below, whose variables would then live on the heap. */
const anyWithin = (indices: readonly number[], after: number, last: number): boolean =>
  indices.some((at) => at > after && at <= last);

function split(track: Track, { counts, needed, values }: Checked, sudden: number, slow: number): void {
  const { residuals, arcs, step, breaks } = track;
  let arc: Arc | undefined;
  let [recent, sum, count] = [NaN, 0, 0];
  let [previous, lastChecked, position] = [-1, -1, -1];

  const drop = (t: number): void => {
    if (!Number.isNaN(residuals[t])) track.outliers++;
    residuals[t] = NaN;
  };

  for (let t = 0; t < residuals.length; t++) {
    const value = residuals[t];
    if (Number.isNaN(value)) continue;
    let cause: Arc['cause'] | undefined;
    if (!arc) cause = 'start';
    else if (breaks.length > 0 && anyWithin(breaks, previous, t)) cause = 'flag';
    // A gap that no center bridges tells nothing against the arc.
    else if (t - previous > step && counts.subarray(previous + 1, t).some(Boolean)) cause = 'gap';
    previous = t;
    if (cause) [recent, sum, count] = [NaN, 0, 0];

    if (counts[t] >= needed) {
      position++;
      if (!(Math.abs(value - recent) <= sudden)) {
        const ahead = median(values.subarray(position, position + LOOK_AHEAD));
        const lasts = Math.abs(value - ahead) <= sudden && !(Math.abs(ahead - recent) <= sudden / 2);
        if (!lasts) drop(t);
        else if (count > 0) {
          cause = 'jump';
          // The jump may have come at any of the epochs since the last that another center could check.
          for (let doubtful = lastChecked + 1; doubtful < t; doubtful++) drop(doubtful);
        }
        if (lasts) recent = ahead;
      }
      if (!Number.isNaN(residuals[t])) {
        recent += SMOOTHING_GAIN * (value - recent);
        if (!cause && Math.abs(recent - sum / count) > slow) cause = 'drift';
        sum = cause ? value : sum + value;
        count = cause ? 1 : count + 1;
        lastChecked = t;
      }
    }
    if (cause || !arc) arcs.push((arc = { first: t, last: t, cause: cause ?? 'start', level: NaN }));
    arc.last = t;
  }
}

/** Clears the epochs that have lost all their voters, trims the arcs to what is left, and takes out their levels. */
function settle(satellite: SatelliteTracks): void {
  const { tracks, shape } = satellite;
  const voters = countVoters(satellite);
  for (let t = voters.indexOf(0); t >= 0; t = voters.indexOf(0, t + 1)) {
    shape[t] = NaN;
    for (const { residuals } of tracks) residuals[t] = NaN;
  }
  for (const track of tracks) {
    const { residuals } = track;
    for (const arc of track.arcs) {
      while (arc.first <= arc.last && Number.isNaN(residuals[arc.first])) arc.first++;
      while (arc.first <= arc.last && Number.isNaN(residuals[arc.last])) arc.last--;
      arc.level = centered(residuals.subarray(arc.first, arc.last + 1));
    }
    track.arcs = track.arcs.filter(({ first, last }) => first <= last);
  }
}

/** Takes the median out, and returns it. */
function centered(values: Float64Array): number {
  const level = median(values);
  for (let t = 0; t < values.length; t++) values[t] -= level;
  return level;
}
