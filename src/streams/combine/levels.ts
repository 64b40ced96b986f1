import { adjustConstants, DISPUTE_SECONDS } from '../../estimation/adjustment/robust-adjustment.js';
import type { WeightLimit } from '../../estimation/adjustment/variance-components.js';
import type { GpsSeconds } from '../../gnss/time.js';
import { median } from '../../math/statistics.js';

/** A level that no center has given for this long is forgotten. */
const MEMORY_SECONDS = 1800;
/** Real centers' code clocks lie nanoseconds apart, and a receiver without phase biases would take a quicker change for a drift. */
const EASING_SECONDS = 6 * 3600;

export interface LevelValue {
  center: string;
  key: string;
  seconds: number;
  votes?: boolean;
}

/** Constants without whole cycles, such as code biases: a robust mean of the centers, which is approached slowly. */
export class Levels {
  private readonly held = new Map<string, { seconds: number; at: GpsSeconds }>();

  constructor(private readonly limit: WeightLimit) {}

  of(key: string): number {
    return this.held.get(key)?.seconds ?? NaN;
  }

  /** Returns the keys on which the centers are too far apart for any mean. Those have no level. */
  update(time: GpsSeconds, values: readonly LevelValue[]): string[] {
    const edges = values.map(({ center, key, seconds, votes = true }) => ({
      center,
      centerNode: center,
      satelliteNode: key,
      value: seconds,
      coverage: 1,
      votes,
    }));
    const { constants, disputes } = adjustConstants(edges, { minSigma: 10e-12, limit: this.limit });
    const common = median(Array.from(constants, ([key, { value }]) => value - this.of(key))) || 0;
    for (const [key, { value }] of constants) {
      const { seconds = value - common, at = time } = this.held.get(key) ?? {};
      this.held.set(key, { seconds: seconds + ((value - common - seconds) * (time - at)) / EASING_SECONDS, at: time });
    }
    const hopeless = [...disputes].filter(([, range]) => range > DISPUTE_SECONDS.fatal).map(([key]) => key);
    for (const [key, { at }] of this.held)
      if (hopeless.includes(key) || time > at + MEMORY_SECONDS) this.held.delete(key);
    return hopeless;
  }
}
