import { subtract } from '../series.js';
import { medianInPlace } from '../statistics.js';
import { blame } from './blame.js';
import { PICOSECOND, type CenterTracks, type Network, type Track } from './tracks.js';

/** How fast a track's level follows its residuals, and how fast its scatter does. */
const LEVEL_GAIN = 0.2;
const SCATTER_GAIN = 0.05;
const FIRST_SCATTER = 10 * PICOSECOND;
/** A residual is a surprise beyond this many mean residuals, and never below the floor. */
const SURPRISE = { scatters: 7, floor: 30 * PICOSECOND };
/** Of two centers, one that three or more have shown to be this many times noisier is not listened to. */
const NOISE_RATIO = 3;
/** A level that is not known yet, that of a poor track, one that is in doubt just now, one that can be relied on. */
const [UNKNOWN, POOR, DOUBTED, TRUSTED] = [0, 1, 2, 3];

class CenterState {
  readonly tracks: TrackState[] = [];
  offset = 0;
  aligned = false;
  noise = FIRST_SCATTER;
  constructor(readonly center: CenterTracks) {}
}

class SatelliteState {
  readonly tracks: TrackState[] = [];
  value = NaN;
  lastSeen = -1;
  constructor(readonly shape: Float64Array) {}
}

class TrackState {
  /** This epoch's value less the level; NaN if there is none. */
  value = NaN;
  trust = UNKNOWN;
  level = 0;
  scatter = FIRST_SCATTER;
  /** The last residual if it was a surprise, which the next one confirms as a jump or shows as an outlier. */
  surprise = NaN;
  lastSeen = -1;
  readonly center: CenterTracks;

  constructor(
    readonly track: Track,
    readonly owner: CenterState,
    readonly satellite: SatelliteState,
  ) {
    this.center = owner.center;
    owner.tracks.push(this);
    satellite.tracks.push(this);
  }

  get limit(): number {
    return Math.max(SURPRISE.floor, SURPRISE.scatters * this.scatter);
  }

  read(t: number): void {
    this.value = this.track.residuals[t] - this.level;
    const away = this.satellite.lastSeen > this.lastSeen && t - this.lastSeen > this.track.step;
    if (this.lastSeen < 0) this.trust = UNKNOWN;
    else if (this.track.poor) this.trust = POOR;
    else this.trust = away || !Number.isNaN(this.surprise) ? DOUBTED : TRUSTED;
  }

  learn(t: number, residual: number, voters: number): void {
    const { limit, owner } = this;
    const size = Math.min(Math.abs(residual), limit);
    const settled = this.trust === UNKNOWN || Math.abs(residual - this.surprise) < limit;
    if (settled || size < limit) this.level += (settled ? 1 : LEVEL_GAIN) * residual;
    this.surprise = settled || size < limit ? NaN : residual;
    if (!settled && voters > 1) this.scatter += SCATTER_GAIN * (size - this.scatter);
    if (!settled && voters > 2) owner.noise += (SCATTER_GAIN * (size - owner.noise)) / owner.tracks.length;
    this.lastSeen = t;
  }
}

/**
 * A first solution that no single center can drag. It walks through the day with each track's level in hand, and takes
 * medians at every epoch, so that the shape follows the majority through outliers, gaps and jumps. It leaves the
 * shapes and offsets in the network, and the tracks as residuals that still hold their arcs' levels.
 */
export function startShape(network: Network): void {
  const satellites = new Map(network.satellites.map(({ satellite, shape }) => [satellite, new SatelliteState(shape)]));
  const centers = network.centers.map((center) => new CenterState(center));
  const tracks = centers.flatMap((owner) =>
    owner.center.tracks.flatMap((track) => {
      const satellite = satellites.get(track.satellite);
      return satellite ? [new TrackState(track, owner, satellite)] : [];
    }),
  );
  const satelliteList = [...satellites.values()];
  const scratch = new Float64Array(Math.max(centers.length, satellites.size));

  for (let t = 0; t < network.epochCount; t++) {
    for (const satellite of satelliteList) read(satellite, t);
    alignCenters(centers, scratch);
    for (const satellite of satelliteList) satellite.value = satellite.shape[t] = consensus(satellite, t, scratch);
    for (const state of centers) realign(state, t, scratch);
    for (const satellite of satelliteList) if (!Number.isNaN(satellite.value)) learn(satellite, t);
  }
  for (const { track, satellite, center } of tracks)
    subtract(subtract(track.residuals, satellite.shape), center.offsets);
}

