/**
 * Gives arrays of zeros that all share one buffer, so each holds only until the next is asked for. A station needs some
 * ten thousand short ones, and a buffer for each would cost more than the arithmetic in it.
 */
export function workspace(): (length: number) => Float64Array {
  let buffer = new ArrayBuffer(0);
  return (length) => {
    if (buffer.byteLength < 8 * length) buffer = new ArrayBuffer(16 * length);
    return new Float64Array(buffer, 0, length).fill(0);
  };
}
