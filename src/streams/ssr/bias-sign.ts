import { FrequencyPair } from '../../gnss/combinations.js';
import { BASE_PAIRS } from '../../gnss/signals.js';
import { groupBy } from '../../math/collections.js';
import { addConstant } from '../../math/series.js';
import { mean } from '../../math/statistics.js';
import { inner } from '../../math/symmetric.js';
import type { States } from '../../products/stream.js';

/** Random differences are this far against the group delays less than once in a hundred times, and right ones never. */
const [MIN_SATELLITES, REVERSED_CORRELATION] = [8, -0.75];

/** Whether a stream's code biases of some system run against the group delays that the satellites broadcast. */
export function hasReversedBiases(states: States): boolean {
  return [...groupBy(states.values(), ({ broadcast }) => broadcast.system)].some(([system, states]) => {
    const { f1, f2 } = FrequencyPair.of(system);
    // BeiDou's group delay is the difference of its two codes itself.
    const factor = system === 'C' ? 1 : 1 - (f1 / f2) ** 2;
    const pairs = states.flatMap(({ osbSeconds, broadcast }) => {
      const [first, second] = BASE_PAIRS[system].codes.map(
        (code) =>
          osbSeconds.get(code) ?? [...osbSeconds].find(([signal]) => signal.startsWith(code.slice(0, 2)))?.[1] ?? NaN,
      );
      return Number.isNaN(first - second) ? [] : [[first - second, factor * broadcast.elements.groupDelay]];
    });
    const [given, expected] = [0, 1].map((k) => {
      const values = Float64Array.from(pairs, (pair) => pair[k]);
      return addConstant(values, -mean(values));
    });
    return (
      pairs.length >= MIN_SATELLITES &&
      inner(given, expected) / Math.sqrt(inner(given, given) * inner(expected, expected)) < REVERSED_CORRELATION
    );
  });
}
