import { DAY_SECONDS, type Day } from '../gnss/time.js';
import { sumBy } from '../math/collections.js';
import { Random } from './random.js';
import type { TrueSatellite } from './truth.js';

/** The shares of the variance that real centers' clock errors have. */
const SHARES = { oncePerRevolution: 0.35, twice: 0.05, trend: 0.12, markov: 0.38, white: 0.1 };
const MARKOV_SECONDS = 5400;
const CORRELATION = 0.3;

/** A center's clock errors of one satellite, of about unit variance. A part of them is the same at all centers. */
export function coloredErrors(
  seed: number,
  center: string,
  day: Day,
  { satellite, motion }: TrueSatellite,
  epochs: Float64Array,
): Float64Array {
  const [individual, shared] = [center, '(shared)'].map((source) =>
    drawn(new Random(seed, source, day, satellite, 'colored'), motion, epochs),
  );
  return individual.map((error, t) => Math.sqrt(1 - CORRELATION) * error + Math.sqrt(CORRELATION) * shared[t]);
}

function drawn(random: Random, motion: number, epochs: Float64Array): Float64Array {
  const draw = (share: number): number => random.normal(Math.sqrt(share));
  const waves = [SHARES.oncePerRevolution, SHARES.twice].map((share, i) => ({
    rate: (i + 1) * motion,
    cos: draw(share),
    sin: draw(share),
  }));
  const trend = Math.sqrt(3) * draw(SHARES.trend);
  const memory = Math.exp(-epochs[1] / MARKOV_SECONDS);
  let markov = draw(SHARES.markov);
  return epochs.map((seconds) => {
    const x = (2 * seconds) / DAY_SECONDS - 1;
    markov = memory * markov + Math.sqrt(1 - memory ** 2) * draw(SHARES.markov);
    const periodic = sumBy(
      waves,
      ({ rate, cos, sin }) => cos * Math.cos(rate * seconds) + sin * Math.sin(rate * seconds),
    );
    // At the day's ends the errors are a quarter larger in variance.
    return (periodic + trend * x + markov + draw(SHARES.white)) * (0.985 + 0.13 * x ** 8);
  });
}
