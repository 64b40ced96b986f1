import { subtract } from '../../math/series.js';
import { medianInPlace } from '../../math/statistics.js';
import { blame } from './blame.js';
import { PICOSECOND, type CenterSeries, type ClockNetwork, type ClockSeries } from './network.js';

/** How fast a member's constant follows its residuals, and how fast its scatter does. */
const CONSTANT_GAIN = 0.2;
const SCATTER_GAIN = 0.05;
const FIRST_SCATTER = 10 * PICOSECOND;
/** A residual is a surprise beyond this many mean residuals, and never below the floor. */
const SURPRISE = { scatters: 7, floor: 30 * PICOSECOND };
/** Of two centers, one that three or more have shown to be this many times noisier is not listened to. */
const NOISE_RATIO = 3;
/** A constant that is not known yet, that of a poor member, one that is in doubt just now, one that can be relied on. */
const [UNKNOWN, POOR, DOUBTED, TRUSTED] = [0, 1, 2, 3];

class CenterState {
  readonly members: SeriesState[] = [];
  offset = 0;
  aligned = false;
  noise = FIRST_SCATTER;
  constructor(readonly center: CenterSeries) {}
}

class SatelliteState {
  readonly members: SeriesState[] = [];
  value = NaN;
  lastSeen = -1;
  constructor(readonly combined: Float64Array) {}
}

class SeriesState {
  /** This epoch's value less the constant; NaN if there is none. */
  value = NaN;
  trust = UNKNOWN;
  constant = 0;
  scatter = FIRST_SCATTER;
  /** The last residual if it was a surprise, which the next one confirms as a jump or shows as an outlier. */
  surprise = NaN;
  lastSeen = -1;
  readonly center: CenterSeries;
  readonly votes: boolean;

  constructor(
    readonly member: ClockSeries,
    readonly owner: CenterState,
    readonly satellite: SatelliteState,
  ) {
    this.center = owner.center;
    this.votes = member.votes;
    owner.members.push(this);
    satellite.members.push(this);
  }

  get limit(): number {
    return Math.max(SURPRISE.floor, SURPRISE.scatters * this.scatter);
  }

  read(t: number): void {
    this.value = this.member.residuals[t] - this.constant;
    const away = this.satellite.lastSeen > this.lastSeen && t - this.lastSeen > this.member.step;
    if (this.lastSeen < 0) this.trust = UNKNOWN;
    else if (this.member.poor) this.trust = POOR;
    else this.trust = away || !Number.isNaN(this.surprise) ? DOUBTED : TRUSTED;
  }

  learn(t: number, residual: number, voters: number): void {
    const { limit, owner } = this;
    const size = Math.min(Math.abs(residual), limit);
    const settled = this.trust === UNKNOWN || Math.abs(residual - this.surprise) < limit;
    if (settled || size < limit) this.constant += (settled ? 1 : CONSTANT_GAIN) * residual;
    // A center that is alone agrees with itself, which clears it of nothing.
    if (voters > 1 || !this.votes) this.surprise = settled || size < limit ? NaN : residual;
    if (!settled && voters > 1) this.scatter += SCATTER_GAIN * (size - this.scatter);
    if (!settled && voters > 2) owner.noise += (SCATTER_GAIN * (size - owner.noise)) / owner.members.length;
    this.lastSeen = t;
  }
}

/**
 * A first solution that no single center can drag. It walks through the day with each member's constant in hand, and
 * takes medians at every epoch, so that the combined clock follows the majority through outliers, gaps and jumps. It
 * leaves the combined clocks and the offsets in the network, and residuals that still hold their arcs' constants.
 */
export function startClocks(network: ClockNetwork): void {
  const satellites = new Map(
    network.satellites.map(({ satellite, combined }) => [satellite, new SatelliteState(combined)]),
  );
  const centers = network.centers.map((center) => new CenterState(center));
  const members = centers.flatMap((owner) =>
    owner.center.members.flatMap((member) => {
      const satellite = satellites.get(member.satellite);
      return satellite ? [new SeriesState(member, owner, satellite)] : [];
    }),
  );
  const satelliteList = [...satellites.values()];
  const scratch = new Float64Array(Math.max(centers.length, satellites.size));

  for (let t = 0; t < network.epochCount; t++) {
    readAll(satelliteList, members, t);
    alignCenters(centers, scratch);
    agreeAll(satelliteList, t, scratch);
    realignAll(centers, t, scratch);
    learnAll(satelliteList, t);
  }
  for (const { member, satellite, center } of members)
    subtract(subtract(member.residuals, satellite.combined), center.offsets);
}

function readAll(satellites: readonly SatelliteState[], members: readonly SeriesState[], t: number): void {
  for (let s = 0; s < satellites.length; s++) satellites[s].value = NaN;
  for (let i = 0; i < members.length; i++) members[i].read(t);
}

