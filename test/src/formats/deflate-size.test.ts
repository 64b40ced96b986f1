import { constants, deflateRawSync, gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gunzippedSize, inflatedSize } from '../../../src/formats/text/deflate-size.js';
import { unpacked } from '../../../src/formats/text/unpack.js';

/** Repeats of every length and distance. */
const texts = fc
  .array(fc.tuple(fc.uint8Array({ maxLength: 300, size: 'max' }), fc.nat(60), fc.nat(400)), { maxLength: 12 })
  .map((pieces) =>
    Buffer.concat(
      pieces.flatMap(([bytes, times, blanks]) => [...Array(times).fill(bytes), Buffer.alloc(blanks), pieces[0][0]]),
    ),
  );
const methods = fc.record({
  level: fc.constantFrom(0, 1, 6, 9),
  memLevel: fc.constantFrom(1, 8),
  strategy: fc.constantFrom(constants.Z_DEFAULT_STRATEGY, constants.Z_FIXED, constants.Z_HUFFMAN_ONLY, constants.Z_RLE),
});

test('the size is the one that zlib unpacks to, in every kind of block and over all members', () => {
  fc.assert(
    fc.property(texts, methods, (text, method) => {
      expect(inflatedSize(deflateRawSync(text, method), Infinity)).toBe(text.length);
      const members = Buffer.concat([gzipSync(text, method), gzipSync('end'), Buffer.alloc(9)]);
      expect(gunzippedSize(members, Infinity)).toBe(text.length + 3);
      expect(unpacked(members.subarray(0, -9), 'file').equals(gunzipSync(members))).toBe(true);
    }),
    { seed: 1 },
  );
});

test("a header's extra field, name and comment are passed over", () => {
  const plain = gzipSync('twelve bytes');
  const full = Buffer.concat([plain.subarray(0, 10), Buffer.from('\x02\0\0\0name\0comment\0'), plain.subarray(10)]);
  full[3] = 4 + 8 + 16;
  expect([gunzipSync(full).length, gunzippedSize(full, Infinity)]).toEqual([12, 12]);
});

test('the count ends soon after the limit, and on any bytes', () => {
  expect(inflatedSize(deflateRawSync(Buffer.alloc(1e6)), 1000)).toSatisfy((size) => size > 1000 && size <= 1258);
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 200, size: 'max' }), (bytes) =>
      Number.isInteger(inflatedSize(Buffer.from(bytes), 1e6)),
    ),
    { seed: 1, numRuns: 1000 },
  );
});
