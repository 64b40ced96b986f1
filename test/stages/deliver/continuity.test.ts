import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { combineDay, readCampaign, readProduct, writeBiasSinex, writeRinexClock } from '../../../pipeline/index.js';
import { claimsOf } from '../../../pipeline/service/manifest.js';
import { alignmentOf } from '../../../src/biases/alignment.js';
import { shifted } from '../../../src/estimation/midnight/day-edge.js';
import { connect, falseClaims } from '../../../stages/deliver/continuity.js';
import { editFile, simulatedDays } from '../../support/campaigns.js';
import { manifestIn } from '../../support/published.js';
import { column, hertzOf, judge, largest, midnightJumps, osbAt, osbOf, present } from '../../support/receiver.js';
import {
  addToClock,
  addToOsbs,
  centerIn,
  DAY,
  find,
  findingsIn,
  groupIn,
  productIn,
  PROVENANCE,
  satelliteIn,
  scratch,
} from '../../support/scenarios.js';

const [F1, F2] = [1575.42e6, 1227.6e6];

async function twoDays({ spoil = () => undefined, options = {}, ...scenario } = {}) {
  const { folder, campaign } = await simulatedDays(2, scenario);
  const input = (day, pattern) => find(join(folder, `2024-00${day}`), pattern);
  spoil(input);
  const [out, read] = [scratch(), await readCampaign(campaign(options))];
  const results = [
    await combineDay(read, DAY, out, { report: false }),
    await combineDay(read, DAY + 1, out, { report: false }),
  ];
  const [before, after] = results.map((result) => productIn(result.folder));
  const { summary } = results[1];
  const boundary = (center) =>
    summary.midnight.boundaries.find((boundary) => boundary.group === 'GPS' && boundary.center === center);
  const jumpOf = (satellite, center) => boundary(center).satellites.find((row) => row.satellite === satellite);
  const rowsOf = (satellite) => (after.biases.discontinuities ?? []).filter((row) => row.satellite === satellite);
  return {
    before,
    after,
    summary,
    first: results[0],
    manifests: results.map((result) => manifestIn(result.folder)),
    boundary,
    jumpOf,
    rowsOf,
    truth: productIn(join(folder, '2024-002'), 'TRU'),
  };
}

function shiftNarrowlane(file, satellite, cycles) {
  const center = { biases: [readProduct(readFileSync(file)).biases] };
  addToOsbs(center, (record) =>
    record.satellite === satellite && record.signal[0] === 'L' ? cycles / (record.signal[1] === '1' ? F1 : F2) : 0,
  );
  writeFileSync(file, writeBiasSinex(center.biases[0], PROVENANCE));
}
const everyCenter = (change) => (input) =>
  ['AC1', 'AC2', 'AC3'].forEach((center) => change((day, kind) => input(day, new RegExp(`${center}.*${kind}`))));

test.each(['code', 'phase'])('in the %s datum, a receiver keeps its ambiguities across midnight', async (datum) => {
  const { before, after, truth, first } = await twoDays({ options: { datum } });
  for (const system of 'GE') {
    const jumps = midnightJumps(before, after, system);
    expect(jumps.size).toBe(10);
    expect(largest(column(jumps, 'wide'))).toBeLessThan(0.04);
    expect(largest(column(jumps, 'narrow'))).toBeLessThan(0.06);
    expect(largest(column(judge(after, truth, system), 'rmsPs'))).toBeLessThan(5);
  }
  const zero = datum === 'code' ? 'C' : 'L';
  expect(2.54572778 * osbOf(after, 'G03', `${zero}1W`) - 1.54572778 * osbOf(after, 'G03', `${zero}2W`)).toBeCloseTo(
    0,
    14,
  );
  expect(findingsIn(first, 'chain-starts')).toHaveLength(1);
});

test('the further frequencies continue too', async () => {
  const { before, after, rowsOf } = await twoDays({ allSignals: true });
  for (const [system, phases] of Object.entries({ G: ['L1W', 'L2W', 'L5Q'], E: ['L1C', 'L5Q', 'L6C', 'L7Q', 'L8Q'] })) {
    for (const satellite of [...after.clock.clockSeconds.keys()].filter((name) => name[0] === system)) {
      const [first, second, ...further] = phases.map((signal) => [
        hertzOf(satellite, signal),
        osbAt(after, satellite, signal, 0) - osbAt(before, satellite, signal, 86_399),
      ]);
      // A jump that is the same on all frequencies, or goes as 1/f², belongs to the clock or the ionosphere.
      for (const [hz, jump] of further)
        expect(
          hz *
            (jump -
              first[1] -
              ((second[1] - first[1]) * (hz ** -2 - first[0] ** -2)) / (second[0] ** -2 - first[0] ** -2)),
        ).toBeCloseTo(0, 1.5);
    }
  }
  expect(rowsOf('G01').map(({ signal }) => signal)).toContain('L5Q');
});