function read(satellite: SatelliteState, t: number): void {
  satellite.value = NaN;
  for (const track of satellite.tracks) track.read(t);
}

function realign(state: CenterState, t: number, scratch: Float64Array): void {
  if (state.aligned) state.center.offsets[t] = state.offset = offsetOf(state, scratch);
  else if (isPresent(state, UNKNOWN)) state.center.unlinkedEpochs++;
}

const isPresent = ({ center, tracks }: CenterState, trust: number): boolean =>
  center.votes && tracks.some((track) => track.trust >= trust && !Number.isNaN(track.value));

function join(state: CenterState, offset: number): void {
  state.aligned = true;
  state.offset = offset;
  if (!state.center.votes) return;
  for (const { satellite, value } of state.tracks) if (Number.isNaN(satellite.value)) satellite.value = value - offset;
}

/** Puts the centers on the time scale of the first, each through the satellites that those before it have. */
function alignCenters(centers: readonly CenterState[], scratch: Float64Array): void {
  const leader =
    centers.find((state) => isPresent(state, TRUSTED)) ?? centers.find((state) => isPresent(state, UNKNOWN));
  for (const state of centers) state.aligned = false;
  if (leader) join(leader, leader.offset);
  for (let joined = leader !== undefined; joined;) {
    joined = false;
    for (const state of centers) {
      const offset = state.aligned ? NaN : offsetOf(state, scratch);
      if (Number.isNaN(offset)) continue;
      join(state, offset);
      joined = true;
    }
  }
}

/** The median difference from the satellites' values, over the tracks whose levels are known, if there are any. */
function offsetOf({ tracks }: CenterState, scratch: Float64Array): number {
  let count = 0;
  for (let trust = DOUBTED; trust >= UNKNOWN && count === 0; trust--) {
    for (const track of tracks) {
      const difference = track.value - track.satellite.value;
      if (track.trust >= trust && !Number.isNaN(difference)) scratch[count++] = difference;
    }
  }
  return medianInPlace(scratch, count);
}

const votesNow = ({ owner, value }: TrackState): boolean => owner.aligned && owner.center.votes && !Number.isNaN(value);

/** The median over the most trusted of the satellite's centers. */
function consensus({ tracks }: SatelliteState, t: number, scratch: Float64Array): number {
  for (let trust = TRUSTED; trust >= UNKNOWN; trust--) {
    let count = 0;
    let previous = tracks[0];
    let last = previous;
    for (const track of tracks) {
      if (track.trust !== trust || !votesNow(track)) continue;
      scratch[count++] = track.value - track.owner.offset;
      previous = last;
      last = track;
    }
    if (count === 2) return betweenTwo(previous, last, t);
    if (count > 0) return medianInPlace(scratch, count);
  }
  return NaN;
}

function betweenTwo(a: TrackState, b: TrackState, t: number): number {
  const first = a.value - a.owner.offset;
  const second = b.value - b.owner.offset;
  if (a.owner.noise > NOISE_RATIO * b.owner.noise) return second;
  if (b.owner.noise > NOISE_RATIO * a.owner.noise) return first;
  if (Math.abs(first - second) <= a.limit + b.limit) return (first + second) / 2;
  // In doubt, a float center gives way to an integer one.
  const floats = [a, b].filter(({ track }) => track.phaseOffset === undefined);
  const blamed = blame(a, b, t) ?? (floats.length === 1 ? floats[0] : undefined);
  if (blamed) return blamed === a ? second : first;
  return (first + second) / 2;
}

function learn(satellite: SatelliteState, t: number): void {
  let voters = 0;
  for (const track of satellite.tracks) if (votesNow(track)) voters++;
  for (const track of satellite.tracks)
    if (track.owner.aligned && !Number.isNaN(track.value))
      track.learn(t, track.value - track.owner.offset - satellite.value, voters);
  satellite.lastSeen = t;
}
