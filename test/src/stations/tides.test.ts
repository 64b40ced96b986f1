import { expect, test } from 'vitest';
import { readProduct } from '../../../src/formats/read.js';
import { parseDay } from '../../../src/gnss/time.js';
import { siteAt } from '../../../src/stations/model/site.js';
import { oceanLoadAt, poleTideAt, wobbleOf } from '../../../src/stations/model/tides.js';
import { BLQ } from '../../support/samples.js';
import { DAY } from '../../support/scenarios.js';

const only = (tide, lagDegrees = 0) => ({
  amplitudesMeters: [0.01, 0.002, 0.001].map((meters) =>
    Array.from({ length: 11 }, (_, k) => (k === tide ? meters : 0)),
  ),
  lagsDegrees: [0, 1, 2].map(() => Array(11).fill(lagDegrees)),
});

test('a BLQ file has up, west and south, and a lag delays the tide', () => {
  const { amplitudesMeters, lagsDegrees } = readProduct(Buffer.from(BLQ)).oceanLoading.get('AAAA');
  expect([amplitudesMeters.map(([m2]) => m2), lagsDegrees.map(([m2]) => m2)]).toEqual([
    [0.01, 0.002, 0.001],
    [-70, 80, -30],
  ]);
  // S2 peaks at midnight and noon, and moves 30° an hour.
  for (const [lag, seconds] of [
    [0, 0],
    [0, 43_200],
    [60, 7200],
  ])
    expect(oceanLoadAt(only(1, lag), DAY, seconds)).toEqual(
      [-0.001, -0.002, 0.01].map((meters) => expect.closeTo(meters, 6)),
    );
});

test.each([
  ['M2', 0, 12.4206],
  ['N2', 2, 12.6583],
  ['K2', 3, 11.9672],
  ['K1', 4, 23.9345],
  ['O1', 5, 25.8193],
  ['P1', 6, 24.0659],
  ['Q1', 7, 26.8684],
  ['Mf', 8, 327.859],
  ['Mm', 9, 661.31],
  ['Ssa', 10, 4382.9],
])('%s has its period', (_, tide, hours) => {
  const up = (turns) => oceanLoadAt(only(tide, 20), DAY, 3600 * hours * turns)[2];
  expect([up(10), -up(0.5)]).toEqual([expect.closeTo(up(0), 5), expect.closeTo(up(0), 5)]);
});

test.each([
  ['ITRF2', '2024-035', 'IGS20'],
  ['ITRF', '2020-001', 'IGS14'],
  ['IGSR3', '2015-001', 'IGS20'],
  ['IGb14', '2024-035', 'IGS14'],
])('the frame %s on %s has the mean pole of %s', (frame, day, like) => {
  const wobble = (name) => wobbleOf({ x: 0, y: 0 }, parseDay(day), name);
  expect(wobble(frame)).toEqual(wobble(like));
  expect(wobble('IGS14')).not.toEqual(wobble('IGS20'));
});

test('where the pole has moved toward a station at 45°, the ground sinks by 33 mm per arcsecond', () => {
  const site = siteAt([4_517_591, 0, 4_487_348]);
  expect(poleTideAt(site, [0.3, 0])).toEqual([0, 0, -0.0099].map((meters) => expect.closeTo(meters, 5)));
  expect(wobbleOf({ x: 355_000, y: 320_500 }, parseDay('2000-001'), 'IGS20')).toEqual([
    expect.closeTo(0.3, 4),
    expect.closeTo(0, 4),
  ]);
});

test("the remarks that end the loading service's mail are no stations", () => {
  const { oceanLoading, oddities } = readProduct(Buffer.from(`${BLQ}Errors:\nWarnings:\nNone of 1\n`));
  expect([[...oceanLoading.keys()], oddities]).toEqual([['AAAA'], []]);
});