test("the block's rows give the jumps that a receiver sees", async () => {
  const { before, after, rowsOf, jumpOf } = await twoDays({
    spoil: everyCenter((file) => shiftNarrowlane(file(2, 'BIA'), 'G03', 0.1)),
  });
  const row = Object.fromEntries(rowsOf('G03').map(({ signal, valueSeconds }) => [signal, valueSeconds]));
  const { narrow } = midnightJumps(before, after, 'G').get('G03');
  expect(narrow).toBeCloseTo(0.1, 1);
  expect((2.54572778 * row.L1W - 1.54572778 * row.L2W) * (F1 + F2)).toBeCloseTo(narrow, 2);
  const widelane = F1 * row.L1W - F2 * row.L2W - ((F1 - F2) * (F1 * row.C1W + F2 * row.C2W)) / (F1 + F2);
  expect(widelane).toBeCloseTo(midnightJumps(before, after, 'G').get('G03').wide, 3);
  expect(jumpOf('G03').narrowlaneCycles).toBeCloseTo(-narrow, 2);
});

test('without alignment the integers change, the jumps are still reported, and there is no block', async () => {
  const { before, after, boundary } = await twoDays({ options: { midnight: { align: false } } });
  expect(largest(column(midnightJumps(before, after, 'G'), 'wide'))).toBeGreaterThan(0.1);
  expect(after.biases.discontinuities).toBeUndefined();
  for (const center of [undefined, 'AC1', 'AC3']) expect(boundary(center).narrowlaneCycles).toBeLessThan(0.03);
});

describe('a jump that all phases share, and the codes do not,', async () => {
  const { manifests } = await twoDays({ groups: ['GPS'], allSignals: true });
  const [{ combined, fixable }, claims] = [manifests[0].edges, claimsOf(manifests[1])];
  const gates = { widelaneGateCycles: 0.25, narrowlaneGateCycles: 0.15, extrapolatedGateCycles: 0.25, align: true };
  const moved = (edge, shift) =>
    Object.fromEntries(
      Object.entries(edge).map(([satellite, satelliteEdge]) => [satellite, shifted(satelliteEdge, shift)]),
    );
  /** The first day after a day before whose phases are shifted, fitted to the second. */
  const fitted = (shift) =>
    connect(
      { centers: {}, combined: moved(combined.opening, shift) },
      { centers: {}, combined, fixable },
      claims,
      gates,
      () => undefined,
    );

  test.each([
    ['a whole widelane cycle', alignmentOf('GPS', 1, 0, 1)],
    ['0.45 widelane cycle', alignmentOf('GPS', 0.45, 0, 0)],
    ['a whole narrowlane cycle', alignmentOf('GPS', 0, 1, 0)],
    ['0.45 narrowlane cycle', alignmentOf('GPS', 0, 0.45, 0)],
    ['a whole cycle on L5', { 5: 1 / 1176.45e6 }],
    ['0.45 cycle on L5', { 5: 0.45 / 1176.45e6 }],
  ])('ends every claim if it is %s, and a day between two such starts anew', (_, shift) => {
    expect(falseClaims(moved(combined.closing, shift), claims, gates)).toHaveLength(10);
    const { boundaries, discontinuities } = fitted(shift);
    expect([discontinuities, falseClaims(boundaries.combined.closing, claims, gates)]).toEqual([[], []]);
  });

  test('ends none if it is small', () => {
    const shift = alignmentOf('GPS', 0, 0.2, 0);
    expect(falseClaims(moved(combined.closing, shift), claims, gates)).toEqual([]);
    expect(new Set(fitted(shift).discontinuities.map(({ satellite }) => satellite)).size).toBe(10);
  });
});

describe('the chain breaks, and says why, for a satellite', () => {
  const dropPhases = (text) => text.replace(/^ OSB .{6}G03 .{10}L.*\n/gm, '');
  test.each([
    [
      'on another vehicle',
      (file) => editFile(file(2, 'BIA'), (text) => text.replaceAll('G903', 'G999')),
      'new-vehicle',
      /another vehicle/,
    ],
    [
      'without biases the day before',
      (file) => editFile(file(1, 'BIA'), dropPhases),
      'no-bias',
      /no phase biases the day before/,
    ],
    ['that jumps', (file) => shiftNarrowlane(file(2, 'BIA'), 'G03', 0.4), 'jump', /more than the gate/],
  ])('%s', async (_, change, status, message) => {
    const { after, summary, jumpOf, rowsOf, truth } = await twoDays({ spoil: everyCenter(change) });
    expect([jumpOf('G03').status, jumpOf('G04').status]).toEqual([status, 'continuous']);
    expect([rowsOf('G03').length, rowsOf('G04').length]).toEqual([0, 14]);
    expect(findingsIn({ summary }, 'chain-broken')).toMatchObject([
      { message: expect.stringMatching(new RegExp(`^G03: .*${message.source}`)) },
    ]);
    // It has the common fraction too, and so is still fixable together with the others.
    if (status !== 'jump') expect(judge(after, truth, 'G').get('G03').rmsPs).toBeLessThan(5);
  });
});

