import { expect, test } from 'vitest';
import { Ephemerides, placed } from '../../../src/streams/ssr/ephemerides.js';

test("BeiDou's issue of data may be counted on through the weeks, and no other system's", () => {
  const isFound = (satellite, issue) => {
    const message = { satellite, system: satellite[0], elements: { week: 900, toe: 36_000, toc: 36_000, issue: 50 } };
    const { toe } = placed(message, 1.3e9);
    const ephemerides = new Ephemerides();
    ephemerides.add(message, toe);
    return ephemerides.find(satellite, issue, 'rtcm', toe) !== undefined;
  };
  expect([50, 170, 51].map((issue) => isFound('C20', issue))).toEqual([true, true, false]);
  expect([50, 170].map((issue) => isFound('E20', issue))).toEqual([true, false]);
});
