import { FrequencyPair } from '../gnss/combinations.js';
import type { Satellite } from '../gnss/satellites.js';
import { isPhase } from '../gnss/signals.js';
import { DAY_SECONDS } from '../gnss/time.js';
import type { Estimate } from './center.js';
import type { Random } from './random.js';

export const FAULT_KINDS = ['outliers', 'whole-jump', 'fractional-jump', 'gap', 'wrong-bias', 'time-jump'] as const;

export interface Fault {
  kind: (typeof FAULT_KINDS)[number];
  center: string;
  /** By default one satellite in four, each at its own time. A time jump always takes them all. */
  satellite?: Satellite;
}

const OUTLIERS = { share: 0.02, minSeconds: 0.1e-9, maxSeconds: 5e-9 };
const GAP_SECONDS = 7200;
const TIME_JUMP_SECONDS = 25e-9;

/** Spoils a center's estimates in place. */
export function applyFault(
  { kind, satellite }: Fault,
  estimates: ReadonlyMap<Satellite, Estimate>,
  random: Random,
): void {
  const randomTime = (): number => DAY_SECONDS * (0.1 + 0.8 * random.uniform());
  const randomSign = (): number => (random.uniform() < 0.5 ? -1 : 1);
  const jumpTime = randomTime();

  [...estimates.values()].forEach((estimate, index) => {
    if (kind !== 'time-jump' && (satellite ? estimate.satellite !== satellite : index % 4 !== 0)) return;
    const { epochs, clockSeconds, biasSeconds, system } = estimate;
    const cycle = FrequencyPair.of(system).narrowlaneSeconds;
    const add = (from: number, to: number, seconds: () => number): void => {
      epochs.forEach((time, t) => (clockSeconds[t] += time >= from && time < to ? seconds() : 0));
    };
    const at = randomTime();
    const whole = randomSign() * (1 + Math.floor(3 * random.uniform())) * cycle;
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
    if (kind === 'wrong-bias')
      for (const [signal, seconds] of biasSeconds) if (isPhase(signal)) biasSeconds.set(signal, seconds + fraction);
  });
}
