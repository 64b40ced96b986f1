import { FrequencyPair } from '../gnss/combinations.js';
import type { Satellite } from '../gnss/satellites.js';
import { isPhase } from '../gnss/signals.js';
import { DAY_SECONDS } from '../gnss/time.js';
import type { Positions } from '../products/orbit.js';
import type { Estimate } from './center.js';
import type { Random } from './random.js';

export const FAULT_KINDS = [
  /** 2 % of the clock values are 0.1 to 5 ns off. */
  'outliers',
  /** The clock jumps by one to three narrowlane cycles. */
  'whole-jump',
  /** The clock jumps by 0.2 to 0.8 cycle. */
  'fractional-jump',
  /** Two hours are missing, and the clock comes back whole cycles off. */
  'gap',
  /** The phase biases are 0.2 to 0.8 narrowlane cycle off. */
  'wrong-bias',
  /** All of the center's clocks jump by 25 ns. */
  'time-jump',
  /** The clock drifts by 0.6 to 1.6 cycles within 3 to 12 hours. */
  'drift',
  /** The clock drifts through the day about its right mean, 0.3 to 0.55 cycle off at the ends. */
  'tilt',
  /** The clock ends during the day. */
  'leaves',
  /** The clock begins during the day. */
  'enters',
  /** The orbit lies up to 1 to 1.8 m to the side. */
  'orbit-aside',
] as const;

export interface Fault {
  kind: (typeof FAULT_KINDS)[number];
  center: string;
  /** By default one satellite in four, each at its own time. A time jump always takes them all. */
  satellite?: Satellite;
  /** By default at random. Faults with one time and one seed are the same in size too. */
  atSeconds?: number;
  seed?: number;
  /** Of a whole jump, or after a gap. */
  cycles?: number;
}

const OUTLIERS = { share: 0.02, minSeconds: 0.1e-9, maxSeconds: 5e-9 };
const GAP_SECONDS = 7200;
const DRIFT = { cycles: [0.6, 1.6], hours: [3, 12] };
const TILT_CYCLES = [0.3, 0.55];
const TRANSVERSE_METERS = [1, 1.8];
const TIME_JUMP_SECONDS = 25e-9;

/** Spoils a center's estimates in place. */
export function applyFault(
  { kind, satellite, atSeconds, cycles }: Fault,
  estimates: ReadonlyMap<Satellite, Estimate>,
  random: Random,
): void {
  const randomTime = (): number => DAY_SECONDS * (0.1 + 0.8 * random.uniform());
  const randomSign = (): number => (random.uniform() < 0.5 ? -1 : 1);
  const between = ([low, high]: readonly number[]): number => low + (high - low) * random.uniform();
  const jumpTime = randomTime();

  [...estimates.values()].forEach((estimate, index) => {
    if (kind !== 'time-jump' && (satellite ? estimate.satellite !== satellite : index % 4 !== 0)) return;
    const { epochs, clockSeconds, biasSeconds, system } = estimate;
    const cycle = FrequencyPair.of(system).narrowlaneSeconds;
    const add = (from: number, to: number, seconds: (time: number) => number): void => {
      epochs.forEach((time, t) => (clockSeconds[t] += time >= from && time < to ? seconds(time) : 0));
    };
    const at = atSeconds ?? randomTime();
    const whole = (cycles ?? randomSign() * (1 + Math.floor(3 * random.uniform()))) * cycle;
    const fraction = randomSign() * (0.2 + 0.6 * random.uniform()) * cycle;
    const outlier = (): number =>
      randomSign() * OUTLIERS.minSeconds * (OUTLIERS.maxSeconds / OUTLIERS.minSeconds) ** random.uniform();

    if (kind === 'outliers') add(0, Infinity, () => (random.uniform() < OUTLIERS.share ? outlier() : 0));
    if (kind === 'whole-jump') add(at, Infinity, () => whole);
    if (kind === 'fractional-jump') add(at, Infinity, () => fraction);
    if (kind === 'time-jump') add(jumpTime, Infinity, () => TIME_JUMP_SECONDS);
    if (kind === 'gap') {
      // A center that loses a satellite comes back with new integers.
      add(at, at + GAP_SECONDS, () => NaN);
      add(at, Infinity, () => whole);
    }
    if (kind === 'leaves') add(at, Infinity, () => NaN);
    if (kind === 'enters') add(0, at, () => NaN);
    if (kind === 'drift') {
      const [size, seconds] = [randomSign() * between(DRIFT.cycles) * cycle, 3600 * between(DRIFT.hours)];
      add(0, Infinity, (time) => size * Math.min(1, Math.max(0, (time - at) / seconds + 0.5)));
    }
    if (kind === 'tilt') {
      const size = randomSign() * between(TILT_CYCLES) * cycle;
      add(0, Infinity, (time) => size * ((2 * time) / DAY_SECONDS - 1));
    }
    if (kind === 'orbit-aside') turnAboutPole(estimate.positions, randomSign() * between(TRANSVERSE_METERS));
    if (kind === 'wrong-bias')
      for (const [signal, seconds] of biasSeconds) if (isPhase(signal)) biasSeconds.set(signal, seconds + fraction);
  });
}

/** Moves an orbit sideways by up to so many meters, which changes no geocentric distance and so no clock. */
function turnAboutPole([x, y, z]: Positions, meters: number): void {
  const angle = meters / Math.hypot(x[0], y[0], z[0]);
  for (let t = 0; t < x.length; t++) [x[t], y[t]] = [x[t] - angle * y[t], y[t] + angle * x[t]];
}