describe('days that end before midnight', () => {
  const cutOff = everyCenter((file) => {
    editFile(file(1, 'CLK'), (text) => text.replace(/^AS .{5}2024 {2}1 {2}2 .*\n/gm, ''));
    editFile(file(1, 'SP3'), (text) => text.replace(/\* {2}2024 {2}1 {2}1 23 50[^]*/, 'EOF\n'));
  });

  test('are extrapolated to the same whole cycles as an overlap gives', async () => {
    const [whole, cut] = [await twoDays({ interval: [30] }), await twoDays({ interval: [30], spoil: cutOff })];
    expect(cut.before.clock.epochs.at(-1)).toBe(86_370);
    expect(cut.boundary().satellites).toMatchObject(Array(10).fill({ status: 'continuous', extrapolated: true }));
    for (const { satellite, radialMm } of cut.boundary().satellites)
      expect(radialMm).toBeCloseTo(whole.jumpOf(satellite).radialMm, -1);
    for (const system of 'GE') {
      const narrow = column(midnightJumps(whole.before, cut.after, system), 'narrow');
      expect(largest(narrow.map((value) => value - narrow[0]))).toBeLessThan(0.1);
    }
  });

  test('give their rows the sigma of the extrapolation', async () => {
    const { after } = await twoDays({ interval: [30], spoil: cutOff });
    const sigmas = after.biases.discontinuities.map(({ sigmaSeconds }) => sigmaSeconds);
    expect(Math.min(...sigmas)).toBeGreaterThan(1e-12);
    expect(Math.max(...sigmas)).toBeLessThan(50e-12);
  });

  test('claim nothing across a reset of the clock, even by whole cycles', async () => {
    const reset = everyCenter((file) => {
      const center = readProduct(readFileSync(file(2, 'CLK')));
      addToClock(center, 'G03', () => 20 / (F1 + F2));
      writeFileSync(file(2, 'CLK'), writeRinexClock(center.clock, PROVENANCE));
    });
    const { jumpOf, rowsOf } = await twoDays({
      interval: [30],
      spoil: (input) => [cutOff, reset].forEach((spoil) => spoil(input)),
    });
    expect([jumpOf('G03').status, jumpOf('G04').status]).toEqual(['clock-step', 'continuous']);
    expect(rowsOf('G03')).toEqual([]);
  });

  test('claim nothing where the clock is too rough', async () => {
    const { after, summary } = await twoDays({
      interval: [900],
      spoil: cutOff,
      options: { midnight: { extrapolatedGateCycles: 0.2 } },
    });
    const systems = new Set(after.biases.discontinuities.map(({ satellite }) => satellite[0]));
    expect([...systems]).toEqual(['E']);
    expect(findingsIn({ summary }, 'chain-broken')).toContainEqual(
      expect.objectContaining({ group: 'GPS', message: expect.stringContaining('too rough') }),
    );
  });
});

describe('of two centers that disagree', () => {
  test.each(['AC1', 'AC2'])('the one that jumps at midnight loses the casting vote: %s', async (center) => {
    const { after, summary, jumpOf, truth } = await twoDays({
      noise: [5, 6],
      spoil: (input) => shiftNarrowlane(input(2, new RegExp(`${center}.*BIA`)), 'G03', 0.4),
    });
    expect([jumpOf('G03', center).status, jumpOf('G03').status]).toEqual(['jump', 'continuous']);
    expect(satelliteIn({ summary }, 'G03').status).toBe('unchecked');
    expect(judge(after, truth, 'G').get('G03').rmsPs).toBeLessThan(7);
    expect(findingsIn({ summary }, 'casting-vote')).toMatchObject([{ center, satellite: 'G03' }]);
  });

  test('neither wins if both are continuous', async () => {
    const { after } = await twoDays({
      noise: [5, 6],
      spoil: (input) => [1, 2].forEach((day) => shiftNarrowlane(input(day, /AC1.*BIA/), 'G03', 0.4)),
    });
    expect(present([osbOf(after, 'G03', 'L1W'), osbOf(after, 'G04', 'L1W')])).toHaveLength(1);
  });
});

test('two centers that nothing else tells apart are weighted as the days before measured them', async () => {
  const { folder, campaign } = await simulatedDays(3, { noise: [3, 12, 6], interval: [900], groups: ['GLONASS'] });
  for (const day of [2, 3]) rmSync(find(join(folder, `2024-00${day}`), /AC3.*SP3/));
  const [out, read] = [scratch(), await readCampaign(campaign())];
  const days = [];
  for (const day of [0, 1, 2]) days.push(await combineDay(read, DAY + day, out, { report: false }));
  expect(days.map((day) => groupIn(day, 'GLONASS').weightsFrom)).toEqual([
    'differences',
    'earlier-days',
    'earlier-days',
  ]);
  expect(centerIn(days[2], 'AC1', 'GLONASS').clockWeight).toBeGreaterThan(0.85);
});
