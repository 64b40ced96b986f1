import { presentIndices } from './series.js';
import type { Vector } from './vector.js';

export function lagrange(nodes: readonly number[], values: readonly Vector[], at: number): Vector {
  let [x, y, z] = [0, 0, 0];
  for (let i = 0; i < nodes.length; i++) {
    let weight = 1;
    for (let j = 0; j < nodes.length; j++) if (j !== i) weight = (weight * (at - nodes[j])) / (nodes[i] - nodes[j]);
    x += weight * values[i][0];
    y += weight * values[i][1];
    z += weight * values[i][2];
  }
  return [x, y, z];
}

/**
 * A slowly varying series at other epochs: linear between values up to twice `reachSeconds` apart, and otherwise
 * held for that long, if it `holds`.
 */
export function interpolateLinearly(
  epochs: Float64Array,
  values: Float64Array,
  targets: Float64Array,
  reachSeconds: number,
  holds = true,
  room: Float64Array = new Float64Array(targets.length),
): Float64Array {
  const result = room.fill(NaN);
  const present = presentIndices(values);
  let target = 0;
  // Between each two values in turn; the first lacks one before it, and the last one after.
  for (let next = 0; next <= present.length; next++) {
    const start = next > 0 ? epochs[present[next - 1]] : -Infinity;
    const end = next < present.length ? epochs[present[next]] : Infinity;
    const before = next > 0 ? values[present[next - 1]] : NaN;
    const after = next < present.length ? values[present[next]] : NaN;
    for (; target < targets.length && targets[target] <= end; target++) {
      const since = targets[target] - start;
      const until = end - targets[target];
      if (since + until <= 2 * reachSeconds) result[target] = (until * before + since * after) / (since + until);
      else if (Math.min(since, until) <= (holds ? reachSeconds : 0)) result[target] = since < until ? before : after;
    }
  }
  return result;
}
