const FIRST_WIDTH = 9;
const LAST_WIDTH = 16;
const CLEAR = 256;
const HEADER_BYTES = 3;

/** Codes are written in groups of eight, and a change of width discards the rest of the group. */
const endOfGroup = (start: number, bit: number, width: number): number =>
  start + Math.ceil((bit - start) / (8 * width)) * 8 * width;

/**
 * Decodes the output of Unix `compress`. The format has no checksum and no end mark, so a cut file decodes to a cut
 * text. Every dictionary entry is a piece of the output itself, which is why only its place is kept.
 * Returns the size of the text, of which `output` has all only if it has room for all.
 */
export function uncompressInto(output: Uint8Array, input: Uint8Array, maxBytes: number): number {
  const maxWidth = input[2] & 0x1f;
  const blockMode = (input[2] & 0x80) !== 0;
  if (!(maxWidth >= FIRST_WIDTH && maxWidth <= LAST_WIDTH)) throw new Error(`codes of ${maxWidth} bits`);
  const starts = new Uint32Array(1 << maxWidth);
  const lengths = new Uint32Array(1 << maxWidth);
  const firstFree = blockMode ? CLEAR + 1 : CLEAR;

  let size = 0;
  let previousLength = 0;
  let free = firstFree;
  let width = FIRST_WIDTH;
  let bit = 8 * HEADER_BYTES;
  let groupStart = bit;

  for (;;) {
    if (free >= 1 << width && width < maxWidth) groupStart = bit = endOfGroup(groupStart, bit, width++);
    if (bit + width > 8 * input.length) return size;
    const byte = Math.floor(bit / 8);
    const code = ((input[byte] | (input[byte + 1] << 8) | (input[byte + 2] << 16)) >>> (bit % 8)) & ((1 << width) - 1);
    bit += width;
    if (blockMode && code === CLEAR) {
      groupStart = bit = endOfGroup(groupStart, bit, width);
      width = FIRST_WIDTH;
      free = firstFree;
      previousLength = 0;
      continue;
    }
    if (previousLength > 0 && free < starts.length) {
      starts[free] = size - previousLength;
      lengths[free++] = previousLength + 1;
    }
    if (code >= free) throw new Error(`invalid code at byte ${byte}`);

    const length = code < CLEAR ? 1 : lengths[code];
    if (size + length > maxBytes) throw new RangeError('too large');
    if (size + length <= output.length) {
      if (code < CLEAR) output[size] = code;
      else for (let i = 0, from = starts[code]; i < length; i++) output[size + i] = output[from + i];
    }
    size += previousLength = length;
  }
}