function agreeAll(satellites: readonly SatelliteState[], t: number, scratch: Float64Array): void {
  for (let s = 0; s < satellites.length; s++)
    satellites[s].value = satellites[s].combined[t] = consensus(satellites[s], t, scratch);
}

function realignAll(centers: readonly CenterState[], t: number, scratch: Float64Array): void {
  for (let c = 0; c < centers.length; c++) {
    const state = centers[c];
    if (state.aligned) state.center.offsets[t] = state.offset = offsetOf(state, scratch);
    else if (isPresent(state, UNKNOWN)) state.center.unlinkedEpochs++;
  }
}

function learnAll(satellites: readonly SatelliteState[], t: number): void {
  for (let s = 0; s < satellites.length; s++) if (!Number.isNaN(satellites[s].value)) learn(satellites[s], t);
}

const isPresent = ({ center, members }: CenterState, trust: number): boolean =>
  center.votes && members.some((member) => member.trust >= trust && !Number.isNaN(member.value));

function join(state: CenterState, offset: number): void {
  state.aligned = true;
  state.offset = offset;
  for (let i = 0; i < state.members.length; i++) {
    const { satellite, votes, value } = state.members[i];
    if (votes && Number.isNaN(satellite.value)) satellite.value = value - offset;
  }
}

/** Puts the centers on the time scale of the first, each through the satellites that those before it have. */
function alignCenters(centers: readonly CenterState[], scratch: Float64Array): void {
  const leader =
    centers.find((state) => isPresent(state, TRUSTED)) ?? centers.find((state) => isPresent(state, UNKNOWN));
  for (let c = 0; c < centers.length; c++) centers[c].aligned = false;
  if (leader) join(leader, leader.offset);
  for (let joined = leader !== undefined; joined;) {
    joined = false;
    for (let c = 0; c < centers.length; c++) {
      const state = centers[c];
      const offset = state.aligned ? NaN : offsetOf(state, scratch);
      if (Number.isNaN(offset)) continue;
      join(state, offset);
      joined = true;
    }
  }
}

/** The median difference from the satellites' values, over the members whose constants are known, if there are any. */
function offsetOf({ members }: CenterState, scratch: Float64Array): number {
  let count = 0;
  for (let trust = DOUBTED; trust >= UNKNOWN && count === 0; trust--) {
    for (let i = 0; i < members.length; i++) {
      const member = members[i];
      const difference = member.value - member.satellite.value;
      if (member.trust >= trust && !Number.isNaN(difference)) scratch[count++] = difference;
    }
  }
  return medianInPlace(scratch, count);
}

const votesNow = ({ owner, votes, value }: SeriesState): boolean => owner.aligned && votes && !Number.isNaN(value);

/** The median over the most trusted of the satellite's centers. */
function consensus({ members }: SatelliteState, t: number, scratch: Float64Array): number {
  for (let trust = TRUSTED; trust >= UNKNOWN; trust--) {
    let count = 0;
    let previous = members[0];
    let last = previous;
    for (let i = 0; i < members.length; i++) {
      const member = members[i];
      if (member.trust !== trust || !votesNow(member)) continue;
      scratch[count++] = member.value - member.owner.offset;
      previous = last;
      last = member;
    }
    if (count === 2) return betweenTwo(previous, last, t);
    if (count > 0) return medianInPlace(scratch, count);
  }
  return NaN;
}

function betweenTwo(a: SeriesState, b: SeriesState, t: number): number {
  const first = a.value - a.owner.offset;
  const second = b.value - b.owner.offset;
  if (a.owner.noise > NOISE_RATIO * b.owner.noise) return second;
  if (b.owner.noise > NOISE_RATIO * a.owner.noise) return first;
  if (Math.abs(first - second) <= a.limit + b.limit) return (first + second) / 2;
  const guilty = a.trust === TRUSTED ? blame(a, b, t, first - second) : undefined;
  guilty?.member.ownJumps.push(t);
  // In doubt, a float center gives way to an integer one.
  const floats = [a, b].filter(({ member }) => member.phaseOffset === undefined);
  const loser = guilty ?? (floats.length === 1 ? floats[0] : undefined);
  if (loser) return loser === a ? second : first;
  return (first + second) / 2;
}

function learn(satellite: SatelliteState, t: number): void {
  const { members } = satellite;
  let voters = 0;
  for (let i = 0; i < members.length; i++) if (votesNow(members[i])) voters++;
  for (let i = 0; i < members.length; i++) {
    const member = members[i];
    if (member.owner.aligned && !Number.isNaN(member.value))
      member.learn(t, member.value - member.owner.offset - satellite.value, voters);
  }
  satellite.lastSeen = t;
}
