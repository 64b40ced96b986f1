import { expect, test } from 'vitest';
import { alertsOf } from '../../../src/estimation/alerts/alerts.js';
import { digests } from '../../support/digests.js';

const raised = (options) =>
  alertsOf(digests(options)).map(({ kind, center, satellite, since }) =>
    JSON.parse(JSON.stringify({ kind, center, satellite, since })),
  );
const seeds = (count) => Array.from({ length: count }, (_, i) => i + 1);
const outvote = (satellite, settled = true) => ({
  satellite,
  kind: 'narrowlane',
  cycles: 0.3,
  centers: ['AC2'],
  against: ['AC1'],
  settled,
});

test.each([0.1, 0.2])('sound days whose errors scatter by %f seldom have an alert', (scatter) => {
  const alarmed = seeds(200).filter(
    (seed) => raised({ seed, scatter, centers: 2 + (seed % 3), days: 10 + (seed % 81) }).length > 0,
  );
  expect(alarmed.length).toBeLessThanOrEqual(scatter > 0.1 ? 6 : 1);
});

test.each([
  ['grows by 5 % a day, by the time it has doubled', 31, (t) => 1.05 ** Math.max(0, t - 15)],
  ['triples in 60 days, by the time it has doubled', 68, (t) => 3 ** (Math.max(0, t - 29) / 60)],
  ['doubles at a step, within five days', 35, (t) => (t >= 30 ? 2 : 1)],
  ['doubled three months ago', 120, (t) => (t >= 30 ? 2 : 1)],
])('a center is named, and no other, whose error %s', (_, days, growth) => {
  const named = seeds(50).map((seed) =>
    raised({ seed, days, factor: (center, t) => (center === 1 ? growth(t) : 1) })
      .flatMap(({ center }) => center ?? [])
      .join(),
  );
  expect(named.filter((names) => names === 'AC2').length).toBeGreaterThanOrEqual(45);
  expect(named.filter((names) => /AC[13]/.test(names))).toEqual([]);
});

test('a step has its first day, and the alert ends after the recovery', () => {
  const factor = (center, t) => (center === 0 && t >= 20 && t < 30 ? 3 : 1);
  expect(raised({ days: 30, factor })).toEqual([{ kind: 'decline', center: 'AC1', since: '2024-021' }]);
  expect([raised({ days: 22, factor }), raised({ days: 36, factor })]).toEqual([[], []]);
});

test('no center is blamed where there are only two, or all have declined', () => {
  const divergence = [{ kind: 'divergence', since: '2024-021' }];
  expect(raised({ days: 30, centers: 2, factor: (center, t) => (center === 0 && t >= 20 ? 4 : 1) })).toEqual(
    divergence,
  );
  expect(raised({ days: 30, factor: (_, t) => (t >= 20 ? 3 : 1) })).toEqual(divergence);
});

test('a satellite is named if its disputes recur, stand out from the others, and have not ended', () => {
  const withDisputes = (disputesOn) =>
    raised({ days: 30, edit: ({ groups: [group] }, t) => (group.disputes = disputesOn(t, group)) });
  expect(withDisputes((t) => (t >= 11 ? [outvote('G14')] : []))).toEqual([
    { kind: 'outvoted', center: 'AC1', satellite: 'G14', since: '2024-012' },
  ]);
  expect(withDisputes((t) => (t >= 27 ? [outvote('G14', false)] : []))).toEqual([
    { kind: 'disputed', satellite: 'G14', since: '2024-028' },
  ]);
  expect(withDisputes((t) => (t >= 28 ? [outvote('G14')] : []))).toEqual([]);
  expect(withDisputes((t) => (t < 23 ? [outvote('G14')] : []))).toEqual([]);
  expect(
    withDisputes((t, { satellites }) =>
      satellites.filter((_, i) => (i + t) % 4 === 0).map((satellite) => outvote(satellite)),
    ),
  ).toEqual([]);
});

test.each([
  [
    { kind: 'availability', center: 'AC2', since: '2024-021' },
    (day, t) => t >= 20 && t % 4 === 0 && day[t % 8 ? 'late' : 'missing'].push('AC2'),
  ],
  [{ kind: 'fixable-share', since: '2024-030' }, (day, t) => t === 29 && (day.groups[0].fixable = 0)],
  [{ kind: 'fixable-share', since: '2024-021' }, (day, t) => t >= 20 && (day.groups[0].fixable = 26)],
  [{ kind: 'continuity', since: '2024-026' }, (day, t) => t >= 25 && (day.groups[0].continuous = 16)],
  [
    { kind: 'fixed-share', center: 'AC3', since: '2024-026' },
    (day, t) => t >= 25 && (day.groups[0].centers[2].fixedShare = 0.5),
  ],
  [
    { kind: 'convention', center: 'AC1', since: '2024-026' },
    (day, t) => t >= 25 && day.conventions.push({ center: 'AC1', does: '', corrected: false }),
  ],
  [
    { kind: 'no-product', since: '2024-026' },
    (day, t) => t === 25 && Object.assign(day, { state: 'unpublished', groups: [] }),
  ],
])('%o', (alert, edit) => {
  expect(raised({ days: 30, edit })).toEqual([alert]);
});
