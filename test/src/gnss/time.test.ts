import { expect, test } from 'vitest';
import { groupOf } from '../../../src/gnss/satellites.js';
import { fillDay, leapSeconds, parseDay } from '../../../src/gnss/time.js';

test('the three spellings of a day', () => {
  expect(['2020-001', '2020-01-01', '2086:3'].map(parseDay)).toEqual([58_849, 58_849, 58_849]);
  expect(fillDay('{yyyy}/{ddd}/{week}{dow}/{ddd}', parseDay('2024-12-31'))).toBe('2024/366/23472/366');
});

test.each(['2023-366', '2020-000', '2023-02-29', '2020-13-01', '2086:7', '1979-001', '01/02/2024', ''])(
  '%j is no day',
  (text) => {
    expect(() => parseDay(text)).toThrow('is not a day');
  },
);

test('leap seconds', () => {
  expect(['1981-06-30', '1999-01-01', '2016-12-31', '2017-01-01'].map((text) => leapSeconds(parseDay(text)))).toEqual([
    0, 13, 17, 18,
  ]);
});

test("BeiDou's generation follows the vehicle where that is known", () => {
  expect([
    groupOf('C18', undefined, 60_000),
    groupOf('C19', undefined, 60_000),
    groupOf('C06', 'C220', 60_000),
    groupOf('I01', undefined, 60_000),
  ]).toEqual(['BDS-2', 'BDS-3', 'BDS-3', undefined]);
});
